"""One version of a graph: a base and the edits since."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from lca.graphs.adjacency import Adjacency
from lca.graphs.edits.delta import Delta
from lca.graphs.edits.edited import EditedGraph
from lca.graphs.edits.overlay import Overlay
from lca.graphs.oracle import GraphOracle
from lca.graphs.ranking import Ranking
from lca.graphs.source import GraphSource
from lca.labels import Label


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The overlay's version `depth` on the source. `patch` gives the same edits as one delta."""

    source: GraphSource
    vertices: int
    edges: int
    overlay: Overlay | None = None
    depth: int = 0
    patch: Callable[[], Delta] = Delta

    def oracle(self, ranking: Ranking | None = None) -> GraphOracle:
        """For one request, or one slice of a long one: keeping it would keep a remote store's rows in memory."""
        graph = self.source.oracle(ranking)
        return EditedGraph(graph, self.overlay, self.depth) if self.overlay is not None and self.depth else graph

    def added_labels(self) -> list[Label]:
        """What any edit since the source added, even one after this version."""
        return list(self.overlay.labels.values()) if self.overlay is not None and self.depth else []

    def surveyed(self, seed: int, draws: int, *, of_edges: bool) -> "Snapshot":
        """Ready for about this many draws from `source.numbering()`. An attached table learns its size here."""
        survey = self.source.survey(seed, draws, of_edges)
        return self if survey is None else replace(self, vertices=survey.vertices, edges=survey.edges)

    def adjacency(self) -> Adjacency:
        """The whole graph, in the source's workspace. After edits, this takes time in proportion to its size."""
        return self.source.adjacency_after(self.patch())
