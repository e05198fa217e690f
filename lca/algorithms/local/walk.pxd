from libc.stdint cimport int64_t, uint64_t

from lca.algorithms.local.oracle cimport Answer, SolutionOracle
from lca.graphs.oracle cimport GraphOracle
from lca.graphs.reader cimport Reader
from lca.kernel.entries cimport vertex_t
from lca.kernel.memory cimport Arena, Table, Words


cdef enum ElementKind:
    EDGES
    VERTICES
    CLUSTERS


cdef struct Edits:
    # An edge is two ids in a row, so `at ^ 1` is the other end. One whose weight changed is in both lists.
    const uint64_t* removed
    const uint64_t* added
    const uint64_t* vertices  # Those that came or went, or changed in something other than their edges.
    size_t removed_ends, added_ends, vertex_count


cdef class Walk:
    cdef SolutionOracle before, after  # On the two versions.
    cdef ElementKind element
    cdef int64_t allowance             # The probes that are left for the whole walk.
    cdef Arena arena
    cdef Table reached                 # The vertices that have been in `pending` during this round.
    cdef Words pending                 # In the order that they were reached.
    cdef size_t taken                  # How many of them have been taken.
    cdef size_t fetched                # How many of them have had their rows fetched ahead.
    cdef GraphOracle remote_before     # The two versions, if their rows are best fetched many at once. Or else None.
    cdef GraphOracle remote_after
    cdef object interruption           # What fetching ahead raised.
    cdef Words changed                 # The vertices whose answers differ.
    cdef Words left, entered           # The difference. Each element is two ids, and a vertex is its id twice.
    cdef Words named_once              # The vertices that only one of the last two compared answers named.
    cdef Words sorted_ids              # Room for comparing two answers.

    # A family overrides this.
    cdef bint spread(self, Edits* edits) noexcept nogil

    cdef bint run(self, Edits* edits) noexcept nogil
    cdef void start_round(self) noexcept nogil
    cdef void fetch_for(self, const vertex_t* vertices, size_t count) noexcept nogil
    cdef bint begin(self, SolutionOracle oracle) noexcept nogil
    cdef bint ask(self, SolutionOracle oracle, vertex_t v, Answer* answer) noexcept nogil
    cdef bint reach(self, vertex_t v) noexcept nogil
    cdef bint reach_all(self, const vertex_t* vertices, size_t count) noexcept nogil
    cdef bint take_pending(self, vertex_t* v) noexcept nogil
    cdef bint compare(self, vertex_t v, Answer* before, Answer* after) noexcept nogil
    cdef bint compare_named(self, vertex_t v, Answer* before, Answer* after) noexcept nogil
    cdef bint add_element(self, Words* elements, vertex_t first, vertex_t second) noexcept nogil
    cdef bint out_of_memory(self) noexcept nogil
    cdef Reader stopped(self)
