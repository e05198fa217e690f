cimport cython
from libc.stdint cimport int64_t, uint64_t

from lca.kernel.entries cimport vertex_t
from lca.algorithms.local.oracle cimport Answer, TakenPath, SolutionOracle
from lca.kernel.memory cimport Arena, Table, Words


cdef struct Edits:
    # Edges are pairs of ids, one after the other.
    const uint64_t* removed
    const uint64_t* added
    const uint64_t* vertices
    size_t removed_ends, added_ends, vertex_count


cdef struct Change:
    vertex_t vertex
    Answer before, after


@cython.final
cdef class Walk:
    cdef SolutionOracle before, after
    cdef bint after_stopped, has_threshold
    cdef int64_t allowance
    cdef Arena arena
    cdef Table reached
    cdef Words queue, changes

    cdef bint run(self, Edits* edits) noexcept nogil
    cdef object exception(self)
    cdef bint begin(self, SolutionOracle oracle) noexcept nogil
    cdef bint vertex(self, SolutionOracle oracle, vertex_t v, int phase, Answer* answer) noexcept nogil
    cdef bint cover(self, SolutionOracle oracle, vertex_t v, int phase, TakenPath* cover) noexcept nogil
    cdef bint reach(self, vertex_t v, int phase) noexcept nogil
    cdef bint compare(self, vertex_t v, int phase, bint* flipped) noexcept nogil
    cdef bint reach_if_used(self, SolutionOracle oracle, const uint64_t* ends, size_t count, int phase) noexcept nogil
    cdef bint reach_if_hidden_once(self, const uint64_t* ends, size_t count, int phase) noexcept nogil
    cdef bint walk_phase(self, Edits* edits, int phase) noexcept nogil
    cdef bint walk_pivots(self, Edits* edits) noexcept nogil
