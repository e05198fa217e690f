"""The entries of a row, and a binary heap of them in the order of a ranking."""

from libc.stdint cimport int64_t, uint64_t

ctypedef uint64_t vertex_t


cdef struct Entry:
    # One neighbour. A graph oracle fills in the first two fields, and a ranking the others.
    vertex_t vertex
    uint64_t key
    uint64_t rank  # Hashed. Among equal scores, the lower comes first.
    double score   # The higher comes first. It is 0 in a random order.


cdef inline bint before(const Entry* a, const Entry* b) noexcept nogil:
    """The order of two entries of one row."""
    if a.score != b.score:
        return a.score > b.score
    return a.rank < b.rank or (a.rank == b.rank and a.key < b.key)


ctypedef Entry HeapItem


cdef inline bint heap_order(const Entry* a, const Entry* b) noexcept nogil:
    return before(a, b)


include "lca/kernel/heap.pxi"


cdef inline void sort_falling(Entry* entries, int64_t count) noexcept nogil:
    """Puts the first entry last."""
    cdef int64_t last
    heapify(entries, count)
    for last in reversed(range(1, count)):
        set_aside(entries, last + 1)
