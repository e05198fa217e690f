"""The way in: a store of graphs, opened in this process.

The clients show the docstrings of `Database`, `Graph` and `View` as their own, so these hold for a service too.
"""

import os
from contextlib import suppress
from typing import Any, Literal, Self, overload

from lca.algorithms.table import ALGORITHMS
from lca.engine.core import Engine
from lca.engine.graph import Graph
from lca.engine.pickling import EngineHandle, remember_address
from lca.engine.queries.reading_back.exporting import as_loadable
from lca.errors import GraphNotFoundError, InvalidRequestError
from lca.graphs.sources.callback import CallbackSource
from lca.graphs.sources.callback import Neighbors as NeighborFunction
from lca.labels import check_name
from lca.models import AlgorithmInfo, GraphInfo, LoadOptions, Preview, Progress, Table, parse
from lca.settings import Settings
from lca.store import open_store
from lca.store.protocol import Store


def open(store: str | os.PathLike[str] = "lca-data", **settings: Any) -> "Database":
    """Open a store of graphs, and run the engine in this process.

    Args:
        store: A folder, ":memory:", "redis://…" or "redis+cluster://…". A folder is created if it is not there.
        **settings: The limits, such as `time_limit=10`. One that is not given is read from the environment, as in
            `LCA_TIME_LIMIT`.

    Returns:
        The `Database`. Close it, or use it in a `with` block.

    Raises:
        InvalidRequestError: A setting is unknown or out of range, or `store` is none of the above.
        StoreUnavailableError: The store cannot be opened.

    Example:
        >>> with lca.open(":memory:") as db:
        ...     db.create_graph("pairs", [(1, 2), (3, 4)]).view().vertex(3).partner
        4
    """
    checked = Settings.read(**settings)
    db = Database(open_store(store, checked), checked)
    remember_address(db._engine, store)
    return db


