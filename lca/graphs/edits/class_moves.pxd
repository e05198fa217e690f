cimport cython
from libc.stdint cimport int64_t, uint64_t

from lca.graphs.edits.overlay cimport Overlay, VertexState
from lca.graphs.oracle cimport GraphOracle
from lca.kernel.entries cimport vertex_t
from lca.kernel.memory cimport Arena, Table, lookup


cdef struct Move:
    # An entry of a base's row whose place in the index is wrong from `version` on.
    vertex_t vertex
    uint64_t key
    int64_t version
    int64_t count  # The length of the row's list from here.
    Move* earlier


@cython.final
cdef class ClassMoves:
    cdef Arena arena
    cdef Table rows            # By the id of a row's vertex, its latest Move.
    cdef Table moved           # By id, the VertexState in which the vertex first left its class.
    cdef VertexState* tracked  # The last of the overlay's states that was looked at.
    cdef int64_t version       # All states up to this one were.
    cdef object tracking       # The lock of the one thread that may add moves.

    cdef int track(self, Overlay overlay, GraphOracle base, int64_t version) except -1
    cdef int move(self, GraphOracle base, VertexState* state) except -1

    cdef inline Move* in_row(self, vertex_t v, int64_t version) noexcept nogil:
        cdef Move* move = <Move*>lookup(&self.rows, v, 0)
        while move != NULL and move.version > version:
            move = move.earlier
        return move

    cdef inline bint has_moved(self, vertex_t v, int64_t version) noexcept nogil:
        cdef VertexState* state = <VertexState*>lookup(&self.moved, v, 0)
        return state != NULL and state.version <= version
