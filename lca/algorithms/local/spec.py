"""What a solution oracle needs to know about a view."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from lca.graphs.ranking import EdgeRanking, Ranking, VertexRanking
from lca.results import ElementKind

if TYPE_CHECKING:
    from lca.algorithms.local.oracle import SolutionOracle


@dataclass(frozen=True)
class OracleSpec:
    """`threshold` hides the vertices of at least that degree; a random one has already been drawn."""

    oracle: "type[SolutionOracle]"
    element: ElementKind
    seed: int
    budget: int
    phases: int = 1
    threshold: float = math.inf
    index: bool = False

    @property
    def index_ranking(self) -> Ranking | None:
        """The order of the view's index, if it has one."""
        return (EdgeRanking if self.oracle.ranks_edges else VertexRanking)(self.seed) if self.index else None
