from libc.stdint cimport int64_t, uint16_t, uint32_t, uint64_t

from lca.graphs.rows cimport Rows
from lca.kernel.sorting cimport Sorter


cdef struct Edge:
    uint32_t u, v
    int64_t entry  # Where the row of u holds v.


cdef class EdgeOrder:
    cdef readonly object adjacency  # Owns the rows.
    cdef Rows rows
    cdef uint64_t edge_stream       # The randomness from which the edges' ranks are hashed.
    cdef int64_t bands              # How many there are.

    cdef void find_bands(self, const Edge* edges, int64_t count, uint16_t* bands) noexcept nogil
    cdef uint64_t priority(self, uint32_t u, uint32_t v) noexcept nogil
    cdef int sort(self, Sorter edges, int64_t count) except -1 nogil