class Database(EngineHandle):
    """The graphs of one store. Made by `lca.open`; a context manager, and safe to share between threads.

    In the examples, `db` is an empty database, such as `lca.open(":memory:")`. Any call may raise
    `StoreUnavailableError`, and raises `InvalidRequestError` for an argument of the wrong kind.

    A database, and its graphs and views, can be pickled, unless the store is in memory. The copy opens the same store,
    so the pickle holds its address, with any password.

    Attributes:
        settings: The limits that are in force.
    """

    settings: Settings

    def __init__(self, store: Store, settings: Settings) -> None:
        self.settings = settings
        self._engine = Engine(store, settings)

    def _reopen(self) -> Engine:
        """A copy can be closed, so it shares its engine with no other copy."""
        return self._address.open()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Let go of the store or the service. The graphs and views that came from it stop working.

        In process, this first finishes any compaction, and saves the query counts.

        Example:
            >>> db.close()
            >>> db.close()  # A second call does nothing.
        """
        self._engine.close()

    def graphs(self) -> list[GraphInfo]:
        """List the graphs.

        Returns:
            The `GraphInfo` of each, in order of name.

        Raises:
            StoreUnavailableError: The store cannot be read, or the database is closed.

        Example:
            >>> graph = db.create_graph("pairs", [(1, 2), (3, 4)])
            >>> [(info.name, info.edges) for info in db.graphs()]
            [('pairs', 2)]
        """
        found = []
        for name in self._engine.names():
            with suppress(GraphNotFoundError):  # Another process has just deleted it.
                found.append(self._engine.state(name).info())
        return found

    def graph(self, name: str) -> Graph:
        """Find a graph that exists.

        Args:
            name: The name under which it was created.

        Returns:
            The graph.

        Raises:
            GraphNotFoundError: No graph has this name.

        Example:
            >>> created = db.create_graph("pairs", [(1, 2), (3, 4)])
            >>> db.graph("pairs").edges
            2
        """
        self._engine.state(check_name(name, "graph"))
        return Graph(self._engine, name)

    @overload
    def create_graph(
        self,
        /,
        name: str,
        data: Any,
        *,
        replace: bool = False,
        progress: Progress | None = None,
        preview: Literal[False] = False,
        **options: Any,
    ) -> Graph: ...
    @overload
    def create_graph(
        self,
        /,
        name: str,
        data: Any,
        *,
        replace: bool = False,
        progress: Progress | None = None,
        preview: Literal[True],
        **options: Any,
    ) -> Preview: ...
    def create_graph(
        self,
        /,
        name: str,
        data: Any,
        *,
        replace: bool = False,
        progress: Progress | None = None,
        preview: bool = False,
        **options: Any,
    ) -> Graph | Preview:
        """Load a graph, and give it the view "matching", a greedy matching.

        Args:
            name: 1 to 64 letters, digits, '_', '-' and '.', starting with a letter or digit.
            data: A path, an open file, pairs or weighted triples, an array, a data frame, a networkx graph, a SciPy
                matrix, a `Table`, an `Export` or a `Torus`. A vertex's label is an integer or text: 7 and "7" are one
                vertex.
            replace: If the graph exists, make these edges its next version. Its earlier versions expire. Its views and
                decisions stay. So do its marks and capacities, with their vertices, unless the data is an export.
            progress: Called as `progress(stage, done, total)` while the load goes on. `total` may be None.
            preview: Store nothing, and show how the data would be read.
            **options: How to read the data, where a guess would be wrong: `format`, `filename`, `encoding`,
                `delimiter`, `header`, `sheet`, `labels`, `bipartite`, `repeats`, `zeros`, `weight_words`, and the
                columns `source`, `target`, `weight`, `source_dataset` and `target_dataset`.

        Returns:
            The graph. Its `load` reports what was read, and `load.notes` what was guessed. With `preview`, a
            `Preview` of that report, the columns that were chosen, and the first edges.

        Raises:
            AlreadyExistsError: The name is in use, and `replace` is false.
            InvalidFileError: The data cannot be read as a graph. The error's `line` says where.
            InvalidRequestError: The name or an option is wrong.
            TooLargeError: The data or a label passes a limit.

        Example:
            >>> graph = db.create_graph("friends", [("ana", "ben"), ("ben", "cai"), ("ben", "ana")])
            >>> graph.vertices, graph.edges, graph.load.duplicates
            (3, 2, 1)
            >>> db.create_graph("tried", [("ana", "ben", 0.5)], preview=True).edges
            [('ana', 'ben', 0.5)]
        """
        name, data, reading = check_name(name, "graph"), as_loadable(data), parse(LoadOptions, options)
        if preview:
            from lca.formats.preview import preview as preview_of

            return preview_of(data, reading, self.settings)
        self._engine.load(name, data, reading, replace, progress)
        return Graph(self._engine, name)

    def attach_graph(
        self, /, name: str, neighbors: Table | NeighborFunction, *, replace: bool = False, **options: Any
    ) -> Graph:
        """Answer from your own data, and copy nothing: a query reads each row that it needs where the row is.

        The graph has local views without an index, and no edits or history. A table of a named database is in the
        store, so every process serves it, and it also has solutions, exports and reports. A table that is given by
        URL, and a function, exist in this process alone.

        Args:
            name: As for `create_graph`.
            neighbors: A `Table`, or a function that gives the neighbours of a vertex, or a mapping from them to
                weights, with each edge from both of its ends. For what is not a vertex, the function returns None or
                raises `KeyError(v)`. A label such as "7" reaches it as the integer 7.
            replace: For a table: if the graph exists, let this take its place.
            **options: For a table: `bipartite` and `repeats`, as for `create_graph`.

        Returns:
            The graph, with the view "matching". For a table, `load.notes` names any index that it should have.

        Raises:
            AlreadyExistsError: The name is in use.
            InvalidRequestError: The database, the table, a column or an option is wrong.
            StoreUnavailableError: The database cannot be reached.
            UnsupportedError: This is a client, and `neighbors` is a function, which a service cannot call.

        Example:
            >>> rows = {1: [2], 2: [1]}
            >>> lca.open(":memory:").attach_graph("orders", rows.get).view().vertex(1).partner
            2
        """
        if isinstance(neighbors, Table):
            self._engine.attach_table(name, neighbors, parse(LoadOptions, options), replace)
        elif replace or options:
            raise InvalidRequestError(f"{'replace' if replace else min(options)} is for a Table, not for a function.")
        else:
            self._engine.attach(name, CallbackSource(neighbors))
        return Graph(self._engine, name)

    def delete_graph(self, name: str) -> None:
        """Delete a graph, with its views and its history.

        Args:
            name: The graph's name.

        Raises:
            GraphNotFoundError: No graph has this name.

        Example:
            >>> graph = db.create_graph("pairs", [(1, 2)])
            >>> db.delete_graph("pairs")
            >>> db.graphs()
            []
        """
        self._engine.delete(name)

    def algorithms(self) -> list[AlgorithmInfo]:
        """List the algorithms that a view can have.

        Returns:
            The `AlgorithmInfo` of each, with its guarantee and a JSON Schema of its parameters.

        Raises:
            StoreUnavailableError: This is a client, and the service cannot be reached.

        Example:
            >>> by_name = {algorithm.name: algorithm for algorithm in db.algorithms()}
            >>> by_name["vertex-cover"].local, by_name["vertex-cover"].element
            (True, 'vertex')
        """
        return [algorithm.info() for algorithm in ALGORITHMS.values()]


def engine_of(db: Database) -> Engine:
    """The engine behind a database, for the service."""
    return db._engine
