"""For each vertex of a whole weighted matching, the best edge that it turned away.

Take a chosen edge out, and both its ends have a place to spare. The first thing to change is then an edge at one of
them that was turned away only because that end was full: its other end still had room when its turn came. That edge
fills the end again, so it is the one that the chosen edge must beat.

One pass over the rows finds them. A vertex's gap is how much better the edge that filled it is than its rival. That
edge's margin is at most the gap, and any margin that the rival gives is at least the gap. So the pass need not look at
rivals beyond the smallest gaps that it has found so far.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from lca.graphs.rows cimport NOBODY, Rows, degree, rows_of
from lca.kernel.deadline cimport DeadlineTimer
from lca.kernel.entries cimport Entry, before
from lca.kernel.ranks cimport EDGE_TAG, edge_rank, stream


cdef struct Room:
    # Until which edge a vertex had room.
    double merit      # Of the edge that filled it. Minus infinity if none did, and infinity if it never had a place.
    uint32_t partner  # That edge's other end, or NOBODY.
    uint32_t free     # Its places that are left.


@cython.final
cdef class Rooms:
    cdef Rows rows
    cdef uint64_t edge_stream
    cdef Room* of
    cdef object memory

    def __init__(self, adjacency, uint64_t seed, const int64_t[::1] places):
        self.rows, self.edge_stream = rows_of(adjacency), stream(seed, EDGE_TAG)
        cdef uint8_t[::1] memory = np.empty((self.rows.vertices + 1) * sizeof(Room), np.uint8)
        self.memory, self.of = memory, <Room*>&memory[0]
        cdef int64_t v
        with nogil:
            for v in range(self.rows.vertices):
                self.of[v] = Room(-INFINITY if places[v] else INFINITY, NOBODY, places[v])

    cdef inline void take(self, uint32_t v, uint32_t partner, double merit) noexcept nogil:
        self.of[v].free -= 1
        if self.of[v].free == 0:
            self.of[v].merit, self.of[v].partner = merit, partner

    cdef inline bint had_room(self, uint32_t v, uint32_t other, double merit) noexcept nogil:
        """Whether v had a place when the turn of this edge came."""
        cdef Room* room = &self.of[v]
        if merit != room.merit:
            return merit > room.merit
        if room.partner == NOBODY:
            return room.free > 0
        cdef Entry edge = self.entry(v, other, merit), last = self.entry(v, room.partner, merit)
        return not before(&last, &edge)

    cdef inline Entry entry(self, uint32_t v, uint32_t other, double merit) noexcept nogil:
        cdef uint64_t key = self.rows.keys[other]
        return Entry(other, key, edge_rank(self.edge_stream, self.rows.keys[v], key), merit)


ctypedef double HeapItem


cdef inline bint heap_order(const double* a, const double* b) noexcept nogil:
    return a[0] > b[0]


include "lca/kernel/heap.pxi"


def rival_merits(
    adjacency, seed, places, chosen, const double[::1] chosen_merits, const double[::1] weights, double sign, allowed,
    int64_t limit, deadline,
):
    cdef DeadlineTimer timer = DeadlineTimer(deadline)
    cdef Rooms rooms = Rooms(adjacency, seed, places)
    cdef Rows rows = rooms.rows
    cdef const int64_t[::1] us = chosen[0], vs = chosen[1]
    cdef const uint8_t[::1] flags = np.empty(0, np.uint8) if allowed is None else allowed.view(np.uint8)
    cdef double[::1] rivals = (result := np.full(rows.vertices, -INFINITY))
    # A heap of the smallest gaps so far. An edge has two ends, so they belong to at least `limit` edges.
    cdef double[::1] gaps = np.full(2 * min(limit, rows.vertices + 1), INFINITY)
    cdef bint weighted = weights.shape[0] > 0, flagged = flags.shape[0] > 0
    cdef int64_t i, v, at
    cdef uint32_t other
    cdef double merit, filled_at, least
    with nogil:
        for i in range(us.shape[0]):
            rooms.take(us[i], vs[i], chosen_merits[i])
            rooms.take(vs[i], us[i], chosen_merits[i])
        for v in range(rows.vertices):
            timer.spend(1 + degree(&rows, v))
            if rooms.of[v].partner == NOBODY:
                continue
            filled_at = rooms.of[v].merit
            # A little wider than the widest gap, since margins that round to the same billionth tie.
            least = filled_at - (gaps[0] + 2e-9 + 1e-12 * (gaps[0] + fabs(filled_at)))
            for at in range(rows.offsets[v], rows.offsets[v + 1]):
                merit = sign * weights[at] if weighted else sign
                # One branch for all three, which is seldom taken and so is well predicted.
                if not (merit >= least) & (merit <= filled_at) & (rows.neighbors[at] != rooms.of[v].partner):
                    continue
                if merit > rivals[v] and (not flagged or flags[at]):
                    other = rows.neighbors[at]
                    if not rooms.had_room(v, other, merit) and rooms.had_room(other, v, merit):
                        rivals[v] = merit
            if filled_at - rivals[v] < gaps[0]:
                gaps[0] = filled_at - rivals[v]
                sift_down(&gaps[0], gaps.shape[0], 0)
    return result
