"""Prim's forest: grow a tree from its first vertex, always by the lightest edge that leaves it.

Ties go to the first end inside the tree, and then to the first end outside, in label order. With that rule one removal
can change a constant share of the forest (Varma and Yoshida, "Average Sensitivity of Graph Algorithms", the appendix
on Prim's algorithm). It is here to be compared with Kruskal's.

`Frontier` holds the best edge to each vertex beside the tree.
"""

import numpy as np

from lca.algorithms.edge_set import EdgeSet

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from lca.graphs.rows cimport NOBODY, Rows, degree, rows_of
from lca.kernel.deadline cimport DeadlineTimer
from lca.kernel.pairs cimport first_of, pair, second_of


cdef struct LeavingEdge:
    double weight  # 1 in a graph without weights.
    uint64_t ends  # The pair of the end inside the tree and the end outside.


cdef inline bint comes_before(LeavingEdge a, LeavingEdge b) noexcept nogil:
    return a.weight < b.weight or (a.weight == b.weight and a.ends < b.ends)


@cython.final
cdef class Frontier:
    """Its heap tracks where each item is, which the kernel's does not. On that one, Prim takes 1.7 times as long."""

    cdef LeavingEdge[::1] heap  # A binary heap, with one edge for each vertex beside the tree.
    cdef uint32_t[::1] place    # For each vertex, where its edge is in the heap. NOBODY until it has had one.
    cdef int64_t count          # The size of the heap.

    def __init__(self, int64_t vertices):
        self.heap = np.empty(vertices, [("weight", np.float64), ("ends", np.uint64)])
        self.place = np.full(vertices, NOBODY, np.uint32)

    cdef inline void put(self, int64_t at, LeavingEdge edge) noexcept nogil:
        self.heap[at], self.place[second_of(edge.ends)] = edge, at

    cdef void add(self, LeavingEdge edge) noexcept nogil:
        """Keep the edge, unless its outer end has a lighter one."""
        cdef int64_t at = self.place[second_of(edge.ends)]
        if at == NOBODY:
            at = self.count
            self.count += 1
        elif not comes_before(edge, self.heap[at]):
            return
        while at and comes_before(edge, self.heap[(at - 1) // 2]):
            self.put(at, self.heap[(at - 1) // 2])
            at = (at - 1) // 2
        self.put(at, edge)

    cdef uint64_t take_best(self) noexcept nogil:
        cdef uint64_t best = self.heap[0].ends
        cdef int64_t at = 0, child = 1
        self.count -= 1
        cdef LeavingEdge moving = self.heap[self.count]
        while child < self.count:
            if child + 1 < self.count and comes_before(self.heap[child + 1], self.heap[child]):
                child += 1
            if not comes_before(self.heap[child], moving):
                break
            self.put(at, self.heap[child])
            at, child = child, 2 * child + 1
        self.put(at, moving)
        return best


def prim_forest(adjacency, deadline):
    cdef DeadlineTimer timer = DeadlineTimer(deadline)
    cdef Rows rows = rows_of(adjacency)
    cdef const double[::1] weights = adjacency.weights
    cdef Frontier frontier = Frontier(rows.vertices)
    cdef uint8_t[::1] spanned = np.zeros(rows.vertices, np.uint8)
    cdef uint64_t[::1] pairs = np.empty(rows.vertices, np.uint64)
    cdef int64_t start, i, count = 0
    cdef uint64_t ends
    cdef uint32_t v
    with nogil:
        for start in range(rows.vertices):
            v = start
            while not spanned[v]:
                timer.spend(1 + degree(&rows, v))
                spanned[v] = True
                for i in range(rows.offsets[v], rows.offsets[v + 1]):
                    if not spanned[rows.neighbors[i]]:
                        frontier.add(LeavingEdge(weights[i] if weights.shape[0] else 1, pair(v, rows.neighbors[i])))
                if frontier.count:
                    ends = frontier.take_best()
                    v = second_of(ends)
                    pairs[count] = min(ends, pair(v, first_of(ends)))
                    count += 1
    return EdgeSet(np.sort(pairs[:count]))
