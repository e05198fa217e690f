from libc.stdint cimport int64_t, uint64_t

from lca.graphs.oracle cimport Wrapper


cdef class FilteredGraph(Wrapper):
    cdef void reseed(self, uint64_t seed) noexcept nogil
    cdef int64_t witnesses(self) noexcept nogil
