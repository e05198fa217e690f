from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from lca.algorithms.cuts.unit_flow cimport UnitFlow


cdef struct Progress:
    int64_t decided        # The length of the trail.
    int64_t scanned        # The place in the trail of the vertex whose row is being scanned.
    int64_t entry          # The next entry of that row, counted from its start.
    int64_t deferred_head  # The next deferred vertex to decide.
    int64_t deferred_tail  # The end of the deferred vertices.
    uint64_t hash          # The exclusive or of the hashes of the vertices inside.


cdef struct Branch:
    # A choice that is still to try.
    Progress progress  # The state to go back to.
    int64_t pushes     # The length of the flow's log in that state.
    int64_t value      # The flow's value in that state.
    uint32_t vertex    # The vertex to decide.
    uint8_t side       # The side that it has not had yet.


cdef class ConnectedSides(UnitFlow):
    cdef const uint32_t[::1] order   # A side grows from the first of its vertices in this order.
    cdef const uint64_t[::1] hashes  # One for each vertex.
    cdef uint32_t[::1] trail         # The vertices decided since the start, in order.
    cdef uint32_t[::1] deferred      # A queue of the neighbours that saturated edges lead to. They are decided last.
    cdef Branch* branches            # The stack of choices still to try.
    cdef object branch_memory        # Owns that stack.
    cdef int64_t depth               # Its height.
    cdef Progress progress           # Where the search stands.

    cdef int start(self, int64_t place) except -1 nogil
    cdef int advance(self) except -1 nogil
    cdef int descend(self) except -1 nogil
    cdef int64_t next_reachable(self) except -2 nogil
    cdef int try_side(self, uint32_t v, uint8_t side) except -1 nogil
    cdef int restore(self, const Branch* branch) except -1 nogil
    cdef void decide(self, uint32_t v, uint8_t side) noexcept nogil
    cdef void retract(self, int64_t decided) noexcept nogil
