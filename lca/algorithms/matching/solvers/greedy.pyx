"""The greedy matching: take the edges in some order, and keep each one whose ends both have a free place.

Varma and Yoshida, "Average Sensitivity of Graph Algorithms", section 6.2. The orders are those of the greedy oracle, so
the two give the same matching.

Sorting all edges would cost most of the time. So `band_edges` deals them into narrow bands of the order, and
`take_band` takes one band at a time. It drops the edges that have a full end, and keeps those that share no end with
another of the band. Only the few that are left, the contested ones, are sorted.
"""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t, uint64_t

from lca.algorithms.matching.solvers.edge_orders cimport Edge, EdgeOrder
from lca.graphs.rows cimport NOBODY, Rows, degree
from lca.kernel.deadline cimport DeadlineTimer
from lca.kernel.memory cimport prefetch
from lca.kernel.pairs cimport first_of, pair, second_of
from lca.kernel.sorting cimport Sorter

cdef enum:
    BLOCK = 512  # How many edges an order is asked about at once.
    AHEAD = 8    # The edges in a cache line. The processor cannot foresee writes to so many bands.

cdef enum:
    FREE = 0       # Has a free place.
    WANTED = 1     # Free, and an end of one edge of the band that could be kept.
    CONTESTED = 2  # Free, and an end of several such edges.
    FULL = 3       # For good.


cdef object find_bands(EdgeOrder order, const uint8_t* allowed, DeadlineTimer timer):
    """The band of each allowed edge, row by row, and within a row from its largest neighbour down."""
    cdef Rows rows = order.rows
    cdef uint16_t[::1] bands = (result := np.empty(rows.edges, np.uint16))
    cdef Edge[BLOCK] block
    cdef int64_t u, i, done = 0, waiting = 0
    with nogil:
        for u in range(rows.vertices):
            timer.spend(1 + degree(&rows, u))
            i = rows.offsets[u + 1] - 1
            while i >= rows.offsets[u] and rows.neighbors[i] > u:
                block[waiting] = Edge(u, rows.neighbors[i], i)
                prefetch(&rows.keys[rows.neighbors[i]])  # For the edge's rank.
                waiting += 1 if allowed == NULL else allowed[i]
                if waiting == BLOCK:
                    order.find_bands(block, waiting, &bands[done])
                    done, waiting = done + waiting, 0
                i -= 1
        order.find_bands(block, waiting, &bands[done])
    return result[:done + waiting]


cdef tuple band_edges(EdgeOrder order, const uint8_t[::1] flags, DeadlineTimer timer):
    """The edges whose entries are flagged, or all, grouped into bands, and where each band ends."""
    cdef Rows rows = order.rows
    cdef const uint8_t* allowed = NULL
    if flags is not None:
        allowed = &flags[0]
    cdef const uint16_t[::1] band_of = find_bands(order, allowed, timer)
    cdef uint64_t[::1] edges = np.empty(band_of.shape[0], np.uint64)
    cdef int64_t[::1] cursors = np.zeros(order.bands + 1, np.int64)
    cdef int64_t u, i, band, edge = 0
    with nogil:
        for i in range(band_of.shape[0]):
            cursors[band_of[i] + 1] += 1
        for band in range(order.bands):
            cursors[band + 1] += cursors[band]
        for u in range(rows.vertices):
            timer.spend(1 + degree(&rows, u))
            i = rows.offsets[u + 1] - 1
            while i >= rows.offsets[u] and rows.neighbors[i] > u:
                if allowed == NULL or allowed[i]:
                    band = band_of[edge]
                    edges[cursors[band]] = pair(u, rows.neighbors[i])
                    prefetch(&edges[cursors[band] + AHEAD])
                    cursors[band] += 1
                    edge += 1
                i -= 1
    return edges, cursors[:order.bands]


