cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from lca.kernel.sorting cimport Sorter


@cython.final
cdef class LowestPaths:
    cdef const uint64_t* keys    # For each vertex. They order the paths of equal rank.
    cdef int64_t length          # The vertices of each path.
    cdef int64_t count           # The paths that are held.
    cdef int64_t capacity        # The most that can be.
    cdef bint overflowed         # Whether any path was dropped.
    cdef uint32_t[::1] vertices  # The paths, each written from the end that has the smaller key.
    cdef Sorter sorter           # For each path held, its rank and its number within `vertices`.

    cdef uint32_t* path(self, int64_t place) noexcept nogil
    cdef int offer(self, uint64_t rank, const uint32_t* start, int step) except -1 nogil
    cdef bint is_low_enough(self, uint64_t rank, const uint32_t* start, int step) noexcept nogil
    cdef int sort(self) except -1 nogil
