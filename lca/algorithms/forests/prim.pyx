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

from lca.graphs.rows cimport Rows, degree, rows_of
from lca.kernel.deadline cimport DeadlineTimer
from lca.kernel.pairs cimport first_of, pair, second_of


cdef struct LeavingEdge:
    double weight  # 1 in a graph without weights.
    uint64_t ends  # The pair of the end inside the tree and the end outside.


ctypedef LeavingEdge HeapItem


cdef inline bint heap_order(const LeavingEdge* a, const LeavingEdge* b) noexcept nogil:
    return a.weight < b.weight or (a.weight == b.weight and a.ends < b.ends)


include "lca/kernel/heap.pxi"


@cython.final
cdef class Frontier:
    cdef LeavingEdge[::1] best  # For each vertex, the best edge to it so far.
    cdef LeavingEdge[::1] heap  # Those of the vertices beside the tree, and edges that have since been bettered.
    cdef int64_t count          # The size of the heap.

    def __init__(self, int64_t vertices, int64_t edges):
        fields = [("weight", np.float64), ("ends", np.uint64)]
        self.best = np.full(vertices, np.array((np.inf, 0), fields))
        self.heap = np.empty(edges, fields)

    cdef void add(self, LeavingEdge edge) noexcept nogil:
        """Keep the edge, unless its outer end has a lighter one."""
        if heap_order(&edge, &self.best[second_of(edge.ends)]):
            self.best[second_of(edge.ends)] = self.heap[self.count] = edge
            sift_up(&self.heap[0], self.count)
            self.count += 1

    cdef bint take_best(self, uint64_t* ends) noexcept nogil:
        """False if no edge leaves the tree."""
        while self.count:
            ends[0] = self.heap[0].ends
            set_aside(&self.heap[0], self.count)
            self.count -= 1
            if ends[0] == self.best[second_of(ends[0])].ends:
                return True
        return False


def prim_forest(adjacency, deadline):
    cdef DeadlineTimer timer = DeadlineTimer(deadline)
    cdef Rows rows = rows_of(adjacency)
    cdef const double[::1] weights = adjacency.weights
    cdef Frontier frontier = Frontier(rows.vertices, rows.edges)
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
                if frontier.take_best(&ends):
                    v = second_of(ends)
                    pairs[count] = min(ends, pair(v, first_of(ends)))
                    count += 1
    return EdgeSet(np.sort(pairs[:count]))
