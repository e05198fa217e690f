"""Breadth-first trees, one for each component."""

from collections import namedtuple

import numpy as np

from libc.stdint cimport int64_t, uint32_t

from lca.kernel.deadline cimport DeadlineTimer
from lca.graphs.rows cimport NOBODY, Rows, degree, rows_of

Trees = namedtuple("Trees", ["components", "component", "parent", "depth", "level_edge"])


def breadth_first_trees(adjacency, deadline):
    cdef DeadlineTimer timer = DeadlineTimer(deadline)
    cdef Rows rows = rows_of(adjacency)
    cdef uint32_t[::1] component, parent, depth, queue = np.empty(rows.vertices, np.uint32)
    component, parent, depth = arrays = np.full((3, rows.vertices), NOBODY, np.uint32)
    cdef int64_t root, i, count = 0, head = 0, tail = 0
    cdef uint32_t u, v, level_u = NOBODY, level_v = NOBODY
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
                    elif depth[v] == depth[u] and level_u == NOBODY:
                        level_u, level_v = u, v
            count += 1
    return Trees(count, *arrays, None if level_u == NOBODY else (level_u, level_v))
