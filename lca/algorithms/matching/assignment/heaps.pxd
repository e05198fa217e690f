"""Binary heaps, lowest key first, of a vertex's arcs, of a search's next steps, and of an auction's offers."""

from libc.stdint cimport int64_t, uint32_t

from lca.algorithms.matching.assignment.costs cimport Cost, less


cdef packed struct Arc:
    # An edge, seen from the end that may use it next: a bidder to take it, or an item to give it up.
    Cost key         # Its cost less the head's potential, when last looked at. The true value is no lower.
    int64_t units    # The edge's merit.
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


ctypedef fused HeapItem:
    Arc
    Step
    Offer


cdef inline bint heap_order(const HeapItem* a, const HeapItem* b) noexcept nogil:
    if HeapItem is Offer:
        return a.key < b.key
    else:
        return less(a.key, b.key)


include "lca/kernel/heap.pxi"
