"""Two vertex numbers in one word."""

from libc.stdint cimport uint32_t, uint64_t


cdef inline uint64_t pair(uint32_t first, uint32_t second) noexcept nogil:
    return <uint64_t>first << 32 | second


cdef inline uint32_t first_of(uint64_t both) noexcept nogil:
    return both >> 32


cdef inline uint32_t second_of(uint64_t both) noexcept nogil:
    return <uint32_t>both
