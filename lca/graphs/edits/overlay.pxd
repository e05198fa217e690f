cimport cython
from libc.stdint cimport int64_t, uint64_t

from lca.graphs.oracle cimport Attributes, GraphOracle, Mark, Spelling
from lca.kernel.entries cimport Entry, vertex_t
from lca.kernel.memory cimport Arena, Table, lookup


cdef struct EdgeState:
    # What an edit made of an edge. It holds from `version` up to but not including `until`.
    int64_t version, until
    EdgeState* earlier
    double weight
    bint present


cdef struct Addition:
    # An entry that an edit put in a row. It counts for as long as `edge` holds.
    vertex_t vertex
    uint64_t key
    EdgeState* edge
    Addition* earlier


cdef struct MarkState:
    # What an edit made of a pair's mark. It holds from `version` up to but not including `until`.
    int64_t version, until
    MarkState* earlier
    Mark mark


cdef struct AddedMark:
    # The other end of a pair that an edit marked. It counts for as long as `state` holds.
    vertex_t vertex
    uint64_t key
    MarkState* state
    AddedMark* earlier


cdef struct HoldState:
    # Whether an edit made an edge held, or released it. That lasts from `version` up to but not including `until`.
    int64_t version, until
    HoldState* earlier
    bint held


cdef struct AddedHold:
    # The other end of an edge that an edit made held. It counts for as long as `state` lasts.
    vertex_t vertex
    uint64_t key
    HoldState* state
    AddedHold* earlier
    int64_t count  # The length of the list from here.


cdef struct AttributeState:
    # The attributes of a vertex since `version`.
    int64_t version
    Attributes values
    AddedMark* last_mark


cdef struct VertexState:
    # All that edits have done to a vertex up to `version`.
    int64_t version
    VertexState* earlier        # Of the same vertex.
    VertexState* next_made      # Of any vertex: these links list all states in the order that they were made.
    vertex_t vertex
    uint64_t key
    int64_t degree_change       # Against the base's row, if that counts.
    int64_t additions           # The length of the list from `last_addition`.
    Addition* last_addition
    AttributeState* attributes  # NULL while no edit has changed them.
    bint exists
    bint in_base                # Whether the base's row and attributes count. Not once the vertex has been removed.
    bint has_removals           # Whether some entries of the base's row no longer count.


cdef struct Birth:
    # A label that an edit added.
    vertex_t vertex
    Spelling spelling


@cython.final
cdef class Overlay:
    cdef Arena arena
    cdef Table vertex_states  # By id, the latest.
    cdef Table edge_states    # By the smaller id and the larger, the latest.
    cdef Table mark_states    # Likewise.
    cdef Table hold_states    # Likewise.
    cdef Table added_holds    # By id, the latest. They are in no vertex's state, so they slow no read of its row.
    cdef Table births         # By key.
    cdef VertexState* first_made
    cdef VertexState* last_made
    cdef readonly dict labels
    cdef readonly int64_t version
    cdef int64_t first_text, first_mark, first_capacity, first_arrival, first_hold  # The first version with one.
    cdef bint has_lost_vertices
    cdef dict derived  # What readers have worked out from it and share, by its class.

    cdef void clear(self) noexcept nogil
    cdef VertexState* touch(self, Entry* end) noexcept nogil
    cdef bint set_edge(self, Entry* u, Entry* v, bint present, double weight) noexcept nogil
    cdef Entry identify(self, GraphOracle base, object label) except *
    cdef vertex_t set_vertex(self, GraphOracle base, object label, bint exists) except? 0
    cdef int record_birth(self, Entry* end, object label) except -1
    cdef AttributeState* touch_attributes(self, GraphOracle base, Entry* end) except NULL
    cdef int set_mark(self, GraphOracle base, Entry* u, Entry* v, Mark before, Mark after) except -1
    cdef int set_held(self, Entry* u, Entry* v, bint held) except -1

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

    cdef inline MarkState* mark_at(self, vertex_t u, vertex_t v, int64_t version) noexcept nogil:
        cdef MarkState* state = <MarkState*>lookup(&self.mark_states, u if u < v else v, v if u < v else u)
        while state != NULL and state.version > version:
            state = state.earlier
        return state

    cdef inline HoldState* hold_at(self, vertex_t u, vertex_t v, int64_t version) noexcept nogil:
        cdef HoldState* state = <HoldState*>lookup(&self.hold_states, u if u < v else v, v if u < v else u)
        while state != NULL and state.version > version:
            state = state.earlier
        return state

    cdef inline AddedHold* last_hold_at(self, vertex_t v, int64_t version) noexcept nogil:
        cdef AddedHold* added = <AddedHold*>lookup(&self.added_holds, v, 0)
        while added != NULL and added.state.version > version:
            added = added.earlier
        return added
