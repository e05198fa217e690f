"""Guesses the items' prices, so that the exact searches start close to their end. Any guess gives the same answer.

Bertsekas, "Auction Algorithms for Network Flow Problems", with scaling and reverse auctions. A bidder takes its most
valuable edges, and for each offers all but `margin` less than its next best edge would leave it. A full item keeps the
highest offers, and its price is the lowest of them. Then the sides change roles, and items that have a price but are
not full bid for bidders, which brings their prices down. Each round starts from the last one's prices, with a smaller
margin.

Where the items are few and large, each bid of theirs would read a long row for one place. Then a round goes one way:
the prices first fall by more than the last round can have overshot, and only the bidders bid.

A vertex's `dual` is its profit while it bids, and its price while it is bid for. It is below 0 only for a vertex that
has a minimum to meet: see `floor`.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint8_t, uint32_t

from lca.algorithms.matching.assignment.heaps cimport Offer, set_aside, sift_down, sift_up
from lca.graphs.rows cimport Rows, degree, entry_of, rows_of
from lca.kernel.deadline cimport DeadlineTimer
from lca.kernel.memory cimport prefetch

cdef enum:
    AHEAD = 4  # How many bids a read from memory takes to arrive.
    MARGIN_DIVISOR = 8
    # The last few bidders can outbid each other for long, and are left to the exact searches. So a side stops when
    # fewer than one in so many vertices wait, or when it has read each entry so many times.
    FEW_WAITING = 4096
    MOST_READS = 4
    MOST_READS_ONE_WAY = 16
    # How many margins the prices fall before a round that goes one way. That is twice the margin of the round before.
    FALL = 2 * MARGIN_DIVISOR

# The rounds end when one changes under this share of the pairs, and yet over this share of what the one before changed.
# What still changes then comes from the few who were left waiting.
SETTLED_SHARE, NO_PROGRESS = 0.1, 0.7


@cython.final
cdef class Auction:
    cdef Rows rows
    cdef DeadlineTimer timer
    cdef const double[::1] gains    # For each entry.
    cdef const int64_t[::1] places  # For each vertex.
    cdef const int64_t[::1] needs   # For each vertex.
    cdef double need_gain           # Of a partner for a vertex that lacks one.
    cdef const int64_t[::1] starts  # For each vertex, where its heap begins in `offers`.
    cdef double[::1] duals          # For each vertex.
    cdef uint32_t[::1] filled       # For each vertex, how many of its places are.
    cdef uint8_t[::1] taken         # For each entry of a bidding vertex, whether its offer stands.
    cdef uint32_t[::1] queue        # A ring of the vertices that wait to bid.
    cdef uint8_t[::1] queued        # For each vertex, whether it is in the ring.
    cdef int64_t front, waiting     # Where the ring starts, and its length.
    cdef Offer* offers              # For each vertex that is bid for, a heap of the offers that it keeps.
    cdef Offer* best                # A heap of the most valuable edges of the vertex that is bidding.
    cdef uint8_t[::1] memory        # Owns both.

    def __init__(self, rough, DeadlineTimer timer):
        gains, places = rough.gains, rough.places
        self.rows, self.gains, self.places, self.timer = rows_of(rough.candidates), gains, places, timer
        self.starts = np.cumsum(places) - places
        self.needs, self.need_gain = rough.needs, rough.need_gain
        self.duals = -self.need_gain * rough.needs
        self.filled, self.queue = np.zeros((2, len(places)), np.uint32)
        self.taken, self.queued = np.zeros(len(gains), np.uint8), np.zeros(len(places), np.uint8)
        cdef int64_t all_places = places.sum()
        self.memory = np.empty((all_places + places.max() + 1) * sizeof(Offer), np.uint8)
        self.offers = <Offer*>&self.memory[0]
        self.best = self.offers + all_places

    cdef int run_round(self, const uint32_t[::1] bidders, const uint32_t[::1] items, double margin) except -1 nogil:
        cdef int64_t i
        self.let_bid(bidders, margin, MOST_READS)
        for i in range(bidders.shape[0]):
            self.filled[bidders[i]] = 0
        for i in range(items.shape[0]):
            self.start_bidding(items[i])
        return self.take_bids(margin, MOST_READS)

    cdef int run_one_way(self, const uint32_t[::1] bidders, const uint32_t[::1] items, double margin) except -1 nogil:
        cdef int64_t i
        for i in range(items.shape[0]):
            self.duals[items[i]] = max(self.floor(items[i], 1), self.duals[items[i]] - FALL * margin)
        return self.let_bid(bidders, margin, MOST_READS_ONE_WAY)

    cdef int let_bid(self, const uint32_t[::1] bidders, double margin, int most_reads) except -1 nogil:
        """From the prices as they are, with no edge taken."""
        cdef int64_t i
        self.filled[:] = 0
        self.taken[:] = False
        for i in range(bidders.shape[0]):
            self.enqueue(bidders[i])
        return self.take_bids(margin, most_reads)

    cdef inline double floor(self, uint32_t v, int64_t place) noexcept nogil:
        """The least dual at which this place, counted from 1, is filled."""
        return -self.need_gain * max(0, self.needs[v] - place + 1) if self.need_gain else 0

    cdef inline double next_floor(self, uint32_t v) noexcept nogil:
        return self.floor(v, self.filled[v] + 1) if self.filled[v] < self.places[v] else INFINITY

    cdef inline bint is_wanting(self, uint32_t v) noexcept nogil:
        return self.duals[v] > self.next_floor(v)

    cdef void start_bidding(self, uint32_t item) noexcept nogil:
        """The offers that the item kept become its own offers to those bidders."""
        cdef int64_t i, entry
        cdef uint32_t bidder
        for i in range(self.filled[item]):
            bidder = self.offers[self.starts[item] + i].bidder
            entry = entry_of(&self.rows, item, bidder)
            self.taken[entry] = True
            self.keep(bidder, Offer(self.gains[entry] - self.duals[item], entry, item))
        if self.is_wanting(item):
            self.enqueue(item)

    cdef int take_bids(self, double margin, int most_reads) except -1 nogil:
        cdef int64_t reads_left = most_reads * 2 * self.rows.edges
        cdef uint32_t v
        while reads_left > 0 and self.waiting > self.rows.vertices // FEW_WAITING:
            v = self.queue[self.front]
            self.front, self.waiting = self.in_ring(1), self.waiting - 1
            self.prefetch_bids()
            self.queued[v] = False
            reads_left -= degree(&self.rows, v)
            self.timer.spend(degree(&self.rows, v))
            self.bid(v, margin)
        self.waiting = 0
        self.queued[:] = False
        return 0

    cdef inline int64_t in_ring(self, int64_t ahead) noexcept nogil:
        cdef int64_t at = self.front + ahead
        return at if at < self.rows.vertices else at - self.rows.vertices

    cdef inline void prefetch_bids(self) noexcept nogil:
        """A bid reads an offset and then a row: start each read some bids before it is needed."""
        cdef int64_t entry
        if self.waiting > 2 * AHEAD:
            prefetch(&self.rows.offsets[self.queue[self.in_ring(2 * AHEAD)]])
            entry = self.rows.offsets[self.queue[self.in_ring(AHEAD)]]
            prefetch(&self.gains[entry])
            prefetch(&self.gains[entry + 8])
            prefetch(&self.rows.neighbors[entry])
            prefetch(&self.taken[entry])

    cdef void bid(self, uint32_t v, double margin) noexcept nogil:
        cdef int64_t i, entry, room = self.places[v] - self.filled[v]
        cdef int64_t found = self.find_best(v, room + 1)
        cdef double runner_up = -INFINITY
        while found > room or (found and self.best[0].key <= self.floor(v, self.filled[v] + found)):
            runner_up = self.best[0].key
            set_aside(self.best, found)
            found -= 1
        self.duals[v] = max(runner_up - margin, self.floor(v, max(1, self.filled[v] + found)))
        for i in range(found):
            entry = self.best[i].entry
            self.taken[entry] = True
            self.filled[v] += 1
            self.consider(self.rows.neighbors[entry], Offer(self.gains[entry] - self.duals[v], entry, v))

    cdef inline int64_t find_best(self, uint32_t v, int64_t wanted) noexcept nogil:
        """Put in `best` up to this many of the edges that v has not taken and that are worth more than they cost."""
        cdef int64_t entry, found = 0
        cdef double value, least = self.floor(v, max(1, self.filled[v]))
        for entry in range(self.rows.offsets[v], self.rows.offsets[v + 1]):
            value = self.gains[entry] - self.duals[self.rows.neighbors[entry]]
            if value > least and not self.taken[entry]:
                if found < wanted:
                    self.best[found] = Offer(value, entry, v)
                    sift_up(self.best, found)
                    found += 1
                else:
                    self.best[0] = Offer(value, entry, v)
                    sift_down(self.best, found, 0)
                if found == wanted:
                    least = self.best[0].key
        return found

    cdef inline void consider(self, uint32_t v, Offer offer) noexcept nogil:
        """A vertex turns down its lowest offer, which may be the new one, unless that is worth another place."""
        cdef Offer* kept = self.offers + self.starts[v]
        cdef double next_floor = self.next_floor(v)
        if not self.filled[v] or (next_floor <= offer.key and next_floor <= kept[0].key):
            self.keep(v, offer)
        else:
            if offer.key > kept[0].key:
                offer, kept[0] = kept[0], offer
                sift_down(kept, self.filled[v], 0)
            self.taken[offer.entry] = False
            self.filled[offer.bidder] -= 1
            if self.is_wanting(offer.bidder):
                self.enqueue(offer.bidder)
        self.duals[v] = max(self.duals[v], min(kept[0].key, self.next_floor(v)))

    cdef inline void keep(self, uint32_t v, Offer offer) noexcept nogil:
        self.offers[self.starts[v] + self.filled[v]] = offer
        sift_up(self.offers + self.starts[v], self.filled[v])
        self.filled[v] += 1

    cdef inline void enqueue(self, uint32_t v) noexcept nogil:
        if not self.queued[v]:
            self.queued[v] = True
            self.queue[self.in_ring(self.waiting)] = v
            self.waiting += 1


def guess_prices(rough, bint one_way, deadline):
    cdef Auction auction = Auction(rough, DeadlineTimer(deadline))
    cdef const uint32_t[::1] bidders = np.flatnonzero(rough.is_bidder).astype(np.uint32)
    cdef const uint32_t[::1] items = np.flatnonzero(~rough.is_bidder).astype(np.uint32)
    cdef double margin = rough.gains.max() + rough.need_gain * rough.needs.max()
    taken, changed = np.asarray(auction.taken), np.inf
    while margin > rough.least_margin:
        margin /= MARGIN_DIVISOR
        before = taken.copy()
        with nogil:
            if one_way:
                auction.run_one_way(bidders, items, margin)
            else:
                auction.run_round(bidders, items, margin)
        changed, changed_before = np.count_nonzero(taken > before), changed
        if NO_PROGRESS * changed_before < changed < SETTLED_SHARE * np.count_nonzero(taken):
            break
    return np.asarray(auction.duals), np.asarray(auction.filled)
