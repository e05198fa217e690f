"""Edmonds' alternating trees, with their odd cycles shrunk into blossoms (Edmonds, "Paths, Trees, and Flowers").

A tree grows from a free vertex, by an unmatched edge to an inner vertex and on by its matched edge to an outer one
(`grow`). An edge between two outer vertices of one tree closes an odd cycle. Each vertex of that cycle then has an even
alternating path to the root, so the cycle acts as one outer vertex, a blossom (`shrink`). The blossoms are the sets of
a union-find forest, each named by its `base`.
"""

import numpy as np

from libc.stdint cimport uint8_t, uint32_t

from lca.graphs.rows cimport NOBODY, find, rows_of
from lca.kernel.deadline cimport DeadlineTimer


cdef class AlternatingForest:
    """The trees and their blossoms. A subclass chooses the order of the steps."""

    def __init__(self, adjacency, partner, DeadlineTimer timer not None):
        self.adjacency, self.rows = adjacency, rows_of(adjacency)
        self.partner, self.timer = partner, timer
        self.state = np.zeros(self.rows.vertices, np.uint8)
        self.climbed_in = np.zeros(self.rows.vertices, np.uint64)
        self.root, self.parent, self.leader, self.reached = np.empty((4, self.rows.vertices), np.uint32)

    cdef void reach(self, uint32_t v, uint8_t state, uint32_t root) noexcept nogil:
        self.state[v], self.root[v], self.leader[v] = state, root, v
        self.reached[self.reached_count] = v
        self.reached_count += 1

    cdef void clear(self) noexcept nogil:
        while self.reached_count:
            self.reached_count -= 1
            self.state[self.reached[self.reached_count]] = UNREACHED

    cdef uint32_t base(self, uint32_t v) noexcept nogil:
        """The vertex of v's blossom that is nearest to the root."""
        return find(&self.leader[0], v)

    cdef uint32_t grow(self, uint32_t outer, uint32_t v) noexcept nogil:
        """Hang the matched vertex v below `outer`. Returns its partner, which is now outer."""
        self.parent[v] = outer
        self.reach(v, INNER, self.root[outer])
        self.reach(self.partner[v], OUTER, self.root[outer])
        return self.partner[v]

    cdef uint32_t common_base(self, uint32_t u, uint32_t v) noexcept nogil:
        """Where the ways up from u and v meet. They climb in turn, so the cost follows the size of the cycle."""
        self.climbs += 1
        while True:
            if u != NOBODY:
                u = self.base(u)
                if self.climbed_in[u] == self.climbs:
                    return u
                self.climbed_in[u] = self.climbs
                u = NOBODY if self.partner[u] == NOBODY else self.parent[self.partner[u]]
            u, v = v, u

    cdef int shrink(self, uint32_t u, uint32_t v) except -1 nogil:
        """Make one blossom of the odd cycle that the edge between two outer vertices of a tree closes."""
        cdef uint32_t top = self.common_base(u, v), below, inner
        for _ in range(2):  # Up from u, and then up from v.
            below = self.base(u)
            while below != top:
                inner = self.partner[below]
                self.leader[below] = self.leader[inner] = top
                self.state[inner] = OUTER
                self.absorbed(inner, u, v)
                below = self.base(self.parent[inner])
            u, v = v, u
        return 0

    cdef int absorbed(self, uint32_t inner, uint32_t near, uint32_t far) except -1 nogil:
        """Told that `inner` became outer: its even path runs down to `near`, across to `far`, and up from there."""
        return 0
