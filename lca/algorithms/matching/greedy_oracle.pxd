from lca.algorithms.local.oracle cimport Answer, SolutionOracle
from lca.algorithms.local.visits cimport OPEN, Visit
from lca.kernel.entries cimport vertex_t

cdef enum:
    MAX_PHASES = 8


cdef struct TakenPath:
    # An edge that phase 1 matched, or an augmenting path that a later phase flipped.
    int length  # In vertices. 0 if there is no such path.
    vertex_t vertices[2 * MAX_PHASES]


cdef inline bint undecided(Visit* v) noexcept nogil:
    """Whether v is free, and has an undecided edge."""
    return v.progress == OPEN and v.pooled > 0


cdef class GreedyOracle(SolutionOracle):
    cdef int phases  # 1, unless a subclass goes on from the greedy matching.

    # What it means to have room. A subclass with capacities overrides these.
    cdef Visit* ready(self, Visit* v) noexcept nogil
    cdef bint take_first_edge(self, Visit* v, Visit* partner) noexcept nogil
    cdef bint pass_first_edge(self, Visit* v) noexcept nogil

    cdef bint decide_first_edge(self, Visit* v) noexcept nogil
    cdef bint settle(self, Visit* v) noexcept nogil
    cdef bint vertex_after(self, vertex_t v, int phase, Answer* answer) noexcept nogil
    cdef bint taken_path(self, vertex_t v, int phase, TakenPath* path) noexcept nogil
