"""Uniform samples of an attached table, which the database draws in one scan.

A report picks numbers below the count of vertices or edges, and asks what has those numbers. Any numbering will do if
it is uniformly random. So the database shuffles the vertices and the edges by a hash and sends the first few, and each
number that has not come up before takes the next of them.
"""

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.graphs.oracle import GraphOracle
from lca.graphs.source import Ids, Numbering, Positions
from lca.graphs.sql.reading import Reading
from lca.kernel import ranks
from lca.labels import Label, label


class Survey(Numbering):
    """Draws `expected` vertices, and as many edges if `of_edges`. If more are asked for, it scans again."""

    def __init__(self, reading: Reading, oracle: GraphOracle, seed: int, expected: int, of_edges: bool) -> None:
        self._reading, self.oracle, self._of_edges = reading, oracle, of_edges
        self._seed = ranks.rank(seed, 0) >> 1
        self._turns: dict[str, dict[int, int]] = {"vertex": {}, "edge": {}}
        self._draw(expected)

    def _draw(self, count: int) -> None:
        found = self._reading.rows(self._reading.statements.survey(self._of_edges), [self._seed, count])
        counts = {kind: number for kind, number, _, _ in found if kind in ("vertices", "edges")}
        self.vertices, self.edges = counts["vertices"], counts.get("edges", 0)
        self._drawn = {kind: sorted(row[1:] for row in found if row[0] == kind) for kind in self._turns}

    def _take(self, kind: str, numbers: Positions) -> list[tuple[int, str, str]]:
        turns = self._turns[kind]
        taken = [turns.setdefault(number, len(turns)) for number in numbers.tolist()]
        if len(turns) > len(self._drawn[kind]):
            self._draw(max(4 * len(turns), *map(len, self._drawn.values())))
        return [self._drawn[kind][turn] for turn in taken]

    def _ids(self, labels: list[Label]) -> Ids:
        self.oracle.introduce(labels)
        return np.array([ranks.key(v) for v in labels], np.uint64)

    def ids(self, vertices: Positions) -> Ids:
        return self._ids([label(v) for _, v, _ in self._take("vertex", vertices)])

    def ends(self, entries: Positions) -> Ids:
        """The entries 2i and 2i + 1 are the edge i, from each of its ends."""
        ends = self._ids([label(v) for _, *pair in self._take("edge", entries // 2) for v in pair]).reshape(-1, 2)
        self.oracle.fetch(ends.ravel())
        return np.where((entries % 2 == 1)[:, np.newaxis], ends[:, ::-1], ends)

    # A table has no edits, which are what the two below are for.

    def places(self, labels: columns.Column) -> tuple[Positions, NDArray[np.bool_]]:
        assert not len(labels)
        return np.empty(0, np.int64), np.empty(0, bool)

    def row_starts(self, vertices: Positions) -> Positions:
        assert not len(vertices)
        return vertices
