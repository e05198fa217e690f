from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcmp

from lca.kernel.entries cimport Entry, vertex_t


cpdef enum Status:
    # How a read ended. MISSING: the row must be fetched first.
    OK
    ABSENT
    MISSING
    FAILED
    # Why a query stopped, if not for a read.
    NO_VERTEX
    NO_EDGE
    OVER_BUDGET
    OVER_MEMORY
    OUT_OF_TIME
    NO_MEMORY


cdef struct Row:
    # A row has `slots` positions, of which `degree` hold a neighbour; edits leave the others empty.
    # The first `unranked` positions are in no particular order, and the rest are in the order of the index.
    uint64_t key
    int64_t degree, slots, unranked
    bint exists, hidden


cpdef enum Mark:
    # What a person decided about two vertices. The numbers are part of the store's format.
    UNMARKED = 0
    PINNED = 1
    FORBIDDEN = 2


cdef enum:
    NO_CAPACITY = -1


cdef struct Attributes:
    # What a vertex has besides its row.
    int64_t capacity    # Its own, or NO_CAPACITY.
    int64_t arrival     # The version that added it.
    int64_t marks       # How many marked pairs it is in.
    int64_t mark_slots  # The room that `read_marks` needs, which is more than `marks` after some edits.


cdef struct MarkEntry:
    # The other end of a marked pair.
    vertex_t vertex
    uint64_t key
    Mark mark


cdef struct Spelling:
    # A label. Its text is UTF-8 with no terminator, and lasts as long as the graph oracle.
    const char* text  # NULL for an integer.
    int64_t length    # Of the text, in bytes.
    int64_t integer   # The label, if it is no text.


cdef inline bint label_before(const Spelling* a, const Spelling* b) noexcept nogil:
    """Label order: integers by value, then text by code point, which is the order of UTF-8's bytes."""
    if a.text == NULL or b.text == NULL:
        return a.text == NULL and (b.text != NULL or a.integer < b.integer)
    cdef int order = memcmp(a.text, b.text, a.length if a.length < b.length else b.length)
    return order < 0 or (order == 0 and a.length < b.length)


cdef class GraphOracle:
    # Each is False only if no vertex has any, so that a query need not ask.
    cdef readonly bint has_text, has_marks, has_capacities, has_arrivals, has_holds
    # Whether the ranked part of a row is in an order that depends on the neighbours' degrees.
    cdef readonly bint ranked_by_degree

    cdef Status find(self, uint64_t key, bint is_text, vertex_t* vertex) noexcept nogil
    cdef Status row(self, vertex_t v, Row* row) noexcept nogil
    cdef Status read(self, vertex_t v, int64_t start, int64_t* count, Entry* entries) noexcept nogil
    cdef Status edge(self, vertex_t u, vertex_t v, double* weight) noexcept nogil
    cdef Status read_weighted(self, vertex_t v, int64_t start, int64_t* count, Entry* entries) noexcept nogil
    cdef Status attributes(self, vertex_t v, Attributes* attributes) noexcept nogil
    cdef Status read_marks(self, vertex_t v, int64_t* count, MarkEntry* marks) noexcept nogil
    cdef Status mark(self, vertex_t u, vertex_t v, Mark* mark) noexcept nogil
    cdef Status held_slots(self, vertex_t v, int64_t* slots) noexcept nogil
    cdef Status read_held(self, vertex_t v, int64_t* count, Entry* entries) noexcept nogil
    cdef Status held(self, vertex_t u, vertex_t v, bint* held) noexcept nogil
    cdef Status spelling(self, vertex_t v, Spelling* spelling) noexcept nogil
    cdef void prefetch_key(self, uint64_t key, int step) noexcept nogil
    cdef void prefetch_row(self, vertex_t v, int step) noexcept nogil
    cdef int likely_neighbors(self, vertex_t v, int most, vertex_t* neighbors) noexcept nogil

    cdef vertex_t identify(self, uint64_t key, bint is_text) except? 0
    cdef Row fetched_row(self, vertex_t v) except *
    cdef Attributes fetched_attributes(self, vertex_t v) except *
    cdef int require(self, Status status) except -1
    cpdef object vertex(self, object label)
    cpdef object label(self, vertex_t vertex)
    cpdef check(self)


cdef class Wrapper(GraphOracle):
    cdef readonly GraphOracle base
