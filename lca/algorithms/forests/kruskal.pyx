"""Kruskal's forest: take the edges by weight, then by rank, and keep each one that joins two trees.

It is stable: removing an edge of the forest brings in at most one other, and removing any other edge changes nothing
(Varma and Yoshida, "Average Sensitivity of Graph Algorithms", section 3).

`edges_by_weight` sorts once. The main loop sorts each run of equal weights by rank when it gets there, and keeps the
trees in a union-find forest, `leader`.
"""

import numpy as np

from lca.algorithms.edge_set import EdgeSet

from libc.stdint cimport int64_t, uint32_t, uint64_t

from lca.algorithms.sortable cimport sortable_weight
from lca.graphs.rows cimport Rows, degree, find, rows_of
from lca.kernel.deadline cimport DeadlineTimer
from lca.kernel.pairs cimport first_of, pair, second_of
from lca.kernel.ranks cimport EDGE_TAG, stream
from lca.kernel.sorting cimport Item, Sorter


cdef Sorter edges_by_weight(Rows rows, const double[::1] weights, DeadlineTimer timer):
    cdef Sorter edges = Sorter(rows.edges, timer)
    cdef int64_t u, i, count = 0
    cdef double weight
    with nogil:
        for u in range(rows.vertices):
            timer.spend(1 + degree(&rows, u))
            for i in range(rows.offsets[u], rows.offsets[u + 1]):
                if rows.neighbors[i] > u:
                    weight = weights[i] if weights.shape[0] else 1
                    edges.items[count] = Item(sortable_weight(weight), pair(u, rows.neighbors[i]))
                    count += 1
        edges.sort(0, count)
    return edges


def spanning_forest(adjacency, uint64_t seed, deadline):
    cdef DeadlineTimer timer = DeadlineTimer(deadline)
    cdef Rows rows = rows_of(adjacency)
    cdef Sorter edges = edges_by_weight(rows, adjacency.weights, timer)
    cdef uint32_t[::1] leader = np.arange(rows.vertices, dtype=np.uint32)
    cdef uint64_t[::1] pairs = np.empty(rows.vertices, np.uint64)
    cdef int64_t start = 0, end, i, count = 0
    cdef uint32_t a, b
    with nogil:
        while start < rows.edges and count < rows.vertices - 1:
            end = edges.end_of_tie(start, rows.edges)
            if end - start > 1:
                edges.sort_edges(start, end, rows.keys, stream(seed, EDGE_TAG))
            for i in range(start, end):
                timer.spend(1)
                a = find(&leader[0], first_of(edges.items[i].value))
                b = find(&leader[0], second_of(edges.items[i].value))
                if a != b:
                    leader[max(a, b)] = min(a, b)
                    pairs[count] = edges.items[i].value
                    count += 1
            start = end
    return EdgeSet(np.sort(pairs[:count]))
