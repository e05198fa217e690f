"""The rows that one process keeps, within one limit for all its graphs."""

import threading
from collections import OrderedDict
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from lca.columns import Column
from lca.errors import StoreUnavailableError
from lca.graphs.adjacency import Adjacency
from lca.graphs.oracle import GraphOracle
from lca.graphs.ranking import Ranking
from lca.graphs.source import GraphSource, Numbering, with_keys_between
from lca.graphs.sources.fetched import FetchedGraph
from lca.graphs.sources.packed import row_labels
from lca.store.protocol import BaseGoneError
from lca.store.redis.directory import DirectoryNumbering, Root
from lca.store.redis.pages import Pages

Name = tuple[str, Ranking | None]

# An eviction costs in proportion to the rows that stay, so each frees at least one part in this many of the limit.
EVICTED_SHARE = 8
# Reading this many pages takes about as long as this many round trips. So reading ahead at most doubles the time that
# cold queries wait, and a base is whole by the time that they have waited as long as it takes to read.
PAGES_AHEAD, TRIPS_BETWEEN = 1024, 32
# Only a base within one part in this many of the limit is read ahead, so that it leaves room for others.
READ_AHEAD_SHARE = 4


class CachedGraph(FetchedGraph):
    """With `reads_ahead`, queries that keep missing rows bring in the whole base, a few pages at a time.

    Every compaction makes a new base, so under a stream of edits the cache would otherwise never be warm.
    """

    def __init__(self, cache: "RowCache", pages: Pages, ranking: Ranking | None, *, reads_ahead: bool = False) -> None:
        layout = pages.layout
        super().__init__(
            pages,
            layout.has_text,
            ranking,
            has_marks=layout.has_marks,
            has_capacities=layout.has_capacities,
            has_arrivals=layout.has_arrivals,
            has_holds=layout.has_holds,
        )
        self._cache, self._pages = cache, pages
        self.name: Name = (pages.base_id, ranking)
        self.counted = 0
        self._ahead: Iterator[int] = iter(range(0, layout.pages if reads_ahead else 0, PAGES_AHEAD))
        self._ahead_due = TRIPS_BETWEEN

    def fetch(self, vertices: NDArray[np.uint64]) -> None:
        try:
            super().fetch(vertices)
            if self.trips >= self._ahead_due:
                self._read_ahead()
        finally:
            self._cache.count(self)

    def _read_ahead(self) -> None:
        self._ahead_due = self.trips + TRIPS_BETWEEN
        if (first := next(self._ahead, None)) is not None:
            try:
                self.keep_unasked(self._pages.rows_from(first, PAGES_AHEAD))
            except (BaseGoneError, StoreUnavailableError):
                # No query has asked for these pages, so none is refused for them.
                self.stop_reading_ahead()

    def stop_reading_ahead(self) -> None:
        self._ahead = iter(())

    def shrunk(self, size: int) -> "CachedGraph":
        """It does not read ahead, since the cache is full."""
        smaller = CachedGraph(self._cache, self._pages, self.name[1])
        smaller.take_over(self, size)
        smaller.counted = smaller.size
        return smaller


class RowCache:
    """Makes room by evicting the oldest pages of the oracle that was used least recently, but for rows still in use.

    That oracle gives way to a smaller one, and a running query keeps the one it has.
    """

    def __init__(self, limit: int) -> None:
        self._limit = limit
        self._lock = threading.Lock()
        self._oracles: OrderedDict[Name, CachedGraph] = OrderedDict()
        self._size = 0

    def oracle(self, pages: Pages, ranking: Ranking | None) -> CachedGraph:
        with self._lock:
            if (oracle := self._oracles.get((pages.base_id, ranking))) is not None:
                self._oracles.move_to_end(oracle.name)
                return oracle
            is_small = pages.layout.fits(self._limit // READ_AHEAD_SHARE)
            oracle = self._oracles[pages.base_id, ranking] = CachedGraph(self, pages, ranking, reads_ahead=is_small)
        self.count(oracle)
        return oracle

    def count(self, oracle: CachedGraph) -> None:
        with self._lock:
            if self._oracles.get(oracle.name) is oracle:
                size = oracle.size
                self._size, oracle.counted = self._size + size - oracle.counted, size
                while self._size > self._limit:
                    self._evict(self._size - self._limit + self._limit // EVICTED_SHARE)

    def _evict(self, size: int) -> None:
        name, oracle = next(iter(self._oracles.items()))
        oracle.stop_reading_ahead()
        smaller = oracle.shrunk(oracle.counted - size) if oracle.counted > size else oracle
        self._size -= oracle.counted
        if smaller.counted < oracle.counted:
            self._oracles[name] = smaller
            self._size += smaller.counted
        else:
            del self._oracles[name]

    def forget(self, base_id: str | None = None) -> None:
        """Drop the rows of one base, or of all."""
        with self._lock:
            for name in [name for name in self._oracles if base_id in (None, name[0])]:
                (oracle := self._oracles.pop(name)).stop_reading_ahead()
                self._size -= oracle.counted


class RedisBase(GraphSource):
    """An index is not stored: each row is put in order when it arrives, unless the order is by degree."""

    rows_in_process = False
    fetches_in_bulk = True

    def __init__(self, pages: Pages, cache: RowCache) -> None:
        self._pages, self._cache = pages, cache
        self._root: Root | None = None

    def oracle(self, ranking: Ranking | None = None) -> GraphOracle:
        return self._cache.oracle(self._pages, None if ranking is None or ranking.reads_degrees else ranking)

    def adjacency(self) -> Adjacency:
        return self._pages.adjacency(self.workspace)

    def numbering(self) -> Numbering:
        """A base of format 1 has no directory, and is read whole."""
        if not self._pages.layout.directory_pages:
            return super().numbering()
        self._root = self._root or self._pages.directory_root()
        return DirectoryNumbering(self.oracle(), self._pages.layout.vertices, self._root, self._pages.directory_leaves)

    def labels_by_key(self, first: int, last: int) -> Iterator[Column]:
        return (with_keys_between(row_labels(rows), first, last) for rows in self._pages.rows_by_key(first, last))
