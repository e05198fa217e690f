cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t

from lca.algorithms.matching.assignment.costs cimport Cost, negated
from lca.algorithms.matching.assignment.heaps cimport Arc, Step
from lca.algorithms.matching.assignment.network cimport Network, Vertex
from lca.kernel.deadline cimport DeadlineTimer
from lca.kernel.memory cimport Arena


cdef struct Visit:
    # A vertex whose distance the current search knows.
    Cost reach        # Its distance plus its potential. Adding an arc's key gives the distance of the arc's head.
    uint32_t vertex
    uint32_t untried  # How many of its arcs are still in the heap. The others lie after it.
    uint32_t parent   # The visit before it on its path.
    uint32_t arc      # Which of the parent's arcs leads to it.


@cython.final
cdef class Searcher:
    cdef Network network
    cdef Vertex* vertices          # The network's.
    cdef DeadlineTimer timer
    cdef uint8_t bidding_side
    cdef public double visits_left
    cdef Arena heaps               # Owns the arcs of the vertices that are open.
    cdef uint32_t* opened          # Those vertices.
    cdef int64_t open_count, open_room
    cdef Visit* visits             # Of the current search, in order of distance.
    cdef int64_t visited, visit_room
    cdef Step* steps               # A heap, with one step at most for each visit.
    cdef int64_t waiting, step_room
    cdef Cost shortest             # The length of the shortest whole path so far, or else the search's limit.
    cdef int64_t last              # The visit at which that path ends, or 0.
    cdef uint32_t target           # A vertex at which a path ends for nothing, or NOBODY.
    cdef Cost end_fee              # What it costs besides to end anywhere else.

    cdef int mend(self, const uint32_t* roots, int64_t count) except -1 nogil
    cdef int mend_vertex(self, uint32_t v) except -1 nogil
    cdef Cost imbalance(self, const Vertex* vertex) noexcept nogil
    cdef Cost end_cost(self, const Vertex* vertex) noexcept nogil
    cdef int search(self, uint32_t start, Cost limit) except -1 nogil
    cdef int advance(self, const Cost* until) except -1 nogil
    cdef int settle(self, uint32_t v, Cost distance, uint32_t parent, uint32_t arc) except -1 nogil
    cdef int queue_next_step(self, int64_t number) except -1 nogil
    cdef void move_prices(self) noexcept nogil
    cdef int flip_path(self) except -1 nogil
    cdef void end_search(self) noexcept nogil
    cdef int lower_potential(self, Vertex* vertex) except -1 nogil
    cdef bint refresh_top(self, Vertex* tail, int64_t count) noexcept nogil
    cdef Cost true_key(self, const Vertex* tail, const Arc* arc) noexcept nogil
    cdef Vertex* open_vertex(self, uint32_t v) except NULL nogil
    cdef void close_vertices(self) noexcept nogil

    cdef inline bint bids(self, const Vertex* vertex) noexcept nogil:
        return vertex.side == self.bidding_side

    cdef inline Cost potential(self, const Vertex* vertex) noexcept nogil:
        return vertex.price if self.bids(vertex) else negated(vertex.price)

    cdef inline void set_potential(self, Vertex* vertex, Cost potential) noexcept nogil:
        vertex.price = potential if self.bids(vertex) else negated(potential)
