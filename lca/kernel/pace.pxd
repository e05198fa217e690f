cimport cython
from libc.stdint cimport int64_t

from lca.kernel.deadline cimport Deadline


@cython.final
cdef class Pace:
    cdef Deadline deadline
    cdef int64_t allowance
    cdef double next_signals

    cdef int look(self) except -1 nogil

    cdef inline int spend(self, int64_t steps) except -1 nogil:
        self.allowance -= steps
        return self.look() if self.allowance < 0 else 0
