"""The graphs of one store: reads each manifest once per commit, and changes one by compare-and-set."""

import errno
import os
import threading
import time
from collections.abc import Callable, Sequence
from typing import TypeVar

from lca.engine.history.frozen_differences import kept_differences
from lca.engine.queries.counting import QueryCounter
from lca.engine.queries.solved_graphs import Solutions
from lca.engine.state import GraphState, StoreContext
from lca.errors import GraphNotFoundError, StoreUnavailableError, TooLargeError
from lca.labels import check_name, show
from lca.settings import Settings
from lca.store.manifest import Manifest, new_id
from lca.store.protocol import BaseGoneError, Commit, ItemChanges, LogEntry, Receipt, Store
from lca.store.usage import view_ids

READ_ATTEMPTS = 8
# Past this share of its descriptors, a process closes bases and indexes. The rest are left to sockets.
# Each of those files is also a mapping, of which Linux allows 65,530.
SHARE_OF_DESCRIPTORS, MOST_DESCRIPTORS = 0.6, 50_000
SWEEP_SECONDS = 10

T = TypeVar("T")


class LostRaceError(Exception):
    """Another writer committed first. The change is worked out again on the new manifest."""


class Catalog:
    """Keeps the latest known state of each graph. Threads may share it."""

    def __init__(self, store: Store, settings: Settings) -> None:
        self.store, self.settings = store, settings
        self.counting = QueryCounter(store)
        solutions, differences = Solutions(settings.solution_bytes), kept_differences()
        self._context = StoreContext(store, settings, self.counting, solutions, differences, self._make_room)
        self._known: dict[str, tuple[int | None, GraphState]] = {}
        self.databases: dict[str, str] = {}
        """For each attached table that this process has seen, its database's name. It outlasts that one's faults."""
        self._next_sweep = time.monotonic() + SWEEP_SECONDS
        self._making_room = threading.Lock()

    def names(self) -> list[str]:
        """Also lets go of the graphs that another process has deleted, whose files would otherwise stay on the disk."""
        self._next_sweep = time.monotonic() + SWEEP_SECONDS
        known, names = set(self._known), self.store.names()
        for name in known.difference(names):
            self._remember(name, None, None)
        return names

    def _make_room(self, opening: str) -> None:
        """Lets go of the graphs that were used least lately, before the process runs out of file descriptors."""
        if not self.store.rows_in_process:
            return
        with self._making_room:
            if self._is_crowded():
                known = [(state.last_used, name) for name, (_, state) in self._known.copy().items() if name != opening]
                for _, name in sorted(known):
                    self.let_go(name)
                    if not self._is_crowded():
                        break

    def _is_crowded(self) -> bool:
        most = os.sysconf("SC_OPEN_MAX")
        try:
            held = len(os.listdir("/dev/fd"))  # noqa: PTH208 (a Path for each would cost more than the listing)
        except OSError as error:
            return error.errno in (errno.EMFILE, errno.ENFILE)
        return held > (min(most * SHARE_OF_DESCRIPTORS, MOST_DESCRIPTORS) if most > 0 else MOST_DESCRIPTORS)

    def let_go(self, name: str) -> None:
        """Forget what was opened and read of the graph. Its next use opens it afresh."""
        self._known.pop(name, None)

    def current(self, name: str) -> GraphState | None:
        """The graph's state, if it is known to be current without reading the store."""
        known = self._known.get(name)
        if known is None or known[0] is None or known[0] != self.store.revision(name):
            return None
        known[1].last_used = time.monotonic()
        return known[1]

    def find(self, name: str) -> GraphState | None:
        if (state := self.current(name)) is not None:
            return state
        if time.monotonic() > self._next_sweep:
            self.names()
        revision, (_, earlier) = self.store.revision(name), self._known.get(name, (None, None))
        manifest = self.store.manifest(check_name(name, "graph"), earlier.manifest if earlier else None)
        return self._remember(name, manifest, revision)

    def _remember(self, name: str, manifest: Manifest | None, revision: int | None) -> GraphState | None:
        _, state = self._known.get(name, (None, None))
        if state is not None and (manifest is None or manifest.views is not state.manifest.views):
            self._retire(view_ids(state.manifest) - view_ids(manifest))
        if manifest is not None and (table := manifest.bases[-1].table) is not None:
            self.databases[name] = table.database
        else:
            self.databases.pop(name, None)
        if manifest is None:
            self.let_go(name)
            return None
        if state is None or manifest is not state.manifest:
            state = GraphState(self._context, manifest, state)
        state.last_used = time.monotonic()
        self._known[name] = revision, state
        return state

    def _retire(self, gone: set[str]) -> None:
        if gone:
            self.counting.retire(gone)
            self._context.solutions.kept.forget(gone)
            self._context.differences.forget(gone)

    def state(self, name: str) -> GraphState:
        if (state := self.find(name)) is None:
            raise GraphNotFoundError(f"there is no graph {show(name)}.")
        return state

    def read(self, name: str, work: Callable[[GraphState], T]) -> T:
        """`work` sees one manifest, and starts again if a replace or a compaction frees what that manifest names."""
        return self._run(name, work, reads_rows=True)

    def _run(self, name: str, work: Callable[[GraphState], T], *, reads_rows: bool) -> T:
        attempts = READ_ATTEMPTS
        while True:
            state = self.current(name) or self.state(name)
            try:
                if reads_rows and state.manifest.bases[-1].live:
                    # All that one request reads of a table comes from one snapshot.
                    with state.source().request():
                        return work(state)
                return work(state)
            except BaseGoneError as error:
                attempts -= 1
                was_overtaken = self.state(name).manifest.stamp != state.manifest.stamp
                if not attempts or not was_overtaken:
                    self.let_go(name)
                    raise _unreadable(name, error, was_overtaken) from None
            except StoreUnavailableError:
                # Whatever is put right in the store is then opened afresh.
                self.let_go(name)
                raise
            except MemoryError:
                self.drop_results()
                raise out_of_memory() from None

    def drop_results(self) -> None:
        """Free the solutions and differences that are kept."""
        self._context.solutions.kept.clear()
        self._context.differences.clear()

    def write(self, name: str, work: Callable[[GraphState], T], seconds: float | None = None) -> T:
        """As `read`, in the graph's turn for writing, until `work` wins its commit. Waits `seconds` for the turn."""
        if name not in self._known:
            self.state(name)
        with self.store.writing(name, self.settings.write_wait if seconds is None else seconds):
            while True:
                try:
                    return self._run(name, work, reads_rows=False)
                except LostRaceError:
                    self._expire(name)

    def commit(
        self,
        old: Manifest,
        new: Manifest | None,
        entries: Sequence[LogEntry] = (),
        receipts: Sequence[Receipt] = (),
        items: ItemChanges | None = None,
    ) -> None:
        """Raises `LostRaceError` if `old` is out of date. A collection begins with its first `items`."""
        if items and new is not None:
            new = _with_collections(new, items)
        if not self.store.commit(Commit(old, new, entries, receipts, items or {})):
            raise LostRaceError
        self._remember(old.name, new, None if new is None else self.store.revision_at(new))

    def delete(self, name: str) -> None:
        self.write(name, lambda state: self.commit(state.manifest, None))

    def _expire(self, name: str) -> None:
        if known := self._known.get(name):
            self._known[name] = None, known[1]

    def close(self) -> None:
        self.counting.close()
        self.drop_results()
        self._known.clear()
        self.store.close()


def _unreadable(name: str, error: BaseGoneError, was_overtaken: bool) -> StoreUnavailableError:
    start = "Other writes kept changing it, so try again. If this lasts, restore" if was_overtaken else "Restore"
    return StoreUnavailableError(
        f"the graph {show(name)} cannot be read: {error}. "
        f"{start} the store from a backup, or load the graph again with replace."
    )


def _with_collections(manifest: Manifest, items: ItemChanges) -> Manifest:
    begun = {name: new_id() for name in items if name not in manifest.collections}
    collections = manifest.collections | begun if begun else manifest.collections
    return manifest.revised(collections=collections, item_commits=manifest.item_commits + 1)


def out_of_memory() -> TooLargeError:
    return TooLargeError(
        "this process ran out of memory, and nothing was changed. Give it more, "
        "or lower LCA_WORK_BYTES, LCA_SOLUTION_BYTES or LCA_CACHE_BYTES."
    )
