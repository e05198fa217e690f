"""What each scored algorithm does with weights, as far as a graph can be checked against that without solving."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from lca.algorithms.table import Definition


class WeightRange(NamedTuple):
    """Only an edge whose weight is in this range can be chosen."""

    least: float
    most: float
    rule: str
    """Why, as the end of a sentence that starts "This view takes only"."""
    advice: str


class WeightUse(NamedTuple):
    ranges: list[WeightRange]
    """All apply. The first has the view's own limits."""
    prefers_low: bool = False
    can_prefer_low: bool = False
    counts_billionths: bool = False
    needs_two_sides: bool = False


def _limits(least: float | None, most: float | None) -> WeightRange:
    bounds = {"min_weight": ("at least", least), "max_weight": ("at most", most)}
    given = {name: f"{words} {bound:g}" for name, (words, bound) in bounds.items() if bound is not None}
    return WeightRange(
        -math.inf if least is None else least,
        math.inf if most is None else most,
        f"weights of {' and '.join(given.values())}",
        f"Change its {' or '.join(given)}.",
    )


def _matching(given: dict[str, Any]) -> WeightUse:
    return WeightUse([_limits(given["min_weight"], given["max_weight"])], given["prefer"] == "low", can_prefer_low=True)


def _assignment(given: dict[str, Any]) -> WeightUse:
    use = _matching(given)._replace(counts_billionths=True, needs_two_sides=True)
    wants_most_pairs = use.prefers_low if given["most_pairs"] is None else given["most_pairs"]
    minimum = given.get("minimum", 0)
    if wants_most_pairs or any(minimum.values() if isinstance(minimum, dict) else [minimum]):
        return use
    # Nothing forces a pair, so none is taken that makes the total worse.
    bonus, advice = given.get("switching_cost", 0), "Set most_pairs, to make as many pairs as possible."
    if use.prefers_low:
        gaining = WeightRange(-math.inf, bonus, "pairs that do not raise the total", advice)
    else:
        gaining = WeightRange(-bonus, math.inf, "pairs that do not lower the total", advice)
    return use._replace(ranges=[*use.ranges, gaining])


def _average(given: dict[str, Any]) -> WeightUse:
    threshold = given["threshold"]
    advice = "Lower its threshold, or shift and scale the scores so that those of matches are above it."
    return WeightUse(
        [WeightRange(threshold, math.inf, f"means of at least {threshold:g}", advice)], counts_billionths=True
    )


def _components(given: dict[str, Any]) -> WeightUse:
    return WeightUse([_limits(given["min_weight"], None)])


USES: dict[str, Callable[[dict[str, Any]], WeightUse]] = {
    "weighted-matching": _matching,
    "optimal-assignment": _assignment,
    "average-clustering": _average,
    "components": _components,
}


def weight_use(definition: Definition) -> WeightUse | None:
    """None for a view that ignores weights."""
    return USES[definition.algorithm.name](definition.as_dict()) if definition.reads_weights else None
