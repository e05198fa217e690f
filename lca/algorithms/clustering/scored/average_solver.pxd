from libc.stdint cimport int64_t, uint32_t

from lca.algorithms.clustering.scored.average_oracle cimport AverageOracle
from lca.graphs.rows cimport Rows
from lca.kernel.sorting cimport Item


cdef class WithinComponents(AverageOracle):
    cdef Rows rows
    cdef const double[::1] weights  # Empty if all are 1.
    cdef const uint32_t[::1] component

    cdef tuple gather_sides(self)
    cdef void prefetch_ahead(self, const Item* coming) noexcept nogil
    cdef bint solve(self, const Item* by_component, int64_t count, uint32_t[::1] cluster) noexcept nogil
