"""All the edges, marks, capacities and holds of one version, in label order and in bounded memory.

It reads through the graph oracle, so edits need no copy of the graph. It holds each vertex's label and id, and besides
those only one block of rows.
"""

import copy
import dataclasses
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lca.graphs.adjacency import pair_codes
from lca.graphs.oracle import GraphOracle
from lca.graphs.scans import blocks
from lca.graphs.scans.vertices import VertexOrder
from lca.graphs.snapshot import Snapshot
from lca.graphs.sources.in_memory import ArraySource
from lca.graphs.workspace import Workspace

BLOCK_VERTICES, BLOCK_ENTRIES = 2**16, 2**18
# Past this, a copy of rows that are kept elsewhere goes to disk. It is read once, in order, so that costs little.
COPY_BYTES = 64 * 2**20

Numbers = NDArray[np.uint32]


class Block(NamedTuple):
    """The rows of some consecutive vertices. A vertex is its position in `Scan.labels`, and everything is sorted.

    A pair is in the block of its earlier vertex, which is listed first.
    """

    sources: Numbers
    targets: Numbers
    weights: NDArray[np.float64]
    isolated: Numbers
    marks: NDArray[np.int64]
    """Three columns: the two vertices and the `Mark`."""
    capacities: NDArray[np.int64]
    """Two columns: a vertex and its own capacity."""
    held: Numbers
    """Two columns: the ends of a held edge."""


class Scan:
    """Once it is made, it needs nothing more from a store, so the version may expire while it is read."""

    def __init__(self, snapshot: Snapshot, work_bytes: int) -> None:
        self._snapshot = snapshot if snapshot.source.rows_in_process else _copy(snapshot, min(work_bytes, COPY_BYTES))
        self._order = VertexOrder(self._snapshot)
        self.labels = self._order.labels

    def __iter__(self) -> Iterator[Block]:
        first = 0
        while first < len(self.labels):
            with self._snapshot.oracle() as graph:
                vertices = self._order.ids[first : first + BLOCK_VERTICES]
                entries = np.cumsum(blocks.measure_rows(graph, vertices)[0])
                vertices = vertices[: entries.searchsorted(BLOCK_ENTRIES) + 1]
                block = self._read(graph, first, vertices)
            yield block
            first += len(vertices)

    def _read(self, graph: GraphOracle, first: int, vertices: NDArray[np.uint64]) -> Block:
        numbers = np.arange(first, first + len(vertices), dtype=np.uint32)
        degrees, neighbors, weights = blocks.read_rows(graph, vertices)
        sources, targets = np.repeat(numbers, degrees), self._order.positions(neighbors)
        chosen = np.flatnonzero(sources < targets)
        # An edited row has its additions first.
        if ((targets[1:] < targets[:-1]) & (sources[1:] == sources[:-1])).any():
            chosen = chosen[np.argsort(pair_codes(sources[chosen], targets[chosen]), kind="stable")]
        capacities, mark_counts = blocks.read_attributes(graph, vertices)
        marked = mark_counts > 0
        return Block(
            sources[chosen],
            targets[chosen],
            weights[chosen],
            isolated=numbers[degrees == 0],
            marks=self._marks(graph, numbers[marked], vertices[marked]),
            capacities=np.column_stack([numbers, capacities])[capacities >= 0],
            held=self._held(graph, numbers, vertices) if graph.has_holds else np.empty((0, 2), np.uint32),
        )

    def _held(self, graph: GraphOracle, numbers: Numbers, vertices: NDArray[np.uint64]) -> Numbers:
        counts, others = blocks.read_held(graph, vertices)
        us, vs = np.repeat(numbers, counts), self._order.positions(others)
        codes = np.sort(pair_codes(us, vs)[us < vs])
        return np.column_stack([codes >> 32, codes]).astype(np.uint32)

    def _marks(self, graph: GraphOracle, numbers: Numbers, vertices: NDArray[np.uint64]) -> NDArray[np.int64]:
        each = [graph.marks(vertex) for vertex in vertices.tolist()]
        us = np.repeat(numbers, [len(marks) for marks in each])
        vs = self._order.positions(np.array([other for marks in each for other in marks], np.uint64))
        kinds = np.array([kind for marks in each for kind in marks.values()], np.int64)
        rows = np.column_stack([us, vs, kinds])[np.lexsort([vs, us])]
        return rows[rows[:, 0] < rows[:, 1]]


def _copy(snapshot: Snapshot, limit: int) -> Snapshot:
    """Redis keeps rows in order of key, and a table may change between reads, so both are read whole, in one pass."""
    source = copy.copy(snapshot.source)
    source.workspace = Workspace(limit)
    adjacency = dataclasses.replace(snapshot, source=source).adjacency()
    return Snapshot(ArraySource(adjacency), adjacency.vertices, adjacency.edges)
