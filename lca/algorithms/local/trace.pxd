cimport cython
from libc.stdint cimport int64_t, uint64_t

from lca.kernel.entries cimport Entry, vertex_t
from lca.graphs.reader cimport Reader
from lca.algorithms.local.visits cimport Visit
from lca.kernel.memory cimport Arena, Table, Words
from lca.graphs.ranking cimport Ranking


@cython.final
cdef class Trace:
    cdef Arena arena
    cdef Table edges
    cdef Words step_words, hidden_vertices
    cdef int longest_path

    cdef void clear(self) noexcept nogil
    cdef bint depend(self, vertex_t u, vertex_t v) noexcept nogil
    cdef bint step(self, Visit** path, int length, uint64_t rank, bint member, Visit* blocker) noexcept nogil
    cdef int64_t lowest(self, Reader reader, vertex_t v, Ranking ranking, int64_t most, Entry** entries) noexcept nogil
    cdef bint witness(self, Reader reader, Ranking ranking, double threshold) noexcept nogil
