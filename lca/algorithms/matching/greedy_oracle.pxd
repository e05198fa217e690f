from lca.algorithms.local.oracle cimport SolutionOracle
from lca.algorithms.local.visits cimport Visit


cdef class GreedyOracle(SolutionOracle):
    cdef bint decide(self, Visit* v) noexcept nogil
    cdef bint settle(self, Visit* v) noexcept nogil
