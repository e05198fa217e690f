"""The graph source over arrays in this process's memory."""

import threading
from collections.abc import Iterable

from lca.graphs.adjacency import Adjacency
from lca.graphs.oracle import GraphOracle
from lca.graphs.ranking import Ranking
from lca.graphs.source import GraphSource
from lca.graphs.sources.arrays import ArrayGraph
from lca.graphs.sources.indexes import build_index


class ArraySource(GraphSource):
    """Builds each index when it is first asked for, and keeps it."""

    def __init__(self, adjacency: Adjacency) -> None:
        self._adjacency = adjacency
        self._plain = ArrayGraph(adjacency)
        self._indexed: dict[Ranking, GraphOracle] = {}
        self._building = threading.Lock()

    def oracle(self, ranking: Ranking | None = None) -> GraphOracle:
        if ranking is None:
            return self._plain
        if (oracle := self._indexed.get(ranking)) is None:
            with self._building:
                if (oracle := self._indexed.get(ranking)) is None:
                    index = build_index(self._adjacency, ranking, self.workspace)
                    oracle = self._indexed[ranking] = ArrayGraph(self._adjacency, index)
        return oracle

    def adjacency(self) -> Adjacency:
        return self._adjacency

    def drop_indexes(self, rankings: Iterable[Ranking]) -> None:
        for ranking in rankings:
            self._indexed.pop(ranking, None)
