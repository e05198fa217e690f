"""Candidate augmenting paths of one length, and a pairing heap of them by rank."""

from libc.stdint cimport uint64_t

from lca.algorithms.local.visits cimport Visit
from lca.algorithms.matching.greedy_oracle cimport MAX_PHASES
from lca.kernel.ranks cimport mix


cdef struct Path:
    Path* child    # The first of the heaps below it.
    Path* sibling  # The next heap below its parent.
    uint64_t rank
    # From the end that has the smaller key. Only as many as the path has are allocated.
    Visit* visits[2 * MAX_PHASES]


cdef inline size_t path_size(int length) noexcept nogil:
    return sizeof(Path) - (2 * MAX_PHASES - length) * sizeof(Visit*)


cdef inline void fill_path(Path* path, Visit** visits, int length, uint64_t stream) noexcept nogil:
    cdef bint forward = visits[0].key <= visits[length - 1].key
    cdef int i
    path.child, path.sibling, path.rank = NULL, NULL, stream
    for i in range(length):
        path.visits[i] = visits[i if forward else length - 1 - i]
        path.rank = mix(path.rank ^ path.visits[i].key)


cdef inline bint path_before(Path* a, Path* b, int length) noexcept nogil:
    cdef int i
    if a.rank != b.rank:
        return a.rank < b.rank
    for i in range(length):
        if a.visits[i] != b.visits[i]:
            return a.visits[i].key < b.visits[i].key
    return False


cdef inline Path* meld(Path* a, Path* b, int length) noexcept nogil:
    """Joins two heaps, either of which may be empty."""
    if a == NULL or b == NULL:
        return b if a == NULL else a
    if path_before(b, a, length):
        a, b = b, a
    b.sibling, a.child = a.child, b
    return a


cdef inline Path* without_lowest(Path* heap, int length) noexcept nogil:
    cdef Path* rest = heap.child
    cdef Path* pairs = NULL
    cdef Path* pair
    cdef Path* second
    while rest != NULL:
        pair, second = rest, rest.sibling
        rest = NULL if second == NULL else second.sibling
        pair = meld(pair, second, length)
        pair.sibling, pairs = pairs, pair
    while pairs != NULL:
        pair, pairs = pairs, pairs.sibling
        rest = meld(rest, pair, length)
    return rest
