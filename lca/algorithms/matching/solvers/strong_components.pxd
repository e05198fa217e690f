cimport cython
from libc.stdint cimport int64_t, uint32_t

from lca.algorithms.matching.solvers.maximum cimport EdmondsSearch


@cython.final
cdef class StrongComponents:
    cdef uint32_t[::1] number    # For each vertex: 0, then its place in the search, then NOBODY once it is placed.
    cdef int64_t numbered        # The last number given.
    cdef uint32_t[::1] low_link  # For each vertex, the lowest number that an arc from its subtree leads to.
    cdef int64_t[::1] cursor     # For each vertex, the next entry of its row.
    cdef uint32_t[::1] path      # The vertices of the depth-first search, from its root.
    cdef int64_t depth           # How many there are.
    cdef uint32_t[::1] unplaced  # Tarjan's stack: the numbered vertices that are in no component yet.
    cdef int64_t unplaced_count  # Its height.

    cdef int64_t label(self, EdmondsSearch graph) except -1 nogil
    cdef void enter(self, EdmondsSearch graph, uint32_t v) noexcept nogil
    cdef void leave(self, EdmondsSearch graph, uint32_t v) noexcept nogil
