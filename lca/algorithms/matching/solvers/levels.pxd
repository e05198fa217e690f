cimport cython
from libc.stdint cimport int64_t, uint32_t

from lca.algorithms.matching.solvers.blossoms cimport AlternatingForest
from lca.kernel.lists cimport Lists


@cython.final
cdef class Levels(AlternatingForest):
    cdef int64_t phases
    cdef int64_t horizon
    cdef uint32_t[::1] even
    cdef Lists growing
    cdef Lists bridges
    cdef Lists middles
    cdef Lists tight

    cdef int64_t search(self) except -1 nogil
    cdef int plant(self) except -1 nogil
    cdef int make_even(self, uint32_t v, int64_t level) except -1 nogil
    cdef int grow_trees(self, int64_t phase) except -1 nogil
    cdef int cross_bridges(self, int64_t phase) except -1 nogil
    cdef int keep_tight(self, uint32_t u, uint32_t v) except -1 nogil
