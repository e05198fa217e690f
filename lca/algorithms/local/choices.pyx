"""What the queries of one part have settled: each vertex's partner or pivot, in four bytes.

A query's own memo takes a hundred times as much for a vertex, and is slower to keep than to fill again. With this
table, a part reads each row at most once. Threads share it without a lock, since all would write the same into a cell.
"""

import numpy as np

cimport cython

MOST_VERTICES = 2**26


@cython.final
cdef class Choices:
    def __init__(self, vertices):
        self.count = min(vertices, MOST_VERTICES)
        self.chosen = np.full(self.count, UNKNOWN, np.int32)
