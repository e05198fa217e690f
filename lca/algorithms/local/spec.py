"""What a family brings to make an algorithm local, and what its solution oracle needs to know about a view."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from lca.algorithms.shape import AnswerShape
from lca.graphs.filters.filter import Filter
from lca.graphs.ranking import Ranking

if TYPE_CHECKING:
    from lca.algorithms.local.explain import Explainer
    from lca.algorithms.local.oracle import SolutionOracle
    from lca.algorithms.local.walk import Walk
    from lca.algorithms.parameters import Local


DEFAULT_BUDGET = 10_000_000


@dataclass(frozen=True)
class LocalParts:
    """`ranking` takes the algorithm's own model of parameters."""

    oracle: "type[SolutionOracle]"
    walk: "type[Walk]"
    explainer: "type[Explainer]"
    ranking: Callable[[Any], Ranking]
    over_budget_advice: str = "Allow more, or make a view with an index."

    def spec(self, shape: AnswerShape, given: "Local") -> "OracleSpec":
        return OracleSpec(
            oracle=self.oracle,
            walk=self.walk,
            explainer=self.explainer,
            shape=shape,
            parameters=given,
            ranking=self.ranking(given),
            filter=given.filter(),
            budget=given.budget,
            index=given.keeps_index(),
            over_budget_advice=self.over_budget_advice,
        )


@dataclass(frozen=True, eq=False)
class OracleSpec:
    """Made once for a view, so that no query looks anything up. `parameters` is the algorithm's own model."""

    oracle: "type[SolutionOracle]"
    walk: "type[Walk]"
    explainer: "type[Explainer]"
    shape: AnswerShape
    parameters: Any
    ranking: Ranking
    filter: Filter | None
    budget: int
    index: bool
    over_budget_advice: str

    @property
    def working_budget(self) -> int:
        """For the questions that the engine puts itself. A small budget is meant only for the users' queries."""
        return max(self.budget, DEFAULT_BUDGET)

    @property
    def reads_degrees(self) -> bool:
        """Whether a query may use the degree of a vertex whose row it does not read."""
        return self.filter is not None or self.ranking.reads_degrees

    @property
    def index_ranking(self) -> Ranking | None:
        """The order of the view's index, if it has one."""
        return self.ranking if self.index else None
