"""Folds the log into a new base while queries and edits go on. No answer changes."""

import dataclasses
import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from lca.engine.catalog import Catalog, revised
from lca.engine.history.segments import Segment
from lca.engine.state import GraphState
from lca.engine.writes import receipts, retention
from lca.engine.writes.loading import staged
from lca.errors import GraphNotFoundError
from lca.store.protocol import BaseRecord, new_id

# A torus keeps its edits in its record, which every commit writes.
MOST_PATCH_BYTES = 2**16
# Edits slow queries by half once they reach a fiftieth of the edges. A new base elsewhere empties every worker's cache.
SHARE_IN_PROCESS, SHARE_FETCHED = 50, 10
# An old version is read from the base before it, over at most this many compactions' worth of edits.
MOST_FOLDS = 10

logger = logging.getLogger("lca")


def compact(catalog: Catalog, name: str, keep: int) -> None:
    """Expire all but the last `keep` versions, and erase what only they held."""

    def rebase(state: GraphState) -> None:
        oldest = max(state.record.oldest, state.record.version - keep + 1)
        with _base_at(state, oldest) as base:
            _install(catalog, state, base, erase_before=oldest)

    catalog.read(name, rebase)
    catalog.store.erase()


@contextmanager
def _base_at(state: GraphState, version: int) -> Iterator[BaseRecord]:
    record, segment = state.record, state.segment(version)
    snapshot, token = segment.snapshot(version), segment.token(version)
    if segment.base.version == version:
        yield segment.base
    elif segment.base.shape is None:
        with staged(state.store, record.name, snapshot.adjacency(), version, token, record) as base:
            yield base.model_copy(update={"folded": segment.cost, "summary": state.summary(version)})
    else:
        patch = snapshot.patch()
        patch = dataclasses.replace(patch, reweigh=[edge for edge in patch.reweigh if edge[2] != 1])
        fields = {"version": version, "token": token, "vertices": snapshot.vertices, "edges": snapshot.edges}
        fields |= {"id": new_id(), "patch": patch.encode().decode(), "folded": segment.cost}
        fields |= {"summary": state.summary(version)}
        yield segment.base.model_copy(update=fields)


def _install(catalog: Catalog, made_from: GraphState, base: BaseRecord, erase_before: int | None = None) -> None:
    """Does nothing if the graph has left the base's version behind, or is another graph by now."""

    def install(state: GraphState) -> None:
        record = state.record
        if record.id != made_from.record.id or not record.bases[0].version <= base.version <= record.version:
            return
        if state.token(base.version) == base.token:
            by_version = {each.version: each for each in (base, *record.bases)}
            bases = _without_spare_base([by_version[version] for version in sorted(by_version)], catalog)
            if erase_before is None:
                catalog.commit(record, retention.without_expired_bases(state.store, revised(record, bases=bases)))
            else:
                _erase(catalog, state, bases, max(erase_before, record.oldest))

    catalog.completions.flush()
    catalog.write(made_from.record.name, install)


def _erase(catalog: Catalog, state: GraphState, bases: list[BaseRecord], oldest: int) -> None:
    """Expires the versions before `oldest` and their idempotency keys, however young they are."""
    record = state.record
    loads = [(until, report) for until, report in record.earlier_loads if until >= oldest]
    new = revised(record, bases=bases, oldest=oldest, oldest_receipt=oldest, earlier_loads=loads)
    new = new.model_copy(update={"bases": bases[retention.first_base_needed(new) :]})
    catalog.append(record, new, [], receipts.erased(state, oldest))


def _due_cost(base: BaseRecord, catalog: Catalog) -> int:
    """The cost of the edits after this base at which it is time for the next."""
    share = SHARE_IN_PROCESS if catalog.store.rows_in_process else SHARE_FETCHED
    return max(catalog.settings.compact_after, 0 if base.shape else base.edges // share)


def _without_spare_base(bases: list[BaseRecord], catalog: Catalog) -> list[BaseRecord]:
    """Saves disk by dropping a base that is near the one before it. The last two stay, for followers of the feed."""
    if len(bases) < 4:
        return bases
    *older, spare, previous, last = bases
    if spare.summary is not None and spare.summary.abridged:
        return bases
    if (folded := spare.folded + previous.folded) > MOST_FOLDS * _due_cost(spare, catalog):
        return bases
    return [*older, previous.model_copy(update={"folded": folded}), last]


class Compactor:
    """Gives a graph a new base, in a thread, once the edits since its last cost too much to read. Nothing expires."""

    def __init__(self, catalog: Catalog) -> None:
        self._catalog = catalog
        self._lock = threading.Lock()
        self._threads: dict[str, threading.Thread] = {}
        # For each graph, the base and the cost at the last attempt. The next waits until the cost has doubled.
        self._attempts: dict[str, tuple[str, int]] = {}

    def consider(self, name: str, segment: Segment) -> None:
        """After an edit, with the graph's last segment."""
        due = _due_cost(segment.base, self._catalog)
        with self._lock:
            base_id, cost = self._attempts.get(name, ("", 0))
            if segment.cost >= max(due, 2 * cost if base_id == segment.base.id else 0) and name not in self._threads:
                self._attempts[name] = segment.base.id, segment.cost
                thread = threading.Thread(target=self._run, args=[name], name="lca-compaction")
                # The edit stands, even if the system has no room for a thread.
                with suppress(RuntimeError):
                    thread.start()
                    self._threads[name] = thread

    def _run(self, name: str) -> None:
        def rebase(state: GraphState) -> None:
            with _base_at(state, state.record.version) as base:
                if len(base.patch or "") <= MOST_PATCH_BYTES:
                    _install(self._catalog, state, base)

        try:
            with suppress(GraphNotFoundError):
                self._catalog.read(name, rebase)
        except Exception as error:
            logger.warning("the graph %r could not be compacted, and keeps its log: %s", name, error)
        finally:
            with self._lock:
                del self._threads[name]

    def wait(self) -> None:
        with self._lock:
            running = list(self._threads.values())
        for thread in running:
            thread.join()
