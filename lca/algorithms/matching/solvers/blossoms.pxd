from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from lca.graphs.rows cimport Rows
from lca.kernel.deadline cimport DeadlineTimer

cdef enum:
    UNREACHED = 0  # In no tree.
    OUTER = 1      # Has an alternating path of even length to its root.
    INNER = 2      # Has only one of odd length, so far.


cdef class AlternatingForest:
    cdef object adjacency          # Keeps the memory of `rows` alive.
    cdef Rows rows                 # The graph.
    cdef DeadlineTimer timer       # Counts the entries that are scanned.
    cdef uint32_t[::1] partner     # For each vertex, or NOBODY. This is the caller's array, changed in place.
    cdef uint8_t[::1] state        # For each vertex: UNREACHED, OUTER or INNER.
    cdef uint32_t[::1] root        # For each reached vertex, the free vertex from which its tree grows.
    cdef uint32_t[::1] parent      # For each vertex that was reached as inner, the outer vertex above it.
    cdef uint32_t[::1] leader      # The union-find forest of the blossoms.
    cdef uint32_t[::1] reached     # The vertices in the trees, so that `clear` need not look at the others.
    cdef int64_t reached_count     # How many there are.
    cdef uint64_t climbs           # The number of the current call of `common_base`.
    cdef uint64_t[::1] climbed_in  # For each base, the latest such call that passed it.

    cdef void reach(self, uint32_t v, uint8_t state, uint32_t root) noexcept nogil
    cdef void clear(self) noexcept nogil
    cdef uint32_t base(self, uint32_t v) noexcept nogil
    cdef uint32_t grow(self, uint32_t outer, uint32_t v) noexcept nogil
    cdef uint32_t common_base(self, uint32_t u, uint32_t v) noexcept nogil
    cdef int shrink(self, uint32_t u, uint32_t v) except -1 nogil
    cdef int absorbed(self, uint32_t inner, uint32_t near, uint32_t far) except -1 nogil
