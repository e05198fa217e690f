cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t

cdef enum:
    BLOCK_BITS = 14


@cython.final
cdef class Checksums:
    cdef const uint8_t[::1] data   # The mapped bytes.
    cdef const uint64_t[::1] sums  # What each block's checksum was when it was written.
    cdef const uint8_t* start      # The first byte of `data`.
    cdef uint8_t* verified         # For each block, whether it has been checked since the file last changed.
    cdef int descriptor            # Of the file, to see whether it changes.
    cdef int64_t size, modified    # Of the file at the last look. The time is in nanoseconds, and -1 after a SIGBUS.
    cdef bint all_verified         # Whether every block is.
    cdef readonly str name         # Of the file, for messages.

    cdef bint verify_blocks(self, Py_ssize_t first, Py_ssize_t last) noexcept nogil
    cpdef check_file(self)

    cdef inline bint intact(self, const void* address, Py_ssize_t size) noexcept nogil:
        """Whether these bytes, at least one and all inside the data, are as they were written."""
        cdef Py_ssize_t at = <const uint8_t*>address - self.start
        cdef Py_ssize_t first = at >> BLOCK_BITS, last = (at + size - 1) >> BLOCK_BITS
        return (first == last and self.verified[first]) or self.verify_blocks(first, last)
