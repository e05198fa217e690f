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


cdef inline void sift_down(Entry* heap, int64_t count, int64_t at) noexcept nogil:
    cdef Entry moving = heap[at]
    cdef int64_t child = 2 * at + 1
    while child < count:
        child += child + 1 < count and before(&heap[child + 1], &heap[child])
        if not before(&heap[child], &moving):
            break
        heap[at] = heap[child]
        at, child = child, 2 * child + 1
    heap[at] = moving


cdef inline void heapify(Entry* entries, int64_t count) noexcept nogil:
    cdef int64_t at
    for at in reversed(range(count // 2)):
        sift_down(entries, count, at)


cdef inline void sort_falling(Entry* entries, int64_t count) noexcept nogil:
    """Puts the first entry last."""
    cdef int64_t last
    heapify(entries, count)
    for last in reversed(range(1, count)):
        entries[0], entries[last] = entries[last], entries[0]
        sift_down(entries, last, 0)
