"""The stored hash table that finds a vertex by its key."""

import numpy as np

from libc.stdint cimport int64_t, uint32_t, uint64_t


def fill_slots(const uint64_t[::1] keys):
    """The table, and two vertices that have the same key if there are such."""
    cdef uint64_t at, size = (len(keys) + len(keys) // 2 + 2) | 1
    cdef uint32_t[::1] slots = (table := np.full(size, empty_slot(), np.uint32))
    cdef int64_t v, colliding = -1
    with nogil:
        for v in range(keys.shape[0]):
            at = home_slot(keys[v], size)
            while slots[at] != empty_slot() and keys[slots[at]] != keys[v]:
                at = at + 1 if at + 1 < size else 0
            if slots[at] != empty_slot():
                colliding = slots[at]
                break
            slots[at] = v
    return table, (None if colliding < 0 else (colliding, v))
