cimport cython

from lca.algorithms.clustering.scored.groups cimport Member
from lca.algorithms.clustering.scored.oracle cimport ClusterOracle
from lca.kernel.entries cimport vertex_t


cdef struct Searcher:
    Member member
    Searcher* forbidden_by  # The vertex read last among those that it is forbidden with.
    Searcher* behind        # The next in the frontier that it is in.
    # In a leader that has been read: the group's frontier, which is its members that have not.
    Searcher* first_unread
    Searcher* last_unread


@cython.final
cdef class ComponentsOracle(ClusterOracle):
    cdef double min_weight

    cdef bint connected(self, vertex_t u, vertex_t v, bint* answer) noexcept nogil
    cdef bint read_frontier(self, Searcher* group) noexcept nogil
    cdef bint fetch_together(self, Searcher* searcher) noexcept nogil
    cdef bint join_neighbors(self, Searcher* group, Searcher* searcher) noexcept nogil
    cdef bint join(self, Searcher* group, Searcher* near, Searcher* far, double weight) noexcept nogil
