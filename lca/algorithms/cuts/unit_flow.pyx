"""A maximum flow of one unit an edge, from the vertices inside a cut to those outside, that can be taken back.

By the max-flow min-cut theorem, no cut that agrees with the sides decided so far has fewer edges than the flow has
units. The flow grows along augmenting paths, as in Ford and Fulkerson's algorithm: after a vertex gets a side,
`saturate` searches from that vertex alone. Every push is logged, so that a backtracking search can `undo` it.
"""

import numpy as np

from libc.stdint cimport int64_t, uint8_t, uint32_t

from lca.graphs.rows cimport degree, entry_of, rows_of
from lca.kernel.deadline cimport DeadlineTimer
from lca.kernel.pairs cimport first_of, pair, second_of


cdef class UnitFlow:
    def __init__(self, adjacency, int64_t limit, DeadlineTimer timer not None):
        self.adjacency, self.rows, self.timer, self.limit = adjacency, rows_of(adjacency), timer, limit
        vertices = self.rows.vertices
        self.side = np.zeros(vertices, np.uint8)
        self.flow = np.zeros(2 * self.rows.edges, np.int8)
        self.pushed = np.empty((limit + 1) * vertices, np.uint64)
        self.reachable_in, self.path_found_in = np.zeros((2, vertices), np.uint64)
        self.tree = np.zeros(vertices, [("search", np.uint64), ("parent", np.uint32), ("first_step", np.uint32)])
        self.queue = np.empty(vertices, np.uint32)

    cdef int saturate(self, uint32_t start) except -1 nogil:
        """Make the flow maximum again after `start` was given a side. Returns whether it is within the limit."""
        while self.value <= self.limit and self.add_paths(start):
            pass
        return self.value <= self.limit

    cdef int add_paths(self, uint32_t start) except -1 nogil:
        """One breadth-first search for the other side, which adds up to one path through each edge of `start`.

        A search from the inside that finds no path marks what it reached. A search towards the inside keeps to those
        vertices, and so does not stray over the rest of the graph.
        """
        cdef int direction = 1 if self.side[start] == INSIDE else -1
        cdef uint8_t goal = opposite(self.side[start])
        cdef int64_t i, head = 0, tail = 1, before = self.value
        cdef uint32_t u, v, first_step
        self.searches += 1
        self.queue[0] = self.tree[start].first_step = start
        while head < tail:
            u = self.queue[head]
            head += 1
            if self.path_found_in[self.tree[u].first_step] == self.searches:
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
                        self.path_found_in[self.tree[u].first_step] = self.searches
                        break
                elif self.side[v] == UNDECIDED and self.tree[v].search != self.searches:
                    if goal == OUTSIDE or self.reachable_in[v] == self.epoch:
                        first_step = v if u == start else self.tree[u].first_step
                        self.tree[v] = SearchNode(self.searches, u, first_step)
                        self.queue[tail] = v
                        tail += 1
        if self.value == before and goal == OUTSIDE:
            for i in range(tail):
                self.reachable_in[self.queue[i]] = self.epoch
        return self.value > before

    cdef void add_path(self, uint32_t start, uint32_t last, uint32_t end) noexcept nogil:
        """Send a unit along the search tree's path from `start` to `last`, and the edge from there to `end`."""
        cdef uint32_t u, v
        self.value += 1
        while end != start:
            u, v = (last, end) if self.side[start] == INSIDE else (end, last)
            self.push(u, v)
            self.pushed[self.pushes] = pair(u, v)
            self.pushes += 1
            last, end = self.tree[last].parent, last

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
