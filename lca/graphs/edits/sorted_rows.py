"""Edited rows in label order, kept so that going along one does not sort it at every step."""

import threading
from collections import OrderedDict

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.graphs.oracle import GraphOracle

MOST_ROWS, MOST_ENTRIES = 256, 2**20

SortedRow = tuple[NDArray[np.uint64], NDArray[np.float64]]


class SortedRows:
    """For one overlay. Keeps the rows last used, and always the very last, however long."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._rows: OrderedDict[tuple[int, int], SortedRow] = OrderedDict()
        self._entries = 0

    def row(self, graph: GraphOracle, vertex: int, last_edited: int) -> SortedRow:
        """The neighbours and their weights. `last_edited` is the version that made the row as `graph` has it."""
        name = vertex, last_edited
        with self._lock:
            if name in self._rows:
                self._rows.move_to_end(name)
                return self._rows[name]
        neighbors, weights = graph.weighted_neighbors(vertex)
        order = columns.sort_order(graph.labels(neighbors))
        row = neighbors[order], weights[order]
        graph.check()
        with self._lock:
            if self._rows.setdefault(name, row) is row:
                self._entries += len(order)
            while len(self._rows) > 1 and (len(self._rows) > MOST_ROWS or self._entries > MOST_ENTRIES):
                self._entries -= len(self._rows.popitem(last=False)[1][0])
        return row
