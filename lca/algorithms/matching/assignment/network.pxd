cimport cython
from libc.math cimport llrint
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t

from lca.algorithms.matching.assignment.costs cimport Cost, need_gain, pair_gain, plus
from lca.algorithms.matching.assignment.heaps cimport Arc
from lca.graphs.oracle cimport PINNED, UNMARKED
from lca.kernel.deadline cimport DeadlineTimer
from lca.kernel.memory cimport Arena
from lca.kernel.ranks cimport edge_rank


cdef struct Vertex:
    # What a search reads, in the size of one line of the cache.
    Cost price
    uint64_t key
    Arc* arcs        # A search's heap of the arcs that leave it. NULL unless a search has opened it.
    uint32_t count   # Of `arcs`.
    int32_t taken    # How many of its edges are chosen.
    int32_t places   # Its capacity less its pins, which may be negative.
    int32_t need     # Its minimum, as its capacity caps it, less its pins. It may be negative too.
    uint8_t side     # 0 or 1. Every candidate joins the two.
    uint8_t exists   # A removed vertex keeps its number.
    uint8_t settled  # The current search has visited it.
    uint8_t saved    # It is in the open journal.


cdef struct HalfEdge:
    # An edge or a marked pair, in the row of one end. The other end's row has the same, but for `head`.
    double weight   # NaN if the pair is no edge.
    uint32_t head   # The other end.
    uint8_t mark
    uint8_t held
    uint8_t chosen  # Only a candidate is. A pin is not.
    uint8_t saved   # It is in the open journal.


cdef struct HalfEdges:
    # One vertex's row, by ascending head. A pair that has gone stays in it until its room is needed.
    HalfEdge* first
    uint32_t count, room


cdef struct SavedVertex:
    Vertex vertex
    int64_t number


cdef struct SavedPair:
    HalfEdge edge
    int64_t tail  # The vertex in whose row `edge` was.


@cython.final
cdef class Network:
    cdef Vertex* vertices
    cdef HalfEdges* rows
    cdef readonly int64_t size                 # How many vertices have a number.
    cdef int64_t vertex_room, row_room
    cdef Arena arena                           # Owns the rows' entries.
    cdef double least_weight, most_weight      # Of a candidate.
    cdef double units_per_weight               # Negative where low weights are preferred.
    cdef double switching_cost
    cdef int64_t held_units                    # The same in units.
    cdef bint most_pairs
    cdef uint64_t ranks                        # The stream from which the hashes come.
    cdef bint journaling
    cdef SavedVertex* saved_vertices           # The open journal: each vertex and pair as it was before it changed.
    cdef SavedPair* saved_pairs
    cdef int64_t vertices_saved, pairs_saved, saved_vertex_room, saved_pair_room

    cdef int copy_rows(self, adjacency, DeadlineTimer timer) except -1
    cdef HalfEdge* new_entries(self, int64_t count) except NULL nogil
    cdef HalfEdge* find(self, uint32_t tail, uint32_t head) noexcept nogil
    cdef HalfEdge* find_or_add(self, uint32_t tail, uint32_t head) except NULL nogil
    cdef int make_room(self, HalfEdges* row) except -1 nogil
    cdef HalfEdge read(self, uint32_t tail, uint32_t head) noexcept nogil
    cdef int write(self, uint32_t tail, HalfEdge edge) except -1 nogil
    cdef int flip(self, uint32_t u, uint32_t v) except -1 nogil
    cdef int save_pair(self, HalfEdge* here, HalfEdge* there) except -1 nogil
    cdef Vertex* changing(self, uint32_t v) except NULL nogil

    cdef inline bint is_candidate(self, const HalfEdge* edge) noexcept nogil:
        return edge.mark == UNMARKED and self.least_weight <= edge.weight <= self.most_weight

    cdef inline int64_t units(self, const HalfEdge* edge) noexcept nogil:
        """The edge's merit."""
        return llrint(self.units_per_weight * edge.weight) + (self.held_units if edge.held else 0)

    cdef inline uint32_t hashed(self, uint32_t u, uint32_t v) noexcept nogil:
        return edge_rank(self.ranks, self.vertices[u].key, self.vertices[v].key) >> 32

    cdef inline Cost gain(self, uint32_t tail, const HalfEdge* edge) noexcept nogil:
        return pair_gain(self.most_pairs, self.units(edge), self.hashed(tail, edge.head))

    cdef inline int64_t steps_to_add(self, uint32_t tail) noexcept nogil:
        """For a timer. A new entry shifts the rest of its row, which is long at a hub."""
        return 1 + self.rows[tail].count // 64


cdef inline bint is_member(const HalfEdge* edge) noexcept nogil:
    return edge.chosen or edge.mark == PINNED


cdef inline Cost above_place(const Vertex* vertex, int64_t place) noexcept nogil:
    """By how much its price is above that at which this place, counted from 1, may as well be filled as empty."""
    return plus(vertex.price, need_gain(vertex.need - place + 1))
