"""A handle on a graph. Each method checks its arguments, and makes one call of the engine."""

from collections.abc import Iterable
from typing import Any

from lca.algorithms.table import define
from lca.engine import arguments
from lca.engine.core import Engine
from lca.engine.queries import graph_queries
from lca.engine.view import View
from lca.labels import Label, label
from lca.models import EditResult, GraphInfo, LoadReport, NeighborAnswer, Sample, ViewInfo


class Graph:
    """A simple, undirected graph with a name and a version. Made by a database.

    It holds only the name, so each call sees the latest version, and raises `GraphNotFoundError` once the graph is
    deleted. In the examples, `db` is an empty database, such as `lca.open(":memory:")`.

    Attributes:
        name: The graph's name.
    """

    name: str

    def __init__(self, engine: Engine, name: str) -> None:
        self._engine, self.name = engine, name

    def __repr__(self) -> str:
        return f"<Graph {self.name!r}>"

    def info(self) -> GraphInfo:
        """Describe the graph.

        Returns:
            Its size, version, views and load report, all as of one moment.

        Example:
            >>> info = db.create_graph("g", [(1, 2), (2, 3)]).info()
            >>> info.vertices, info.edges, info.version, info.views
            (3, 2, 0, ['matching'])
        """
        return self._engine.state(self.name).info()

    @property
    def vertices(self) -> int | None:
        """The number of vertices. None for an attached graph.

        Example:
            >>> db.create_graph("g", [(1, 2), (2, 3)]).vertices
            3
        """
        return self.info().vertices

    @property
    def edges(self) -> int | None:
        """The number of edges. None for an attached graph.

        Example:
            >>> db.create_graph("g", [(1, 2), (2, 3)]).edges
            2
        """
        return self.info().edges

    @property
    def version(self) -> int:
        """The latest version: 0 after the first load, and one more for each edit that changed something.

        Example:
            >>> graph = db.create_graph("g", [(1, 2)])
            >>> result = graph.edit(add=[(2, 3)])
            >>> graph.version
            1
        """
        return self.info().version

    @property
    def cursor(self) -> str:
        """Names the latest version of this very history. Unlike a number, it is safe to keep across a restore.

        Example:
            >>> graph = db.create_graph("g", [(1, 2)])
            >>> graph.edit(add=[(2, 3)], if_version=graph.cursor).version
            1
        """
        return self.info().cursor

    @property
    def views(self) -> list[str]:
        """The names of the views, sorted.

        Example:
            >>> db.create_graph("g", [(1, 2)]).views
            ['matching']
        """
        return self.info().views

    @property
    def load(self) -> LoadReport | None:
        """What the last load read, dropped and guessed. None for an attached graph.

        Example:
            >>> report = db.create_graph("g", [(1, 2), (2, 1), (3, 3)]).load
            >>> report.rows, report.duplicates, report.self_loops
            (3, 1, 1)
        """
        return self.info().load

    def neighbor(self, v: Label, i: int, *, version: int | None = None) -> NeighborAnswer:
        """Ask the graph oracle for one neighbour of a vertex, and its degree.

        Args:
            v: The vertex.
            i: Which neighbour, counted from 0. The order is fixed within a version, and means nothing.
            version: An earlier version to ask about. By default, the latest.

        Returns:
            The `degree`, and the `neighbor`, which is None past the end.

        Raises:
            VertexNotFoundError: `v` is not a vertex.
            VersionNotFoundError, VersionExpiredError: The version is yet to come, or is no longer kept.

        Example:
            >>> graph = db.create_graph("g", [("ana", "ben")])
            >>> graph.neighbor("ana", 0)
            NeighborAnswer(neighbor='ben', degree=1, version=0)
        """
        v, i, version = label(v), arguments.whole_number("i", i, 0), arguments.version(version)
        return self._engine.read(self.name, lambda state: graph_queries.neighbor(state, v, i, version))

    def sample(self) -> Sample:
        """Pick an edge at random, to have something to ask about. Not every edge is as likely.

        Returns:
            Its ends, `u` and `v`.

        Raises:
            EdgeNotFoundError: The graph has no edges.
            UnsupportedError: The graph is an attached function.

        Example:
            >>> edge = db.create_graph("g", [(1, 2)]).sample()
            >>> sorted([edge.u, edge.v])
            [1, 2]
        """
        return self._engine.read(self.name, graph_queries.sample)

    def view(self, name: str = "matching") -> View:
        """Find a view that exists.

        Args:
            name: The view's name. A new graph has the view "matching".

        Returns:
            The view.

        Raises:
            ViewNotFoundError: The graph has no view of this name.

        Example:
            >>> db.create_graph("g", [(1, 2)]).view().algorithm
            'greedy-matching'
        """
        self._engine.state(self.name).view(name)
        return View(self._engine, self.name, name)

    def list_views(self) -> list[ViewInfo]:
        """List the views.

        Returns:
            The `ViewInfo` of each, with its algorithm and parameters, in order of name.

        Example:
            >>> [(info.name, info.algorithm) for info in db.create_graph("g", [(1, 2)]).list_views()]
            [('matching', 'greedy-matching')]
        """
        return graph_queries.list_views(self._engine.state(self.name))

    def create_view(self, name: str, algorithm: str, **params: Any) -> View:
        """Give a name to an algorithm, its parameters and a seed. Creating the same view again is no error.

        Args:
            name: 1 to 64 letters, digits, '_', '-' and '.', starting with a letter or digit.
            algorithm: A name from `db.algorithms()`, such as "augmenting-matching".
            **params: The algorithm's parameters, which `db.algorithms()` describes. Each algorithm has `seed`.

        Returns:
            The view. Nothing is solved until it is asked.

        Raises:
            AlreadyExistsError: A view of this name has another definition.
            InvalidRequestError: The name, the algorithm or a parameter is wrong.
            VertexNotFoundError: A parameter names what is not a vertex.
            UnsupportedError: The graph is attached, and the view needs an index or the whole graph.

        Example:
            >>> graph = db.create_graph("g", [(1, 2), (2, 3), (3, 4)])
            >>> graph.create_view("better", "augmenting-matching", phases=2, seed=8).solution().elements
            [(1, 2), (3, 4)]
        """
        self._engine.add_view(self.name, name, define(algorithm, params))
        return View(self._engine, self.name, name)

    def delete_view(self, name: str) -> None:
        """Delete a view and its counts.

        Args:
            name: The view's name.

        Raises:
            ViewNotFoundError: The graph has no view of this name.

        Example:
            >>> graph = db.create_graph("g", [(1, 2)])
            >>> graph.delete_view("matching")
            >>> graph.views
            []
        """
        self._engine.remove_view(self.name, name)

    def delete(self) -> None:
        """Delete the graph, with its views and its history.

        Example:
            >>> db.create_graph("g", [(1, 2)]).delete()
            >>> db.graphs()
            []
        """
        self._engine.delete(self.name)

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
        """Make the next version, all or nothing, and learn what entered and left each view's solution.

        Removals come first. Adding what is there, or removing what is not, is no error, and an edit with no net
        effect makes no version.

        Args:
            add: Edges as `(u, v)` or `(u, v, weight)`, or a data frame of them. New ends come with the edge, and a
                weight sets the weight of an edge that is there.
            remove: Edges as `(u, v)`, or a data frame of them. A vertex stays after its last edge goes.
            add_vertices: Vertices that need no edge.
            remove_vertices: Vertices, which take their edges with them.
            if_version: A version or a cursor. The edit is made only if the graph is still there.
            dry_run: Give the same answer, and store nothing.
            views: The views to give a difference for. By default, every local one.
            idempotency_key: A second edit with this key and these arguments gets the first one's answer, and changes
                nothing. A client makes one up for its own retries.

        Returns:
            The new `version` and `cursor`, the net counts, and in `changes` each view's `Difference`.

        Raises:
            InvalidRequestError: An edge is malformed or a self-loop, or the key was used for another edit.
            VersionConflictError: The graph is not at `if_version`.
            ViewNotFoundError: `views` names one that does not exist.
            TooLargeError: The edit or a label passes a limit.
            UnsupportedError: The graph is attached.

        Example:
            >>> graph = db.create_graph("g", [(1, 2), (3, 4)])
            >>> difference = graph.edit(remove=[(1, 2)], add=[(2, 5)]).changes["matching"]
            >>> difference.added, difference.removed
            ([(2, 5)], [(1, 2)])
        """
        edit = arguments.edit(
            add=add,
            remove=remove,
            add_vertices=add_vertices,
            remove_vertices=remove_vertices,
            if_version=if_version,
            dry_run=dry_run,
            views=views,
        )
        return self._engine.edit(self.name, edit, idempotency_key)

    def compact(self, keep: int = 1) -> GraphInfo:
        """Expire all but the last versions, and erase what only they held, such as the label of a removed vertex.

        Args:
            keep: How many versions stay readable.

        Returns:
            The graph's `GraphInfo`, with its new `oldest_version`.

        Example:
            >>> graph = db.create_graph("g", [(1, 2), (3, 4)])
            >>> result = graph.edit(remove_vertices=[4])
            >>> graph.compact().oldest_version
            1
        """
        self._engine.compact(self.name, arguments.whole_number("keep", keep, 1))
        return self.info()
