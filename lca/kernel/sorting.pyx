"""A stable radix sort that, unlike NumPy's sorts, stops at a deadline."""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy, memset

from lca.kernel.ranks cimport edge_rank
from lca.kernel.deadline cimport DeadlineTimer
from lca.kernel.pairs cimport first_of, second_of

cdef enum:
    FEW = 24
    BUCKETS = 256


cdef void insertion_sort(Item* items, int64_t count) noexcept nogil:
    cdef int64_t i, j
    cdef Item item
    for i in range(1, count):
        item, j = items[i], i
        while j and items[j - 1].order > item.order:
            items[j] = items[j - 1]
            j -= 1
        items[j] = item


@cython.final
cdef class Sorter:
    """Room for `capacity` items. The caller fills `items` and sorts any stretch of them."""

    def __init__(self, int64_t capacity, DeadlineTimer timer not None):
        cdef uint64_t[::1] words = np.empty(4 * capacity + 1, np.uint64)
        self.memory, self.timer = words, timer
        self.items = <Item*>&words[0]
        self.spare = self.items + capacity

    cdef int sort(self, int64_t start, int64_t end) except -1 nogil:
        """Each level of the recursion settles a byte of `order`, so there are at most eight."""
        cdef Item* items = self.items
        cdef int64_t places[BUCKETS + 1]
        cdef uint64_t low, high
        cdef int64_t i, bucket
        cdef int shift = 0
        if end - start <= FEW:
            insertion_sort(items + start, end - start)
            return 0
        low = high = items[start].order
        for i in range(start, end):
            low, high = min(low, items[i].order), max(high, items[i].order)
        if low == high:
            return 0
        while (high - low) >> shift >= BUCKETS:
            shift += 1

        memset(places, 0, sizeof(places))
        places[0] = start
        for i in range(start, end):
            places[((items[i].order - low) >> shift) + 1] += 1
        for bucket in range(BUCKETS):
            places[bucket + 1] += places[bucket]
        for i in range(start, end):
            self.timer.spend(1)
            bucket = (items[i].order - low) >> shift
            self.spare[places[bucket]] = items[i]
            places[bucket] += 1
        memcpy(items + start, self.spare + start, (end - start) * sizeof(Item))
        for bucket in range(BUCKETS):
            if places[bucket] - start > 1:
                self.sort(start, places[bucket])
            start = places[bucket]
        return 0

    cdef int sort_edges(self, int64_t start, int64_t end, const uint64_t* keys, uint64_t ranks) except -1 nogil:
        """Put items whose values are pairs of vertices in the order of the stream `ranks`. Overwrites `order`."""
        cdef Item* items = self.items
        cdef int64_t i, tie_end
        for i in range(start, end):
            self.timer.spend(1)
            items[i].order = edge_rank(ranks, keys[first_of(items[i].value)], keys[second_of(items[i].value)])
        self.sort(start, end)
        while start < end:
            tie_end = self.end_of_tie(start, end)
            if tie_end - start > 1:
                # A rank and the smaller key fix the larger key, so the smaller key settles every tie.
                for i in range(start, tie_end):
                    items[i].order = min(keys[first_of(items[i].value)], keys[second_of(items[i].value)])
                self.sort(start, tie_end)
            start = tie_end
        return 0

    cdef int64_t end_of_tie(self, int64_t start, int64_t end) noexcept nogil:
        """The first place after `start` whose item has another `order`."""
        cdef int64_t i = start + 1
        while i < end and self.items[i].order == self.items[start].order:
            i += 1
        return i
