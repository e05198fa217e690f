"""Rules out edges that lie on no alternating cycle, among the vertices that every maximum matching pairs up.

Draw an arc from each vertex to the partner of each neighbour. An alternating cycle is then a cycle of arcs, and stays
within one strong component (Dulmage and Mendelsohn).

The components come from Tarjan's algorithm. `path` stands for its recursion: `enter` is the call, the loop in `label`
follows one arc at a time, and `leave` is the return.
"""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint32_t

from lca.algorithms.matching.solvers.maximum cimport PAIRED, EdmondsSearch
from lca.graphs.rows cimport NOBODY, degree


@cython.final
cdef class StrongComponents:
    def __init__(self, int64_t vertices):
        self.number, self.low_link, self.path, self.unplaced = np.empty((4, vertices), np.uint32)
        self.cursor = np.empty(vertices, np.int64)

    cdef int64_t label(self, EdmondsSearch graph) except -1 nogil:
        """Set `component` and `partners_component` of each paired vertex. Returns the work that it took."""
        cdef int64_t root, work = 0
        cdef uint32_t v, w
        self.number[:] = 0
        self.numbered = 0
        for root in range(graph.rows.vertices):
            if graph.part[root] == PAIRED and not self.number[root]:
                self.enter(graph, root)
            while self.depth:
                v = self.path[self.depth - 1]
                if self.cursor[v] == graph.rows.offsets[v + 1]:
                    work += 1 + degree(&graph.rows, v)
                    graph.timer.spend(1 + degree(&graph.rows, v))
                    self.leave(graph, v)
                    continue
                w = graph.rows.neighbors[self.cursor[v]]
                self.cursor[v] += 1
                if graph.part[w] == PAIRED:
                    w = graph.partner[w]
                    if self.number[w]:
                        self.low_link[v] = min(self.low_link[v], self.number[w])
                    else:
                        self.enter(graph, w)
        return work

    cdef void enter(self, EdmondsSearch graph, uint32_t v) noexcept nogil:
        self.numbered += 1
        self.number[v] = self.low_link[v] = self.numbered
        self.cursor[v] = graph.rows.offsets[v]
        self.path[self.depth] = self.unplaced[self.unplaced_count] = v
        self.depth += 1
        self.unplaced_count += 1

    cdef void leave(self, EdmondsSearch graph, uint32_t v) noexcept nogil:
        """A vertex that has its component gets the highest number, so that it lowers no other."""
        cdef uint32_t w = NOBODY
        self.depth -= 1
        if self.low_link[v] < self.number[v]:
            w = self.path[self.depth - 1]
            self.low_link[w] = min(self.low_link[w], self.low_link[v])
            return
        while w != v:
            self.unplaced_count -= 1
            w = self.unplaced[self.unplaced_count]
            graph.component[w] = graph.partners_component[graph.partner[w]] = self.low_link[v]
            self.number[w] = NOBODY
