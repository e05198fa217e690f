"""The engine of one open store. `Database`, `Graph`, `View` and the service are all handles on it."""

import threading
import weakref
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

from lca.algorithms.local.reservations import limit_query_memory
from lca.algorithms.table import Definition
from lca.engine.attached import Attachments, attach_table
from lca.engine.catalog import Catalog, out_of_memory
from lca.engine.queries.counting import Watcher
from lca.engine.state import GraphState, graph_info
from lca.engine.writes import compaction, definitions, edits, loading, rewrites
from lca.engine.writes.edit_queue import EditQueue
from lca.engine.writes.edits import Outcome, QueuedEdit
from lca.engine.writes.erasure import erasure_notes
from lca.engine.writes.late_answers import awaited
from lca.engine.writes.proposals import Proposal, Terms
from lca.graphs.source import GraphSource
from lca.labels import check_name
from lca.models import EditResult, GraphInfo, LoadOptions, Progress
from lca.models.tables import Table
from lca.settings import Settings
from lca.store.protocol import Store

T = TypeVar("T")


class Engine:
    """Holds the catalogs, the compactor and the settings. Threads may share it. It closes with its last handle."""

    def __init__(self, store: Store, settings: Settings) -> None:
        self.store, self.settings = store, settings
        limit_query_memory(settings.query_bytes)
        self._stored, self._attached = Catalog(store, settings), Attachments(settings)
        self._compactor = compaction.Compactor(self._stored)
        # It must not refer to the engine, or the last handle would no longer close the store.
        commit = partial(_commit_edits, self._stored, self._attached, self._compactor)
        self.edit_queue = EditQueue(commit, settings.write_wait)
        self._close = weakref.finalize(self, _close, self._compactor, self._stored, self._attached)

    def catalog(self, graph: str) -> Catalog:
        return self._attached if graph in self._attached.in_use else self._stored

    def is_attached(self, graph: str) -> bool:
        """Whether the graph exists in this process alone."""
        return graph in self._attached.in_use

    def database_of(self, graph: str) -> str | None:
        """The database of an attached table, as last seen. It never waits."""
        return self._stored.databases.get(graph)

    def names(self) -> list[str]:
        """Of every graph, stored or attached, sorted."""
        return sorted({*self._stored.names(), *self._attached.in_use})

    def state(self, graph: str) -> GraphState:
        """The graph's latest state. Use `read` for anything that opens its rows."""
        return self.catalog(graph).state(graph)

    def state_without_waiting(self, graph: str) -> GraphState | None:
        """The latest state, if it is known without a call to the store. Its rows may still need one."""
        return self.catalog(graph).current(graph)

    def read(self, graph: str, work: Callable[[GraphState], T]) -> T:
        """Run `work` on the latest state. It starts again if a replace or a compaction frees what it reads."""
        return self.catalog(graph).read(graph, work)

    def load(
        self,
        graph: str,
        data: Any,
        options: LoadOptions,
        replace: bool,
        progress: Progress | None,
        key_name: str | None = None,
    ) -> GraphInfo:
        """Gives the graph as the load left it, even if it has been deleted since."""
        if check_name(graph, "graph") in self._attached.in_use:
            raise loading.name_in_use(graph, replaceable=False)
        try:
            return graph_info(loading.load(self._stored, graph, data, options, replace, progress, key_name))
        except MemoryError:
            self._stored.drop_results()
            raise out_of_memory() from None

    def attach(self, graph: str, source: GraphSource) -> None:
        if self._stored.find(check_name(graph, "graph")) is not None:
            raise loading.name_in_use(graph, replaceable=False)
        self._attached.attach(graph, source)

    def attach_table(self, graph: str, table: Table, options: LoadOptions, replace: bool = False) -> None:
        attach_table(self._stored, self._attached, check_name(graph, "graph"), table, options, replace)

    def delete(self, graph: str) -> None:
        self.catalog(check_name(graph, "graph")).delete(graph)

    def add_view(self, graph: str, view: str, definition: Definition) -> bool:
        """False if the same view was there already."""
        return definitions.add_view(self.catalog(graph), graph, view, definition)

    def remove_view(self, graph: str, view: str) -> None:
        definitions.remove_view(self.catalog(graph), graph, view)

    def edit(self, graph: str, queued: QueuedEdit) -> EditResult:
        """Commit it, in a group with the others that wait for the graph, and answer."""
        if queued.edit.dry_run:
            return edits.rehearse(self.catalog(graph), graph, queued)
        return awaited(self.edit_queue.wait_for(graph, queued))

    def commit_proposal(self, graph: str, propose: Callable[[GraphState], Proposal], terms: Terms) -> EditResult:
        """Make one version of any size. `propose` is called again if an edit gets in first."""
        return rewrites.commit_proposal(self.catalog(graph), self._compactor, graph, propose, terms)

    def compact(self, graph: str, keep: int) -> GraphInfo:
        catalog = self.catalog(graph)
        notes = compaction.compact(catalog, graph, keep)
        return catalog.read(
            graph, lambda state: state.info().model_copy(update={"notes": erasure_notes(state) + notes})
        )

    def flush_counts(self) -> None:
        """Save the query counts now, and not at the next half second."""
        self._stored.counting.flush()
        self._attached.counting.flush()

    def watch_counts(self, watcher: Watcher) -> None:
        self._stored.counting.watcher = self._attached.counting.watcher = watcher

    def close(self) -> None:
        """Finish any compaction, save the query counts, and let go of the store."""
        self._close()


def _commit_edits(
    stored: Catalog,
    attached: Attachments,
    compactor: compaction.Compactor,
    graph: str,
    group: Sequence[QueuedEdit],
    seconds: float,
) -> list[Outcome]:
    return edits.commit_edits(attached if graph in attached.in_use else stored, compactor, graph, group, seconds)


def _close(compactor: compaction.Compactor, *catalogs: Catalog) -> None:
    if threading.current_thread().name in ("lca-counts", "lca-compaction"):
        # The collector has interrupted one of the engine's own threads, which may hold the locks that closing needs.
        threading.Thread(target=_close, args=[compactor, *catalogs]).start()
        return
    compactor.close()
    for catalog in catalogs:
        catalog.close()
