cimport cython
from libc.stdint cimport int64_t, uint64_t

from lca.kernel.entries cimport Entry, vertex_t
from lca.graphs.oracle cimport GraphOracle
from lca.kernel.memory cimport Arena, Table, lookup


cdef struct EdgeState:
    # What an edit made of an edge. It holds from `version` up to but not including `until`.
    int64_t version, until
    EdgeState* earlier
    double weight
    bint present


cdef struct Addition:
    Entry entry
    EdgeState* edge
    Addition* earlier


cdef struct VertexState:
    # All that edits have done to a vertex up to `version`. Unless `in_base`, the base's row does not count.
    int64_t version
    VertexState* earlier
    uint64_t key
    int64_t degree_change, additions
    Addition* last_addition
    bint exists, in_base, has_removals


cdef struct Birth:
    vertex_t vertex
    bint is_text


@cython.final
cdef class Overlay:
    cdef Arena arena
    cdef Table vertex_states, edge_states, births
    cdef readonly dict labels
    cdef readonly int64_t version
    cdef int64_t first_text
    cdef bint has_lost_vertices

    cdef void clear(self) noexcept nogil
    cdef VertexState* touch(self, Entry* end) noexcept nogil
    cdef bint set_edge(self, Entry* u, Entry* v, bint present, double weight) noexcept nogil
    cdef Entry identify(self, GraphOracle base, object label) except *
    cdef int set_vertex(self, GraphOracle base, object label, bint exists, vertex_t* vertex) except -1

    cdef inline VertexState* vertex_at(self, vertex_t v, int64_t version) noexcept nogil:
        cdef VertexState* state = <VertexState*>lookup(&self.vertex_states, v, 0)
        while state != NULL and state.version > version:
            state = state.earlier
        return state

    cdef inline EdgeState* edge_at(self, vertex_t u, vertex_t v, int64_t version) noexcept nogil:
        cdef EdgeState* state = <EdgeState*>lookup(&self.edge_states, u if u < v else v, v if u < v else u)
        while state != NULL and state.version > version:
            state = state.earlier
        return state
