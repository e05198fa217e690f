"""The rows that one process keeps, within one limit for all its graphs."""

import threading
from collections import OrderedDict

import numpy as np
from numpy.typing import NDArray

from lca.graphs.adjacency import Adjacency
from lca.graphs.oracle import GraphOracle
from lca.graphs.ranking import Ranking
from lca.graphs.source import GraphSource
from lca.graphs.sources.fetched import FetchedGraph
from lca.store.redis.pages import Pages

Name = tuple[str, Ranking | None]


class CachedGraph(FetchedGraph):
    def __init__(self, cache: "RowCache", pages: Pages, ranking: Ranking | None) -> None:
        super().__init__(pages, pages.layout.has_text, ranking)
        self._cache = cache
        self.name: Name = (pages.base_id, ranking)
        self.counted = 0

    def fetch(self, vertices: NDArray[np.uint64]) -> None:
        try:
            super().fetch(vertices)
        finally:
            self._cache.count(self)


class RowCache:
    """Makes room by dropping whole oracles, the least recently used first. A running query keeps the one it has."""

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
            oracle = self._oracles[pages.base_id, ranking] = CachedGraph(self, pages, ranking)
        self.count(oracle)
        return oracle

    def count(self, oracle: CachedGraph) -> None:
        with self._lock:
            if self._oracles.get(oracle.name) is oracle:
                size = oracle.size
                self._size, oracle.counted = self._size + size - oracle.counted, size
                while self._size > self._limit:
                    self._size -= self._oracles.popitem(last=False)[1].counted

    def forget(self, base_id: str | None = None) -> None:
        """Drop the rows of one base, or of all."""
        with self._lock:
            for name in [name for name in self._oracles if base_id in (None, name[0])]:
                self._size -= self._oracles.pop(name).counted


class RedisBase(GraphSource):
    """An index is not stored: each row is put in order when it arrives."""

    rows_in_process = False
    fetches_in_bulk = True

    def __init__(self, pages: Pages, cache: RowCache) -> None:
        self._pages, self._cache = pages, cache

    def oracle(self, ranking: Ranking | None = None) -> GraphOracle:
        return self._cache.oracle(self._pages, ranking)

    def adjacency(self) -> Adjacency:
        return self._pages.adjacency()
