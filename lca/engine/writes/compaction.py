"""Folds the log into a new base while queries and edits go on. No answer changes."""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from lca.engine.catalog import Catalog
from lca.engine.history.segments import Segment
from lca.engine.state import GraphState
from lca.engine.writes import receipts, retention
from lca.engine.writes.erasure import erase_labels
from lca.engine.writes.item_commits import TRIES_OUTSIDE_TURN
from lca.engine.writes.load_reports import LoadReports
from lca.engine.writes.loading import staged
from lca.errors import GraphNotFoundError, OverloadedError
from lca.labels import show
from lca.store.manifest import Manifest, StoredBase
from lca.store.turns import LOOK_SECONDS
from lca.store.usage import stored_bases

# Edits slow queries by half once they reach a fiftieth of the edges. A new base elsewhere empties every worker's cache.
SHARE_IN_PROCESS, SHARE_FETCHED = 50, 10
# Many small edits slow opening sooner than queries. A new base is due when reading the log takes as long as writing a
# base would, or about a third of a second.
EDGES_WRITTEN_PER_COST, MOST_OPENING_COST = 5, 250_000
# An old version is read from the base before it, over at most this many compactions' worth of edits.
MOST_FOLDS = 10
# Under a flood of edits, the compactor rests this many times as long as it has worked, or until the log is this many
# times as long as is due.
REST_PER_WORK, MOST_BACKLOG = 4, 5
# Edits wait for a compaction that is that far behind, once the log also takes this much, or it would grow for ever.
LEAST_STALLING_COST = 200_000
# A large edit's differences get this long to finish first, since they may leave its version whole.
SECONDS_PER_ITEM = 5e-6

logger = logging.getLogger("lca")


def compact(catalog: Catalog, name: str, keep: int) -> list[str]:
    """Expire all but the last `keep` versions, and erase what only they held. Gives notes on what is not erased."""

    def rebase(state: GraphState) -> bool:
        oldest = max(state.manifest.oldest, state.manifest.version - keep + 1)
        with _base_at(state, oldest) as base:
            return _install(catalog, state, base, erase_before=oldest)

    if not (any(catalog.read(name, rebase) for _ in range(TRIES_OUTSIDE_TURN)) or catalog.write(name, rebase)):
        raise OverloadedError(f"other writes kept leaving the new base of {show(name)} behind. Compact it again.")
    notes = erase_labels(catalog, name)
    catalog.store.erase()
    return notes


@contextmanager
def _base_at(state: GraphState, version: int) -> Iterator[StoredBase]:
    segment = state.segment(version)
    if segment.base.version == version:
        yield segment.base
        return
    manifest, snapshot, token = state.manifest, segment.snapshot(version), segment.token(version)
    fields = {"folded": segment.cost, "summary": state.summary(version)}
    graph = snapshot.source.base_without_rows(snapshot.patch) or segment.whole(version)
    with staged(state.store, manifest.name, graph, version, token, manifest) as base:
        yield base.model_copy(update=fields)


def _install(catalog: Catalog, made_from: GraphState, base: StoredBase, erase_before: int | None = None) -> bool:
    """False if the graph has left the base or its version behind, or is another graph by now."""

    def install(state: GraphState) -> bool:
        manifest = state.manifest
        if manifest.id != made_from.manifest.id or not manifest.bases[0].version <= base.version <= manifest.version:
            return False
        if state.token(base.version) != base.token:
            return False
        # Another compaction has dropped it as spare, and freed its rows.
        if base.id in stored_bases(made_from.manifest) - stored_bases(manifest):
            return False
        by_version = {each.version: each for each in (base, *manifest.bases)}
        bases = [by_version[version] for version in sorted(by_version)]
        if erase_before is None:
            catalog.commit(manifest, _with_bases(manifest, _without_spare_base(bases, catalog)))
        else:
            _erase(catalog, state, bases, max(erase_before, manifest.oldest))
        return True

    return catalog.write(made_from.manifest.name, install)


def _with_bases(manifest: Manifest, bases: list[StoredBase]) -> Manifest:
    """The edits that follow free the entries of any base that goes, a few at a time."""
    return manifest.revised(bases=retention.needed_bases(bases, manifest.oldest))


def _erase(catalog: Catalog, state: GraphState, bases: list[StoredBase], oldest: int) -> None:
    """Expires the versions before `oldest` and their idempotency keys, however young they are."""
    old, bases = state.manifest, retention.needed_bases(bases, oldest)
    reports = LoadReports(old.load, old.earlier_loads).from_version(oldest)
    new = old.revised(
        bases=bases,
        oldest=oldest,
        oldest_receipt=oldest,
        oldest_entry=bases[0].version + 1,
        earlier_loads=reports.earlier_loads,
    )
    catalog.commit(old, new, receipts=receipts.after_erasure(state, oldest))


