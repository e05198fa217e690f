"""For each vertex of a whole weighted matching, the best edge that it turned away.

Take a chosen edge out, and both its ends have a place to spare. The first thing to change is then an edge at one of
them that was turned away only because that end was full: its other end still had room when its turn came. That edge
fills the end again, so it is the one that the chosen edge must beat. One pass over the rows finds them all.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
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


def rival_merits(
    adjacency, seed, places, chosen, const double[::1] chosen_merits, const double[::1] weights, double sign, allowed,
    deadline,
):
    cdef DeadlineTimer timer = DeadlineTimer(deadline)
    cdef Rooms rooms = Rooms(adjacency, seed, places)
    cdef Rows rows = rooms.rows
    cdef const int64_t[::1] us = chosen[0], vs = chosen[1]
    cdef const uint8_t[::1] flags = np.empty(0, np.uint8) if allowed is None else allowed.view(np.uint8)
    cdef double[::1] rivals = (result := np.full(rows.vertices, -INFINITY))
    cdef bint weighted = weights.shape[0] > 0, flagged = flags.shape[0] > 0
    cdef int64_t i, v, at
    cdef uint32_t other
    cdef double merit
    with nogil:
        for i in range(us.shape[0]):
            rooms.take(us[i], vs[i], chosen_merits[i])
            rooms.take(vs[i], us[i], chosen_merits[i])
        for v in range(rows.vertices):
            timer.spend(1 + degree(&rows, v))
            for at in range(rows.offsets[v], rows.offsets[v + 1]):
                merit, other = sign * weights[at] if weighted else sign, rows.neighbors[at]
                if rooms.had_room(v, other, merit) and (not flagged or flags[at]):
                    if not rooms.had_room(other, v, merit) and merit > rivals[other]:
                        rivals[other] = merit
    return result
