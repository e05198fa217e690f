"""Merges sorted changes into a graph's rows, reading and writing each entry once, in order.

An entry's code is its row's vertex in the high 32 bits, and its neighbour in the low ones.
"""

import numpy as np

from lca.errors import DamagedError

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from lca.graphs.rows cimport NOBODY
from lca.kernel.pairs cimport first_of, pair, second_of


@cython.final
cdef class RowWriter:
    """Takes the entries that stay, in order, and puts the added ones between them."""

    cdef int64_t[::1] degrees  # For each vertex.
    cdef uint32_t[::1] neighbors
    cdef double[::1] weights   # Empty if none are wanted.
    cdef const uint64_t[::1] added
    cdef const double[::1] added_weights
    cdef int64_t written       # How many entries.
    cdef int64_t next_added

    def __init__(self, degrees, neighbors, weights, added, added_weights):
        self.degrees, self.neighbors, self.weights = degrees, neighbors, weights
        self.added, self.added_weights = added, added_weights

    cdef inline void add_before(self, uint64_t code) noexcept nogil:
        while self.next_added < self.added.shape[0] and self.added[self.next_added] < code:
            self.write(self.added[self.next_added], self.added_weights[self.next_added])
            self.next_added += 1

    cdef inline void write(self, uint64_t code, double weight) noexcept nogil:
        if self.written < self.neighbors.shape[0]:
            self.degrees[first_of(code)] += 1
            self.neighbors[self.written] = second_of(code)
            if self.weights.shape[0]:
                self.weights[self.written] = weight
        self.written += 1


cdef bint copy_rows(base, const uint64_t[::1] dropped, const uint32_t[::1] numbers, RowWriter writer) except -1:
    """False if an entry that stays names a vertex that does not."""
    cdef const int64_t[::1] offsets = base.offsets
    cdef const uint32_t[::1] neighbors = base.neighbors
    cdef const double[::1] weights = base.weights
    cdef int64_t u, i, next_dropped = 0, vertices = base.vertices
    cdef uint32_t v
    with nogil:
        for u in range(vertices):
            for i in range(offsets[u], offsets[u + 1]):
                v = neighbors[i]
                if next_dropped < dropped.shape[0] and dropped[next_dropped] == pair(u, v):
                    next_dropped += 1
                    continue
                if v >= vertices or numbers[u] == NOBODY or numbers[v] == NOBODY:
                    return False
                writer.add_before(pair(numbers[u], numbers[v]))
                writer.write(pair(numbers[u], numbers[v]), weights[i] if weights.shape[0] else 1)
        writer.add_before(pair(NOBODY, NOBODY))
    return True


def merge_rows(base, dropped, numbers, added, added_weights, workspace):
    entries = len(base.neighbors) - len(dropped) + len(added)
    weighted = len(base.weights) or (added_weights != 1).any()
    offsets = np.zeros(np.count_nonzero(numbers != NOBODY) + 1, np.int64)
    neighbors, weights = workspace.empty(entries, np.uint32), workspace.empty(entries if weighted else 0, np.float64)
    cdef RowWriter writer = RowWriter(offsets[1:], neighbors, weights, added, added_weights)
    if not copy_rows(base, dropped, numbers, writer) or writer.written != entries:
        raise DamagedError(
            "the stored rows of the graph are damaged: they contradict its edits. "
            "Restore the store from a backup, or load the graph again with replace."
        )
    return np.cumsum(offsets, out=offsets), neighbors, weights
