"""Prim's forest. Each tree starts at its first vertex; ties go to the first tree end, then the first other end."""

import numpy as np

from lca.algorithms.solved import Forest

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from lca.kernel.deadline cimport DeadlineTimer
from lca.graphs.rows cimport NOBODY, Rows, degree, rows_of
from lca.kernel.pairs cimport first_of, pair, second_of


cdef struct Offer:
    # An edge out of the tree, with the tree's end first.
    double weight
    uint64_t ends


cdef inline bint better(Offer a, Offer b) noexcept nogil:
    return a.weight < b.weight or (a.weight == b.weight and a.ends < b.ends)


@cython.final
cdef class Offers:
    """A binary heap with the best offer to each vertex beside the tree."""

    cdef Offer[::1] heap
    cdef uint32_t[::1] place
    cdef int64_t count

    def __init__(self, int64_t vertices):
        self.heap = np.empty(vertices, [("weight", np.float64), ("ends", np.uint64)])
        self.place = np.full(vertices, NOBODY, np.uint32)

    cdef inline void put(self, int64_t at, Offer offer) noexcept nogil:
        self.heap[at], self.place[second_of(offer.ends)] = offer, at

    cdef void add(self, Offer offer) noexcept nogil:
        cdef int64_t at = self.place[second_of(offer.ends)]
        if at == NOBODY:
            at = self.count
            self.count += 1
        elif not better(offer, self.heap[at]):
            return
        while at and better(offer, self.heap[(at - 1) // 2]):
            self.put(at, self.heap[(at - 1) // 2])
            at = (at - 1) // 2
        self.put(at, offer)

    cdef uint64_t take_best(self) noexcept nogil:
        cdef uint64_t best = self.heap[0].ends
        cdef int64_t at = 0, child = 1
        self.count -= 1
        cdef Offer moving = self.heap[self.count]
        while child < self.count:
            child += child + 1 < self.count and better(self.heap[child + 1], self.heap[child])
            if not better(self.heap[child], moving):
                break
            self.put(at, self.heap[child])
            at, child = child, 2 * child + 1
        self.put(at, moving)
        return best


def prim_forest(adjacency, deadline):
    cdef DeadlineTimer timer = DeadlineTimer(deadline)
    cdef Rows rows = rows_of(adjacency)
    cdef const double[::1] weights = adjacency.weights
    cdef Offers offers = Offers(rows.vertices)
    cdef uint8_t[::1] spanned = np.zeros(rows.vertices, np.uint8)
    cdef uint64_t[::1] pairs = (kept := np.empty(rows.vertices, np.uint64))
    cdef int64_t start, i, count = 0
    cdef uint64_t ends
    cdef uint32_t v
    with nogil:
        for start in range(rows.vertices):
            v = start
            while not spanned[v]:
                timer.spend(1 + degree(&rows, v))
                spanned[v] = True
                for i in range(rows.offsets[v], rows.offsets[v + 1]):
                    if not spanned[rows.neighbors[i]]:
                        offers.add(Offer(weights[i] if weights.shape[0] else 1, pair(v, rows.neighbors[i])))
                if offers.count:
                    ends = offers.take_best()
                    v = second_of(ends)
                    pairs[count] = min(ends, pair(v, first_of(ends)))
                    count += 1
    return Forest(np.sort(kept[:count]))
