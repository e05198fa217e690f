"""Binary heaps, lowest key first, of a vertex's arcs, of a search's next steps, and of an auction's offers."""

from libc.stdint cimport int64_t, uint32_t

from lca.algorithms.matching.assignment.costs cimport Cost, less


cdef packed struct Arc:
    # An edge, seen from the end that may use it next: a bidder to take it, or an item to give it up.
    Cost key         # Its cost less the head's potential, when last looked at. The true value is no lower.
    int64_t units    # The edge's weight, as in `Problem`.
    uint32_t hashed  # The top half of the edge's rank.
    uint32_t head    # The other end.


cdef packed struct Step:
    # The cheapest arc that a search has not yet tried from one vertex.
    Cost key       # The distance at which it reaches its head.
    int64_t visit  # The search's visit to the vertex.


cdef packed struct Offer:
    double key       # How much is offered.
    int64_t entry    # The edge, in the bidder's row.
    uint32_t bidder


ctypedef fused Keyed:
    Arc
    Step
    Offer


cdef inline bint lower(Keyed* a, Keyed* b) noexcept nogil:
    if Keyed is Offer:
        return a.key < b.key
    else:
        return less(a.key, b.key)


cdef inline void sift_down(Keyed* heap, int64_t count, int64_t at) noexcept nogil:
    cdef Keyed moving = heap[at]
    cdef int64_t child = 2 * at + 1
    while child < count:
        child += child + 1 < count and lower(&heap[child + 1], &heap[child])
        if not lower(&heap[child], &moving):
            break
        heap[at] = heap[child]
        at, child = child, 2 * child + 1
    heap[at] = moving


cdef inline void sift_up(Keyed* heap, int64_t at) noexcept nogil:
    cdef Keyed moving = heap[at]
    while at and lower(&moving, &heap[(at - 1) >> 1]):
        heap[at] = heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap[at] = moving


cdef inline void set_aside(Keyed* heap, int64_t count) noexcept nogil:
    """Move the lowest of `count` to the last place, and leave a heap before it."""
    heap[0], heap[count - 1] = heap[count - 1], heap[0]
    sift_down(heap, count - 1, 0)