def _due_cost(base: StoredBase, catalog: Catalog) -> int:
    """The cost of reading the log after this base at which it is time for the next."""
    if base.shape:
        return _due_items(base, catalog)
    return max(_due_items(base, catalog), min(base.edges // EDGES_WRITTEN_PER_COST, MOST_OPENING_COST))


def _due_items(base: StoredBase, catalog: Catalog) -> int:
    """The number of edited edges and vertices after this base at which it is time for the next."""
    share = SHARE_IN_PROCESS if catalog.store.rows_in_process else SHARE_FETCHED
    # The edits of a torus go into the overlay again from each new base, so it is due only when they have doubled.
    due = (base.edits or base.changed_edges or 0) if base.shape else base.edges // share
    return max(catalog.settings.compact_after, due)


def _backlog(segment: Segment, catalog: Catalog) -> float:
    """At 1 a new base is due, because the overlay slows either queries or opening."""
    return max(segment.items / _due_items(segment.base, catalog), segment.cost / _due_cost(segment.base, catalog))


def _without_spare_base(bases: list[StoredBase], catalog: Catalog) -> list[StoredBase]:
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
        self._lock, self._closing = threading.Lock(), threading.Event()
        # For each graph whose edits must wait, what is set when its compaction ends.
        self._stalls: dict[str, threading.Event] = {}
        self._threads: dict[str, threading.Thread] = {}
        # For each graph, the base and the cost at the last attempt. The next waits until the cost has doubled.
        self._attempts: dict[str, tuple[str, int]] = {}

    def consider(self, name: str, segment: Segment, items: int) -> None:
        """After edits of so many items, with the graph's last segment."""
        segment.awaits_base = _backlog(segment, self._catalog) >= 1
        if not segment.awaits_base:
            return
        with self._lock:
            if name not in self._threads and self._claim(name, segment):
                thread = threading.Thread(target=self._run, args=[name, items], name="lca-compaction")
                # The edit stands, even if the system has no room for a thread.
                with suppress(RuntimeError):
                    thread.start()
                    self._threads[name] = thread
            if name in self._threads and segment.cost >= LEAST_STALLING_COST and self._is_behind(segment):
                self._stalls.setdefault(name, threading.Event())

    def catch_up(self, name: str, seconds: float) -> None:
        """Before edits, outside the turn: wait this long at most for a compaction that has fallen far behind."""
        if (stall := self._stalls.get(name)) is not None:
            stall.wait(min(seconds, threading.TIMEOUT_MAX))

    def _is_behind(self, segment: Segment) -> bool:
        return _backlog(segment, self._catalog) >= MOST_BACKLOG

    def _end_stall(self, name: str) -> None:
        if (stall := self._stalls.pop(name, None)) is not None:
            stall.set()

    def _claim(self, name: str, segment: Segment) -> bool:
        """Whether an attempt is due. If so, it counts as made."""
        base_id, cost = self._attempts.get(name, ("", 0))
        if _backlog(segment, self._catalog) < 1 or (base_id == segment.base.id and segment.cost < 2 * cost):
            return False
        self._attempts[name] = segment.base.id, segment.cost
        return True

    def _run(self, name: str, items: int) -> None:
        """Goes on for as long as the edits that came meanwhile make another base due."""

        def rebase(state: GraphState) -> None:
            with _base_at(state, state.manifest.version) as base:
                _install(self._catalog, state, base)

        def last_segment() -> Segment:
            return self._catalog.read(name, lambda state: state.segment(state.manifest.version))

        def is_due(segment: Segment) -> bool:
            with self._lock:
                return self._claim(name, segment)

        try:
            with suppress(GraphNotFoundError):
                self._rest(items * SECONDS_PER_ITEM)
                while True:
                    start = time.monotonic()
                    self._catalog.read(name, rebase)
                    self._end_stall(name)
                    self._rest(REST_PER_WORK * (time.monotonic() - start), last_segment())
                    if not is_due(last_segment()):
                        break
        except Exception as error:
            logger.warning("the graph %r could not be compacted, and keeps its log: %s", name, error)
        finally:
            with self._lock:
                del self._threads[name]
                self._end_stall(name)

    def _rest(self, seconds: float, growing: Segment | None = None) -> None:
        """A program that ends without closing its database waits for this thread, so the rest ends then too."""
        end = time.monotonic() + seconds
        while threading.main_thread().is_alive() and (left := end - time.monotonic()) > 0:
            if (growing is not None and self._is_behind(growing)) or self._closing.wait(min(left, LOOK_SECONDS)):
                return

    def close(self) -> None:
        """Finish what is due."""
        self._closing.set()
        with self._lock:
            running = list(self._threads.values())
        for thread in running:
            thread.join()
