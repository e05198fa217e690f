"""The graph source: where a graph's rows come from, and what else can be done with them."""

import bisect
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from enum import Enum

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.graphs.adjacency import Adjacency
from lca.graphs.edits.delta import Delta
from lca.graphs.edits.patched import patched
from lca.graphs.edits.torus_edits import EditedTorus
from lca.graphs.oracle import GraphOracle
from lca.graphs.ranking import Ranking
from lca.graphs.sources.arrays import ArrayGraph
from lca.graphs.workspace import UNBOUNDED, Workspace
from lca.labels import label_order

Positions = NDArray[np.int64]
Ids = NDArray[np.uint64]

# How many vertices at a time are looked at, when all are.
SCANNED_VERTICES = 2**18


class Capability(Enum):
    """What a source may offer besides its rows. The value names it in a refusal."""

    EDITS = "edits"
    WHOLE_READ = "whole solution"
    INDEX = "index"
    SAMPLING = "random sample"


class Numbering(ABC):
    """Counts a graph's vertices in label order, and its adjacency entries row by row, so that both can be drawn.

    The methods that are not abstract suit a graph whose ids are those numbers.
    """

    oracle: GraphOracle
    """The graph, with no index."""

    vertices: int
    edges: int

    @abstractmethod
    def row_starts(self, vertices: Positions) -> Positions:
        """The number of each vertex's first entry. One past the last vertex gives the number of entries."""

    @abstractmethod
    def ends(self, entries: Positions) -> Ids:
        """Two columns of ids: the vertex in whose row each entry is, and the neighbour that it holds."""

    def ids(self, vertices: Positions) -> Ids:
        return vertices.astype(np.uint64)

    def labels(self, vertices: Positions) -> columns.Column:
        return self.oracle.labels(self.ids(vertices))

    def places(self, labels: columns.Column) -> tuple[Positions, NDArray[np.bool_]]:
        """How many vertices come before each label, and whether it is a vertex."""
        ids, found = self.oracle.vertices_of(labels)
        places, label = ids.astype(np.int64), self.oracle.label
        places[~found] = [
            bisect.bisect_left(range(self.vertices), label_order(absent), key=lambda v: label_order(label(v)))
            for absent in columns.to_labels(labels.filter(~found))
        ]
        return places, found


def with_keys_between(labels: columns.Column, first: int, last: int) -> columns.Column:
    """Those labels whose key's upper 32 bits are from `first` to `last`."""
    upper = columns.keys(labels)[0] >> 32
    return labels.filter((upper >= first) & (upper <= last))


class GraphSource(ABC):
    """The rows of one graph before any edits: stored, computed, or read where a user keeps them.

    The engine asks a source what it can do, and never what kind it is. A stored source may raise `BaseGoneError` at
    any read, once its graph's record no longer names it.
    """

    rows_in_process = True
    """Reads never wait for a network or a user's code, and one oracle can serve every request."""

    fetches_in_bulk = False
    """Fetching many rows at once costs less than fetching each, so a batch gathers the rows that it misses."""

    workspace: Workspace = UNBOUNDED
    """Where a whole read and an index keep their arrays."""

    @abstractmethod
    def oracle(self, ranking: Ranking | None = None) -> GraphOracle:
        """The graph, with its rows in rank order if `ranking` is given. Vertex ids are the same for all.

        The first call for a ranking may build the index. Later calls are cheap. Without `rows_in_process`, it is called
        again for each request and each slice of a batch, and may then hand out an oracle with an emptied cache.
        """

    @abstractmethod
    def adjacency(self) -> Adjacency:
        """The whole graph, verified. Needs `WHOLE_READ`."""

    def adjacency_after(self, delta: Delta) -> Adjacency:
        """The whole graph with these edits written in. Needs `WHOLE_READ`."""
        return patched(self.adjacency(), delta, self.workspace)

    def attributes_after(self, delta: Delta, labels: columns.Column) -> Adjacency:
        """As much of the edited graph as a replace needs: its attributes, and its vertices among these labels.

        It may have more, and need have no edges.
        """
        return self.adjacency_after(delta)

    def base_without_rows(self, edits: Callable[[], Delta]) -> EditedTorus | None:
        """The edited graph in a form that stores the edits alone, if the source can compute its rows."""
        return None

    def numbering(self) -> Numbering:
        """What uniform samples are drawn from. Needs `SAMPLING`."""
        self.require(Capability.SAMPLING)
        return ArrayNumbering(self.adjacency())

    def survey(self, seed: int, expected: int, of_edges: bool) -> Numbering | None:
        """For a source whose size no record has: prepare `numbering` for about this many draws, and give it."""
        return None

    def may_have_side(self, side: str) -> bool:
        """For an attached source, which has no numbering to search: False if no label starts so, with a colon."""
        return True

    def first_weights(self, count: int) -> NDArray[np.float64]:
        """For an attached source: the weights of up to so many edges, if it can list any."""
        return np.empty(0)

    def request(self) -> AbstractContextManager[None]:
        """Encloses all that one request reads from an attached source, which can then show it one state."""
        return nullcontext()

    def expect_queries(self, budget: int, reads_degrees: bool) -> None:  # noqa: B027
        """What the request's next oracle is for. A row need not be fetched further than the budget can read it."""

    def labels_by_key(self, first: int, last: int) -> Iterator[columns.Column]:
        """The labels whose key's upper 32 bits are from `first` to `last`, a few at a time. Needs `WHOLE_READ`."""
        self.require(Capability.WHOLE_READ)
        numbering = self.numbering()
        for start in range(0, numbering.vertices, SCANNED_VERTICES):
            labels = numbering.labels(np.arange(start, min(start + SCANNED_VERTICES, numbering.vertices)))
            numbering.oracle.check()
            yield with_keys_between(labels, first, last)

    def require(self, capability: Capability, purpose: str | None = None) -> None:  # noqa: B027
        """Raise the error that says why, if the source lacks this. `purpose` is what the user asked for."""

    def drop_indexes(self, rankings: Iterable[Ranking]) -> None:  # noqa: B027
        """Free what the source keeps in memory for these rankings, which no view needs any more."""


class ArrayNumbering(Numbering):
    """The numbering of an `Adjacency`, which is the order of its arrays."""

    def __init__(self, adjacency: Adjacency) -> None:
        self._adjacency = adjacency
        self.oracle = ArrayGraph(adjacency)
        self.vertices, self.edges = adjacency.vertices, adjacency.edges

    def row_starts(self, vertices: Positions) -> Positions:
        return self._adjacency.verified().offsets[vertices]

    def ends(self, entries: Positions) -> Ids:
        owners = self._adjacency.verified().offsets.searchsorted(entries, "right") - 1
        return np.column_stack([owners, self._adjacency.neighbors[entries]]).astype(np.uint64)
