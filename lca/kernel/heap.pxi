# A binary heap, over an array that the caller owns. The item at 0 comes before all the others.
#
# Cython has no templates, so a file names its item and the item's order, and then includes this text:
#
#     ctypedef Run HeapItem
#
#     cdef inline bint heap_order(const Run* a, const Run* b) noexcept nogil:
#         return a.first < b.first
#
#     include "lca/kernel/heap.pxi"
#
# `heap_order` says whether a comes strictly before b. For several kinds of item in one file, make `HeapItem` a fused
# type. Other modules cimport these functions from a .pxd that includes them.

from libc.stdint cimport int64_t


cdef inline void sift_down(HeapItem* heap, int64_t count, int64_t at) noexcept nogil:
    """Mends a heap of `count` items after the one at this place has come to be later."""
    cdef HeapItem moving = heap[at]
    cdef int64_t child = 2 * at + 1
    while child < count:
        child += child + 1 < count and heap_order(&heap[child + 1], &heap[child])
        if not heap_order(&heap[child], &moving):
            break
        heap[at] = heap[child]
        at, child = child, 2 * child + 1
    heap[at] = moving


cdef inline void sift_up(HeapItem* heap, int64_t at) noexcept nogil:
    """Mends a heap after the item at this place was appended, or has come to be earlier."""
    cdef HeapItem moving = heap[at]
    while at and heap_order(&moving, &heap[(at - 1) >> 1]):
        heap[at] = heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap[at] = moving


cdef inline void heapify(HeapItem* items, int64_t count) noexcept nogil:
    cdef int64_t at
    for at in reversed(range(count // 2)):
        sift_down(items, count, at)


cdef inline void set_aside(HeapItem* heap, int64_t count) noexcept nogil:
    """Moves the first of `count` items to the last place, and leaves a heap before it."""
    heap[0], heap[count - 1] = heap[count - 1], heap[0]
    sift_down(heap, count - 1, 0)
