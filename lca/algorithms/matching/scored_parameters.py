"""The parameters of the matchings that honour weights, capacities and marks."""

import math
from typing import TYPE_CHECKING, Annotated, Literal, Self, TypeVar

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray
from pydantic import Discriminator, Field, Tag, model_validator

from lca.algorithms.parameters import Indexed, Seeded
from lca.graphs.adjacency import NO_CAPACITY, Adjacency
from lca.graphs.oracle import GraphOracle, Mark
from lca.labels import Label, show
from lca.models import Numeric

Weights = TypeVar("Weights", float, NDArray[np.float64])

Limit = Annotated[float, Numeric]
Places = Annotated[int, Field(ge=0, lt=2**63), Numeric]
Capacity = Annotated[
    Annotated[Places, Tag("<number>")] | Annotated[dict[str, Places], Tag("<sides>")],
    Discriminator(lambda value: "<sides>" if isinstance(value, dict) else "<number>"),
]
SwitchingCost = Annotated[
    float,
    Field(ge=0, description="A held edge counts as this much better than its weight, so it moves only for more."),
    Numeric,
]


def for_label(numbers: int | dict[str, int], v: Label, default: int) -> int:
    """From a number for all, or one for each side. `default` is for a vertex on no side that is listed."""
    if not isinstance(numbers, dict):
        return numbers
    side, colon, _ = str(v).partition(":")
    return numbers.get(side, default) if colon else default


def for_vertices(numbers: int | dict[str, int], adjacency: Adjacency, default: int) -> NDArray[np.int64]:
    """`for_label` of each vertex."""
    if not isinstance(numbers, dict):
        return np.full(adjacency.vertices, numbers, np.int64)
    each = np.full(adjacency.vertices, default, np.int64)
    if adjacency.integers < adjacency.vertices:
        labels = adjacency.labels()
        for side, number in numbers.items():
            each[np.asarray(pc.starts_with(labels, f"{side}:"))] = number
    return each


class Scored(Seeded):
    min_weight: Limit | None = Field(None, description="Leave out the edges that weigh less than this.")
    max_weight: Limit | None = Field(None, description="Leave out the edges that weigh more than this.")
    prefer: Literal["high", "low"] = Field("high", description="`high` for scores, and `low` for costs and distances.")
    capacity: Capacity = Field(
        1,
        description='The most partners of a vertex: a number, or one for each side, such as {"left": 4, "right": 3}. '
        "A vertex's own capacity overrides it.",
    )
    if TYPE_CHECKING:
        # Each kind declares it, with its own limit.
        switching_cost: float

    @model_validator(mode="after")
    def _check(self) -> Self:
        least, most = self.limits()
        if least > most:
            raise ValueError(f"min_weight is {least:g}, which is more than the max_weight of {most:g}.")
        for side in self.sides():
            if ":" in side:
                raise ValueError(f"capacity: {show(side)} is no side. A side is the text before a label's first colon.")
        return self

    def limits(self) -> tuple[float, float]:
        """The least and the greatest weight of an edge that may be chosen."""
        least, most = self.min_weight, self.max_weight
        return -math.inf if least is None else least, math.inf if most is None else most

    def room_to_worsen(self, weight: Weights) -> Weights:
        """How much worse a candidate's weight may get before a limit leaves it out."""
        least, most = self.limits()
        return weight - least if self.prefer == "high" else most - weight

    def room_to_improve(self, weight: float) -> float:
        least, most = self.limits()
        return most - weight if self.prefer == "high" else weight - least

    def reads_holds(self) -> bool:
        return self.switching_cost > 0

    def guarantee(self, of_algorithm: str) -> str:
        counted = f" In all of this, a held edge counts as {self.switching_cost:g} better than its weight."
        return of_algorithm + counted if self.switching_cost else of_algorithm

    def sides(self) -> tuple[str, ...]:
        return tuple(self.capacity) if isinstance(self.capacity, dict) else ()

    def capacity_of(self, v: Label) -> int:
        """The view's capacity for a vertex that has none of its own."""
        return for_label(self.capacity, v, default=1)

    def capacities(self, adjacency: Adjacency) -> NDArray[np.int64]:
        """Each vertex's own capacity, or else the view's. Its pins are not yet counted."""
        capacities = for_vertices(self.capacity, adjacency, default=1)
        own = adjacency.capacities
        return np.where(own == NO_CAPACITY, capacities, own) if len(own) else capacities

    def minimums(self, adjacency: Adjacency) -> NDArray[np.int64]:
        """The fewest partners that each vertex should have, before its capacity caps that."""
        return np.zeros(adjacency.vertices, np.int64)


class Weighted(Indexed, Scored):
    switching_cost: SwitchingCost = 0

    def most_named(self, graph: GraphOracle, vertex: int) -> int:
        own, marks = graph.capacity(vertex), list(graph.marks(vertex).values())
        capacity = self.capacity_of(graph.label(vertex)) if own is None else own
        return max(min(capacity, graph.degree(vertex) + len(marks)), marks.count(Mark.PINNED))
