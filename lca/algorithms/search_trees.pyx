"""Breadth-first search trees, one for each component, each from the component's first vertex.

An edge joins two vertices of one depth or of neighbouring depths. One within a depth closes an odd cycle, and a graph
without such an edge has two sides: the even depths and the odd ones.
"""

from collections import namedtuple

import numpy as np

from libc.stdint cimport int64_t, uint32_t

from lca.graphs.rows cimport NOBODY, Rows, degree, rows_of
from lca.kernel.deadline cimport DeadlineTimer

SearchTrees = namedtuple("SearchTrees", ["components", "component", "parent", "depth", "odd_edge"])


def breadth_first_trees(adjacency, deadline):
    cdef DeadlineTimer timer = DeadlineTimer(deadline)
    cdef Rows rows = rows_of(adjacency)
    cdef uint32_t[::1] queue = np.empty(rows.vertices, np.uint32)
    cdef uint32_t[::1] component = np.full(rows.vertices, NOBODY, np.uint32)
    cdef uint32_t[::1] parent = np.full(rows.vertices, NOBODY, np.uint32)
    cdef uint32_t[::1] depth = np.full(rows.vertices, NOBODY, np.uint32)
    cdef int64_t root, i, count = 0, head = 0, tail = 0
    cdef uint32_t u, v, odd_u = NOBODY, odd_v = NOBODY
    with nogil:
        for root in range(rows.vertices):
            if depth[root] != NOBODY:
                continue
            queue[tail], depth[root] = root, 0
            tail += 1
            while head < tail:
                u = queue[head]
                head += 1
                component[u] = count
                timer.spend(1 + degree(&rows, u))
                for i in range(rows.offsets[u], rows.offsets[u + 1]):
                    v = rows.neighbors[i]
                    if depth[v] == NOBODY:
                        queue[tail], parent[v], depth[v] = v, u, depth[u] + 1
                        tail += 1
                    elif depth[v] == depth[u] and odd_u == NOBODY:
                        odd_u, odd_v = u, v
            count += 1
    odd_edge = None if odd_u == NOBODY else (odd_u, odd_v)
    return SearchTrees(count, np.asarray(component), np.asarray(parent), np.asarray(depth), odd_edge)
