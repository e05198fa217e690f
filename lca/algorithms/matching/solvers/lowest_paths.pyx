"""The lowest-ranked of any number of paths, in bounded memory.

Paths are collected until the memory is full. They are then sorted, and the later half is dropped. From then on a path
is kept only if it comes before the last one that stayed. So what is held is always a prefix, in rank order, of all the
paths that were offered.
"""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from lca.kernel.sorting cimport Item, Sorter


@cython.final
cdef class LowestPaths:
    def __init__(self, const uint64_t[::1] keys, int64_t length, int64_t memory, timer):
        self.keys, self.length = &keys[0], length
        self.capacity = max(2, memory // <int64_t>(length * sizeof(uint32_t) + 2 * sizeof(Item)))
        self.vertices = np.empty(self.capacity * length, np.uint32)
        self.sorter = Sorter(self.capacity, timer)

    cdef uint32_t* path(self, int64_t place) noexcept nogil:
        return &self.vertices[self.sorter.items[place].value * self.length]

    cdef int offer(self, uint64_t rank, const uint32_t* start, int step) except -1 nogil:
        """Consider the path `start[0], start[step], ...`."""
        cdef int64_t i
        if not self.overflowed:
            self.sorter.items[self.count].value = self.count
        elif not self.is_low_enough(rank, start, step):
            return 0
        # After an overflow, the item at this place still names the memory of a path that was dropped.
        self.sorter.items[self.count].order = rank
        for i in range(self.length):
            self.path(self.count)[i] = start[i * step]
        self.count += 1
        if self.count == self.capacity:
            self.sort()
            self.count, self.overflowed = self.capacity // 2, True
        return 0

    cdef bint is_low_enough(self, uint64_t rank, const uint32_t* start, int step) noexcept nogil:
        """Whether this path comes before the last one that was kept at the latest overflow."""
        cdef int64_t i, last = self.capacity // 2 - 1
        if rank != self.sorter.items[last].order:
            return rank < self.sorter.items[last].order
        for i in range(self.length):
            if start[i * step] != self.path(last)[i]:
                return self.keys[start[i * step]] < self.keys[self.path(last)[i]]
        return False

    cdef int sort(self) except -1 nogil:
        """Order the paths by rank, and those of equal rank by their keys."""
        cdef Item* items = self.sorter.items
        cdef int64_t start = 0, end, position, i
        cdef uint64_t rank
        self.sorter.sort(0, self.count)
        while start < self.count:
            rank, end = items[start].order, self.sorter.end_of_tie(start, self.count)
            if end - start > 1:
                for position in reversed(range(self.length)):
                    for i in range(start, end):
                        items[i].order = self.keys[self.path(i)[position]]
                    self.sorter.sort(start, end)
                for i in range(start, end):
                    items[i].order = rank
            start = end
        return 0
