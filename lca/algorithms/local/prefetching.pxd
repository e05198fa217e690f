"""Brings from memory what a block of queries is likely to read, so that they wait for it together and not in turn."""

from libc.stdint cimport int64_t, uint64_t

from lca.kernel.entries cimport vertex_t
from lca.graphs.oracle cimport GraphOracle

cdef enum:
    # The queries in a block. Each asks about one or two vertices.
    BLOCK = 16
    # Without an index, a query may go on to any neighbour. With one, it mostly follows the first ones.
    RINGS = 2
    FAN = 32
    INDEXED_RINGS = 4
    INDEXED_FAN = 2
    LARGEST_RING = 2 * BLOCK * FAN


cdef inline void prefetch_keys(GraphOracle graph, const uint64_t* keys, int64_t count) noexcept nogil:
    cdef int64_t step, i
    for step in range(2):
        for i in range(count):
            graph.prefetch_key(keys[i], step)


cdef inline void prefetch_rows(GraphOracle graph, const vertex_t* ring, int64_t count, bint indexed) noexcept nogil:
    """The rows that are asked about, then a fan of the neighbours of each, and from there one neighbour at a time."""
    cdef vertex_t[2][LARGEST_RING] outer
    cdef int64_t depth, step, i, found, fan = INDEXED_FAN if indexed else FAN
    for depth in range(INDEXED_RINGS if indexed else RINGS):
        if depth:
            found = 0
            for i in range(count):
                found += graph.likely_neighbors(ring[i], fan, &outer[depth % 2][found])
            ring, count, fan = outer[depth % 2], found, 1
        for step in range(2):
            for i in range(count):
                graph.prefetch_row(ring[i], step)
