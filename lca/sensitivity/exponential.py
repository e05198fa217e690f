"""The exponential mechanism, and the ranks that it and the solution oracles draw from."""

import math
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field

from lca.errors import InvalidRequestError
from lca.kernel import ranks
from lca.labels import Label, label, label_order
from lca.models import Numeric, Seed
from lca.sensitivity.arguments import checked

_Costs = Annotated[dict[Any, Annotated[float, Field(allow_inf_nan=False), Numeric]], Field(min_length=1)]
_Positive = Annotated[float, Field(gt=0, allow_inf_nan=False), Numeric]
_Confidence = Annotated[float, Field(gt=0, lt=1), Numeric]
_OptionCount = Annotated[int, Field(ge=1), Numeric]


def rank(seed: int, u: Label, v: Label | None = None) -> int:
    """The place of a vertex or an edge in the seed's random order, from 0 to 2^64 - 1. The views use the same.

    >>> rank(0, 1, 2) == rank(0, "2", 1) != rank(1, 1, 2)
    True
    """
    if type(seed) is not int or not 0 <= seed < 2**64:
        seed = checked("seed", Seed, seed)
    return ranks.rank(seed, label(u), None if v is None else label(v))


class ExponentialMechanism:
    """Chooses an option with probability proportional to exp(-eta * cost). An option is an integer or text.

    >>> ExponentialMechanism(eta=math.log(3)).chances({"a": 0, "b": 1})
    {'a': 0.75, 'b': 0.25}
    """

    def __init__(self, eta: float) -> None:
        self.eta: float = checked("eta", _Positive, eta)

    def chances(self, costs: Mapping[Any, float]) -> dict[Any, float]:
        """The probability of each option."""
        weights = {option: math.exp(score) for option, score in self._scores(costs).items()}
        total = math.fsum(weights.values())
        return {option: weight / total for option, weight in weights.items()}

    def choose(self, costs: Mapping[Any, float], seed: int) -> Any:
        """One option. Its noise is a hash of the seed and its name, so the choice outlasts small changes in costs."""
        scores = self._scores(costs)
        return max(scores, key=lambda option: (scores[option] + _gumbel(seed, option), label_order(label(option))))

    def bound(self, before: Mapping[Any, float], after: Mapping[Any, float]) -> float:
        """On the total variation between the choices for two sets of costs, and on how often one seed's differ."""
        before, after = checked("before", _Costs, before), checked("after", _Costs, after)
        if before.keys() != after.keys():
            raise InvalidRequestError("the bound needs the same options before and after.")
        return min(1.0, 2 * self.eta * math.fsum(abs(cost - after[option]) for option, cost in before.items()))

    def excess(self, options: int, confidence: float = 0.95) -> float:
        """With this confidence, the choice among so many options costs less than the cheapest plus this."""
        count, confidence = checked("options", _OptionCount, options), checked("confidence", _Confidence, confidence)
        return (math.log(count) - math.log1p(-confidence)) / self.eta

    def _scores(self, costs: Mapping[Any, float]) -> dict[Any, float]:
        costs = checked("costs", _Costs, costs)
        if len(set(map(label, costs))) < len(costs):
            raise InvalidRequestError("costs: two options have one name, as 7 and '7' do.")
        least = min(costs.values())
        return {option: self.eta * (least - cost) for option, cost in costs.items()}


def _gumbel(seed: int, option: Label) -> float:
    return -math.log(-math.log(((rank(seed, option) >> 12) + 0.5) / 2**52))
