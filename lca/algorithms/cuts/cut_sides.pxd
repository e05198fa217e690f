from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from lca.algorithms.cuts.unit_flow cimport UnitFlow


cdef struct Progress:
    # `decided` counts the trail. `scanned` and `entry` are a place in it, and in that vertex's row.
    int64_t decided, scanned, entry
    int64_t full_head, full_tail
    uint64_t word


cdef struct Fork:
    # The branch that is still to take: `vertex` goes to `side`, from this state.
    Progress progress
    int64_t pushes, value
    uint32_t vertex
    uint8_t side


cdef class Pieces(UnitFlow):
    cdef const uint32_t[::1] order
    cdef const uint64_t[::1] words
    cdef uint32_t[::1] trail
    cdef uint32_t[::1] full
    cdef object memory
    cdef Fork* forks
    cdef int64_t depth
    cdef Progress now

    cdef int start(self, int64_t place) except -1 nogil
    cdef int advance(self) except -1 nogil
    cdef int descend(self) except -1 nogil
    cdef int64_t next_open(self) except -2 nogil
    cdef int fork(self, uint32_t v, uint8_t side) except -1 nogil
    cdef void decide(self, uint32_t v, uint8_t side) noexcept nogil
    cdef void retract(self, int64_t decided) noexcept nogil
