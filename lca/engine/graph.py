"""A handle on a graph. It holds only the name, so every call sees the latest state."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from lca.algorithms.table import define
from lca.engine import arguments
from lca.engine.attached import refusal
from lca.engine.catalog import Catalog
from lca.engine.queries.answers import no_vertex
from lca.engine.state import GraphState
from lca.engine.view import View
from lca.engine.writes import compaction, definitions, edits
from lca.errors import EdgeNotFoundError
from lca.graphs.oracle import GraphOracle
from lca.graphs.sources.arrays import ArrayGraph
from lca.labels import Edge, Label, label, show
from lca.models import Edit, EditResult, GraphInfo, LoadReport, NeighborAnswer, Sample, ViewInfo

if TYPE_CHECKING:
    from lca.engine.database import Database

SAMPLE_ATTEMPTS = 64


class Graph:
    """Made by a `Database`."""

    def __init__(self, db: "Database", name: str) -> None:
        self._db, self.name = db, name

    def __repr__(self) -> str:
        return f"<Graph {self.name!r}>"

    @property
    def _catalog(self) -> Catalog:
        return self._db._catalog(self.name)

    def info(self) -> GraphInfo:
        """The graph's size, version, views and load report, all as of one moment."""
        return self._catalog.state(self.name).info()

    @property
    def vertices(self) -> int | None:
        return self.info().vertices

    @property
    def edges(self) -> int | None:
        return self.info().edges

    @property
    def version(self) -> int:
        return self.info().version

    @property
    def cursor(self) -> str:
        return self.info().cursor

    @property
    def views(self) -> list[str]:
        return self.info().views

    @property
    def load(self) -> LoadReport | None:
        return self.info().load

    def neighbor(self, v: Label, i: int, *, version: int | None = None) -> NeighborAnswer:
        """The degree of `v` and its neighbour number `i`, counted from 0. `neighbor` is None past the end."""
        v, i, version = label(v), arguments.whole("i", i, 0), arguments.optional_whole("version", version, 0)

        def read(state: GraphState) -> NeighborAnswer:
            at = state.readable(version)
            with state.snapshot(at).oracle() as graph:
                graph.introduce([v])
                if (vertex := graph.vertex(v)) is None:
                    raise no_vertex(v, at)
                degree = graph.degree(vertex)
                neighbor = graph.neighbor(vertex, i) if i < degree else None
            return NeighborAnswer(neighbor=neighbor, degree=degree, version=at)

        return self._catalog.read(self.name, read)

    def sample(self) -> Sample:
        """An edge picked at random, to have something to ask about. Not every edge is as likely."""
        if self._catalog.attached:
            raise refusal("random edge")
        return self._catalog.read(self.name, _sample)

    def view(self, name: str = "matching") -> View:
        """The view of this name."""
        self._catalog.state(self.name).view(name)
        return View(self._db, self.name, name)

    def list_views(self) -> list[ViewInfo]:
        """Every view, with its algorithm and parameters."""
        state = self._catalog.state(self.name)
        return [state.view(name).definition.info(name) for name in sorted(state.record.views)]

    def create_view(self, name: str, algorithm: str, **params: Any) -> View:
        """Name an algorithm, its parameters and a seed. Creating the same view again is no error."""
        definitions.add_view(self._catalog, self.name, name, define(algorithm, params))
        return View(self._db, self.name, name)

    def delete_view(self, name: str) -> None:
        """Delete a view and its counts."""
        definitions.remove_view(self._catalog, self.name, name)

    def delete(self) -> None:
        """Delete the graph, with its views and its history."""
        self._catalog.delete(self.name)

    def edit(
        self,
        *,
        add: Iterable[Any] = (),
        remove: Iterable[Any] = (),
        add_vertices: Iterable[Label] = (),
        remove_vertices: Iterable[Label] = (),
        if_version: int | str | None = None,
        dry_run: bool = False,
        views: Iterable[str] | None = None,
        idempotency_key: str | None = None,
    ) -> EditResult:
        """Make the next version, all or nothing, and learn what entered and left each view's solution."""
        parts = {"add": add, "remove": remove, "add_vertices": add_vertices, "remove_vertices": remove_vertices}
        return self._apply(
            arguments.edit(**parts, if_version=if_version, dry_run=dry_run, views=views), idempotency_key
        )

    def _apply(self, edit: Edit, key: str | None) -> EditResult:
        return edits.apply(self._catalog, self._db._compactor, self.name, edit, key)

    def compact(self, keep: int = 1) -> GraphInfo:
        """Expire all but the last `keep` versions, and erase what only they held."""
        compaction.compact(self._catalog, self.name, arguments.whole("keep", keep, 1))
        return self.info()


def _sample(state: GraphState) -> Sample:
    version = state.record.version
    snapshot = state.snapshot(version)
    if snapshot.edges:
        with snapshot.oracle() as graph:
            found = _some_edge(graph)
        # Picks come from the base. If all miss, edits made most of the graph, and listing it costs as they did.
        if found := found or _some_edge(ArrayGraph(snapshot.adjacency())):
            return Sample(u=found[0], v=found[1], version=version)
    raise EdgeNotFoundError(f"the graph {show(state.record.name)} has no edges.")


def _some_edge(graph: GraphOracle) -> Edge | None:
    random = np.random.default_rng()
    for _ in range(SAMPLE_ATTEMPTS):
        if (vertex := graph.some_vertex(random)) is not None and (degree := graph.degree(vertex)):
            return graph.label(vertex), graph.neighbor(vertex, int(random.integers(degree)))
    return None
