"""Take the vertices in rank order. Each one that is unclaimed becomes a pivot, and claims its unclaimed neighbours."""

import numpy as np

from libc.stdint cimport int64_t, uint32_t, uint64_t

from lca.kernel.ranks cimport VERTEX_TAG, stream, vertex_rank
from lca.kernel.deadline cimport DeadlineTimer
from lca.graphs.rows cimport NOBODY, Rows, degree, rows_of
from lca.kernel.sorting cimport Item, Sorter


def pivots(adjacency, uint64_t seed, deadline):
    cdef DeadlineTimer timer = DeadlineTimer(deadline)
    cdef Rows rows = rows_of(adjacency)
    cdef Sorter sorter = Sorter(rows.vertices, timer)
    cdef uint32_t[::1] pivot = (result := np.full(rows.vertices, NOBODY, np.uint32))
    cdef uint64_t ranks = stream(seed, VERTEX_TAG)
    cdef int64_t v, place, i
    with nogil:
        # Distinct keys have distinct ranks, so there are no ties to break.
        for v in range(rows.vertices):
            sorter.items[v] = Item(vertex_rank(ranks, rows.keys[v]), v)
        sorter.sort(0, rows.vertices)
        for place in range(rows.vertices):
            v = sorter.items[place].value
            if pivot[v] == NOBODY:
                timer.spend(1 + degree(&rows, v))
                pivot[v] = v
                for i in range(rows.offsets[v], rows.offsets[v + 1]):
                    if pivot[rows.neighbors[i]] == NOBODY:
                        pivot[rows.neighbors[i]] = v
    return result
