"""A maximum matching, by Edmonds' algorithm from a greedy start. Paths are traced with Gabow's labels."""

import numpy as np

from lca.algorithms.solved import Matching

from libc.stdint cimport int64_t, uint32_t, uint64_t

from lca.algorithms.matching.solvers.blossoms cimport INNER, OUTER, UNREACHED, AlternatingForest
from lca.kernel.deadline cimport DeadlineTimer
from lca.graphs.rows cimport NOBODY, degree
from lca.kernel.pairs cimport first_of, pair, second_of

cdef uint64_t NO_BRIDGE = 0


cdef inline void enqueue(Queue* queue, uint32_t v) noexcept nogil:
    queue.vertices[queue.tail] = v
    queue.tail += 1


cdef class Edmonds(AlternatingForest):
    """`bridge` is the edge that closed the blossom in which an inner vertex became outer.

    After `maximize`, `part` says which vertices some maximum matching misses, and which are their neighbours.
    `StrongComponents` can then divide the rest.
    """

    def __init__(self, adjacency, partner, timer):
        super().__init__(adjacency, partner, timer)
        self.part = np.full(self.rows.vertices, MISSABLE, np.uint8)
        self.component, self.partners_component = np.zeros((2, self.rows.vertices), np.uint32)
        self.bridge, self.pending = np.empty((2, self.rows.vertices + 1), np.uint64)
        self.waiting = np.empty((2, self.rows.vertices + 1), np.uint32)

    cdef void start_greedily(self) noexcept nogil:
        cdef int64_t u, i
        for u in range(self.rows.vertices):
            i = self.rows.offsets[u]
            while self.partner[u] == NOBODY and i < self.rows.offsets[u + 1]:
                if self.partner[self.rows.neighbors[i]] == NOBODY:
                    self.partner[u], self.partner[self.rows.neighbors[i]] = self.rows.neighbors[i], u
                i += 1

    cdef int64_t maximize(self) except -1 nogil:
        """Grow a tree from every free vertex, until a whole round flips no path. Returns the work of that round."""
        cdef Queue queue
        cdef int64_t v, flipped = 1
        while flipped:
            self.clear()
            self.timer.spend(self.rows.vertices)
            queue, flipped = self.empty_queue(0), 0
            for v in range(self.rows.vertices):
                if self.partner[v] == NOBODY and self.part[v] != GONE:
                    self.plant(v, &queue)
            while queue.head < queue.tail:
                flipped += self.scan_next(&queue)
        for v in range(self.rows.vertices):
            if self.part[v] != GONE:
                self.part[v] = MISSABLE if self.state[v] == OUTER else BARRIER if self.state[v] == INNER else PAIRED
        self.clear()
        return queue.work + self.rows.vertices

    cdef Queue empty_queue(self, int number) noexcept nogil:
        return Queue(&self.waiting[number, 0], 0, 0, 0, False)

    cdef void plant(self, uint32_t v, Queue* queue) noexcept nogil:
        self.reach(v, OUTER, v)
        enqueue(queue, v)

    cdef int scan_next(self, Queue* queue) except -1 nogil:
        """Follow the edges of the queue's next vertex. True if that flipped a path, which spends both its trees."""
        cdef uint32_t v = queue.vertices[queue.head], w
        cdef int64_t i
        queue.head += 1
        if self.partner[self.root[v]] != NOBODY:
            return False
        self.queue = queue
        queue.work += 1 + degree(&self.rows, v)
        self.timer.spend(1 + degree(&self.rows, v))
        for i in range(self.rows.offsets[v], self.rows.offsets[v + 1]):
            w = self.rows.neighbors[i]
            if not self.usable(v, w):
                continue
            if self.state[w] == UNREACHED:
                if self.partner[w] != NOBODY:
                    self.bridge[self.partner[w]] = NO_BRIDGE
                    enqueue(queue, self.grow(v, w))
                    continue
                self.reach(w, OUTER, w)
            if self.root[w] == self.root[v]:
                if self.state[w] == OUTER and self.base(v) != self.base(w):
                    self.shrink(v, w)
            elif self.state[w] == INNER:
                queue.touched_other_tree = True
            elif self.partner[self.root[w]] == NOBODY:
                self.rematch(v, w)
                self.rematch(w, v)
                return True
        return False

    cdef int absorbed(self, uint32_t inner, uint32_t near, uint32_t far) except -1 nogil:
        self.bridge[inner] = pair(near, far)
        enqueue(self.queue, inner)
        return 0

    cdef int rematch(self, uint32_t v, uint32_t w) except -1 nogil:
        """Give the outer vertex v the partner w, and flip the even path from v to its root."""
        cdef int64_t depth = 0
        cdef uint32_t former
        while True:
            self.timer.spend(1)
            former, self.partner[v] = self.partner[v], w
            if former == NOBODY or self.partner[former] != v:
                if not depth:
                    return 0
                depth -= 1
                w, v = first_of(self.pending[depth]), second_of(self.pending[depth])
            elif self.bridge[v] == NO_BRIDGE:
                v, w = self.parent[former], former
                self.partner[w] = v
            else:
                self.pending[depth] = self.bridge[v]
                depth += 1
                v, w = first_of(self.bridge[v]), second_of(self.bridge[v])


def maximum_matching(adjacency, deadline):
    partner = np.full(adjacency.vertices, NOBODY, np.uint32)
    cdef Edmonds search = Edmonds(adjacency, partner, DeadlineTimer(deadline))
    with nogil:
        search.start_greedily()
        search.maximize()
    return Matching(partner)
