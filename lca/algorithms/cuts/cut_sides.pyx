"""Lists the pieces of a graph: the connected sets of vertices that at most `limit` edges leave.

A piece grows from its first vertex in `order`; the very first vertex is in none. Each neighbour goes inside or
outside, and a branch ends when the maximum flow between the two passes the limit. One of the two choices always
leaves the flow maximum, so every branch that is taken holds a piece.
"""

import numpy as np

from libc.stdint cimport int64_t, uint8_t, uint32_t

from lca.graphs.rows cimport degree
from lca.algorithms.cuts.unit_flow cimport INSIDE, OUTSIDE, UNDECIDED, UnitFlow

cdef enum:
    NONE_LEFT = -1


cdef class Pieces(UnitFlow):
    """At a piece, `value` is its number of edges out and `now.word` is the exclusive or of its vertices' `words`.

    `trail` lists the decided vertices in order. `full` queues the neighbours that a full edge leads to.
    """

    def __init__(self, adjacency, order, words, limit, timer):
        super().__init__(adjacency, limit, timer)
        self.order, self.words = order, words
        self.trail, self.full = np.empty(self.rows.vertices, np.uint32), np.empty(self.rows.edges, np.uint32)
        cdef uint8_t[::1] memory = np.empty(self.rows.vertices * sizeof(Fork), np.uint8)
        self.memory, self.forks = memory, <Fork*>&memory[0]

    cdef int start(self, int64_t place) except -1 nogil:
        """Go to the first piece that grows from `order[place]`, if there is one. Places must rise from call to call."""
        self.retract(0)
        self.undo(0, 0)
        while <int64_t>self.era < place:
            self.side[self.order[self.era]] = OUTSIDE
            self.era += 1
        self.now, self.depth = Progress(0, 0, 0, 0, 0, 0), 0
        self.decide(self.order[place], INSIDE)
        return self.saturate(self.order[place]) and self.descend()

    cdef int advance(self) except -1 nogil:
        """Go to the next piece from the same start, if there is one."""
        if not self.depth:
            return False
        self.depth -= 1
        cdef Fork* fork = &self.forks[self.depth]
        self.retract(fork.progress.decided)
        self.undo(fork.pushes, fork.value)
        self.now = fork.progress
        self.decide(fork.vertex, fork.side)
        return self.descend()

    cdef int descend(self) except -1 nogil:
        """Decide every neighbour of the inside, and note the branches that are passed over."""
        cdef int64_t v
        while True:
            v = self.next_open()
            if v != NONE_LEFT:
                if self.value == self.limit or not self.fork(v, OUTSIDE):
                    self.decide(v, INSIDE)
            elif self.now.full_head < self.now.full_tail:
                v = self.full[self.now.full_head]
                self.now.full_head += 1
                if self.side[v] == UNDECIDED and not self.fork(v, INSIDE):
                    self.decide(v, OUTSIDE)
            else:
                return True

    cdef int64_t next_open(self) except -2 nogil:
        """An undecided vertex that an edge with room leads to. Inside, it would add nothing to the flow."""
        cdef int64_t i
        cdef uint32_t u, v
        while self.now.scanned < self.now.decided:
            u = self.trail[self.now.scanned]
            while self.side[u] == INSIDE and self.now.entry < degree(&self.rows, u):
                self.timer.spend(1)
                i = self.rows.offsets[u] + self.now.entry
                self.now.entry += 1
                v = self.rows.neighbors[i]
                if self.side[v] == UNDECIDED:
                    if self.flow[i] < 1:
                        return v
                    self.full[self.now.full_tail] = v
                    self.now.full_tail += 1
            self.now.scanned, self.now.entry = self.now.scanned + 1, 0
        return NONE_LEFT

    cdef int fork(self, uint32_t v, uint8_t side) except -1 nogil:
        """Put v on the side where it may add to the flow, and keep the other for later. False if that is too much."""
        cdef Fork before = Fork(self.now, self.pushes, self.value, v, INSIDE + OUTSIDE - side)
        self.decide(v, side)
        if self.saturate(v):
            self.forks[self.depth] = before
            self.depth += 1
            return True
        self.retract(before.progress.decided)
        self.undo(before.pushes, before.value)
        self.now = before.progress
        return False

    cdef void decide(self, uint32_t v, uint8_t side) noexcept nogil:
        self.side[v], self.trail[self.now.decided] = side, v
        self.now.decided += 1
        if side == INSIDE:
            self.now.word ^= self.words[v]

    cdef void retract(self, int64_t decided) noexcept nogil:
        while self.now.decided > decided:
            self.now.decided -= 1
            self.side[self.trail[self.now.decided]] = UNDECIDED
