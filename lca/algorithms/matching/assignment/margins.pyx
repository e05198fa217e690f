"""What the total would lose if a chosen pair were forbidden, for very many pairs.

The loss is the cost of the cheapest alternating cycle through the pair: its own arc from the item to the bidder, and a
path back. That path either reaches the item, or ends as any search's path may, and then a second path to the item
starts at a vertex that may take or give up an edge. One search from all such vertices finds every second path. The
first is found for each pair, by a search that stops at the largest loss that is still of interest.

The solver leaves an arc of reduced cost 0 at nearly every vertex, and each search would follow long chains of those.
So the potentials first move half the way to those of the second paths. Few arcs cost 0 under both.
"""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t

from lca.algorithms.matching.assignment.costs cimport (
    PAIR_BIT,
    Cost,
    half,
    int128_t,
    least,
    less,
    minus,
    negated,
    plus,
    unbounded,
    zero,
)
from lca.algorithms.matching.assignment.heaps cimport Step, set_aside, sift_up
from lca.algorithms.matching.assignment.network cimport Network, Vertex
from lca.algorithms.matching.assignment.shortest_paths cimport Searcher, Visit
from lca.graphs.rows cimport NOBODY

# A loss of this many units is that of a pair or a need, for which no weight makes up.
NO_MARGIN = 2 ** (<object>PAIR_BIT - 1)

cdef enum:
    UNFINISHED = -2  # In place of a loss, which is never negative.


@cython.final
cdef class Losses:
    cdef Network network
    cdef Searcher searcher
    cdef const uint32_t[::1] us, vs   # The ends of the chosen pairs.
    cdef const double[::1] to_limits  # For each, the units by which it may worsen and stay a candidate.
    cdef double most_visits           # Of the search for one pair.
    cdef Cost* second_paths           # For each vertex, the length of the shortest that leads to it.
    cdef uint8_t[::1] memory          # Owns them.
    cdef uint32_t[::1] comes_from     # For each vertex, the one before it on that path, or itself if it starts it.

    def __init__(self, Network network not None, us, vs, to_limits, most_visits, deadline):
        self.us, self.vs, self.to_limits, self.most_visits = us, vs, to_limits, most_visits
        self.network, self.searcher = network, Searcher(network, deadline)
        self.memory = np.empty(network.size * sizeof(Cost), np.uint8)
        self.second_paths = <Cost*>&self.memory[0]
        self.comes_from = np.full(network.size, NOBODY, np.uint32)
        cdef uint8_t[::1] starts = np.empty(network.size * sizeof(Step), np.uint8)
        cdef Cost farthest = Cost(NO_MARGIN, 0)
        with nogil:
            self.find_second_paths(<Step*>&starts[0], farthest)
            self.move_halfway()

    cdef int find_second_paths(self, Step* starts, Cost farthest) except -1 nogil:
        """`starts` has room for a heap of all vertices."""
        cdef int64_t v, count = 0
        cdef Vertex* vertex
        cdef Visit* visit
        for v in range(self.network.size):
            vertex, self.second_paths[v] = &self.network.vertices[v], farthest
            if vertex.taken < vertex.places if self.searcher.bids(vertex) else vertex.taken > 0:
                starts[count] = Step(least(negated(self.searcher.imbalance(vertex)), farthest), v)
                sift_up(starts, count)
                count += 1
        self.searcher.shortest, self.searcher.end_fee = farthest, unbounded()
        while count:
            set_aside(starts, count)
            count -= 1
            self.searcher.advance(&starts[count].key)
            if not self.network.vertices[starts[count].visit].settled:
                self.searcher.settle(starts[count].visit, starts[count].key, 0, 0)
                self.comes_from[starts[count].visit] = starts[count].visit
        self.searcher.advance(&farthest)
        for v in range(self.searcher.visited):
            visit = &self.searcher.visits[v]
            vertex = &self.network.vertices[visit.vertex]
            self.second_paths[visit.vertex] = minus(visit.reach, self.searcher.potential(vertex))
            if self.comes_from[visit.vertex] == NOBODY:
                self.comes_from[visit.vertex] = self.searcher.visits[visit.parent].vertex
        self.searcher.close_vertices()
        return 0

    cdef void move_halfway(self) noexcept nogil:
        cdef int64_t v
        cdef Vertex* vertex
        cdef Cost rise
        for v in range(self.network.size):
            vertex, rise = &self.network.vertices[v], half(self.second_paths[v])
            self.searcher.set_potential(vertex, plus(self.searcher.potential(vertex), rise))
            self.second_paths[v] = minus(self.second_paths[v], rise)

    def first_below(self, int64_t at, int128_t bound):
        cdef int128_t margin = bound
        with nogil:
            while bound and at < self.us.shape[0]:
                margin = self.loss(self.us[at], self.vs[at], min(bound, <int128_t>self.to_limits[at]))
                if margin < bound:
                    break
                at += 1
        if margin == bound:
            return None
        return at, None if margin == UNFINISHED else margin

    def entering(self, int64_t at, int128_t bound):
        cdef int128_t loss
        with nogil:
            loss = self.loss(self.us[at], self.vs[at], bound)
        if loss == UNFINISHED or loss >= bound:
            return None
        cdef Visit* visits = self.searcher.visits
        cdef int64_t number = self.searcher.last
        cdef uint32_t v = self.searcher.target
        arcs = []
        if visits[number].vertex != v:
            while self.comes_from[v] != v:
                arcs.append((self.comes_from[v], v))
                v = self.comes_from[v]
        while number:
            arcs.append((visits[visits[number].parent].vertex, visits[number].vertex))
            number = visits[number].parent
        return [(tail, head) for tail, head in arcs if self.searcher.bids(&self.network.vertices[<uint32_t>tail])]

    cdef int128_t loss(self, uint32_t bidder, uint32_t item, int128_t bound) except -1 nogil:
        """In units, or `bound` if it is no less. The ends may be given either way round."""
        cdef Vertex* vertices = self.network.vertices
        if not self.searcher.bids(&vertices[bidder]):
            bidder, item = item, bidder
        cdef Cost own = self.network.gain(bidder, self.network.find(bidder, item))
        own = minus(own, plus(vertices[bidder].price, vertices[item].price))
        # The hashes move a loss by less than half a unit, either way.
        cdef Cost half_unit = half(Cost(1, 0)), limit = minus(minus(Cost(bound, 0), half_unit), own)
        self.searcher.timer.spend(1)
        if less(limit, zero()):
            return bound
        self.searcher.target, self.searcher.end_fee = item, self.second_paths[item]
        limit = least(limit, plus(self.searcher.end_cost(&vertices[bidder]), self.second_paths[item]))
        self.searcher.visits_left = self.most_visits
        cdef bint finished = self.searcher.search(bidder, limit)
        self.searcher.end_search()
        if not finished:
            return UNFINISHED
        return plus(plus(own, self.searcher.shortest), half_unit).high
