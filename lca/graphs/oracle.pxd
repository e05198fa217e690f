from libc.stdint cimport int64_t, uint64_t

from lca.kernel.entries cimport Entry, vertex_t


cpdef enum Status:
    # How a read ended. MISSING: the row must be fetched first.
    OK
    ABSENT
    MISSING
    FAILED
    # Why a query stopped, if not for a read.
    NO_VERTEX
    NO_EDGE
    OVER_BUDGET
    OVER_MEMORY
    OUT_OF_TIME
    NO_MEMORY


cdef struct Row:
    # A row has `slots` positions, of which `degree` hold a neighbour; edits leave the others empty.
    # The first `unranked` positions are in no particular order, and the rest are in the order of the index.
    uint64_t key
    int64_t degree, slots, unranked
    bint exists, hidden


cdef class GraphOracle:
    cdef readonly bint has_text

    cdef Status find(self, uint64_t key, bint is_text, vertex_t* vertex) noexcept nogil
    cdef Status row(self, vertex_t v, Row* row) noexcept nogil
    cdef Status read(self, vertex_t v, int64_t start, int64_t* count, Entry* entries) noexcept nogil
    cdef Status edge(self, vertex_t u, vertex_t v, double* weight) noexcept nogil
    cdef void prefetch_key(self, uint64_t key, int step) noexcept nogil
    cdef void prefetch_row(self, vertex_t v, int step) noexcept nogil
    cdef int likely_neighbors(self, vertex_t v, int most, vertex_t* neighbors) noexcept nogil

    cdef vertex_t identify(self, uint64_t key, bint is_text) except? 0
    cdef Row fetched_row(self, vertex_t v) except *
    cdef int require(self, Status status) except -1
    cpdef object vertex(self, object label)
    cpdef object label(self, vertex_t vertex)
    cpdef check(self)


cdef class Wrapper(GraphOracle):
    cdef readonly GraphOracle base
