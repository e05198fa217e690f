from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from lca.kernel.deadline cimport DeadlineTimer
from lca.graphs.rows cimport Rows

cdef enum:
    UNREACHED = 0
    OUTER = 1
    INNER = 2


cdef class AlternatingForest:
    cdef object adjacency
    cdef Rows rows
    cdef DeadlineTimer timer
    cdef uint32_t[::1] partner
    cdef uint8_t[::1] state
    cdef uint32_t[::1] root
    cdef uint32_t[::1] parent
    cdef uint32_t[::1] leader
    cdef uint32_t[::1] reached
    cdef int64_t reached_count
    cdef uint64_t[::1] walked
    cdef uint64_t walks

    cdef void reach(self, uint32_t v, uint8_t state, uint32_t root) noexcept nogil
    cdef void clear(self) noexcept nogil
    cdef uint32_t base(self, uint32_t v) noexcept nogil
    cdef uint32_t grow(self, uint32_t outer, uint32_t v) noexcept nogil
    cdef uint32_t common_base(self, uint32_t u, uint32_t v) noexcept nogil
    cdef int shrink(self, uint32_t u, uint32_t v) except -1 nogil
    cdef int absorbed(self, uint32_t inner, uint32_t near, uint32_t far) except -1 nogil
