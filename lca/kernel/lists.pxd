cimport cython
from libc.stdint cimport int64_t, uint64_t

cdef enum:
    END = -1


cdef struct Link:
    uint64_t value
    int64_t next


@cython.final
cdef class Lists:
    cdef int64_t[::1] heads
    cdef Link* links
    cdef int64_t used, capacity

    cdef int grow(self) except -1 nogil
    cdef void clear(self) noexcept nogil

    cdef inline int push(self, int64_t index, uint64_t value) except -1 nogil:
        if self.used == self.capacity:
            self.grow()
        self.links[self.used] = Link(value, self.heads[index])
        self.heads[index] = self.used
        self.used += 1
        return 0

    cdef inline bint pop(self, int64_t index, uint64_t* value) noexcept nogil:
        cdef int64_t link = self.heads[index]
        if link != END:
            value[0], self.heads[index] = self.links[link].value, self.links[link].next
        return link != END
