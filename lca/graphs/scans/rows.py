"""All the edges, marks and capacities of one version, in label order and in bounded memory.

It reads only through the graph oracle, so it is the same for every source, with or without edits. It holds the labels
and a table of their keys, and besides those only one block of rows.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.graphs.oracle import GraphOracle
from lca.graphs.scans import blocks
from lca.graphs.scans.vertices import all_labels, ids_are_positions
from lca.graphs.snapshot import Snapshot

BLOCK_ENTRIES = 2**18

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


class Scan:
    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self.labels = all_labels(snapshot)
        self._by_key = None if ids_are_positions(snapshot) else blocks.Positions(columns.keys(self.labels)[0])

    def __iter__(self) -> Iterator[Block]:
        mean_degree = 2 * self._snapshot.edges // max(len(self.labels), 1)
        # A vertex counts as a few entries: a fetched row costs its label and a header.
        step = max(BLOCK_ENTRIES // (mean_degree + 4), 1)
        first = 0
        while first < len(self.labels):
            with self._snapshot.oracle() as graph:
                vertices = self._ids(graph, first, min(first + step, len(self.labels)))
                # Hubs often have neighbouring labels, so the mean alone does not bound a block.
                entries = np.cumsum(blocks.measure_rows(graph, vertices)[0])
                vertices = vertices[: entries.searchsorted(2 * BLOCK_ENTRIES) + 1]
                block = self._read(graph, first, vertices)
            yield block
            first += len(vertices)

    def _ids(self, graph: GraphOracle, first: int, end: int) -> NDArray[np.uint64]:
        """Of the vertices at these positions, with their rows fetched."""
        if self._by_key is None:
            return np.arange(first, end, dtype=np.uint64)
        vertices, found = graph.vertices_of(self.labels[first:end])
        if not found.all():
            raise graph.failure()
        return vertices

    def _read(self, graph: GraphOracle, first: int, vertices: NDArray[np.uint64]) -> Block:
        numbers = np.arange(first, first + len(vertices), dtype=np.uint32)
        degrees, neighbors, weights = blocks.read_rows(graph, vertices, self._by_key is not None)
        sources, targets = np.repeat(numbers, degrees), self._positions(graph, neighbors)
        chosen = np.flatnonzero(sources < targets)
        # An edited row has its additions first.
        if ((targets[1:] < targets[:-1]) & (sources[1:] == sources[:-1])).any():
            chosen = chosen[np.argsort(sources[chosen].astype(np.uint64) << 32 | targets[chosen], kind="stable")]
        capacities, mark_counts = blocks.read_attributes(graph, vertices)
        marked = mark_counts > 0
        return Block(
            sources[chosen],
            targets[chosen],
            weights[chosen],
            isolated=numbers[degrees == 0],
            marks=self._marks(graph, numbers[marked], vertices[marked]),
            capacities=np.column_stack([numbers, capacities])[capacities >= 0],
        )

    def _marks(self, graph: GraphOracle, numbers: Numbers, vertices: NDArray[np.uint64]) -> NDArray[np.int64]:
        each = [graph.marks(vertex) for vertex in vertices.tolist()]
        others = np.array([other for marks in each for other in marks], np.uint64)
        kinds = np.array([kind for marks in each for kind in marks.values()], np.int64)
        if self._by_key is not None:
            graph.fetch(others)
            others = columns.keys(graph.labels(others))[0]
        us, vs = np.repeat(numbers, [len(marks) for marks in each]), self._positions(graph, others)
        rows = np.column_stack([us, vs, kinds])[np.lexsort([vs, us])]
        return rows[rows[:, 0] < rows[:, 1]]

    def _positions(self, graph: GraphOracle, ids_or_keys: NDArray[np.uint64]) -> Numbers:
        positions = ids_or_keys.astype(np.uint32) if self._by_key is None else self._by_key.of(ids_or_keys)
        if len(positions) and positions.max() >= len(self.labels):
            raise graph.failure()
        return positions
