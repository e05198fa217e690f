cimport cython
from libc.stdint cimport int64_t

from lca.graphs.oracle cimport GraphOracle
from lca.graphs.reader cimport Reader
from lca.kernel.deadline cimport Deadline
from lca.kernel.entries cimport vertex_t
from lca.kernel.memory cimport Arena, Words

cdef enum:
    # Past these, running the stopped queries again costs more than a round trip for each missing row.
    FEWEST_TO_DEFER = 4
    MOST_PROBES_TO_REPEAT = 5_000


@cython.final
cdef class Frontier:
    cdef GraphOracle graph
    cdef Deadline deadline
    cdef bint fetch_on_miss  # Whether the queries of this round are to fetch their own rows, one at a time.
    cdef object first_round  # Every item, until it has been handed out.
    cdef Arena arena
    cdef Words items, rows   # The items that were put off in this round, and the rows that they want.
    cdef int64_t probes      # What those items had spent.

    cdef bint defer(self, int64_t item, Reader reader) noexcept nogil
    cdef object next_round(self)


cdef int fetch_ahead(object spec, GraphOracle graph, const vertex_t* vertices, size_t count, Deadline) except -1
