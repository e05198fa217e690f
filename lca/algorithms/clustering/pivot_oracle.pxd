cimport cython

from lca.algorithms.local.oracle cimport SolutionOracle
from lca.algorithms.local.visits cimport Visit
from lca.kernel.entries cimport vertex_t
from lca.kernel.memory cimport Arena, Words


@cython.final
cdef class PivotOracle(SolutionOracle):
    cdef Visit* settled(self, vertex_t vertex) noexcept nogil
    cdef bint later_neighbors(self, vertex_t v, Words* found, Arena* arena) noexcept nogil
