"""Lists the connected sides of a graph: the connected sets of vertices that at most `limit` edges leave.

It is a backtracking search, pruned by maximum flows. A side grows from its first vertex in `order`, with all earlier
vertices outside, so the very first vertex is in none. As a recursion:

    def grow():
        v = an undecided neighbour of the inside
        if there is none:
            yield the inside
        else:
            for side in (INSIDE, OUTSIDE):
                put v on that side
                if the maximum flow from the inside to the outside is at most limit:
                    yield from grow()

One of the two choices always leaves the flow as it is, so every branch that is taken holds a side. `descend` follows
the other choice first, and pushes the safe one on a stack. `advance` pops it.
"""

import numpy as np

from libc.stdint cimport int64_t, uint8_t, uint32_t

from lca.algorithms.cuts.unit_flow cimport INSIDE, OUTSIDE, UNDECIDED, UnitFlow, opposite
from lca.graphs.rows cimport degree

cdef enum:
    NONE_LEFT = -1


cdef class ConnectedSides(UnitFlow):
    """An iterator. At a side, its vertices are INSIDE, `value` edges leave it, and `progress.hash` is its hash."""

    def __init__(self, adjacency, order, hashes, limit, timer):
        super().__init__(adjacency, limit, timer)
        self.order, self.hashes = order, hashes
        self.trail = np.empty(self.rows.vertices, np.uint32)
        self.deferred = np.empty(self.rows.edges, np.uint32)
        cdef uint8_t[::1] memory = np.empty(self.rows.vertices * sizeof(Branch), np.uint8)
        self.branch_memory, self.branches = memory, <Branch*>&memory[0]

    cdef int start(self, int64_t place) except -1 nogil:
        """Go to the first side that grows from `order[place]`, if there is one. Places must rise from call to call."""
        self.retract(0)
        self.undo(0, 0)
        # The epoch is the place of the start, and all vertices before it stay outside.
        while <int64_t>self.epoch < place:
            self.side[self.order[self.epoch]] = OUTSIDE
            self.epoch += 1
        self.progress, self.depth = Progress(0, 0, 0, 0, 0, 0), 0
        self.decide(self.order[place], INSIDE)
        return self.saturate(self.order[place]) and self.descend()

    cdef int advance(self) except -1 nogil:
        """Go to the next side from the same start, if there is one."""
        if not self.depth:
            return False
        self.depth -= 1
        cdef Branch* branch = &self.branches[self.depth]
        self.restore(branch)
        self.decide(branch.vertex, branch.side)
        return self.descend()

    cdef int descend(self) except -1 nogil:
        """Decide every neighbour of the inside, and note the branches that are passed over."""
        cdef int64_t v
        while True:
            v = self.next_reachable()
            if v != NONE_LEFT:
                if self.value == self.limit or not self.try_side(v, OUTSIDE):
                    self.decide(v, INSIDE)
            elif self.progress.deferred_head < self.progress.deferred_tail:
                v = self.deferred[self.progress.deferred_head]
                self.progress.deferred_head += 1
                if self.side[v] == UNDECIDED and not self.try_side(v, INSIDE):
                    self.decide(v, OUTSIDE)
            else:
                return True

    cdef int64_t next_reachable(self) except -2 nogil:
        """An undecided vertex that an edge with room leads to. Inside, it would add nothing to the flow."""
        cdef int64_t i
        cdef uint32_t u, v
        while self.progress.scanned < self.progress.decided:
            u = self.trail[self.progress.scanned]
            while self.side[u] == INSIDE and self.progress.entry < degree(&self.rows, u):
                self.timer.spend(1)
                i = self.rows.offsets[u] + self.progress.entry
                self.progress.entry += 1
                v = self.rows.neighbors[i]
                if self.side[v] == UNDECIDED:
                    if self.flow[i] < 1:
                        return v
                    self.deferred[self.progress.deferred_tail] = v
                    self.progress.deferred_tail += 1
            self.progress.scanned, self.progress.entry = self.progress.scanned + 1, 0
        return NONE_LEFT

    cdef int try_side(self, uint32_t v, uint8_t side) except -1 nogil:
        """Put v on the side where it may add to the flow, and keep the other for later. False if that is too much."""
        cdef Branch before = Branch(self.progress, self.pushes, self.value, v, opposite(side))
        self.decide(v, side)
        if self.saturate(v):
            self.branches[self.depth] = before
            self.depth += 1
            return True
        self.restore(&before)
        return False

    cdef int restore(self, const Branch* branch) except -1 nogil:
        self.retract(branch.progress.decided)
        self.undo(branch.pushes, branch.value)
        self.progress = branch.progress
        return 0

    cdef void decide(self, uint32_t v, uint8_t side) noexcept nogil:
        self.side[v], self.trail[self.progress.decided] = side, v
        self.progress.decided += 1
        if side == INSIDE:
            self.progress.hash ^= self.hashes[v]

    cdef void retract(self, int64_t decided) noexcept nogil:
        """Make all but the first `decided` vertices of the trail undecided again."""
        while self.progress.decided > decided:
            self.progress.decided -= 1
            self.side[self.trail[self.progress.decided]] = UNDECIDED
