"""The greedy matching: take the edges in rank order, and keep each one whose ends are both free.

Varma and Yoshida, "Average Sensitivity of Graph Algorithms", section 6.2. The ranks are those of the greedy oracle, so
the two give the same matching.

Sorting all edges would cost most of the time. So `band_edges` deals them into narrow bands of rank, and `take_band`
takes one band at a time. It drops the edges that have a matched end, and matches those that share no end with another
of the band. Only the few that are left, the contested ones, are sorted.
"""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from lca.graphs.rows cimport NOBODY, Rows, degree, rows_of
from lca.kernel.deadline cimport DeadlineTimer
from lca.kernel.pairs cimport first_of, pair, second_of
from lca.kernel.ranks cimport EDGE_TAG, edge_rank, stream
from lca.kernel.sorting cimport Sorter

cdef enum:
    # A band is the top byte of a rank.
    BANDS = 256
    BAND_SHIFT = 56

cdef enum:
    FREE = 0       # Not matched.
    WANTED = 1     # Free, and an end of one edge of the band that could be matched.
    CONTESTED = 2  # Free, and an end of several such edges.
    MATCHED = 3    # For good.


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
cdef class GreedyMatcher:
    cdef const uint64_t* keys   # For each vertex.
    cdef uint64_t edge_stream   # The randomness from which the edges' ranks are hashed.
    cdef uint8_t[::1] state     # For each vertex. Between bands it is FREE or MATCHED.
    cdef uint32_t[::1] partner  # For each vertex, or NOBODY.
    cdef Sorter contested       # The edges of the current band that have a CONTESTED end.

    def __init__(self, const uint64_t[::1] keys, ranks, partner, Sorter contested):
        self.keys, self.edge_stream, self.partner, self.contested = &keys[0], ranks, partner, contested
        self.state = np.zeros(len(partner), np.uint8)

    cdef int take_band(self, uint64_t* edges, int64_t count) except -1 nogil:
        cdef int64_t i, contested = 0
        cdef uint32_t u, v
        count = self.claim_ends(edges, count)
        for i in range(count):
            u, v = first_of(edges[i]), second_of(edges[i])
            if self.state[u] == self.state[v] == WANTED:
                self.match(u, v)
            else:
                self.state[u] = self.state[v] = FREE
                self.contested.items[contested].value = edges[i]
                contested += 1
        self.contested.sort_edges(0, contested, self.keys, self.edge_stream)
        for i in range(contested):
            u, v = first_of(self.contested.items[i].value), second_of(self.contested.items[i].value)
            if self.state[u] == self.state[v] == FREE:
                self.match(u, v)
        return 0

    cdef int64_t claim_ends(self, uint64_t* edges, int64_t count) noexcept nogil:
        """Move the edges that have two free ends to the front, and mark those ends. Returns how many there are."""
        cdef uint8_t* state = &self.state[0]
        cdef int64_t i, kept = 0
        cdef uint64_t edge
        # This loop sees every edge of the graph. It has no branch, since one here could not be predicted.
        for i in range(count):
            edge = edges[i]
            edges[kept] = edge
            kept += (state[first_of(edge)] | state[second_of(edge)]) == FREE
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
    largest_band = np.diff(ends, prepend=0).max()
    cdef GreedyMatcher matcher = GreedyMatcher(adjacency.keys, ranks, partner, Sorter(largest_band, timer))
    cdef int64_t band, start = 0
    with nogil:
        for band in range(BANDS):
            timer.spend(ends[band] - start)
            matcher.take_band(&edges[start], ends[band] - start)
            start = ends[band]
    return partner
