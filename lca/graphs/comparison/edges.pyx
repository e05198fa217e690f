"""The edges in which two graphs differ, found by merging their rows.

Both graphs number their vertices in label order, so the vertices that they share have the same order in each, and so
do the shared entries of two rows. One pass over both therefore finds every change, in label order.
"""

import numpy as np

cimport cython
from libc.stdint cimport UINT32_MAX, int64_t, uint32_t

from lca.kernel.memory cimport prefetch

cdef enum:
    AHEAD = 64  # The entries between asking for a neighbour's new number and needing it.


@cython.final
cdef class EdgeList:
    """Counts every edge that it is given, and keeps the first `most`."""

    cdef readonly int64_t count
    cdef uint32_t[:, ::1] kept_ends
    cdef double[::1] kept_weights

    def __init__(self, int64_t most):
        self.kept_ends, self.kept_weights = np.empty((most, 2), np.uint32), np.empty(most)

    cdef inline void append(self, uint32_t u, uint32_t v, double weight) noexcept nogil:
        if self.count < self.kept_weights.shape[0]:
            self.kept_ends[self.count, 0] = u
            self.kept_ends[self.count, 1] = v
            self.kept_weights[self.count] = weight
        self.count += 1

    @property
    def ends(self):
        return np.asarray(self.kept_ends)[:self.count]

    @property
    def weights(self):
        return np.asarray(self.kept_weights)[:self.count]


@cython.final
cdef class RowCursor:
    """Goes along one row at a time, over the neighbours that are larger than its owner, so it meets each edge once."""

    cdef const int64_t[::1] offsets
    cdef const uint32_t[::1] neighbors
    cdef const double[::1] weights  # Empty when every weight is 1.
    cdef uint32_t owner
    cdef int64_t at                 # The next entry.
    cdef int64_t end                # One past the row's last entry.

    def __init__(self, adjacency):
        self.offsets, self.neighbors, self.weights = adjacency.offsets, adjacency.neighbors, adjacency.weights

    cdef inline void start(self, uint32_t owner) noexcept nogil:
        self.owner, self.at, self.end = owner, self.offsets[owner], self.offsets[<int64_t>owner + 1]
        while self.at < self.end and self.neighbors[self.at] < owner:
            self.at += 1

    cdef inline double weight(self) noexcept nogil:
        return self.weights[self.at] if self.weights.shape[0] else 1.0

    cdef inline void move_one(self, EdgeList target) noexcept nogil:
        target.append(self.owner, self.neighbors[self.at], self.weight())
        self.at += 1

    cdef inline void move_rest(self, EdgeList target) noexcept nogil:
        while self.at < self.end:
            self.move_one(target)


cdef inline void merge_rows(
    RowCursor old, RowCursor new, const uint32_t* renumbered, EdgeList added, EdgeList removed, EdgeList reweighted
) noexcept nogil:
    cdef uint32_t neighbor
    while old.at < old.end and new.at < new.end:
        neighbor = renumbered[old.neighbors[old.at]]
        if neighbor == UINT32_MAX or neighbor < new.neighbors[new.at]:
            old.move_one(removed)
        elif neighbor > new.neighbors[new.at]:
            new.move_one(added)
        else:
            if old.weight() != new.weight():
                reweighted.append(new.owner, neighbor, new.weight())
            old.at += 1
            new.at += 1
    old.move_rest(removed)
    new.move_rest(added)


def differing_edges(old_graph, new_graph, const uint32_t[::1] renumbered, int64_t most):
    cdef RowCursor old = RowCursor(old_graph), new = RowCursor(new_graph)
    cdef EdgeList added = EdgeList(min(most, new_graph.edges)), removed = EdgeList(min(most, old_graph.edges))
    cdef EdgeList reweighted = EdgeList(min(most, new_graph.edges))
    cdef int64_t old_vertices = old_graph.vertices, new_vertices = new_graph.vertices, u = 0, v = 0, at
    with nogil:
        while u < old_vertices or v < new_vertices:
            if u < old_vertices and renumbered[u] == UINT32_MAX:
                old.start(u)
                old.move_rest(removed)
                u += 1
            elif u < old_vertices and renumbered[u] == v:
                old.start(u)
                # The neighbours' numbers lie far apart. Only those of larger neighbours will be read.
                for at in range(old.offsets[u] + AHEAD, min(old.end + AHEAD, old.neighbors.shape[0])):
                    prefetch(&renumbered[max(old.neighbors[at], u)])
                new.start(v)
                merge_rows(old, new, &renumbered[0], added, removed, reweighted)
                u += 1
                v += 1
            else:
                new.start(v)
                new.move_rest(added)
                v += 1
    return added, removed, reweighted
