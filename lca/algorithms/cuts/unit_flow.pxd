from libc.stdint cimport int8_t, int64_t, uint8_t, uint32_t, uint64_t

from lca.graphs.rows cimport Rows
from lca.kernel.deadline cimport DeadlineTimer

cdef enum:
    UNDECIDED = 0  # The flow may pass through the vertex.
    INSIDE = 1     # A source.
    OUTSIDE = 2    # A sink.


cdef struct SearchNode:
    uint64_t search      # The latest search that reached the vertex. The other fields are that search's.
    uint32_t parent      # The vertex from which it came.
    uint32_t first_step  # The neighbour of the search's start through which it came.


cdef inline uint8_t opposite(uint8_t side) noexcept nogil:
    return OUTSIDE if side == INSIDE else INSIDE


cdef class UnitFlow:
    cdef object adjacency             # Keeps the memory of `rows` alive.
    cdef Rows rows                    # The graph.
    cdef DeadlineTimer timer          # Counts the entries that are scanned.
    cdef uint8_t[::1] side            # For each vertex: UNDECIDED, INSIDE or OUTSIDE.
    cdef int8_t[::1] flow             # For each entry: 1 towards the neighbour, -1 from it, or 0.
    cdef int64_t value                # The units that flow from the inside to the outside.
    cdef int64_t limit                # The flow stops growing once `value` is above this.
    cdef uint64_t[::1] pushed         # The log for `undo`: each edge that took a unit, as the pair (from, to).
    cdef int64_t pushes               # The length of that log.
    cdef uint64_t searches            # The number of the current search.
    cdef SearchNode[::1] tree         # For each vertex, how a search came to it.
    cdef uint32_t[::1] queue          # The vertices that the current search has reached, in order.
    cdef uint64_t[::1] path_found_in  # For each first step, the latest search that found a path through it.
    cdef uint64_t epoch               # Changes whenever the inside starts again from another vertex.
    cdef uint64_t[::1] reachable_in   # For each vertex, the latest epoch in which the inside could reach it.

    cdef int saturate(self, uint32_t start) except -1 nogil
    cdef int add_paths(self, uint32_t start) except -1 nogil
    cdef void add_path(self, uint32_t start, uint32_t last, uint32_t end) noexcept nogil
    cdef void push(self, uint32_t u, uint32_t v) noexcept nogil
    cdef int undo(self, int64_t pushes, int64_t value) except -1 nogil
