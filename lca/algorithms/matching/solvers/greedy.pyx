"""The greedy matching: take the edges in rank order, and keep each one whose ends are both free.

The edges are dealt into narrow bands of rank. Within a band, the order matters only for those that share a free vertex,
so few edges are ever sorted.
"""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from lca.kernel.ranks cimport EDGE_TAG, edge_rank, stream
from lca.kernel.deadline cimport DeadlineTimer
from lca.graphs.rows cimport NOBODY, Rows, degree, rows_of
from lca.kernel.pairs cimport first_of, pair, second_of
from lca.kernel.sorting cimport Sorter

cdef enum:
    # A band is the top byte of a rank.
    BANDS = 256
    BAND_SHIFT = 56

cdef enum:
    FREE = 0
    WANTED = 1
    CONTESTED = 2
    MATCHED = 3


cdef tuple band_edges(Rows rows, uint64_t ranks, DeadlineTimer timer):
    """The edges, grouped into bands of rising rank, and where each band ends."""
    cdef uint8_t[::1] band_of = np.empty(rows.edges, np.uint8)
    cdef uint64_t[::1] edges = np.empty(rows.edges, np.uint64)
    cdef int64_t[::1] places = np.zeros(BANDS + 1, np.int64)
    cdef int64_t u, i, band, edge = 0
    with nogil:
        for u in range(rows.vertices):
            timer.spend(1 + degree(&rows, u))
            i = rows.offsets[u + 1] - 1
            while i >= rows.offsets[u] and rows.neighbors[i] > u:
                band = edge_rank(ranks, rows.keys[u], rows.keys[rows.neighbors[i]]) >> BAND_SHIFT
                band_of[edge] = band
                places[band + 1] += 1
                i, edge = i - 1, edge + 1
        for band in range(BANDS):
            places[band + 1] += places[band]
        edge = 0
        for u in range(rows.vertices):
            timer.spend(1 + degree(&rows, u))
            i = rows.offsets[u + 1] - 1
            while i >= rows.offsets[u] and rows.neighbors[i] > u:
                band = band_of[edge]
                edges[places[band]] = pair(u, rows.neighbors[i])
                places[band] += 1
                i, edge = i - 1, edge + 1
    return edges, places[:BANDS]


@cython.final
cdef class Greedy:
    """Between bands, each vertex's `state` is `FREE` or `MATCHED`."""

    cdef const uint64_t* keys
    cdef uint64_t ranks
    cdef uint8_t[::1] state
    cdef uint32_t[::1] partner
    cdef Sorter rivals

    def __init__(self, const uint64_t[::1] keys, ranks, partner, Sorter rivals):
        self.keys, self.ranks, self.partner, self.rivals = &keys[0], ranks, partner, rivals
        self.state = np.zeros(len(partner), np.uint8)

    cdef int take_band(self, uint64_t* edges, int64_t count) except -1 nogil:
        cdef int64_t i, rivals = 0
        cdef uint32_t u, v
        count = self.claim_ends(edges, count)
        for i in range(count):
            u, v = first_of(edges[i]), second_of(edges[i])
            if self.state[u] == self.state[v] == WANTED:
                self.match(u, v)
            else:
                self.state[u] = self.state[v] = FREE
                self.rivals.items[rivals].value = edges[i]
                rivals += 1
        self.rivals.sort_edges(0, rivals, self.keys, self.ranks)
        for i in range(rivals):
            u, v = first_of(self.rivals.items[i].value), second_of(self.rivals.items[i].value)
            if self.state[u] | self.state[v] == FREE:
                self.match(u, v)
        return 0

    cdef int64_t claim_ends(self, uint64_t* edges, int64_t count) noexcept nogil:
        """Move the edges that have two free ends to the front, and mark those ends. Returns how many there are."""
        cdef uint8_t* state = &self.state[0]
        cdef int64_t i, kept = 0
        cdef uint64_t edge
        for i in range(count):
            edges[kept] = edge = edges[i]
            kept += state[first_of(edge)] | state[second_of(edge)] == FREE
        for i in range(kept):
            edge = edges[i]
            state[first_of(edge)] = CONTESTED if state[first_of(edge)] else WANTED
            state[second_of(edge)] = CONTESTED if state[second_of(edge)] else WANTED
        return kept

    cdef inline void match(self, uint32_t u, uint32_t v) noexcept nogil:
        self.state[u] = self.state[v] = MATCHED
        self.partner[u], self.partner[v] = v, u


def greedy_partners(adjacency, uint64_t seed, deadline):
    cdef DeadlineTimer timer = DeadlineTimer(deadline)
    cdef uint64_t ranks = stream(seed, EDGE_TAG)
    cdef uint64_t[::1] edges
    cdef int64_t[::1] ends
    edges, ends = band_edges(rows_of(adjacency), ranks, timer)
    partner = np.full(adjacency.vertices, NOBODY, np.uint32)
    cdef Greedy greedy = Greedy(adjacency.keys, ranks, partner, Sorter(np.diff(ends, prepend=0).max(), timer))
    cdef int64_t band, start = 0
    with nogil:
        for band in range(BANDS):
            timer.spend(ends[band] - start)
            greedy.take_band(&edges[start], ends[band] - start)
            start = ends[band]
    return partner
