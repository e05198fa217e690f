"""What a solution oracle needs to know about a view."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from lca.kernel.ranks import RowOrder
from lca.results import ElementKind

if TYPE_CHECKING:
    from lca.algorithms.local.oracle import SolutionOracle


@dataclass(frozen=True)
class Rule:
    """`threshold` hides the vertices of at least that degree; a random one has already been drawn."""

    oracle: "type[SolutionOracle]"
    element: ElementKind
    seed: int
    budget: int
    phases: int = 1
    threshold: float = math.inf
    index: bool = False

    @property
    def order(self) -> RowOrder | None:
        """The order of the view's index, if it has one."""
        return RowOrder(self.seed, self.oracle.ranks_edges) if self.index else None
