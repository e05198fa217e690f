"""A row of the table of algorithms. Each family lists its own in its `rows.py`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from lca.algorithms.close_calls import ClosestCalls
from lca.algorithms.local.spec import LocalParts
from lca.algorithms.parameters import Seeded
from lca.algorithms.repair import Keeper
from lca.algorithms.shape import AnswerShape
from lca.algorithms.solved import Solved
from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline
from lca.models import AlgorithmInfo
from lca.results import ElementKind

Solver = Callable[[Adjacency, Any, Deadline], Solved]
"""Takes the graph and the algorithm's own model of parameters."""

Bound = Callable[[Any, int, int, Callable[[], int]], float | None]
"""The proven change for one removal, from the parameters, the graph's vertices and edges, and the solution's size."""

UNMARKED = " Ignores marks and capacities."
UNWEIGHTED = " Ignores weights. It also ignores marks and capacities."


@dataclass(frozen=True, kw_only=True)
class Algorithm:
    name: str
    parameters: type[Seeded]
    shape: AnswerShape
    guarantee: str
    solver: Solver
    keeper: Keeper | None = None
    """For an algorithm that is not local, and repairs its solution after an edit in place of solving again."""
    local_parts: LocalParts | None = None
    """None for an algorithm that can only solve the whole graph."""
    bound: Bound | None = None
    closest_calls: ClosestCalls | None = None
    """None for an algorithm that has no margins to review."""
    edge: str | None = None
    """What `member` means for an edge. None where that question is unsupported."""
    vertex: str | None = None
    """The same for a vertex."""
    reads_weights: bool = False
    """Whether it is wrong for a graph whose scores were left out by mistake."""
    any_pair: bool = False
    """Whether `edge` takes any two vertices, and not only the ends of an edge."""
    limit_only_removes: Callable[[Any], bool] = lambda given: False
    """From the parameters: whether a stricter limit on weight only takes pairs out, so one solve serves a sweep."""
    ignores_seed: bool = False
    """Spares a report from solving for each seed."""
    ignores_others: bool = False
    """Removing edges outside the solution never changes it, which spares a report those solves."""

    @property
    def local(self) -> bool:
        return self.local_parts is not None

    @property
    def element(self) -> ElementKind:
        return self.shape.element

    def info(self) -> AlgorithmInfo:
        return AlgorithmInfo(
            name=self.name,
            local=self.local,
            element=self.element,
            fields=list(self.shape.fields),
            guarantee=self.guarantee,
            parameters=self.parameters.model_json_schema(),
            edge=self.edge,
            vertex=self.vertex,
        )
