from libc.stdint cimport uint64_t
from libc.string cimport memcpy


cdef inline uint64_t sortable_weight(double weight) noexcept nogil:
    """An integer that sorts as the weight does. Adding zero makes -0.0 and 0.0 one weight."""
    cdef uint64_t bits = 0
    weight += 0.0
    memcpy(&bits, &weight, sizeof(bits))
    return ~bits if bits >> 63 else bits | 1ULL << 63
