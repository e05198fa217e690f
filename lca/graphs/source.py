"""The graph source: where a graph's rows come from, and what else can be done with them."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from enum import Enum
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from lca.graphs.adjacency import Adjacency
from lca.graphs.oracle import GraphOracle
from lca.graphs.ranking import Ranking
from lca.graphs.sources.arrays import ArrayGraph

Positions = NDArray[np.int64]


class Capability(Enum):
    """What a source may offer besides its rows. The value names it in a refusal."""

    EDITS = "edits"
    WHOLE_READ = "whole solution"
    INDEX = "index"
    SAMPLING = "random sample"


class Numbering(Protocol):
    """Counts a graph's vertices in label order, and its adjacency entries row by row, so that both can be drawn."""

    @property
    def oracle(self) -> GraphOracle:
        """The graph, with no index. A vertex's id is its number."""

    @property
    def vertices(self) -> int: ...

    @property
    def edges(self) -> int: ...

    def row_starts(self, vertices: Positions) -> Positions:
        """The number of each vertex's first entry. One past the last vertex gives the number of entries."""

    def ends(self, entries: Positions) -> Positions:
        """Two columns: the vertex in whose row each entry is, and the neighbour that it holds."""


class GraphSource(ABC):
    """The rows of one graph before any edits: stored, computed, or read where a user keeps them.

    The engine asks a source what it can do, and never what kind it is. A stored source may raise `BaseGoneError` at
    any read, once its graph's record no longer names it.
    """

    rows_in_process = True
    """Reads never wait for a network or a user's code, and one oracle can serve every request."""

    fetches_in_bulk = False
    """Fetching many rows at once costs less than fetching each, so a batch gathers the rows that it misses."""

    @abstractmethod
    def oracle(self, ranking: Ranking | None = None) -> GraphOracle:
        """The graph, with its rows in rank order if `ranking` is given. Vertex ids are the same for all.

        The first call for a ranking may build the index. Later calls are cheap. Without `rows_in_process`, it is called
        again for each request and each slice of a batch, and may then hand out an oracle with an emptied cache.
        """

    @abstractmethod
    def adjacency(self) -> Adjacency:
        """The whole graph, verified. Needs `WHOLE_READ`."""

    def numbering(self) -> Numbering:
        """What uniform samples are drawn from. Needs `SAMPLING`."""
        self.require(Capability.SAMPLING)
        return ArrayNumbering(self.adjacency())

    def require(self, capability: Capability, purpose: str | None = None) -> None:  # noqa: B027
        """Raise the error that says why, if the source lacks this. `purpose` is what the user asked for."""

    def drop_indexes(self, rankings: Iterable[Ranking]) -> None:  # noqa: B027
        """Free what the source keeps in memory for these rankings, which no view needs any more."""


class ArrayNumbering:
    """The numbering of an `Adjacency`, which is the order of its arrays."""

    def __init__(self, adjacency: Adjacency) -> None:
        self._adjacency = adjacency.verified()
        self.oracle: GraphOracle = ArrayGraph(adjacency)
        self.vertices, self.edges = adjacency.vertices, adjacency.edges

    def row_starts(self, vertices: Positions) -> Positions:
        return self._adjacency.offsets[vertices]

    def ends(self, entries: Positions) -> Positions:
        owners = self._adjacency.offsets.searchsorted(entries, "right") - 1
        return np.column_stack([owners, self._adjacency.neighbors[entries]])
