"""The flow behind the s-t cut, by Dinic's algorithm, in 64-bit integers.

It runs from t. Every edge carries up to `capacity`, every other vertex drains up to `price`, and s drains anything.
So the flow stays near t, and what t can still reach at the end is the smallest t-side of a minimum cut.
"""

import numpy as np

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint32_t

from lca.kernel.deadline cimport DeadlineTimer
from lca.graphs.rows cimport NOBODY, Rows, degree, entry_of, rows_of


@cython.final
cdef class Drainage:
    """`room` is what a vertex can still drain. On the current path, `given` reached a vertex and `held` is left."""

    cdef Rows rows
    cdef DeadlineTimer timer
    cdef uint32_t t
    cdef int64_t capacity, reached_count
    cdef int64_t[::1] flow, room, cursor, given, held
    cdef uint32_t[::1] level, reached, path

    def __init__(self, adjacency, s, t, price, capacity, DeadlineTimer timer):
        self.rows, self.timer, self.t, self.capacity = rows_of(adjacency), timer, t, capacity
        self.flow = np.zeros(2 * self.rows.edges, np.int64)
        self.room = np.full(self.rows.vertices, price, np.int64)
        self.room[s], self.room[t] = INT64_MAX, 0
        self.cursor, self.given, self.held = np.empty((3, self.rows.vertices), np.int64)
        self.reached, self.path = np.empty((2, self.rows.vertices), np.uint32)
        self.level = np.full(self.rows.vertices, NOBODY, np.uint32)

    cdef int find_levels(self, int64_t supply) except -1 nogil:
        """Search from t until the vertices found have room for the supply. False if none has any room."""
        cdef int64_t i, head = 0, room = 0
        cdef uint32_t u, v
        for i in range(self.reached_count):
            self.level[self.reached[i]] = NOBODY
        self.reached_count = 0
        self.reach(self.t, 0)
        while head < self.reached_count and room <= supply:
            u = self.reached[head]
            head += 1
            self.timer.spend(1 + degree(&self.rows, u))
            for i in range(self.rows.offsets[u], self.rows.offsets[u + 1]):
                v = self.rows.neighbors[i]
                if self.level[v] == NOBODY and self.flow[i] < self.capacity:
                    self.reach(v, self.level[u] + 1)
                    room += min(self.room[v], supply + 1)
        return room > 0

    cdef inline void reach(self, uint32_t v, uint32_t level) noexcept nogil:
        self.level[v], self.cursor[v], self.reached[self.reached_count] = level, self.rows.offsets[v], v
        self.reached_count += 1

    cdef int64_t pour(self, int64_t supply) except -1 nogil:
        """Send a blocking flow down the levels. Returns the supply that is left."""
        cdef int64_t depth = 0, i, sent
        cdef uint32_t u
        self.enter(0, self.t, supply)
        while True:
            self.timer.spend(1)
            u = self.path[depth]
            i = self.cursor[u]
            if self.held[depth] and i < self.rows.offsets[u + 1]:
                if self.level[self.rows.neighbors[i]] == depth + 1 and self.flow[i] < self.capacity:
                    self.enter(depth + 1, self.rows.neighbors[i], min(self.held[depth], self.capacity - self.flow[i]))
                    depth += 1
                else:
                    self.cursor[u] += 1
            elif depth:
                sent = self.given[depth] - self.held[depth]
                depth -= 1
                self.flow[self.cursor[self.path[depth]]] += sent
                self.flow[entry_of(&self.rows, u, self.path[depth])] -= sent
                self.held[depth] -= sent
                # A vertex that hands some back is blocked for the rest of this round.
                self.cursor[self.path[depth]] += self.held[depth + 1] > 0
            else:
                return self.held[0]

    cdef inline void enter(self, int64_t depth, uint32_t v, int64_t amount) noexcept nogil:
        cdef int64_t drained = min(amount, self.room[v])
        self.room[v] -= drained
        self.path[depth], self.given[depth], self.held[depth] = v, amount, amount - drained


def source_side(adjacency, s, t, price, capacity, deadline):
    cdef Drainage drainage = Drainage(adjacency, s, t, price, capacity, DeadlineTimer(deadline))
    cdef int64_t supply = degree(&drainage.rows, drainage.t) * drainage.capacity
    with nogil:
        while drainage.find_levels(supply):
            supply = drainage.pour(supply)
    return np.asarray(drainage.level) == NOBODY
