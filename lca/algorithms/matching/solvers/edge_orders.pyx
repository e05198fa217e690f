"""The orders in which a greedy solver takes edges: by a priority, lowest first, and then by rank.

An order also cuts itself into bands. Every edge of a band comes before every edge of the next, and no band should hold
a large share of the edges, however the priorities are spread or tied.
"""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t, uint64_t

from lca.algorithms.sortable cimport sortable_weight
from lca.graphs.rows cimport entry_of, rows_of
from lca.kernel.deadline cimport DeadlineTimer
from lca.kernel.pairs cimport first_of, second_of
from lca.kernel.ranks cimport EDGE_TAG, edge_rank, stream
from lca.kernel.sorting cimport Sorter

cdef enum:
    RANDOM_BAND_BITS = 8  # The top bits of a rank that give the band, in the random order.
    DEGREE_BAND_BITS = 6  # The same, among the edges with one sum of classes.
    LARGEST_CLASS = 32
    QUANTILES = 256       # A power of two, for the binary search.
    SAMPLED_WEIGHTS = 4096


cdef class EdgeOrder:
    """The random order: all edges have one priority."""

    def __init__(self, adjacency, uint64_t seed):
        self.adjacency, self.rows, self.edge_stream = adjacency, rows_of(adjacency), stream(seed, EDGE_TAG)
        self.bands = 1 << RANDOM_BAND_BITS

    cdef void find_bands(self, const Edge* edges, int64_t count, uint16_t* bands) noexcept nogil:
        cdef int64_t i
        for i in range(count):
            bands[i] = rank_of(self, &edges[i]) >> (64 - RANDOM_BAND_BITS)

    cdef uint64_t priority(self, uint32_t u, uint32_t v) noexcept nogil:
        return 0

    cdef int sort(self, Sorter edges, int64_t count) except -1 nogil:
        """Put the first `count` items, whose values are edges, in this order."""
        cdef int64_t i, end, start = 0
        for i in range(count):
            edges.timer.spend(1)
            edges.items[i].order = self.priority(first_of(edges.items[i].value), second_of(edges.items[i].value))
        edges.sort(0, count)
        while start < count:
            end = edges.end_of_tie(start, count)
            if end - start > 1:
                edges.sort_edges(start, end, self.rows.keys, self.edge_stream)
            start = end
        return 0

    def sorted(self, const uint64_t[::1] pairs, deadline):
        cdef Sorter edges = Sorter(pairs.shape[0], DeadlineTimer(deadline))
        cdef uint64_t[::1] in_order = np.empty(pairs.shape[0], np.uint64)
        cdef int64_t i
        with nogil:
            for i in range(pairs.shape[0]):
                edges.items[i].value = pairs[i]
            self.sort(edges, pairs.shape[0])
            for i in range(pairs.shape[0]):
                in_order[i] = edges.items[i].value
        return np.asarray(in_order)


cdef inline uint64_t rank_of(EdgeOrder order, const Edge* edge) noexcept nogil:
    return edge_rank(order.edge_stream, order.rows.keys[edge.u], order.rows.keys[edge.v])


@cython.final
cdef class DegreeOrder(EdgeOrder):
    """The priority is the sum of the ends' classes. Each sum has bands of its own, cut by rank."""

    cdef const uint8_t[::1] classes  # For each vertex, the bit length of its degree.

    def __init__(self, adjacency, seed):
        super().__init__(adjacency, seed)
        self.classes = np.frexp(adjacency.degrees())[1].astype(np.uint8)
        self.bands = (2 * LARGEST_CLASS + 1) << DEGREE_BAND_BITS

    cdef void find_bands(self, const Edge* edges, int64_t count, uint16_t* bands) noexcept nogil:
        cdef int64_t i
        for i in range(count):
            bands[i] = (
                self.priority(edges[i].u, edges[i].v) << DEGREE_BAND_BITS
                | rank_of(self, &edges[i]) >> (64 - DEGREE_BAND_BITS)
            )

    cdef uint64_t priority(self, uint32_t u, uint32_t v) noexcept nogil:
        return self.classes[u] + self.classes[v]


@cython.final
cdef class WeightOrder(EdgeOrder):
    """The priority is the cost: the weight, negated where high weights are preferred.

    Quantiles of a sample of the costs end the bands. A cost that is several quantiles has as many bands, cut by rank.
    """

    cdef const double[::1] weights    # Beside the rows' entries.
    cdef double sign                  # Turns a weight into a cost.
    cdef const double[::1] quantiles  # Rising. The last is infinite.
    cdef const int64_t[::1] repeats   # For each quantile, how many of them are equal to it.

    def __init__(self, adjacency, seed, bint prefer_high):
        super().__init__(adjacency, seed)
        self.weights, self.sign = adjacency.weights, -1 if prefer_high else 1
        step = 1 + len(adjacency.weights) // SAMPLED_WEIGHTS
        costs = np.sort(self.sign * adjacency.weights[::step])
        quantiles = np.append(costs[np.arange(1, QUANTILES) * len(costs) // QUANTILES], np.inf)
        self.quantiles = quantiles
        self.repeats = quantiles.searchsorted(quantiles, "right") - quantiles.searchsorted(quantiles)
        self.bands = 2 * QUANTILES

    cdef void find_bands(self, const Edge* edges, int64_t count, uint16_t* bands) noexcept nogil:
        """Band 2q has the costs between the quantiles q - 1 and q, and band 2q + 1 those equal to quantile q."""
        cdef int64_t i, q
        cdef double cost
        for i in range(count):
            cost = self.sign * self.weights[edges[i].entry]
            q = self.quantiles_below(cost)
            if cost == self.quantiles[q]:
                q += (rank_of(self, &edges[i]) >> 32) * self.repeats[q] >> 32
                bands[i] = 2 * q + 1
            else:
                bands[i] = 2 * q

    cdef inline int64_t quantiles_below(self, double cost) noexcept nogil:
        cdef int64_t below = 0, step = QUANTILES // 2
        while step:
            below += step * (self.quantiles[below + step - 1] < cost)
            step >>= 1
        return below

    cdef uint64_t priority(self, uint32_t u, uint32_t v) noexcept nogil:
        return sortable_weight(self.sign * self.weights[entry_of(&self.rows, u, v)])


def weight_order(adjacency, seed, prefer_high):
    return WeightOrder(adjacency, seed, prefer_high) if len(adjacency.weights) else EdgeOrder(adjacency, seed)
