cimport cython
from libc.stdint cimport int64_t, uint64_t

from lca.kernel.deadline cimport DeadlineTimer


cdef struct Item:
    uint64_t order
    uint64_t value


@cython.final
cdef class Sorter:
    cdef Item* items
    cdef Item* spare
    cdef object memory
    cdef DeadlineTimer timer

    cdef int sort(self, int64_t start, int64_t end) except -1 nogil
    cdef int sort_edges(self, int64_t start, int64_t end, const uint64_t* keys, uint64_t ranks) except -1 nogil
    cdef int64_t end_of_tie(self, int64_t start, int64_t end) noexcept nogil
