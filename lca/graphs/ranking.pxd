from libc.stdint cimport int64_t, uint64_t

from lca.graphs.reader cimport Reader
from lca.kernel.entries cimport Entry, vertex_t


cdef class Ranking:
    cdef readonly uint64_t seed
    cdef uint64_t stream  # The randomness of its ranks, drawn from the seed.

    cdef void reseed(self, uint64_t seed) noexcept nogil
    cdef void rank(self, uint64_t own_key, Entry* entries, int64_t count) noexcept nogil
    cdef bint read(
        self, Reader reader, vertex_t v, uint64_t key, int64_t degree, int64_t start, int64_t* count, Entry* entries
    ) noexcept nogil


cdef class EdgeRanking(Ranking):
    pass


cdef class VertexRanking(Ranking):
    pass
