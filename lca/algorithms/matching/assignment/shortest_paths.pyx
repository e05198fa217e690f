"""The assignment with the largest gain, by successive shortest paths.

Ahuja, Magnanti and Orlin, "Network Flows", section 9.7. One side are the bidders, and the other the items. The bidders'
places are opened one at a time, and the assignment is always the best for those that are open.

An edge that is not chosen is an arc from its bidder to its item, which costs minus its gain. A chosen one is an arc
back, which costs its gain. A path from the new place ends at an item with room, or at a bidder, who is left with an
empty place. `search` finds the cheapest path by Dijkstra's algorithm, and `flip_path` turns its arcs round.

Potentials keep the reduced costs, cost + potential(tail) - potential(head), from being negative. A bidder's potential
is its profit, and is 0 if it has an empty place. An item's is minus its price, and must be 0 in the end if it has room.
Prices that start at 0 keep to that. Guessed ones may not, and then the sides change roles for a second pass.

Potentials only ever fall, so an arc's cost less its head's potential only rises. Each vertex therefore keeps its arcs
in a heap by an old value of that, and `refresh_top` corrects only those that come to the top. A search takes a vertex's
arcs one at a time (Spira), so a long row or a large capacity costs little more than a small one.
"""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from lca.algorithms.matching.assignment.costs cimport Cost, from_units, gain_of, less, minus, plus, zero
from lca.algorithms.matching.assignment.heaps cimport Arc, Step, set_aside, sift_down, sift_up
from lca.graphs.rows cimport Rows, degree, rows_of
from lca.kernel.deadline cimport DeadlineTimer
from lca.kernel.pairs cimport pair


cdef struct Vertex:
    Cost potential
    Arc* arcs       # Those that leave it. Between searches, all are in the heap.
    uint32_t count  # Of `arcs`.
    uint32_t room   # An item's free places, or the places that a bidder has yet to open.
    bint is_bidder
    bint settled    # The current search has visited it.


cdef struct Visit:
    # A vertex whose distance the current search knows.
    Cost reach        # Its distance plus its potential. Adding an arc's key gives the distance of the arc's head.
    uint32_t vertex
    uint32_t untried  # How many of its arcs are still in the heap. The others lie after it.
    uint32_t parent   # The visit before it on its path.
    uint32_t arc      # Which of the parent's arcs leads to it.


