from collections.abc import Iterable
from enum import IntEnum
from typing import Self

import numpy as np
from numpy.typing import NDArray

from lca.columns import Column
from lca.labels import Label

class Status(IntEnum):
    OK = ...
    ABSENT = ...
    MISSING = ...
    FAILED = ...
    NO_VERTEX = ...
    NO_EDGE = ...
    OVER_BUDGET = ...
    OVER_MEMORY = ...
    OUT_OF_TIME = ...
    NO_MEMORY = ...

class Mark(IntEnum):
    UNMARKED = 0
    PINNED = 1
    FORBIDDEN = 2

class GraphOracle:
    """Answers neighbour queries about one version of one graph. Vertices are 64-bit ids of the oracle's choosing."""

    @property
    def has_text(self) -> bool:
        """Whether some labels may be text."""

    @property
    def has_marks(self) -> bool:
        """Whether some pairs may be marked."""

    @property
    def has_capacities(self) -> bool:
        """Whether some vertices may have a capacity of their own."""

    @property
    def has_arrivals(self) -> bool:
        """Whether some arrivals may be above 0."""

    @property
    def has_holds(self) -> bool:
        """Whether some edges may be held."""

    def vertex(self, label: Label) -> int | None: ...
    def vertices_of(self, labels: Column) -> tuple[NDArray[np.uint64], NDArray[np.bool_]]:
        """The id of each label, and whether it was found."""

    def key_collisions(
        self, labels: Column, vertices: NDArray[np.uint64], found: NDArray[np.bool_]
    ) -> NDArray[np.intp]:
        """The positions of the text labels that were `found` only because they share a key with a vertex."""

    def are_edges(self, us: NDArray[np.uint64], vs: NDArray[np.uint64]) -> NDArray[np.bool_]:
        """For ids that `vertices_of` found."""

    def holder(self, key: int) -> Label | None:
        """The label that has this key."""

    def label(self, vertex: int) -> Label: ...
    def labels(self, vertices: NDArray[np.uint64]) -> Column: ...
    def degree(self, vertex: int) -> int: ...
    def neighbors(self, vertex: int) -> NDArray[np.uint64]:
        """In the order that they are stored."""

    def weighted_neighbors(self, vertex: int) -> tuple[NDArray[np.uint64], NDArray[np.float64]]:
        """As `neighbors`, with the weight of the edge to each."""

    def neighbors_in_order(self, vertex: int, start: int, stop: int) -> tuple[NDArray[np.uint64], NDArray[np.float64]]:
        """A slice of the row in label order, with its weights. Not for an oracle with an index."""

    def neighbor(self, vertex: int, i: int) -> Label:
        """The i-th neighbour in label order, for i below the degree. Not for an oracle with an index."""

    def weight(self, u: int, v: int) -> float | None:
        """None if the pair is not an edge."""

    def weights(self, us: NDArray[np.uint64], vs: NDArray[np.uint64]) -> NDArray[np.float64]:
        """Of pairs of vertices, with NaN for one that is not an edge."""

    def capacity(self, vertex: int) -> int | None:
        """The vertex's own, if it has one."""

    def arrival(self, vertex: int) -> int: ...
    def marks(self, vertex: int) -> dict[int, Mark]:
        """By the id of the pair's other end."""

    def mark_of(self, u: int, v: int) -> Mark: ...
    def held_neighbors(self, vertex: int) -> NDArray[np.uint64]:
        """The other ends of its held edges, in no particular order."""

    def is_held(self, u: int, v: int) -> bool: ...
    def are_held(self, us: NDArray[np.uint64], vs: NDArray[np.uint64]) -> NDArray[np.bool_]:
        """For ids that `vertices_of` found."""

    def some_vertex(self, random: np.random.Generator) -> int | None:
        """A vertex that is cheap to find and likely to have an edge. Not uniform."""

    def introduce(self, labels: Iterable[Label]) -> None:
        """Name the labels that are about to be looked up by key, for a graph that can only be asked by label."""

    def fetch(self, vertices: NDArray[np.uint64]) -> None:
        """Get these rows, if any are missing, so that reads of them succeed."""

    def check(self) -> None:
        """Raise if what the oracle reads from was damaged since the last request."""

    def __enter__(self) -> Self:
        """Checks after the block, so that nothing read from a file that changed meanwhile is believed."""

    def __exit__(self, kind: object, error: object, traceback: object) -> None: ...
    def failure(self) -> Exception:
        """Why a read failed."""

class Wrapper(GraphOracle):
    @property
    def base(self) -> GraphOracle: ...
