cimport cython
from libc.stdint cimport int64_t, uint32_t

from lca.algorithms.matching.solvers.maximum cimport Edmonds


@cython.final
cdef class StrongComponents:
    cdef uint32_t[::1] number, low, path, unplaced
    cdef int64_t[::1] cursor
    cdef int64_t numbered, depth, unplaced_count

    cdef int64_t label(self, Edmonds graph) except -1 nogil
    cdef void enter(self, Edmonds graph, uint32_t v) noexcept nogil
    cdef void leave(self, Edmonds graph, uint32_t v) noexcept nogil
