"""The way in: a store of graphs, opened in this process."""

import os
import threading
import weakref
from contextlib import suppress
from typing import Any, Self

from lca.algorithms.table import ALGORITHMS
from lca.engine import arguments
from lca.engine.attached import Attachments
from lca.engine.catalog import Catalog
from lca.engine.graph import Graph
from lca.engine.writes import loading
from lca.engine.writes.compaction import Compactor
from lca.errors import GraphNotFoundError
from lca.graphs.sources.callback import Neighbors
from lca.labels import check_name
from lca.models import AlgorithmInfo, GraphInfo, LoadOptions, Progress, parse
from lca.settings import Settings
from lca.store import open_store
from lca.store.protocol import Store


def open(store: str | os.PathLike[str] = "lca-data", **settings: Any) -> "Database":
    """Open a folder, ":memory:", "redis://…" or "redis+cluster://…". A folder is created if it is not there.

    `settings` are the limits, such as `time_limit=10`. One that is not given is read from the environment.

    >>> with open(":memory:") as db:
    ...     db.create_graph("pairs", [(1, 2), (3, 4)]).view().vertex(3).partner
    4
    """
    checked = arguments.settings(**settings)
    return Database(open_store(store, checked), checked)


class Database:
    """The graphs of one store. Made by `lca.open`; a context manager, and safe to share between threads."""

    def __init__(self, store: Store, settings: Settings) -> None:
        self.settings = settings
        self._stored, self._attached = Catalog(store, settings), Attachments(settings)
        self._compactor = Compactor(self._stored)
        self._close = weakref.finalize(self, _close, self._compactor, self._stored, self._attached)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Finish any compaction, save the query counts, and let go of the store."""
        self._close()

    def _catalog(self, name: str) -> Catalog:
        return self._attached if name in self._attached.in_use else self._stored

    def graphs(self) -> list[GraphInfo]:
        """Every graph, in order of name."""
        found = []
        for name in sorted({*self._stored.names(), *self._attached.in_use}):
            with suppress(GraphNotFoundError):
                found.append(Graph(self, name).info())
        return found

    def graph(self, name: str) -> Graph:
        """The graph of this name."""
        self._catalog(check_name(name, "graph")).state(name)
        return Graph(self, name)

    def create_graph(
        self, /, name: str, data: Any, *, replace: bool = False, progress: Progress | None = None, **options: Any
    ) -> Graph:
        """Load a file, pairs, an array, a data frame, a networkx graph, a SciPy matrix or a `Torus`.

        With `replace`, the edges become the next version of a graph that exists, and its views stay.
        `options` say how to read a file, where a guess would be wrong.
        """
        if check_name(name, "graph") in self._attached.in_use:
            raise loading.name_in_use(name, replaceable=False)
        loading.load(self._stored, name, data, parse(LoadOptions, options), replace, progress)
        return Graph(self, name)

    def attach_graph(self, name: str, neighbors: Neighbors) -> Graph:
        """A graph of this process alone, which calls `neighbors(v)` for each row that a query reads.

        The function gives each edge from both ends, and returns None or raises KeyError(v) if v is no vertex.
        """
        if self._stored.find(check_name(name, "graph")) is not None:
            raise loading.name_in_use(name, replaceable=False)
        self._attached.attach(name, neighbors)
        return Graph(self, name)

    def delete_graph(self, name: str) -> None:
        """Delete a graph, with its views and its history."""
        self._catalog(check_name(name, "graph")).delete(name)

    def algorithms(self) -> list[AlgorithmInfo]:
        """The algorithms that a view can have."""
        return [algorithm.info() for algorithm in ALGORITHMS.values()]


def _close(compactor: Compactor, *catalogs: Catalog) -> None:
    if threading.current_thread().name in ("lca-counts", "lca-compaction"):
        # The collector has interrupted one of the engine's own threads, which may hold the locks that closing needs.
        threading.Thread(target=_close, args=[compactor, *catalogs]).start()
        return
    compactor.wait()
    for catalog in catalogs:
        catalog.close()
