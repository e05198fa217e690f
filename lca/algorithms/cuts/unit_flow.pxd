from libc.stdint cimport int8_t, int64_t, uint8_t, uint32_t, uint64_t

from lca.kernel.deadline cimport DeadlineTimer
from lca.graphs.rows cimport Rows

cdef enum:
    UNDECIDED = 0
    INSIDE = 1
    OUTSIDE = 2


cdef struct Visit:
    # How a search came to a vertex. `branch` is the neighbour of the start that it passed.
    uint64_t search
    uint32_t parent, branch


cdef class UnitFlow:
    cdef object adjacency
    cdef Rows rows
    cdef DeadlineTimer timer
    cdef int64_t limit, value, pushes
    cdef uint64_t searches, era
    cdef uint8_t[::1] side
    cdef int8_t[::1] flow
    cdef uint64_t[::1] pushed
    cdef uint64_t[::1] enclosed
    cdef uint64_t[::1] spent
    cdef Visit[::1] visits
    cdef uint32_t[::1] queue

    cdef int saturate(self, uint32_t start) except -1 nogil
    cdef int add_paths(self, uint32_t start) except -1 nogil
    cdef int add_path(self, uint32_t start, uint32_t last, uint32_t end) except -1 nogil
    cdef void push(self, uint32_t u, uint32_t v) noexcept nogil
    cdef int undo(self, int64_t pushes, int64_t value) except -1 nogil
