"""A handle on a graph. Each method checks its arguments, and makes one call of the engine."""

from collections.abc import Iterable, Mapping
from typing import Any

from lca.algorithms.table import define
from lca.engine import arguments
from lca.engine.core import Engine
from lca.engine.decisions.listing import list_decisions
from lca.engine.history.listing import read_history
from lca.engine.ids.adopting import adopt_ids
from lca.engine.ids.reading import find_entity, list_ids
from lca.engine.pickling import EngineHandle
from lca.engine.queries import graph_queries
from lca.engine.queries.reading_back import exporting, vertices
from lca.engine.records.loading import load_records
from lca.engine.records.stored import look_up
from lca.engine.sync import to_data, to_version
from lca.engine.view import View
from lca.engine.view_notes import view_notes
from lca.engine.writes.edits import QueuedEdit
from lca.formats.destinations import Destination, File
from lca.labels import Label, label
from lca.models import (
    DecisionFilter,
    Decisions,
    EditResult,
    FoundVertices,
    GraphInfo,
    History,
    LoadOptions,
    LoadReport,
    NeighborAnswer,
    Neighbors,
    Progress,
    Revert,
    Sample,
    SyncOptions,
    ViewInfo,
    parse,
)
from lca.models.ids import AdoptedIds, Entity, Ids
from lca.models.listing import Listing
from lca.models.records import Record, RecordsOptions, RecordsResult
from lca.results import Export, Solution


