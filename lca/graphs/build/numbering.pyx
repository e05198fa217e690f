"""Numbers labels in the order that they are first seen, so that a load keeps each label once."""

import secrets

import numpy as np

from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcmp, memcpy

from lca.kernel.memory cimport prefetch
from lca.kernel.ranks cimport mix

cdef enum:
    # How many labels ahead a slot is fetched from memory.
    AHEAD = 24

cdef packed struct Slot:
    uint64_t key
    uint32_t number_plus_one  # So that a table of zeros is empty.


cdef class Numbering:
    """An open-addressed table. Its hash has a random salt, so no file can be made to crowd it."""

    cdef readonly int64_t size  # How many labels have a number.
    cdef uint64_t salt, mask
    cdef Slot* slots
    cdef uint8_t[::1] memory  # Owns the slots.

    def __cinit__(self):
        self.salt = secrets.randbits(64)
        self.memory = np.zeros(sizeof(Slot), np.uint8)
        self.slots = <Slot*>&self.memory[0]

    cdef inline uint64_t home(self, uint64_t key) noexcept nogil:
        return mix(key ^ self.salt) & self.mask

    cdef reserve(self, int64_t more):
        cdef uint64_t i, at, old_count = self.mask + 1, count = old_count
        while 10 * <uint64_t>(self.size + more) >= 7 * count:
            count *= 2
        if count == old_count:
            return
        cdef uint8_t[::1] old_memory = self.memory
        cdef Slot* old = <Slot*>&old_memory[0]
        self.memory = np.zeros(count * sizeof(Slot), np.uint8)
        self.slots, self.mask = <Slot*>&self.memory[0], count - 1
        with nogil:
            for i in range(old_count):
                if old[i].number_plus_one:
                    at = self.home(old[i].key)
                    while self.slots[at].number_plus_one:
                        at = (at + 1) & self.mask
                    self.slots[at] = old[i]


cdef class IntegerNumbering(Numbering):
    def number(self, const int64_t[::1] labels):
        cdef int64_t i, count = len(labels)
        cdef uint32_t[::1] numbers = (result := np.empty(count, np.uint32))
        cdef uint64_t at
        self.reserve(count)
        with nogil:
            for i in range(count):
                if i + AHEAD < count:
                    prefetch(&self.slots[self.home(labels[i + AHEAD])])
                at = self.home(labels[i])
                while self.slots[at].number_plus_one and self.slots[at].key != <uint64_t>labels[i]:
                    at = (at + 1) & self.mask
                if not self.slots[at].number_plus_one:
                    self.size += 1
                    self.slots[at] = Slot(labels[i], self.size)
                numbers[i] = self.slots[at].number_plus_one - 1
        return result

    def labels(self):
        cdef int64_t[::1] labels = (result := np.empty(self.size, np.int64))
        cdef uint64_t at
        with nogil:
            for at in range(self.mask + 1):
                if self.slots[at].number_plus_one:
                    labels[self.slots[at].number_plus_one - 1] = <int64_t>self.slots[at].key
        return result


cdef class TextNumbering(Numbering):
    cdef int64_t[::1] offsets
    cdef uint8_t[::1] text

    def __cinit__(self):
        self.offsets = np.zeros(1, np.int64)
        self.text = np.zeros(1, np.uint8)

    def number(self, const int64_t[::1] offsets, const uint8_t[::1] text):
        cdef int64_t i, count = len(offsets) - 1
        cdef uint32_t[::1] numbers = (result := np.empty(count, np.uint32))
        cdef uint64_t[::1] keys = np.empty(count, np.uint64)
        self.reserve(count)
        self.offsets = _with_room(self.offsets, self.size + 1, count)
        self.text = _with_room(self.text, self.offsets[self.size], offsets[count] - offsets[0])
        with nogil:
            for i in range(count):
                keys[i] = self.hash(&text[offsets[i]], offsets[i + 1] - offsets[i])
            for i in range(count):
                if i + AHEAD < count:
                    self.prefetch_lookups(&keys[i])
                numbers[i] = self.find_or_add(keys[i], &text[offsets[i]], offsets[i + 1] - offsets[i])
        return result

    def labels(self):
        return np.asarray(self.offsets)[:self.size + 1], np.asarray(self.text)[:self.offsets[self.size]]

    cdef inline uint64_t hash(self, const uint8_t* label, int64_t length) noexcept nogil:
        cdef uint64_t word = 0, state = mix(self.salt + length)
        cdef int64_t i
        while length >= 8:
            memcpy(&word, label, 8)
            state, label, length = mix(state ^ word), label + 8, length - 8
        word = 0
        for i in range(length):
            word = word << 8 | label[i]
        return state ^ word

    cdef inline void prefetch_lookups(self, const uint64_t* keys) noexcept nogil:
        """A lookup reads a slot, then an offset, then the text: start each read some labels before it is needed."""
        prefetch(&self.slots[self.home(keys[AHEAD])])
        prefetch(&self.offsets[self.slots[self.home(keys[2 * AHEAD // 3])].number_plus_one])
        prefetch(&self.text[self.offsets[self.slots[self.home(keys[AHEAD // 3])].number_plus_one]] - 1)

    cdef inline uint32_t find_or_add(self, uint64_t key, const uint8_t* label, int64_t length) noexcept nogil:
        cdef uint64_t at = self.home(key)
        cdef uint32_t number
        cdef int64_t start
        while self.slots[at].number_plus_one:
            if self.slots[at].key == key:
                number = self.slots[at].number_plus_one - 1
                start = self.offsets[number]
                if self.offsets[number + 1] - start == length and not memcmp(&self.text[start], label, length):
                    return number
            at = (at + 1) & self.mask
        start = self.offsets[self.size]
        memcpy(&self.text[start], label, length)
        self.size += 1
        self.offsets[self.size] = start + length
        self.slots[at] = Slot(key, self.size)
        return self.size - 1


def _with_room(view, used, more):
    array = np.asarray(view)
    if used + more <= len(array):
        return array
    larger = np.empty(2 * used + more, array.dtype)
    larger[:used] = array[:used]
    return larger
