"""Numbered linked lists that share one growing block of memory."""

import numpy as np

cimport cython
from libc.stdint cimport int64_t
from libc.stdlib cimport free, realloc


@cython.final
cdef class Lists:
    def __init__(self, int64_t count):
        self.heads = np.full(count, END, np.int64)

    def __dealloc__(self):
        free(self.links)

    cdef int grow(self) except -1 nogil:
        cdef int64_t capacity = 2 * self.capacity + 256
        cdef Link* links = <Link*>realloc(self.links, capacity * sizeof(Link))
        if links == NULL:
            with gil:
                raise MemoryError
        self.links, self.capacity = links, capacity
        return 0

    cdef void clear(self) noexcept nogil:
        cdef int64_t i
        for i in range(self.heads.shape[0]):
            self.heads[i] = END
        self.used = 0
