cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from lca.kernel.sorting cimport Sorter


@cython.final
cdef class Shortlist:
    cdef const uint64_t* keys
    cdef int64_t length, count, capacity
    cdef bint overflowed
    cdef uint32_t[::1] vertices
    cdef Sorter sorter

    cdef uint32_t* path(self, int64_t place) noexcept nogil
    cdef int offer(self, uint64_t rank, const uint32_t* start, int step) except -1 nogil
    cdef bint makes_the_cut(self, uint64_t rank, const uint32_t* start, int step) noexcept nogil
    cdef int sort(self) except -1 nogil
