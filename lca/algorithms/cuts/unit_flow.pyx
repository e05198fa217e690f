"""A flow of one unit an edge, from the vertices inside a cut to those outside, that can be taken back."""

import numpy as np

from libc.stdint cimport int64_t, uint8_t, uint32_t

from lca.kernel.deadline cimport DeadlineTimer
from lca.graphs.rows cimport degree, entry_of, rows_of
from lca.kernel.pairs cimport first_of, pair, second_of


cdef class UnitFlow:
    """No cut that agrees with `side` has fewer edges than `value`. The flow stops growing once that passes `limit`.

    Every vertex that the inside can reach has the current `era` in `enclosed`, which keeps searches towards the
    inside from straying over the rest of the graph.
    """

    def __init__(self, adjacency, int64_t limit, DeadlineTimer timer not None):
        self.adjacency, self.rows, self.timer, self.limit = adjacency, rows_of(adjacency), timer, limit
        vertices = self.rows.vertices
        self.side = np.zeros(vertices, np.uint8)
        self.flow = np.zeros(2 * self.rows.edges, np.int8)
        self.pushed = np.empty((limit + 1) * vertices, np.uint64)
        self.enclosed, self.spent = np.zeros((2, vertices), np.uint64)
        self.visits = np.zeros(vertices, [("search", np.uint64), ("parent", np.uint32), ("branch", np.uint32)])
        self.queue = np.empty(vertices, np.uint32)

    cdef int saturate(self, uint32_t start) except -1 nogil:
        """Make the flow maximum again after `start` was given a side. Returns whether it is within the limit."""
        while self.value <= self.limit and self.add_paths(start):
            pass
        return self.value <= self.limit

    cdef int add_paths(self, uint32_t start) except -1 nogil:
        """One breadth-first search for the other side, which adds up to one path through each edge of `start`."""
        cdef int direction = 1 if self.side[start] == INSIDE else -1
        cdef uint8_t goal = INSIDE + OUTSIDE - self.side[start]
        cdef int64_t i, head = 0, tail = 1, before = self.value
        cdef uint32_t u, v
        self.searches += 1
        self.queue[0] = self.visits[start].branch = start
        while head < tail:
            u = self.queue[head]
            head += 1
            if self.spent[self.visits[u].branch] == self.searches:
                continue
            self.timer.spend(1 + degree(&self.rows, u))
            for i in range(self.rows.offsets[u], self.rows.offsets[u + 1]):
                v = self.rows.neighbors[i]
                if self.flow[i] == direction:
                    continue
                if self.side[v] == goal:
                    self.add_path(start, u, v)
                    if self.value > self.limit:
                        return True
                    if u != start:
                        self.spent[self.visits[u].branch] = self.searches
                        break
                elif self.side[v] == UNDECIDED and self.visits[v].search != self.searches:
                    if goal == OUTSIDE or self.enclosed[v] == self.era:
                        self.visits[v] = Visit(self.searches, u, v if u == start else self.visits[u].branch)
                        self.queue[tail] = v
                        tail += 1
        if self.value == before and goal == OUTSIDE:
            for i in range(tail):
                self.enclosed[self.queue[i]] = self.era
        return self.value > before

    cdef int add_path(self, uint32_t start, uint32_t last, uint32_t end) except -1 nogil:
        cdef uint32_t u, v
        self.value += 1
        while end != start:
            u, v = (last, end) if self.side[start] == INSIDE else (end, last)
            self.push(u, v)
            self.pushed[self.pushes] = pair(u, v)
            self.pushes += 1
            last, end = self.visits[last].parent, last
        return 0

    cdef void push(self, uint32_t u, uint32_t v) noexcept nogil:
        self.flow[entry_of(&self.rows, u, v)] += 1
        self.flow[entry_of(&self.rows, v, u)] -= 1

    cdef int undo(self, int64_t pushes, int64_t value) except -1 nogil:
        """Go back to the moment at which the flow had these counts."""
        self.timer.spend(1 + self.pushes - pushes)
        while self.pushes > pushes:
            self.pushes -= 1
            self.push(second_of(self.pushed[self.pushes]), first_of(self.pushed[self.pushes]))
        self.value = value
        return 0


def connectivity(adjacency, const uint32_t[::1] order, deadline):
    cdef int64_t smallest = adjacency.degrees().min(), place
    cdef UnitFlow flow = UnitFlow(adjacency, smallest - 1, DeadlineTimer(deadline))
    with nogil:
        for place in range(1, order.shape[0]):
            if smallest == 1:
                break
            flow.side[order[place - 1]], flow.side[order[place]] = OUTSIDE, INSIDE
            if flow.saturate(order[place]):
                smallest, flow.limit = flow.value, flow.value - 1
            flow.undo(0, 0)
    return smallest
