"""Mends the vertices of a network that are wanting or overfull, by successive shortest paths.

Ahuja, Magnanti and Orlin, "Network Flows", section 9.7. In one pass, one side are the bidders and the other the items.
An edge that is not chosen is an arc from its bidder to its item, which costs minus its gain. A chosen one is an arc
back, which costs its gain. A bidder's potential is its price, and an item's is minus its price. So rule 1 of
network.pyx says that no reduced cost, cost + potential(tail) - potential(head), is negative.

A path starts at a wanting bidder or an overfull item. It ends at an item that takes one more edge, or at a bidder that
does with one less. `search` finds the cheapest by Dijkstra's algorithm, `move_prices` makes its reduced costs 0, and
`flip_path` turns its arcs round. Where every path costs more than the start is out of balance, moving the prices is
enough. No other vertex loses its balance, so a second pass, with the roles changed, mends all that are left.

A whole solve starts with no edge chosen, so that every bidder is wanting. A repair starts with the few vertices that
an edit left out of balance. Either reads only the rows that its searches reach.

Within a pass potentials only fall, so an arc's cost less its head's potential only rises. Each vertex therefore keeps
its arcs in a heap by an old value of that, and `refresh_top` corrects only those that come to the top. A search takes a
vertex's arcs one at a time (Spira), so a long row or a large capacity costs little more than a small one.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint32_t
from libc.stdlib cimport free

from lca.algorithms.matching.assignment.costs cimport (
    Cost,
    least,
    less,
    minus,
    negated,
    pair_gain,
    plus,
    positive,
    unbounded,
    zero,
)
from lca.algorithms.matching.assignment.growing cimport prefer_huge_pages, reserve
from lca.algorithms.matching.assignment.heaps cimport Arc, Step, heapify, set_aside, sift_down, sift_up
from lca.algorithms.matching.assignment.network cimport HalfEdge, HalfEdges, Network, Vertex, above_place
from lca.graphs.rows cimport NOBODY
from lca.kernel.deadline cimport DeadlineTimer
from lca.kernel.memory cimport allocate, empty_arena, grow_arena, prefetch, shrink_arena

cdef enum:
    # The pace is measured over each of so many stretches of the roots. Searches get longer as the places fill.
    STRETCHES = 64
    LEAST_STRETCH = 256
    AHEAD = 16  # How many entries of a row a read from memory takes to arrive.


@cython.final
cdef class Searcher:
    def __init__(self, Network network not None, deadline, double most_visits=INFINITY):
        self.network, self.vertices, self.timer = network, network.vertices, DeadlineTimer(deadline)
        self.visits_left, self.target, self.end_fee = most_visits, NOBODY, zero()

    def __dealloc__(self):
        free(self.opened)
        free(self.visits)
        free(self.steps)
        shrink_arena(&self.heaps, 0)

    def expect_arcs(self, int64_t count):
        if not grow_arena(&self.heaps, count * sizeof(Arc)):
            raise MemoryError
        prefer_huge_pages(self.heaps.chunk, self.heaps.chunk.size)

    def mend_all(self, const uint32_t[::1] roots):
        cdef bint finished
        with nogil:
            finished = self.mend(&roots[0], roots.shape[0])
        return finished

    cdef int mend(self, const uint32_t* roots, int64_t count) except -1 nogil:
        """False if the visits run out, or would at the present pace. Rule 1 holds even then, so a call can go on."""
        cdef int64_t i, stretch = max(count // STRETCHES, LEAST_STRETCH)
        cdef double left_before = self.visits_left
        for self.bidding_side in range(2):
            try:
                for i in range(count):
                    if not self.mend_vertex(roots[i]):
                        return False
                    if i % stretch == stretch - 1:
                        if (left_before - self.visits_left) * (count - i) / stretch > self.visits_left:
                            return False
                        left_before = self.visits_left
            finally:
                self.close_vertices()
        return True

    cdef int mend_vertex(self, uint32_t v) except -1 nogil:
        cdef Vertex* vertex = &self.vertices[v]
        cdef int64_t i
        if positive(self.imbalance(vertex)):
            self.lower_potential(self.open_vertex(v))
        while positive(self.imbalance(vertex)):
            if not self.search(v, self.imbalance(vertex)):
                self.end_search()
                return False
            self.move_prices()
            self.flip_path()
            self.end_search()
            for i in reversed(range(self.visited)):
                self.lower_potential(&self.vertices[self.visits[i].vertex])
        return True

    cdef inline Cost imbalance(self, const Vertex* vertex) noexcept nogil:
        """For a wanting bidder or an overfull item, how far its potential would have to fall. Otherwise 0 or less."""
        if self.bids(vertex):
            return above_place(vertex, vertex.taken + 1) if vertex.taken < vertex.places else zero()
        if not vertex.taken:
            return zero()
        return unbounded() if vertex.taken > vertex.places else negated(above_place(vertex, vertex.taken))

    cdef inline Cost end_cost(self, const Vertex* vertex) noexcept nogil:
        """How far its potential must fall before a bidder may do with one edge less, or an item take one more."""
        cdef Cost cost
        if self.bids(vertex):
            cost = zero() if vertex.taken > max(vertex.places, 0) else above_place(vertex, max(vertex.taken, 1))
        else:
            cost = negated(above_place(vertex, vertex.taken + 1)) if vertex.taken < vertex.places else unbounded()
        return cost if positive(cost) else zero()

    cdef int search(self, uint32_t start, Cost limit) except -1 nogil:
        """For the shortest path below the limit. False if the visits run out first. `end_search` must follow."""
        self.visited = self.waiting = self.last = 0
        self.shortest = limit
        self.settle(start, zero(), 0, 0)
        return self.advance(&self.shortest)

    cdef int advance(self, const Cost* until) except -1 nogil:
        """Settle the vertices that are nearer than this, which may fall meanwhile. False if the visits run out."""
        cdef Step step
        cdef Visit* visit
        cdef Vertex* tail
        while self.waiting and less(self.steps[0].key, until[0]):
            if self.visits_left < 0:
                return False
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
        return True

    cdef int settle(self, uint32_t v, Cost distance, uint32_t parent, uint32_t arc) except -1 nogil:
        reserve(&self.visits, &self.visit_room, self.visited + 1, sizeof(Visit))
        reserve(&self.steps, &self.step_room, self.visited + 1, sizeof(Step))
        cdef Vertex* vertex = self.open_vertex(v)
        cdef Cost whole = distance if v == self.target else plus(plus(distance, self.end_fee), self.end_cost(vertex))
        vertex.settled = True
        self.visits[self.visited] = Visit(plus(distance, self.potential(vertex)), v, vertex.count, parent, arc)
        if self.visited and less(whole, self.shortest):
            self.shortest, self.last = whole, self.visited
        self.visited += 1
        self.visits_left -= 1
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

    cdef void move_prices(self) noexcept nogil:
        """The arcs of the shortest path get a reduced cost of 0, so they can be turned round."""
        cdef int64_t i
        for i in range(self.visited):
            self.set_potential(&self.vertices[self.visits[i].vertex], minus(self.visits[i].reach, self.shortest))

    cdef int flip_path(self) except -1 nogil:
        cdef Visit* visit = &self.visits[self.last]
        cdef Vertex* head = &self.vertices[visit.vertex]
        cdef Vertex* tail
        cdef Arc arc
        while visit != self.visits:
            tail = &self.vertices[self.visits[visit.parent].vertex]
            arc = tail.arcs[visit.arc]
            tail.count -= 1
            tail.arcs[visit.arc] = tail.arcs[tail.count]
            arc.head = self.visits[visit.parent].vertex
            arc.key = self.true_key(head, &arc)
            head.arcs[head.count] = arc
            head.count += 1
            self.network.flip(arc.head, visit.vertex)
            visit, head = &self.visits[visit.parent], tail
        return 0

    cdef void end_search(self) noexcept nogil:
        """Put all arcs back in their heaps."""
        cdef Vertex* vertex
        cdef int64_t i, at
        for i in range(self.visited):
            vertex = &self.vertices[self.visits[i].vertex]
            vertex.settled = False
            for at in range(self.visits[i].untried, vertex.count):
                sift_up(vertex.arcs, at)

    cdef int lower_potential(self, Vertex* vertex) except -1 nogil:
        """As far as its arcs and its balance allow. It is then dearer to reach, so later searches visit fewer."""
        cdef Cost fall = self.end_cost(vertex)
        if not positive(fall) or not (vertex.count or self.bids(vertex)):
            return 0
        while vertex.count and self.refresh_top(vertex, vertex.count):
            self.timer.spend(1)
        if vertex.count:
            fall = least(fall, plus(vertex.arcs[0].key, self.potential(vertex)))
        self.set_potential(vertex, minus(self.potential(vertex), fall))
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
        cdef Cost gain = pair_gain(self.network.most_pairs, arc.units, arc.hashed)
        cdef Cost price = self.vertices[arc.head].price
        return minus(price, gain) if self.bids(tail) else minus(gain, price)

    cdef Vertex* open_vertex(self, uint32_t v) except NULL nogil:
        """The vertex, with its arcs in a heap."""
        cdef Vertex* vertex = &self.vertices[v]
        if vertex.arcs != NULL:
            return vertex
        cdef HalfEdges row = self.network.rows[v]
        cdef bint bids = self.bids(vertex)
        cdef int64_t i, room = row.count if bids else min(<int64_t>row.count, max(vertex.taken, vertex.places))
        cdef HalfEdge* edge
        cdef Arc* arc
        self.timer.spend(1 + row.count)
        reserve(&self.opened, &self.open_room, self.open_count + 1, sizeof(uint32_t))
        self.network.changing(v)
        self.opened[self.open_count] = v
        self.open_count += 1
        vertex.arcs, vertex.count = <Arc*>allocate(&self.heaps, room * sizeof(Arc)), 0
        if vertex.arcs == NULL:
            with gil:
                raise MemoryError
        if bids:
            for i in range(min(<int64_t>row.count, AHEAD)):
                prefetch(&self.vertices[row.first[i].head])
        elif not vertex.taken:
            return vertex
        for i in range(row.count):
            edge = &row.first[i]
            if bids and i + AHEAD < row.count:
                prefetch(&self.vertices[edge[AHEAD].head])
            if edge.chosen != bids and self.network.is_candidate(edge):
                arc = &vertex.arcs[vertex.count]
                arc.units, arc.hashed, arc.head = self.network.units(edge), self.network.hashed(v, edge.head), edge.head
                arc.key = self.true_key(vertex, arc)
                vertex.count += 1
        heapify(vertex.arcs, vertex.count)
        return vertex

    cdef void close_vertices(self) noexcept nogil:
        """Their heaps are of no use once potentials may rise."""
        cdef int64_t i
        for i in range(self.open_count):
            self.vertices[self.opened[i]].arcs = NULL
            self.vertices[self.opened[i]].settled = False
        self.open_count = 0
        empty_arena(&self.heaps)
