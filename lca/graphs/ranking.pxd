from libc.stdint cimport int64_t, uint64_t

from lca.graphs.reader cimport Reader
from lca.kernel.entries cimport Entry, vertex_t


cdef extern from *:
    int leading_zeros "__builtin_clzll"(unsigned long long word) noexcept nogil


cdef class Ranking:
    cdef readonly uint64_t seed
    cdef uint64_t stream  # The randomness of its ranks, drawn from the seed.
    cdef readonly bint reads_weights  # `rank` needs each edge's weight in `score`.
    cdef readonly bint reads_degrees  # `rank` needs each neighbour's degree in `score`.

    cdef void reseed(self, uint64_t seed) noexcept nogil
    cdef void rank(self, uint64_t own_key, Entry* entries, int64_t count) noexcept nogil
    cdef bint read(
        self, Reader reader, vertex_t v, uint64_t key, int64_t degree, int64_t start, int64_t* count, Entry* entries
    ) noexcept nogil


cdef class EdgeRanking(Ranking):
    pass


cdef class VertexRanking(Ranking):
    pass


cdef class WeightRanking(EdgeRanking):
    cdef readonly double sign  # An entry's score is its weight times this.


cdef class DegreeRanking(EdgeRanking):
    pass


cdef inline int degree_class(int64_t degree) noexcept nogil:
    """The bit length of the degree."""
    return 64 - leading_zeros(degree) if degree else 0
