from libc.stdint cimport int64_t, uint64_t

from lca.kernel.entries cimport Entry


cdef class Ranking:
    cdef readonly uint64_t seed
    cdef uint64_t stream  # The randomness of its ranks, drawn from the seed.

    cdef void reseed(self, uint64_t seed) noexcept nogil
    cdef void rank(self, uint64_t own_key, Entry* entries, int64_t count) noexcept nogil


cdef class EdgeRanking(Ranking):
    pass


cdef class VertexRanking(Ranking):
    pass