@cython.final
cdef class GreedyMatcher:
    cdef EdgeOrder order
    cdef uint8_t[::1] state    # For each vertex. Between bands it is FREE or FULL.
    cdef uint32_t[::1] places  # For each vertex, how many are free. None if all start with one.
    cdef uint64_t[::1] edges   # In bands. The kept ones are moved to the front, over bands that are done with.
    cdef int64_t kept          # How many edges have been kept.
    cdef Sorter contested      # The edges of the current band that have a CONTESTED end.

    def __init__(self, EdgeOrder order, places, edges, Sorter contested):
        self.order, self.edges, self.contested = order, edges, contested
        self.state = np.full(order.rows.vertices, FREE, np.uint8)
        self.places = None
        if places is not None:
            self.places = places.astype(np.uint32)
            np.asarray(self.state)[places == 0] = FULL

    cdef int take_band(self, uint64_t* edges, int64_t count) except -1 nogil:
        cdef int64_t i, contested = 0
        cdef uint32_t u, v
        count = self.claim_ends(edges, count)
        for i in range(count):
            u, v = first_of(edges[i]), second_of(edges[i])
            if self.state[u] == self.state[v] == WANTED:
                self.keep(u, v)
            else:
                self.state[u] = self.state[v] = FREE
                self.contested.items[contested].value = edges[i]
                contested += 1
        self.order.sort(self.contested, contested)
        for i in range(contested):
            u, v = first_of(self.contested.items[i].value), second_of(self.contested.items[i].value)
            if self.state[u] == self.state[v] == FREE:
                self.keep(u, v)
        return 0

    cdef int64_t claim_ends(self, uint64_t* edges, int64_t count) noexcept nogil:
        """Move the edges that have two free ends to the front, and mark those ends. Returns how many there are."""
        cdef uint8_t* state = &self.state[0]
        cdef int64_t i, free = 0
        cdef uint64_t edge
        # This loop sees every edge of the graph. It has no branch, since one here could not be predicted.
        for i in range(count):
            edge = edges[i]
            edges[free] = edge
            free += (state[first_of(edge)] | state[second_of(edge)]) == FREE
        for i in range(free):
            edge = edges[i]
            state[first_of(edge)] = CONTESTED if state[first_of(edge)] else WANTED
            state[second_of(edge)] = CONTESTED if state[second_of(edge)] else WANTED
        return free

    cdef inline void keep(self, uint32_t u, uint32_t v) noexcept nogil:
        self.edges[self.kept] = pair(u, v)
        self.kept += 1
        self.take_place(u)
        self.take_place(v)

    cdef inline void take_place(self, uint32_t v) noexcept nogil:
        if self.places is None:
            self.state[v] = FULL
        else:
            self.places[v] -= 1
            self.state[v] = FREE if self.places[v] else FULL


def greedy_pairs(EdgeOrder order not None, deadline, places=None, allowed=None):
    cdef DeadlineTimer timer = DeadlineTimer(deadline)
    cdef uint64_t[::1] edges
    cdef int64_t[::1] ends
    edges, ends = band_edges(order, None if allowed is None else allowed.view(np.uint8), timer)
    largest_band = np.diff(ends, prepend=0).max()
    cdef GreedyMatcher matcher = GreedyMatcher(order, places, edges, Sorter(largest_band, timer))
    cdef int64_t band, start = 0
    with nogil:
        for band in range(order.bands):
            if ends[band] > start:
                timer.spend(ends[band] - start)
                matcher.take_band(&edges[start], ends[band] - start)
                start = ends[band]
    return np.asarray(edges)[:matcher.kept].copy()


def greedy_partners(EdgeOrder order not None, deadline):
    cdef const uint64_t[::1] pairs = greedy_pairs(order, deadline)
    cdef uint32_t[::1] partner = np.full(order.rows.vertices, NOBODY, np.uint32)
    cdef int64_t i
    with nogil:
        for i in range(pairs.shape[0]):
            partner[first_of(pairs[i])], partner[second_of(pairs[i])] = second_of(pairs[i]), first_of(pairs[i])
    return np.asarray(partner)
