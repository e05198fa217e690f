"""Finds the length of the shortest augmenting paths, and the edges that they can use.

Plain breadth-first distances are misled by odd cycles, and leave a search for paths with exponentially many dead
ends. This is Edmonds' search in order of length, as in the matching algorithms of Micali and Vazirani and of Gabow.

A vertex's even level is the length of its shortest even alternating path from a free vertex. A bridge is an unmatched
edge between outer vertices u and v; it closes a path or a cycle of `even[u] + 1 + even[v]` edges. Phase i of `search`:

1. `grow_trees` reaches the vertices of even level i, by an unmatched edge and then a matched one.
2. `cross_bridges` takes the bridges that close 2i - 1 edges. One between two trees lies on an augmenting path, and
   ends the search. One within a tree closes a blossom, whose inner vertices get their even levels (`absorbed`).
"""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from lca.algorithms.matching.solvers.blossoms cimport INNER, OUTER, UNREACHED, AlternatingForest
from lca.graphs.rows cimport NOBODY, degree
from lca.kernel.lists cimport END, Lists
from lca.kernel.pairs cimport first_of, pair, second_of


@cython.final
cdef class LevelSearch(AlternatingForest):
    """After a `search`, each shortest augmenting path is one edge of `middles`, with `tight` edges on both sides."""

    def __init__(self, adjacency, partner, timer, int64_t phases):
        super().__init__(adjacency, partner, timer)
        self.phases = phases
        self.even = np.empty(self.rows.vertices, np.uint32)
        self.growing, self.bridges = Lists(phases + 1), Lists(phases + 1)
        self.middles, self.tight = Lists(1), Lists(self.rows.vertices)

    cdef int64_t search(self) except -1 nogil:
        """The first phase that has an augmenting path, or 0 if none up to `phases` has."""
        cdef int64_t phase = 1
        self.plant_roots()
        while phase <= self.last_due:
            self.grow_trees(phase)
            if self.cross_bridges(phase):
                return phase
            phase += 1
        return 0

    cdef int plant_roots(self) except -1 nogil:
        """Forget the last search, and start a tree at each free vertex."""
        cdef int64_t v
        self.timer.spend(self.rows.vertices)
        self.clear()
        self.growing.clear()
        self.bridges.clear()
        self.middles.clear()
        self.tight.clear()
        self.last_due = 0
        self.even[:] = NOBODY
        for v in range(self.rows.vertices):
            if self.partner[v] == NOBODY:
                self.reach(v, OUTER, v)
                self.make_even(v, 0)
        return 0

    cdef int make_even(self, uint32_t v, int64_t level) except -1 nogil:
        """Give v its even level, and schedule the growth from it and its bridges."""
        cdef int64_t i, due
        cdef uint32_t w
        self.timer.spend(1 + degree(&self.rows, v))
        self.even[v] = level
        if level + 2 <= self.phases:
            self.growing.push(level + 2, v)
            self.last_due = max(self.last_due, level + 2)
        for i in range(self.rows.offsets[v], self.rows.offsets[v + 1]):
            w = self.rows.neighbors[i]
            if self.even[w] != NOBODY and w != self.partner[v]:
                due = (level + self.even[w]) // 2 + 1
                if due <= self.phases and self.base(v) != self.base(w):
                    self.bridges.push(due, pair(v, w))
                    self.last_due = max(self.last_due, due)
        return 0

    cdef int grow_trees(self, int64_t phase) except -1 nogil:
        """Reach the vertices whose even level is `phase`."""
        cdef uint64_t v = 0
        cdef int64_t i
        cdef uint32_t w
        while self.growing.pop(phase, &v):
            self.timer.spend(1 + degree(&self.rows, v))
            for i in range(self.rows.offsets[v], self.rows.offsets[v + 1]):
                w = self.rows.neighbors[i]
                if self.state[w] == UNREACHED:
                    self.make_even(self.grow(v, w), phase)
                if self.state[w] == INNER and self.even[self.partner[w]] == phase:
                    self.keep_tight(v, w)
        return 0

    cdef int cross_bridges(self, int64_t phase) except -1 nogil:
        """Shrink the cycles of 2 * phase - 1 edges. Returns true, and stops, at a bridge that joins two trees."""
        cdef int64_t link = self.bridges.heads[phase]
        cdef uint64_t bridge = 0
        cdef uint32_t u, v
        while link != END:
            self.timer.spend(1)
            bridge, link = self.bridges.links[link].value, self.bridges.links[link].next
            if self.base(first_of(bridge)) != self.base(second_of(bridge)):
                self.middles.push(0, bridge)
        while self.bridges.pop(phase, &bridge):
            self.timer.spend(1)
            u, v = first_of(bridge), second_of(bridge)
            if self.root[u] != self.root[v]:
                return True
            self.shrink(u, v)
        while self.middles.pop(0, &bridge):
            self.keep_tight(first_of(bridge), second_of(bridge))
        return False

    cdef int keep_tight(self, uint32_t u, uint32_t v) except -1 nogil:
        self.tight.push(u, v)
        return self.tight.push(v, u)

    cdef int absorbed(self, uint32_t inner, uint32_t near, uint32_t far) except -1 nogil:
        return self.make_even(inner, <int64_t>self.even[near] + self.even[far] + 2 - self.even[self.partner[inner]])
