"""The maximum flow behind the s-t cut, by Dinic's algorithm, in 64-bit integers.

The flow runs from t. Every edge carries up to `capacity`. Every vertex but t has an arc to s, so that it absorbs up to
`price`, and s absorbs anything. A cut with the t-side T therefore costs capacity * cut(T) + price * |T|, less a
constant. The flow stays near t, and what t can still reach at the end is the smallest t-side of a minimum cut.

Each round finds the levels by a breadth-first search (`find_levels`), and sends a blocking flow down them by a
depth-first search (`send_blocking_flow`).
"""

import numpy as np

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint32_t

from lca.graphs.rows cimport NOBODY, Rows, degree, entry_of, rows_of
from lca.kernel.deadline cimport DeadlineTimer


@cython.final
cdef class PricedFlow:
    cdef Rows rows              # The graph.
    cdef DeadlineTimer timer    # Counts the entries that are scanned.
    cdef uint32_t t             # The vertex from which the flow runs.
    cdef int64_t capacity       # Of each edge, in either direction.
    cdef int64_t[::1] flow      # For each entry, towards the neighbour. Negative if it runs the other way.
    cdef int64_t[::1] room      # For each vertex, what it can still absorb.
    cdef uint32_t[::1] level    # For each vertex, its distance from t by edges that are not full, or NOBODY.
    cdef uint32_t[::1] reached  # The vertices that have a level, in the order of the search.
    cdef int64_t reached_count  # How many there are.
    cdef int64_t[::1] cursor    # For each vertex, the first entry of its row that is not blocked in this round.
    cdef uint32_t[::1] path     # For each depth, the vertex of the depth-first search.
    cdef int64_t[::1] received  # For each depth, the flow that came to that vertex.
    cdef int64_t[::1] excess    # For each depth, the part of it that is neither absorbed nor passed on.

    def __init__(self, adjacency, uint32_t s, uint32_t t, int64_t price, int64_t capacity, DeadlineTimer timer):
        self.rows, self.timer, self.t, self.capacity = rows_of(adjacency), timer, t, capacity
        self.flow = np.zeros(2 * self.rows.edges, np.int64)
        self.room = np.full(self.rows.vertices, price, np.int64)
        self.room[s], self.room[t] = INT64_MAX, 0
        self.cursor, self.received, self.excess = np.empty((3, self.rows.vertices), np.int64)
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
        self.level[v], self.cursor[v] = level, self.rows.offsets[v]
        self.reached[self.reached_count] = v
        self.reached_count += 1

    cdef int64_t send_blocking_flow(self, int64_t supply) except -1 nogil:
        """Send a blocking flow down the levels. Returns the supply that is left."""
        cdef int64_t depth = 0, i, sent
        cdef uint32_t u, v, parent
        self.enter(0, self.t, supply)
        while True:
            self.timer.spend(1)
            u = self.path[depth]
            i = self.cursor[u]
            if self.excess[depth] and i < self.rows.offsets[u + 1]:
                v = self.rows.neighbors[i]
                if self.level[v] == depth + 1 and self.flow[i] < self.capacity:
                    self.enter(depth + 1, v, min(self.excess[depth], self.capacity - self.flow[i]))
                    depth += 1
                else:
                    self.cursor[u] += 1
            elif depth:
                sent = self.received[depth] - self.excess[depth]
                depth -= 1
                parent = self.path[depth]
                self.flow[self.cursor[parent]] += sent
                self.flow[entry_of(&self.rows, u, parent)] -= sent
                self.excess[depth] -= sent
                # A vertex that hands some back is blocked for the rest of this round.
                if self.excess[depth + 1]:
                    self.cursor[parent] += 1
            else:
                return self.excess[0]

    cdef inline void enter(self, int64_t depth, uint32_t v, int64_t amount) noexcept nogil:
        cdef int64_t absorbed = min(amount, self.room[v])
        self.room[v] -= absorbed
        self.path[depth], self.received[depth], self.excess[depth] = v, amount, amount - absorbed


def source_side(adjacency, s, t, price, capacity, deadline):
    cdef PricedFlow flow = PricedFlow(adjacency, s, t, price, capacity, DeadlineTimer(deadline))
    cdef int64_t supply = degree(&flow.rows, flow.t) * flow.capacity
    with nogil:
        while flow.find_levels(supply):
            supply = flow.send_blocking_flow(supply)
    return np.asarray(flow.level) == NOBODY
