"""The stored hash table that finds a vertex by its key.

Anyone can work out a label's key, and so choose labels that crowd one part of a table. Such a table is given up before
it has cost more than a few steps for each key. The next has a size, and so a salt, that their author cannot foresee.
"""

import random

import numpy as np

from libc.stdint cimport int64_t, uint32_t, uint64_t

cdef enum:
    # A table is crowded if filling it takes more steps than these allow. Random keys take one each.
    STEPS_FOR_EACH_KEY = 8
    SPARE_STEPS = 1 << 16
    # Or if it has a block of this many slots with none empty, since a search for an absent key would cross them all.
    BLOCK = 512
    # Too many for one set of keys to crowd them all.
    FEWEST_SALTS = 1 << 15


def fill_slots(const uint64_t[::1] keys):
    """The table, and two vertices that have the same key if there are such."""
    cdef int64_t plain_size = (len(keys) + len(keys) // 2 + 2) | 1
    filled = fill_unless_crowded(keys, plain_size)
    if filled is None:
        # Seeded by a cryptographic hash of all the keys, so that the same graph always gets the same table.
        draws = random.Random(bytes(keys))
        while filled is None:
            salt = draws.randrange(max(len(keys) // 4, <int64_t>FEWEST_SALTS))
            filled = fill_unless_crowded(keys, plain_size + 1 + 2 * salt)
    return filled


cdef tuple fill_unless_crowded(const uint64_t[::1] keys, uint64_t size):
    cdef uint32_t[::1] slots = (table := np.full(size, empty_slot(), np.uint32))
    cdef int64_t v, colliding = -1, steps_left = STEPS_FOR_EACH_KEY * keys.shape[0] + SPARE_STEPS
    cdef uint64_t at
    with nogil:
        for v in range(keys.shape[0]):
            at = home_slot(keys[v], size)
            while slots[at] != empty_slot() and keys[slots[at]] != keys[v]:
                at = at + 1 if at + 1 < size else 0
                steps_left -= 1
            if slots[at] != empty_slot():
                colliding = slots[at]
            if colliding >= 0 or steps_left < 0:
                break
            slots[at] = v
    if colliding >= 0:
        return table, (colliding, v)
    return None if steps_left < 0 or has_full_block(slots) else (table, None)


cdef bint has_full_block(const uint32_t[::1] slots) noexcept nogil:
    cdef int64_t block, at
    for block in range(slots.shape[0] // BLOCK):
        for at in range(block * BLOCK, (block + 1) * BLOCK):
            if slots[at] == empty_slot():
                break
        else:
            return True
    return False
