"""Counts each view's queries in this process, and adds them to the store's counts twice a second."""

import itertools
import logging
import os
import threading
import time
import weakref
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass, field

from lca.engine.queries.tally import Tally, bucket_bounds
from lca.errors import StoreUnavailableError
from lca.models import Bucket, ProbeStats, Stats, Tick
from lca.store.protocol import SERIES_SECONDS, Counts, Store

FLUSH_SECONDS = 0.5

Watcher = Callable[[str, Counts], None]
"""Told an algorithm's name, and the counts that one of its views has gained."""

logger = logging.getLogger("lca")


@dataclass
class _ViewCounts:
    graph: str
    algorithm: str
    tally: Tally = field(default_factory=Tally)
    unsaved: Counts | None = None
    retired: bool = False


class QueryCounter:
    def __init__(self, store: Store) -> None:
        self._store = store
        self.watcher: Watcher | None = None
        self._accounts: dict[str, _ViewCounts] = {}
        self.reset()
        _counters.add(self)

    def reset(self) -> None:
        """Also in the child of a fork, which has none of its parent's threads and must not save its parent's counts."""
        self._flushing, self._started, self._closed = threading.RLock(), threading.Lock(), threading.Event()
        for account in self._accounts.values():
            account.tally.drain()
            account.unsaved = None
            self._start()

    def _start(self) -> None:
        if self._started.acquire(blocking=False):
            threading.Thread(target=self._keep_flushing, name="lca-counts", daemon=True).start()

    def tally(self, graph: str, view_id: str, algorithm: str) -> Tally:
        self._start()
        account = self._accounts.setdefault(view_id, _ViewCounts(graph, algorithm))
        account.retired = False
        return account.tally

    def retire(self, view_ids: Collection[str]) -> None:
        """These views were deleted."""
        for account in filter(None, map(self._accounts.get, view_ids)):
            account.retired = True

    def _keep_flushing(self) -> None:
        while not self._closed.wait(FLUSH_SECONDS):
            try:
                self.flush()
            except Exception:
                logger.exception("the query counts could not be saved")

    def flush(self) -> None:
        """Counts that the store cannot take wait for the next time."""
        with self._flushing:
            accounts = self._accounts.copy()
            for view_id, account in accounts.items():
                if account.tally.queries:
                    self._drain(account)
                if account.retired:
                    del self._accounts[view_id]
            try:
                for view_id, account in accounts.items():
                    if account.unsaved is not None:
                        self._store.add_counts(account.graph, view_id, account.unsaved)
                        account.unsaved = None
            except StoreUnavailableError as error:
                logger.debug("the query counts wait for the store: %s", error)

    def _drain(self, account: _ViewCounts) -> None:
        drained, second = account.tally.drain(), int(time.time())
        counts = Counts(
            Counter(queries=drained.queries, over_budget=drained.over_budget, probes=drained.probes),
            drained.max_probes,
            Counter(drained.histogram),
            Counter({second: drained.queries}),
            Counter({second: drained.probes}),
        )
        if self.watcher is not None:
            self.watcher(account.algorithm, counts)
        unsaved = account.unsaved = account.unsaved or Counts()
        unsaved.add(counts)
        for old in [old for old in unsaved.queries if old <= second - SERIES_SECONDS]:
            del unsaved.queries[old], unsaved.probes[old]

    def stats(self, graph: str, view_id: str) -> Stats:
        with self._flushing:
            self.flush()
            counts = self._store.counts(graph, view_id)
            if (account := self._accounts.get(view_id)) and account.unsaved:
                counts.add(account.unsaved)
        return _summary(counts)

    def close(self) -> None:
        _counters.discard(self)
        self._closed.set()
        self.flush()


_counters: weakref.WeakSet[QueryCounter] = weakref.WeakSet()


def _after_fork() -> None:
    for counting in _counters:
        counting.reset()


os.register_at_fork(after_in_child=_after_fork)


def _summary(counts: Counts) -> Stats:
    queries, total = counts.totals["queries"], counts.totals["probes"]
    histogram = [
        Bucket(low=low, high=high, count=count)
        for number, count in sorted(counts.histogram.items())
        for low, high in [bucket_bounds(number)]
    ]

    def percentile(percent: int) -> int:
        reached = zip(histogram, itertools.accumulate(bucket.count for bucket in histogram), strict=True)
        high = next((bucket.high for bucket, so_far in reached if 100 * so_far >= percent * queries), 0)
        return min(high, counts.max_probes)

    start = time.time() - SERIES_SECONDS
    return Stats(
        queries=queries,
        over_budget=counts.totals["over_budget"],
        probes=ProbeStats(
            total=total, mean=total / max(queries, 1), p50=percentile(50), p99=percentile(99), max=counts.max_probes
        ),
        histogram=histogram,
        series=[
            Tick(time=second, queries=count, probes=counts.probes[second])
            for second, count in sorted(counts.queries.items())
            if second > start
        ],
    )