class Graph(EngineHandle):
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

    def _graph_name(self) -> str:
        return self.name

    def info(self) -> GraphInfo:
        """Describe the graph.

        Returns:
            Its size, version, views and load report, all as of one moment.

        Raises:
            GraphNotFoundError: The graph has been deleted.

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
        """What the last load read, dropped and guessed. None for an attached function.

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

    def neighbors(
        self, v: Label, *, version: int | None = None, limit: int | None = None, after: str | None = None
    ) -> Neighbors:
        """List the neighbours of a vertex, with their weights and marks.

        Args:
            v: The vertex.
            version: An earlier version to ask about. By default, the latest.
            limit: The most neighbours to give. By default, all: a client follows the pages.
            after: The `next` of the page before. The answer is then of that page's version.

        Returns:
            Its `degree` and `capacity`, and its `neighbors` in label order. A marked pair that is no edge is among
            them, with no weight.

        Raises:
            VertexNotFoundError: `v` is not a vertex.
            VersionNotFoundError, VersionExpiredError: The version is yet to come, or is no longer kept.

        Example:
            >>> graph = db.create_graph("g", [("ana", "cai", 0.5), ("ana", "ben", 0.9)])
            >>> [(neighbor.v, neighbor.weight) for neighbor in graph.neighbors("ana")]
            [('ben', 0.9), ('cai', 0.5)]
            >>> first = graph.neighbors("ana", limit=1)
            >>> graph.neighbors("ana", limit=1, after=first.next).neighbors
            [Neighbor(v='cai', weight=0.5, mark=None, held=False)]
        """
        v, page = label(v), arguments.page(version, limit, after)
        return self._engine.read(self.name, lambda state: vertices.neighbors(state, v, page))

    def find(
        self, prefix: Label = "", *, version: int | None = None, limit: int | None = None, after: str | None = None
    ) -> FoundVertices:
        """List the vertices whose labels start with a prefix, whatever their letter case and accents.

        Args:
            prefix: How the labels start. An integer starts with its digits. By default, every vertex is listed.
            version: An earlier version to ask about. By default, the latest.
            limit: The most vertices to give. By default, all: a client follows the pages.
            after: The `next` of the page before. The answer is then of that page's version.

        Returns:
            The labels, as `vertices`, in label order.

        Raises:
            TooLargeError: There is no `limit`, and the graph is a torus past the setting `max_computed_edges`.
            UnsupportedError: The graph is attached.
            VersionNotFoundError, VersionExpiredError: The version is yet to come, or is no longer kept.

        Example:
            >>> db.create_graph("g", [("Émile", "emma"), ("emma", "Zoë")]).find("em").vertices
            ['emma', 'Émile']
        """
        prefix, page = arguments.prefix(prefix), arguments.page(version, limit, after)
        return self._engine.read(self.name, lambda state: vertices.find(state, prefix, page))

    def export(self, *, version: int | None = None) -> Export:
        """Read the whole graph into memory. For one that may not fit, use `export_to`.

        Args:
            version: An earlier version to read. By default, the latest.

        Returns:
            Its edges, isolated vertices, marks and capacities, with `to_arrow()`, `to_pandas()` and `to_networkx()`.

        Raises:
            TooLargeError: The graph is a torus with more edges than the setting `max_computed_edges`.
            UnsupportedError: The graph is an attached function.
            VersionNotFoundError, VersionExpiredError: The version is yet to come, or is no longer kept.

        Example:
            >>> export = db.create_graph("g", [(3, 1, 0.5), (2, 1, 0.25), (4, 4, 1)]).export()
            >>> export.edges, export.vertices
            ([(1, 2, 0.25), (1, 3, 0.5)], [4])
        """
        return self._open_export(version).collect()

    def export_to(self, file: File, format: str | None = None, *, version: int | None = None) -> str:
        """Write the whole graph to a file, as a stream, in bounded memory.

        Args:
            file: A path, which gets the file only once it is whole, or a file that is open for bytes.
            format: "json", which holds everything and loads as the same graph, or "csv", "arrow" or "parquet", which
                hold the edges alone. By default, what the path's suffix says, or else "json".
            version: An earlier version to write. By default, the latest.

        Returns:
            The cursor of the version that was written.

        Raises:
            InvalidRequestError: The format is unknown, or the path cannot be written.
            TooLargeError: The graph is a torus with more edges than the setting `max_computed_edges`.
            UnsupportedError: The graph is an attached function.
            VersionNotFoundError, VersionExpiredError: The version is yet to come, or is no longer kept.

        Example:
            >>> import io
            >>> file = io.BytesIO()
            >>> cursor = db.create_graph("g", [("ben", "ana", 0.5)]).export_to(file, "csv")
            >>> file.getvalue().decode().splitlines()
            ['source,target,weight', 'ana,ben,0.5']
        """
        destination = Destination(file, format)
        stream = self._open_export(version)
        with destination.open() as opened:
            for piece in stream.write(destination.format):
                opened.write(piece)
        return stream.cursor

    def _open_export(self, version: int | None) -> exporting.ExportStream:
        version = arguments.version(version)
        return self._engine.read(self.name, lambda state: exporting.open_export(state, version))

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

        Raises:
            GraphNotFoundError: The graph has been deleted.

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
            The view. Nothing is solved until it is asked. Its `notes` warn if it does not suit the graph.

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
        definition = define(algorithm, params)
        self._engine.add_view(self.name, name, definition)
        return View(self._engine, self.name, name, view_notes(self._engine, self.name, definition))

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

        Raises:
            GraphNotFoundError: The graph has been deleted.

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
        update: Iterable[Any] = (),
        remove: Iterable[Any] = (),
        add_vertices: Iterable[Label] = (),
        remove_vertices: Iterable[Label] = (),
        remove_edges_of: Iterable[Label] = (),
        pin: Iterable[Any] = (),
        forbid: Iterable[Any] = (),
        unmark: Iterable[Any] = (),
        capacities: Mapping[Any, int | None] | Iterable[Any] = (),
        add_missing: bool = False,
        hold: Iterable[Any] = (),
        release: Iterable[Any] = (),
        bipartite: bool = False,
        by: str | None = None,
        comment: str | None = None,
        unchanged_since: int | str | None = None,
        if_version: int | str | None = None,
        dry_run: bool = False,
        views: Iterable[str] | None = None,
        idempotency_key: str | None = None,
    ) -> EditResult:
        """Make the next version, all or nothing, and learn what entered and left each view's solution.

        Removals come first, then additions and updates, then marks and capacities, and held edges last. Adding what is
        there, or removing what is not, is no error, and an edit with no net effect makes no version.

        Args:
            add: Edges as `(u, v)` or `(u, v, weight)`, or a data frame of them. New ends come with the edge, and a
                weight sets the weight of an edge that is there. A frame is read by the columns of the last load.
            update: New weights as `(u, v, weight)`, or a data frame of them. A pair that is no edge is skipped.
            remove: Edges as `(u, v)`, or a data frame of them. A vertex stays after its last edge goes.
            add_vertices: Vertices that need no edge.
            remove_vertices: Vertices, which take their edges, marks and capacities with them.
            remove_edges_of: Vertices that lose their edges, and keep their marks, capacities and arrivals.
            pin: Pairs of vertices that the scored algorithms must keep together. A pair need not be an edge.
            forbid: Pairs that they must keep apart. A pair has one mark at most, and keeps it when its edge goes.
            unmark: Pairs to be neither pinned nor forbidden.
            capacities: The most partners of each of some vertices, as a dict, as `(v, n)` or as a data frame.
                None gives a vertex the view's capacity again.
            add_missing: A label that a mark or a capacity names becomes a vertex, instead of being an error.
            hold: Edges that people have been told about, which a view with a `switching_cost` prefers. A pair that is
                no edge, or has a mark, is skipped.
            release: Edges to stop holding. Pairs are skipped as for `hold`.
            bipartite: Each pair means `left:u` and `right:v`, as in a load. Single labels stay as they are.
            by: Who decided, in up to 200 bytes. It is stored with the edit's `decisions`, if it makes any.
            comment: Why, in up to 2,000 bytes. It is stored as `by` is.
            unchanged_since: A version or a cursor. The edit is made only if all that it names is as it was then.
            if_version: A version or a cursor. The edit is made only if the graph is still there.
            dry_run: Give the same answer, and store nothing.
            views: The views to give a difference for. By default, every local one.
            idempotency_key: A second edit with this key and these arguments gets the first one's answer, and changes
                nothing. A client makes one up for its own retries.

        Returns:
            The new `version` and `cursor`, the net counts, any `notes`, and in `changes` each view's `Difference`.

        Raises:
            InvalidRequestError: An edge is malformed or a self-loop, a pair is given two marks, or the key was used
                for another edit.
            VertexNotFoundError: A mark or a capacity names what is not a vertex.
            VersionConflictError: The graph is not at `if_version`, or something changed after `unchanged_since`.
            VersionExpiredError: The version of `unchanged_since` is no longer kept.
            ViewNotFoundError: `views` names one that does not exist.
            TooLargeError: The edit or a label passes a limit.
            UnsupportedError: The graph is attached.

        Example:
            >>> graph = db.create_graph("g", [(1, 2), (3, 4)])
            >>> difference = graph.edit(remove=[(1, 2)], add=[(2, 5)]).changes["matching"]
            >>> difference.added, difference.removed
            ([(2, 5)], [(1, 2)])
            >>> result = graph.edit(pin=[(2, 3)], capacities={2: 4})
            >>> graph.neighbors(2).capacity, graph.neighbors(2).neighbors[0]
            (4, Neighbor(v=3, weight=None, mark='pinned', held=False))
        """
        fields = {
            "add": add,
            "update": update,
            "remove": remove,
            "add_vertices": add_vertices,
            "remove_vertices": remove_vertices,
            "remove_edges_of": remove_edges_of,
            "pin": pin,
            "forbid": forbid,
            "unmark": unmark,
            "capacities": capacities,
            "add_missing": add_missing,
            "hold": hold,
            "release": release,
            "bipartite": bipartite,
            "by": by,
            "comment": comment,
            "unchanged_since": unchanged_since,
            "if_version": if_version,
            "dry_run": dry_run,
            "views": views,
        }
        notes: list[str] = []
        edit = arguments.edit(fields, self.load if arguments.has_table_of_pairs(fields) else None, notes)
        return arguments.with_notes(self._engine.edit(self.name, QueuedEdit(edit, idempotency_key)), notes)

    def sync(
        self,
        /,
        data: Any,
        *,
        keep_vertices: bool = False,
        allow_empty: bool = False,
        by: str | None = None,
        comment: str | None = None,
        if_version: int | str | None = None,
        dry_run: bool = False,
        views: Iterable[str] | None = None,
        idempotency_key: str | None = None,
        progress: Progress | None = None,
        **options: Any,
    ) -> EditResult:
        """Make the edges and weights equal to those of new data, as one version of any size. The history stays.

        Equal data makes no version. Marks and capacities stay as they are, unless the data is an export.

        Args:
            data: Anything that `create_graph` takes.
            keep_vertices: Keep the vertices that the data does not name. Otherwise only those with a mark or a
                capacity stay.
            allow_empty: Accept data with no edges. It is refused otherwise, since it is most often a failed export.
            by: As for `edit`. Only an export can change marks and capacities.
            comment: As for `edit`.
            if_version: As for `edit`.
            dry_run: Give the same answer, and store nothing.
            views: The views to give a difference for. By default, every local one.
            idempotency_key: As for `edit`.
            progress: As for `create_graph`.
            **options: As for `create_graph`. `source`, `target`, `weight`, `bipartite`, `repeats`, `labels` and
                `sheet` are those of the last load or sync, unless they are given.

        Returns:
            The same as an edit: the `version`, the net counts, and in `changes` each view's `Difference`.

        Raises:
            InvalidFileError: The data cannot be read as a graph, or a column has gone. Nothing is changed.
            InvalidRequestError: An option is wrong, or the key was used for another request.
            VersionConflictError: The graph is not at `if_version`.
            TooLargeError: The data or a label passes a limit.
            UnsupportedError: The graph is attached.

        Example:
            >>> graph = db.create_graph("g", [(1, 2), (3, 4)])
            >>> result = graph.sync([(1, 2), (5, 6)])
            >>> result.version, result.vertices_removed, result.changes["matching"].added
            (1, 2, [(5, 6)])
        """
        terms = arguments.write(
            SyncOptions,
            keep_vertices=keep_vertices,
            allow_empty=allow_empty,
            by=by,
            comment=comment,
            if_version=if_version,
            dry_run=dry_run,
            views=views,
        )
        data, reading = exporting.as_loadable(data), parse(LoadOptions, options)
        return to_data.sync(self._engine, self.name, data, reading, terms, idempotency_key, progress)

    def load_records(
        self,
        /,
        data: Any,
        *,
        id: int | str | None = None,
        side: str | None = None,
        remove_missing: bool = False,
        allow_empty: bool = False,
        by: str | None = None,
        comment: str | None = None,
        if_version: int | str | None = None,
        dry_run: bool = False,
        views: Iterable[str] | None = None,
        idempotency_key: str | None = None,
        progress: Progress | None = None,
        **options: Any,
    ) -> RecordsResult:
        """Make each row of a table the record of one vertex, in place of any that it had. It is all or nothing.

        An id that is no vertex becomes one, and a sync or a replace keeps a vertex that has a record. Records have no
        versions, and no algorithm reads them.

        Args:
            data: Any table that `create_graph` takes, with a column of labels. The other columns are the fields.
            id: That column's name, or its number from 1. By default, "id" or "unique_id".
            side: With it, each label is `side:id`.
            remove_missing: Remove each vertex that the table does not list, even one with marks. With `side`, only
                those of that side.
            allow_empty: Accept a table with no rows.
            by: As for `edit`. The marks and capacities of a removed vertex are decisions of this write.
            comment: As for `edit`.
            if_version: Only if the graph is at this version or cursor.
            dry_run: Give the same answer, and store nothing.
            views: The views to give a difference for. By default, the local ones.
            idempotency_key: A retry with the same key gets the first answer, and changes nothing.
            progress: Called with the stage, how much of it is done, and the total if that is known.
            **options: How to read the table, such as `delimiter` or `sheet`.

        Returns:
            What an edit gives, and the number of `records`. It makes a version only if vertices came or went.

        Raises:
            InvalidFileError: The table cannot be read, repeats an id, or has no rows.
            InvalidRequestError: It has no such column of labels.
            TooLargeError: A record takes more than the setting `max_record_bytes`.
            UnsupportedError: The graph is attached.
            VersionConflictError: The graph is not at `if_version`.

        Example:
            >>> graph = db.create_graph("g", [(1, 2)])
            >>> result = graph.load_records([{"id": 1, "name": "Ana"}, {"id": 3, "name": "Cai"}])
            >>> result.records, result.vertices_added
            (2, 1)
        """
        terms = arguments.write(
            RecordsOptions,
            id=id,
            side=side,
            remove_missing=remove_missing,
            allow_empty=allow_empty,
            by=by,
            comment=comment,
            if_version=if_version,
            dry_run=dry_run,
            views=views,
        )
        return load_records(
            self._engine, self.name, data, parse(LoadOptions, options), terms, idempotency_key, progress
        )

    def records(self, labels: Any) -> list[Record | None]:
        """Look up the records of some vertices.

        Args:
            labels: The vertices, as a list, an array or a column of a data frame.

        Returns:
            In the order asked, a dict of fields for each. None for a label that has no record, or is not a vertex.

        Raises:
            TooLargeError: There are more labels than the setting `max_batch_items`.
            UnsupportedError: The graph is attached.

        Example:
            >>> graph = db.create_graph("g", [(1, 2)])
            >>> result = graph.load_records([{"id": 1, "zip": "00700"}])
            >>> graph.records([2, 1])
            [None, {'zip': '00700'}]
        """
        (asked,) = arguments.batch(labels=labels)
        return self._engine.read(self.name, lambda state: look_up(state, asked))

    def write_workbook(self, answer: Solution | Listing[Any], file: File) -> None:
        """Write a solution or a listing as an Excel workbook for a person, with each vertex's record beside it.

        Args:
            answer: A solution of one of the graph's views, a review, or any other listing.
            file: A path, which gets the file only once it is whole, or a file that is open for bytes.

        Raises:
            InvalidRequestError: The answer is of another kind, or the path cannot be written.
            TooLargeError: It has more rows than a sheet holds.

        Example:
            >>> import io
            >>> graph, file = db.create_graph("g", [("007", "é")]), io.BytesIO()
            >>> graph.write_workbook(graph.view().solution(), file)
            >>> db.create_graph("again", file.getvalue(), source="u", target="v").export().edges
            [('007', 'é', 1.0)]
        """
        from lca.formats.answer_files import save_workbook

        save_workbook(answer, Destination(file, None), self.records)

    def revert(
        self,
        version: int | str,
        *,
        keep_decisions: bool = False,
        by: str | None = None,
        comment: str | None = None,
        if_version: int | str | None = None,
        dry_run: bool = False,
        views: Iterable[str] | None = None,
        idempotency_key: str | None = None,
    ) -> EditResult:
        """Undo: make a new version that equals a kept one, with its weights, marks, capacities and arrivals.

        Args:
            version: The version to go back to, or its cursor.
            keep_decisions: Leave the marks and capacities as they are now, and keep the vertices that have them.
            by: As for `edit`.
            comment: As for `edit`.
            if_version: As for `edit`.
            dry_run: Give the same answer, and store nothing.
            views: The views to give a difference for. By default, every local one.
            idempotency_key: As for `edit`.

        Returns:
            The same as an edit: the new `version`, the net counts, and in `changes` each view's `Difference`.

        Raises:
            VersionNotFoundError, VersionExpiredError: The version is yet to come, or is no longer kept.
            VersionConflictError: The graph is not at `if_version`, or the cursor belongs to another history.
            UnsupportedError: The graph is attached.

        Example:
            >>> graph = db.create_graph("g", [(1, 2, 0.5)])
            >>> mistake = graph.edit(remove_vertices=[1])
            >>> graph.revert(0, if_version=mistake.cursor).version, graph.export().edges
            (2, [(1, 2, 0.5)])
        """
        version = arguments.version_or_cursor("version", version)
        revert = arguments.write(
            Revert,
            version=version,
            keep_decisions=keep_decisions,
            by=by,
            comment=comment,
            if_version=if_version,
            dry_run=dry_run,
            views=views,
        )
        return to_version.revert(self._engine, self.name, revert, idempotency_key)

    def history(self, *, since: int | str | None = None, limit: int | None = None) -> History:
        """List the versions that are kept, and what each changed.

        Args:
            since: A version or a cursor. Only the versions after it are listed.
            limit: The most versions to give. By default, all.

        Returns:
            The `versions`, oldest first. Each has its `time`, its counts, and the first 100 changes of each kind.

        Raises:
            VersionNotFoundError: `since` is yet to come.
            VersionConflictError: The cursor belongs to another history.
            UnsupportedError: The graph is attached.

        Example:
            >>> graph = db.create_graph("g", [(1, 2, 0.5)])
            >>> result = graph.edit(add=[(1, 2, 0.75)])
            >>> [(each.version, each.reweighted) for each in graph.history(since=0)]
            [(1, [EdgeChange(u=1, v=2, before=0.5, after=0.75)])]
        """
        since, limit = arguments.history_range(since, limit)
        return self._engine.read(
            self.name, lambda state: read_history(state, since, limit or state.manifest.version + 1)
        )

    def decisions(
        self, v: Label | None = None, *, in_force: bool = False, limit: int | None = None, after: str | None = None
    ) -> Decisions:
        """List the changes to marks and capacities, with who made each, when and why. They outlast their versions.

        Args:
            v: Only those that name this label, which need not be a vertex any more.
            in_force: Only those that set a mark or a capacity that still stands.
            limit: The most decisions to give. By default, all: a client follows the pages.
            after: The `next` of the page before. The answer is then of that page's version.

        Returns:
            The `decisions`, newest first, with `to_pandas()`.

        Raises:
            UnsupportedError: The graph is attached.

        Example:
            >>> graph = db.create_graph("g", [(1, 2), (2, 3)])
            >>> result = graph.edit(pin=[(1, 2)], by="ana")
            >>> result = graph.edit(forbid=[(1, 2)], by="bo", comment="They are twins.")
            >>> [(each.kind, each.by, each.in_force) for each in graph.decisions(1)]
            [('forbid', 'bo', True), ('pin', 'ana', False)]
        """
        wanted, page = parse(DecisionFilter, {"v": v, "in_force": in_force}), arguments.page(None, limit, after)
        return self._engine.read(self.name, lambda state: list_decisions(state, wanted, page))

    def ids(self, *, retired: bool = False, limit: int | None = None, after: str | None = None) -> Ids:
        """List the ids as they were last issued.

        Args:
            retired: List each retired id with the live id that it now leads to, or None, in place of the vertices.
            limit: The most pairs to give. By default, all: a client follows the pages.
            after: The `next` of the page before.

        Returns:
            The `ids`, as `(v, id)` in label order, with the table's `revision`.

        Raises:
            UnsupportedError: The graph is attached.
            VersionConflictError: The table has changed since the first page.

        Example:
            >>> graph = db.create_graph("g", [(1, 2), (3, 4)])
            >>> issued = graph.create_view("people", "components").issue_ids()
            >>> dict(graph.ids())
            {1: 1, 2: 1, 3: 2, 4: 2}
        """
        retired, page = arguments.flag("retired", retired), arguments.page(None, limit, after)
        return self._engine.read(self.name, lambda state: list_ids(state, retired, page))

    def entity(self, *, v: Label | None = None, id: Label | None = None) -> Entity:
        """Look up an entity as it was last issued, by one of its vertices or by an id.

        Args:
            v: A vertex.
            id: An id. A retired one leads to its successor.

        Returns:
            The entity's `id` and `members`.

        Raises:
            EntityNotFoundError: The last issue has no such vertex, or the id is unknown or leads to no entity.
            InvalidRequestError: Both are given, or neither.
            UnsupportedError: The graph is attached.

        Example:
            >>> graph = db.create_graph("g", [("ann", "anna")])
            >>> issued = graph.create_view("people", "components").issue_ids()
            >>> graph.entity(id=1).members
            ['ann', 'anna']
        """
        asked = arguments.vertex_or_id(v, id)
        return self._engine.read(self.name, lambda state: find_entity(state, *asked))

    def adopt_ids(
        self,
        /,
        data: Any,
        *,
        replace: bool = False,
        idempotency_key: str | None = None,
        progress: Progress | None = None,
        **options: Any,
    ) -> AdoptedIds:
        """Take a table of ids as the ids last issued, such as those of the system that lca replaces.

        Args:
            data: Any table that `create_graph` takes, or a dict, with two columns: a full label, and then its id.
            replace: Drop the ids that the graph has, retired ones too. No new id repeats a number among them.
            idempotency_key: A retry with the same key gets the first answer, and changes nothing.
            progress: Called with the stage, how much of it is done, and the total if that is known.
            **options: How to read the table, such as `delimiter` or `header`.

        Returns:
            The numbers of `vertices` and `entities`, the table's `revision`, and any `notes`.

        Raises:
            AlreadyExistsError: The graph has ids, and `replace` is not given.
            InvalidFileError: The table cannot be read, repeats a label, has an empty cell, or has no rows.
            UnsupportedError: The graph is attached.

        Example:
            >>> graph = db.create_graph("g", [("ann", "anna")])
            >>> adopted = graph.adopt_ids({"ann": "C-17"})
            >>> graph.create_view("people", "components").issue_ids().assigned
            [('anna', 'C-17')]
        """
        reading, replace = parse(LoadOptions, options), arguments.flag("replace", replace)
        return adopt_ids(self._engine, self.name, data, reading, replace, idempotency_key, progress)

    def compact(self, keep: int = 1) -> GraphInfo:
        """Expire all but the last versions, and erase what only they held, such as the label of a removed vertex.

        The idempotency keys of all expired versions go too, so a later retry with one counts as a new write.

        Args:
            keep: How many versions stay readable.

        Returns:
            The graph's `GraphInfo`, with its new `oldest_version`. Its `notes` name what still holds an erased label.

        Raises:
            InvalidRequestError: `keep` is less than 1.
            GraphNotFoundError: The graph has been deleted.

        Example:
            >>> graph = db.create_graph("g", [(1, 2), (3, 4)])
            >>> result = graph.edit(remove_vertices=[4])
            >>> graph.compact().oldest_version
            1
        """
        return self._engine.compact(self.name, arguments.whole_number("keep", keep, 1))
