cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t

cdef enum:
    BLOCK_BITS = 14


@cython.final
cdef class Checksums:
    cdef const uint8_t[::1] data
    cdef const uint64_t[::1] sums
    cdef const uint8_t* start
    cdef uint8_t* verified
    cdef int descriptor
    cdef int64_t size, modified
    cdef bint whole
    cdef readonly str name

    cdef bint verify_blocks(self, Py_ssize_t first, Py_ssize_t last) noexcept nogil
    cpdef check_file(self)

    cdef inline bint sound(self, const void* address, Py_ssize_t size) noexcept nogil:
        """Whether these bytes, at least one and all inside the data, are as they were written."""
        cdef Py_ssize_t at = <const uint8_t*>address - self.start
        cdef Py_ssize_t first = at >> BLOCK_BITS, last = (at + size - 1) >> BLOCK_BITS
        return (first == last and self.verified[first]) or self.verify_blocks(first, last)
