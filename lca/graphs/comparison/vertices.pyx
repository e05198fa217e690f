"""The vertices that two graphs share. Both number theirs in label order, so one pass over both finds them."""

import numpy as np

from lca.graphs.sources.arrays import ArrayGraph

from libc.stdint cimport UINT32_MAX, int64_t, uint32_t

from lca.graphs.oracle cimport OK, GraphOracle, Spelling, label_before

ABSENT = UINT32_MAX


def new_numbers(old_graph, new_graph):
    cdef GraphOracle old = ArrayGraph(old_graph), new = ArrayGraph(new_graph)
    cdef int64_t old_vertices = old_graph.vertices, new_vertices = new_graph.vertices, u = 0, v = 0
    cdef uint32_t[::1] numbers = (result := np.full(old_vertices, ABSENT, np.uint32))
    cdef Spelling old_label, new_label
    cdef bint intact = True
    with nogil:
        while u < old_vertices and v < new_vertices:
            intact = old.spelling(u, &old_label) == OK and new.spelling(v, &new_label) == OK
            if not intact:
                break
            if label_before(&old_label, &new_label):
                u += 1
            elif label_before(&new_label, &old_label):
                v += 1
            else:
                numbers[u] = v
                u, v = u + 1, v + 1
    if not intact:
        old_graph.verified()
        raise new.failure()
    return result
