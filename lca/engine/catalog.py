"""The graphs of one store: reads each record once per commit, and changes one by compare-and-set."""

import os
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

from lca.engine.queries.counting import QueryCounter
from lca.engine.state import GraphState, StoreContext
from lca.errors import GraphNotFoundError, StoreUnavailableError
from lca.labels import check_name, show
from lca.settings import Settings
from lca.store.protocol import BaseGoneError, GraphRecord, LogEntry, Receipt, Store, new_id
from lca.store.usage import view_ids

READ_ATTEMPTS = 8
# A mapped base holds two descriptors, and so does each index. The rest are left to sockets.
DESCRIPTORS_PER_GRAPH, MOST_OPEN = 8, 4096
SWEEP_SECONDS = 10

T = TypeVar("T")


class LostRaceError(Exception):
    """Another writer committed first. The change is worked out again on the new record."""


class Catalog:
    """Keeps the latest known state of each graph. Threads may share it."""

    def __init__(self, store: Store, settings: Settings) -> None:
        self.store, self.settings = store, settings
        self.counting = QueryCounter(store)
        self._context = StoreContext(store, settings, self.counting, self._note_open)
        self._known: dict[str, tuple[int | None, GraphState]] = {}
        self._next_sweep = time.monotonic() + SWEEP_SECONDS
        # The graphs that hold a base, in the order in which they opened one.
        self._open: dict[str, None] = {}
        self._opening = threading.Lock()

    def names(self) -> list[str]:
        """Also lets go of the graphs that another process has deleted, whose files would otherwise stay on the disk."""
        self._next_sweep = time.monotonic() + SWEEP_SECONDS
        known, names = set(self._known), self.store.names()
        for name in known.difference(names):
            self._remember(name, None, None)
        return names

    def _note_open(self, name: str) -> None:
        """Lets go of the graphs that were opened first, before the process runs out of file descriptors."""
        if not self.store.rows_in_process:
            return
        descriptors = os.sysconf("SC_OPEN_MAX")
        most = min(descriptors // DESCRIPTORS_PER_GRAPH, MOST_OPEN) if descriptors > 0 else MOST_OPEN
        with self._opening:
            self._open.pop(name, None)
            self._open[name] = None
            while len(self._open) > most:
                del self._open[first := next(iter(self._open))]
                self._known.pop(first, None)

    def current(self, name: str) -> GraphState | None:
        """The graph's state, if it is known to be current without reading the store."""
        known = self._known.get(name)
        if known is None or known[0] is None or known[0] != self.store.revision():
            return None
        return known[1]

    def find(self, name: str) -> GraphState | None:
        if (state := self.current(name)) is not None:
            return state
        if time.monotonic() > self._next_sweep:
            self.names()
        revision, (_, earlier) = self.store.revision(), self._known.get(name, (None, None))
        record = self.store.record(check_name(name, "graph"), earlier.record if earlier else None)
        return self._remember(name, record, revision)

    def _remember(self, name: str, record: GraphRecord | None, revision: int | None) -> GraphState | None:
        _, state = self._known.get(name, (None, None))
        if state is not None and record is not state.record:
            self.counting.retire(view_ids(state.record) - view_ids(record))
        if record is None:
            self._known.pop(name, None)
            with self._opening:
                self._open.pop(name, None)
            return None
        if state is None or record is not state.record:
            state = GraphState(self._context, record, state)
        self._known[name] = revision, state
        return state

    def state(self, name: str) -> GraphState:
        if (state := self.find(name)) is None:
            raise GraphNotFoundError(f"there is no graph {show(name)}.")
        return state

    def read(self, name: str, work: Callable[[GraphState], T]) -> T:
        """`work` sees one record, and starts again if a replace or a compaction frees what that record names."""
        attempts = READ_ATTEMPTS
        while True:
            state = self.current(name) or self.state(name)
            try:
                return work(state)
            except BaseGoneError as error:
                attempts -= 1
                if not attempts or self.state(name).record.stamp == state.record.stamp:
                    self._known.pop(name, None)
                    raise StoreUnavailableError(
                        f"the graph {show(name)} cannot be read: {error}. "
                        "Restore the store from a backup, or load the graph again with replace."
                    ) from None
            except StoreUnavailableError:
                # Whatever is put right in the store is then opened afresh.
                self._known.pop(name, None)
                raise

    def write(self, name: str, work: Callable[[GraphState], T]) -> T:
        """As `read`, in the graph's turn for writing, until `work` wins its commit."""
        self.state(name)
        with self.store.writing(name):
            while True:
                try:
                    return self.read(name, work)
                except LostRaceError:
                    self._expire(name)

    def commit(
        self, old: GraphRecord, new: GraphRecord | None, entry: LogEntry | None = None, receipt: Receipt | None = None
    ) -> None:
        if not self.store.commit(old, new, entry, receipt):
            raise LostRaceError
        self._remember(old.name, new, None)

    def delete(self, name: str) -> None:
        self.write(name, lambda state: self.commit(state.record, None))

    def _expire(self, name: str) -> None:
        if known := self._known.get(name):
            self._known[name] = None, known[1]

    def close(self) -> None:
        self.counting.close()
        self._known.clear()
        self.store.close()


def revised(record: GraphRecord, **changes: Any) -> GraphRecord:
    """The next state of a record, less the bases that only expired versions needed."""
    new = record.model_copy(update={"stamp": new_id(), **changes})
    first = max(at for at, base in enumerate(new.bases) if base.version <= new.oldest)
    return new.model_copy(update={"bases": new.bases[first:]}) if first else new