@cython.final
cdef class Assigner:
    cdef object problem, is_bidder
    cdef DeadlineTimer timer
    cdef bint most_pairs
    cdef int hash_bits
    cdef list memory      # Owns what the pointers point to.
    cdef Vertex* vertices
    cdef Visit* visits    # Of the current search, in order of distance.
    cdef int64_t visited  # How many there are.
    cdef Step* steps      # A heap, with one step at most for each visit.
    cdef int64_t waiting  # How many there are.
    cdef Cost shortest    # The length of the shortest whole path so far.
    cdef int64_t last     # The visit at which that path ends.

    def __init__(self, problem, is_bidder, DeadlineTimer timer):
        self.problem, self.is_bidder, self.timer, self.memory = problem, is_bidder, timer, []
        self.most_pairs, self.hash_bits = problem.most_pairs, problem.hash_bits
        cdef const int64_t[::1] places = problem.places
        cdef const uint8_t[::1] bids = is_bidder.view(np.uint8)
        most_arcs = np.where(is_bidder, problem.candidates.degrees(), problem.places)
        cdef const int64_t[::1] starts = np.cumsum(most_arcs) - most_arcs
        cdef Arc* arcs = <Arc*>self.allocate(most_arcs.sum(), sizeof(Arc))
        self.vertices = <Vertex*>self.allocate(len(places), sizeof(Vertex))
        self.visits = <Visit*>self.allocate(len(places), sizeof(Visit))
        self.steps = <Step*>self.allocate(len(places), sizeof(Step))
        cdef int64_t v
        for v in range(places.shape[0]):
            self.vertices[v] = Vertex(zero(), arcs + starts[v], 0, places[v], bids[v], False)

    cdef void* allocate(self, int64_t count, int64_t size) except NULL:
        cdef uint8_t[::1] block = np.empty(count * size + 1, np.uint8)
        self.memory.append(block)
        return &block[0]

    cdef int start_empty(self, const double[::1] prices) except -1:
        """No edge is chosen, so each is an arc from its bidder."""
        cdef Rows rows = rows_of(self.problem.candidates)
        cdef const int64_t[::1] units = self.problem.units
        cdef const uint32_t[::1] hashes = self.problem.hashes
        cdef int64_t v, i
        with nogil:
            for v in range(rows.vertices):
                self.vertices[v].potential = minus(zero(), from_units(prices[v]))
            for v in range(rows.vertices):
                if self.vertices[v].is_bidder:
                    self.timer.spend(1 + degree(&rows, v))
                    for i in range(rows.offsets[v], rows.offsets[v + 1]):
                        self.add_arc(&self.vertices[v], Arc(zero(), units[i], hashes[i], rows.neighbors[i]))
        return 0

    cdef Assigner with_roles_changed(self):
        """The same assignment, profits and prices, with the items as bidders. Every arc points the other way."""
        cdef Assigner changed = Assigner(self.problem, ~self.is_bidder, self.timer)
        cdef int64_t v, i, count = len(self.is_bidder)
        cdef Arc arc
        with nogil:
            for v in range(count):
                changed.vertices[v].potential = minus(zero(), self.vertices[v].potential)
            for v in range(count):
                self.timer.spend(1 + self.vertices[v].count)
                for i in range(self.vertices[v].count):
                    arc = self.vertices[v].arcs[i]
                    changed.add_arc(&changed.vertices[arc.head], Arc(zero(), arc.units, arc.hashed, v))
                    if not self.vertices[v].is_bidder:
                        changed.vertices[v].room -= 1
                        changed.vertices[arc.head].room -= 1
        return changed

    cdef inline void add_arc(self, Vertex* tail, Arc arc) noexcept nogil:
        arc.key = self.true_key(tail, &arc)
        tail.arcs[tail.count] = arc
        sift_up(tail.arcs, tail.count)
        tail.count += 1

    cdef int open_all_places(self, double most_visits) except -1:
        """False if the searches need more visits than that."""
        # In label order, a chain of rising weights would be flipped from end to end for each bidder. Keys are hashes.
        bidders = np.flatnonzero(self.is_bidder)
        cdef const int64_t[::1] shuffled = bidders[np.argsort(self.problem.candidates.keys[bidders])]
        cdef Vertex* bidder
        cdef int64_t i
        with nogil:
            for i in range(shuffled.shape[0]):
                bidder = &self.vertices[shuffled[i]]
                self.lower_potential(bidder)
                # Once a bidder can make no profit, its other places stay empty.
                while bidder.room and less(zero(), bidder.potential) and most_visits >= 0:
                    bidder.room -= 1
                    self.search(shuffled[i])
                    self.move_potentials()
                    self.flip_path()
                    self.end_search()
                    most_visits -= self.visited
        return most_visits >= 0

    cdef int search(self, uint32_t start) except -1 nogil:
        cdef Step step
        cdef Visit* visit
        cdef Vertex* tail
        self.visited = self.waiting = self.last = 0
        self.shortest = self.vertices[start].potential
        self.settle(start, zero(), 0, 0)
        while self.waiting and less(self.steps[0].key, self.shortest):
            step = self.steps[0]
            set_aside(self.steps, self.waiting)
            self.waiting -= 1
            visit = &self.visits[step.visit]
            tail = &self.vertices[visit.vertex]
            set_aside(tail.arcs, visit.untried)
            visit.untried -= 1
            if not self.vertices[tail.arcs[visit.untried].head].settled:
                self.settle(tail.arcs[visit.untried].head, step.key, step.visit, visit.untried)
            self.queue_next_step(step.visit)
        return 0

    cdef int settle(self, uint32_t v, Cost distance, uint32_t parent, uint32_t arc) except -1 nogil:
        cdef Vertex* vertex = &self.vertices[v]
        cdef Cost reach = plus(distance, vertex.potential)
        vertex.settled = True
        self.visits[self.visited] = Visit(reach, v, vertex.count, parent, arc)
        if not vertex.is_bidder and vertex.room:
            self.shortest, self.last = distance, self.visited
        elif vertex.is_bidder and less(reach, self.shortest):
            # To end here, the bidder gives up its profit.
            self.shortest, self.last = reach, self.visited
        self.visited += 1
        return self.queue_next_step(self.visited - 1)

    cdef int queue_next_step(self, int64_t number) except -1 nogil:
        """Queue the visit's cheapest arc to a vertex that is not settled, if it could lead to a shorter path."""
        cdef Visit* visit = &self.visits[number]
        cdef Vertex* tail = &self.vertices[visit.vertex]
        cdef Cost limit = minus(self.shortest, visit.reach)
        while visit.untried and less(tail.arcs[0].key, limit):
            self.timer.spend(1)
            if self.vertices[tail.arcs[0].head].settled:
                set_aside(tail.arcs, visit.untried)
                visit.untried -= 1
            elif not self.refresh_top(tail, visit.untried):
                self.steps[self.waiting] = Step(plus(visit.reach, tail.arcs[0].key), number)
                sift_up(self.steps, self.waiting)
                self.waiting += 1
                break
        return 0

    cdef void move_potentials(self) noexcept nogil:
        """The arcs of the shortest path get a reduced cost of 0, so they can be turned round."""
        cdef int64_t i
        for i in range(self.visited):
            self.vertices[self.visits[i].vertex].potential = minus(self.visits[i].reach, self.shortest)

    cdef void flip_path(self) noexcept nogil:
        cdef Visit* visit = &self.visits[self.last]
        cdef Vertex* head = &self.vertices[visit.vertex]
        cdef Vertex* tail
        cdef Arc arc
        if not head.is_bidder:
            head.room -= 1
        while visit != self.visits:
            tail = &self.vertices[self.visits[visit.parent].vertex]
            arc = tail.arcs[visit.arc]
            tail.count -= 1
            tail.arcs[visit.arc] = tail.arcs[tail.count]
            arc.head = self.visits[visit.parent].vertex
            arc.key = self.true_key(head, &arc)
            head.arcs[head.count] = arc
            head.count += 1
            visit, head = &self.visits[visit.parent], tail

    cdef int end_search(self) except -1 nogil:
        """Put all arcs back in their heaps."""
        cdef Vertex* vertex
        cdef int64_t i, at
        for i in reversed(range(self.visited)):
            vertex = &self.vertices[self.visits[i].vertex]
            vertex.settled = False
            for at in range(self.visits[i].untried, vertex.count):
                sift_up(vertex.arcs, at)
            if vertex.is_bidder or not vertex.room:
                self.lower_potential(vertex)
        return 0

    cdef int lower_potential(self, Vertex* vertex) except -1 nogil:
        """As far as its arcs allow. That makes it dearer to reach, so later searches visit fewer vertices."""
        while vertex.count and self.refresh_top(vertex, vertex.count):
            self.timer.spend(1)
        vertex.potential = minus(zero(), vertex.arcs[0].key) if vertex.count else zero()
        if vertex.is_bidder and less(vertex.potential, zero()):
            vertex.potential = zero()
        return 0

    cdef inline bint refresh_top(self, Vertex* tail, int64_t count) noexcept nogil:
        """Whether the top of this heap had an old key. If not, it is truly the cheapest arc."""
        cdef Cost key = self.true_key(tail, &tail.arcs[0])
        if not less(tail.arcs[0].key, key):
            return False
        tail.arcs[0].key = key
        sift_down(tail.arcs, count, 0)
        return True

    cdef inline Cost true_key(self, const Vertex* tail, const Arc* arc) noexcept nogil:
        cdef Cost gain = gain_of(self.most_pairs, arc.units, arc.hashed, self.hash_bits)
        return minus(minus(zero(), gain) if tail.is_bidder else gain, self.vertices[arc.head].potential)

    cdef object chosen_pairs(self):
        """The chosen edges are the items' arcs."""
        cdef uint64_t[::1] pairs = np.empty(self.problem.places[self.is_bidder].sum(), np.uint64)
        cdef int64_t v, i, count = 0
        cdef uint32_t bidder
        for v in range(len(self.is_bidder)):
            if not self.vertices[v].is_bidder:
                for i in range(self.vertices[v].count):
                    bidder = self.vertices[v].arcs[i].head
                    pairs[count] = pair(min(v, bidder), max(v, bidder))
                    count += 1
        return np.asarray(pairs)[:count]


def best_pairs(problem, prices, deadline, most_visits=np.inf):
    cdef Assigner assigner = Assigner(problem, problem.is_bidder, DeadlineTimer(deadline))
    assigner.start_empty(prices)
    if not assigner.open_all_places(most_visits):
        return None
    if prices.any():
        assigner = assigner.with_roles_changed()
        assigner.open_all_places(np.inf)
    return assigner.chosen_pairs()
