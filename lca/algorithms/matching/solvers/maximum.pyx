"""A maximum matching, by Edmonds' blossom algorithm from a greedy start.

A matching is maximum when it has no augmenting path (Berge). `maximize` grows an alternating tree from every free
vertex (blossoms.pyx). `scan_next` follows one outer vertex's edges: it grows the tree, shrinks a blossom, or finds an
edge to another tree, which completes a path. `rematch` flips that path through the blossoms, with the labels of Gabow,
"An Efficient Implementation of Edmonds' Algorithm for Maximum Matching on Graphs". The trees of the last round, which
finds no path, give the Gallai-Edmonds decomposition.
"""

import numpy as np

from lca.algorithms.matching.solved import Matching

from libc.stdint cimport int64_t, uint32_t, uint64_t

from lca.algorithms.matching.solvers.blossoms cimport INNER, OUTER, UNREACHED, AlternatingForest
from lca.graphs.rows cimport NOBODY, degree
from lca.kernel.deadline cimport DeadlineTimer
from lca.kernel.pairs cimport first_of, pair, second_of

cdef uint64_t NO_BRIDGE = 0


cdef inline void enqueue(ScanQueue* queue, uint32_t v) noexcept nogil:
    queue.vertices[queue.tail] = v
    queue.tail += 1


cdef class EdmondsSearch(AlternatingForest):
    def __init__(self, adjacency, partner, timer):
        super().__init__(adjacency, partner, timer)
        self.part = np.full(self.rows.vertices, MISSABLE, np.uint8)
        self.component, self.partners_component = np.zeros((2, self.rows.vertices), np.uint32)
        self.bridge, self.pending = np.empty((2, self.rows.vertices + 1), np.uint64)
        self.queue_memory = np.empty((2, self.rows.vertices + 1), np.uint32)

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
        cdef ScanQueue queue
        cdef int64_t v, flipped = 1
        while flipped:
            self.clear()
            self.timer.spend(self.rows.vertices)
            queue, flipped = self.empty_queue(0), 0
            for v in range(self.rows.vertices):
                if self.partner[v] == NOBODY and self.part[v] != REMOVED:
                    self.plant(v, &queue)
            while queue.head < queue.tail:
                flipped += self.scan_next(&queue)
        for v in range(self.rows.vertices):
            if self.part[v] == REMOVED:
                continue
            if self.state[v] == OUTER:
                self.part[v] = MISSABLE
            elif self.state[v] == INNER:
                self.part[v] = BARRIER
            else:
                self.part[v] = PAIRED
        self.clear()
        return queue.work + self.rows.vertices

    cdef ScanQueue empty_queue(self, int number) noexcept nogil:
        return ScanQueue(&self.queue_memory[number, 0], 0, 0, 0, False)

    cdef void plant(self, uint32_t v, ScanQueue* queue) noexcept nogil:
        self.reach(v, OUTER, v)
        enqueue(queue, v)

    cdef int scan_next(self, ScanQueue* queue) except -1 nogil:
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
            if not self.may_be_matched(v, w):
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
        """Give the outer vertex v the partner w, and flip the even path from v to its root. As a recursion:

            former, partner[v] = partner[v], w
            if former was still v's partner:
                if v has no bridge:
                    partner[former] = parent[former]
                    rematch(parent[former], former)
                else:
                    near, far = bridge[v]
                    rematch(near, far)
                    rematch(far, near)
        """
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
    cdef EdmondsSearch search = EdmondsSearch(adjacency, partner, DeadlineTimer(deadline))
    with nogil:
        search.start_greedily()
        search.maximize()
    return Matching(partner)
