from libc.stdint cimport uint32_t, uint64_t

from lca.kernel.ranks cimport mix


cdef inline uint64_t home_slot(uint64_t key, uint64_t slots) noexcept nogil:
    """Where the search for a key starts. It goes on to the next slot, and round the end. Part of the store's format.

    A table with an even number of slots is salted with that number. Formats 1 and 2 have only odd ones.
    """
    return (key if slots & 1 else mix(key ^ mix(slots))) % slots


cdef inline uint32_t empty_slot() noexcept nogil:
    return 0xFFFFFFFFU
