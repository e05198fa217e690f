from libc.stdint cimport uint32_t, uint64_t


cdef inline uint64_t home_slot(uint64_t key, uint64_t slots) noexcept nogil:
    """Where the search for a key starts. It goes on to the next slot, and round the end. Part of the store's format."""
    return key % slots


cdef inline uint32_t empty_slot() noexcept nogil:
    return 0xFFFFFFFFU
