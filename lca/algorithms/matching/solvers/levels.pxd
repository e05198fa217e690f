cimport cython
from libc.stdint cimport int64_t, uint32_t

from lca.algorithms.matching.solvers.blossoms cimport AlternatingForest
from lca.kernel.lists cimport Lists


@cython.final
cdef class LevelSearch(AlternatingForest):
    cdef int64_t phases      # The last phase to look at.
    cdef int64_t last_due    # The last phase for which `growing` or `bridges` holds anything.
    cdef uint32_t[::1] even  # For each vertex, its even level, or NOBODY.
    cdef Lists growing       # For each phase, the outer vertices from which the trees grow then.
    cdef Lists bridges       # For each phase, the bridges to cross then, as pairs.
    cdef Lists middles       # One list: the current phase's bridges between two blossoms, as pairs.
    cdef Lists tight         # For each vertex, its neighbours by unmatched edges that a shortest path can use.

    cdef int64_t search(self) except -1 nogil
    cdef int plant_roots(self) except -1 nogil
    cdef int make_even(self, uint32_t v, int64_t level) except -1 nogil
    cdef int grow_trees(self, int64_t phase) except -1 nogil
    cdef int cross_bridges(self, int64_t phase) except -1 nogil
    cdef int keep_tight(self, uint32_t u, uint32_t v) except -1 nogil
