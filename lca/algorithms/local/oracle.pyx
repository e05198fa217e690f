"""The solution oracle: answers membership through a graph oracle alone, and remembers its reads until told to forget.

An algorithm overrides the three questions. Each returns False if the query must stop, and `reader.status` says why.
"""

from collections import defaultdict

from libc.stdint cimport uint64_t

from lca.kernel.entries cimport vertex_t
from lca.graphs.oracle cimport FAILED
from lca.graphs.reader cimport Reader
from lca.algorithms.local.visits cimport Visit
from lca.kernel.memory cimport shrink_arena
from lca.graphs.ranking cimport EdgeRanking, VertexRanking

cdef enum:
    MOST_IDLE = 8

# Oracles that no thread is using, by class. They are kept for their scratch memory.
cdef object idle = defaultdict(list)


cdef class SolutionOracle:
    ranks_edges = True

    def __cinit__(self):
        self.reader, self.visit_size, self.by_edge = Reader(), sizeof(Visit), self.ranks_edges
        self.ranking = (EdgeRanking if self.by_edge else VertexRanking)(0)

    def __dealloc__(self):
        shrink_arena(&self.arena, 0)

    cdef void configure(self, uint64_t seed, int phases) noexcept nogil:
        self.seed, self.phases = seed, phases
        self.ranking.reseed(seed)

    cdef bint edge(self, vertex_t u, vertex_t v, Answer* answer) noexcept nogil:
        """For a pair that is known to be an edge."""
        return self.reader.stop(FAILED)

    cdef bint vertex(self, vertex_t v, int phase, Answer* answer) noexcept nogil:
        """As things stand after this phase."""
        return self.reader.stop(FAILED)

    cdef bint cover(self, vertex_t v, int phase, TakenPath* cover) noexcept nogil:
        """The path through v that this phase of a matching took, or one of length 0."""
        return self.reader.stop(FAILED)


cdef SolutionOracle borrow(object spec):
    cdef list spare = idle[spec.oracle]
    cdef SolutionOracle oracle = spare.pop() if spare else spec.oracle()
    oracle.configure(spec.seed, spec.phases)
    return oracle


cdef void give_back(SolutionOracle oracle) noexcept:
    oracle.trace = oracle.reader.graph = oracle.reader.error = None
    oracle.forget()
    cdef list spare = idle[type(oracle)]
    if len(spare) < MOST_IDLE:
        spare.append(oracle)
