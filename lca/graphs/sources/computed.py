"""The graph source of a torus, whose rows are computed and never stored."""

from collections.abc import Callable

import numpy as np

from lca import columns
from lca.errors import TooLargeError
from lca.graphs.adjacency import Adjacency
from lca.graphs.edits.delta import Delta
from lca.graphs.edits.torus_edits import EditedTorus, attributes_alone
from lca.graphs.oracle import GraphOracle
from lca.graphs.ranking import Ranking
from lca.graphs.source import Capability, GraphSource, Ids, Numbering, Positions
from lca.graphs.sources.torus import TorusGraph
from lca.models import Torus


class TorusSource(GraphSource):
    """It can be read whole, and have an index, only up to `max_edges`."""

    def __init__(self, torus: Torus, max_edges: int) -> None:
        self.torus, self._max_edges = torus, max_edges

    def oracle(self, ranking: Ranking | None = None) -> GraphOracle:
        return TorusGraph(self.torus, ranking)

    def adjacency(self) -> Adjacency:
        self.require(Capability.WHOLE_READ)
        return TorusGraph(self.torus).adjacency()

    def attributes_after(self, delta: Delta, labels: columns.Column) -> Adjacency:
        return attributes_alone(self.torus, delta, labels)

    def base_without_rows(self, edits: Callable[[], Delta]) -> EditedTorus:
        return EditedTorus.of(self.torus, edits())

    def numbering(self) -> Numbering:
        return TorusNumbering(self.torus)

    def require(self, capability: Capability, purpose: str | None = None) -> None:
        if capability in (Capability.WHOLE_READ, Capability.INDEX) and self.torus.edges > self._max_edges:
            raise TooLargeError(
                f"this needs all {self.torus.edges:,} edges of a computed graph, and the limit is {self._max_edges:,} "
                "(LCA_MAX_COMPUTED_EDGES). Ask a local view without an index about single edges or vertices."
            )


class TorusNumbering(Numbering):
    """Every row of a torus has the same length, so an entry's number gives its row."""

    def __init__(self, torus: Torus) -> None:
        self._degree = 2 * len(torus.shape)
        self.oracle = TorusGraph(torus)
        self.vertices, self.edges = torus.vertices, torus.edges

    def row_starts(self, vertices: Positions) -> Positions:
        return vertices * self._degree

    def ends(self, entries: Positions) -> Ids:
        owners, places = np.divmod(entries, self._degree)
        neighbors = map(self.oracle.neighbor, owners.tolist(), places.tolist())
        return np.column_stack([owners, np.fromiter(neighbors, np.int64, len(entries))]).astype(np.uint64)
