"""Average clustering of a whole graph.

Two groups merge only if some edge between them reaches the threshold. So a cluster lies within one component of those
edges and the pins, and the edges between components play no part. The solver runs the oracle's chain on one component
after another, and keeps no more than one in memory.
"""

import numpy as np

from lca.algorithms.clustering.scored.components_solver import components
from lca.graphs.ranking import EdgeRanking
from lca.graphs.sources.arrays import ArrayGraph

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint32_t

from lca.algorithms.clustering.scored.average_oracle cimport AverageOracle
from lca.algorithms.clustering.scored.groups cimport Member
from lca.algorithms.clustering.scored.oracle cimport Surroundings
from lca.graphs.rows cimport NOBODY


@cython.final
cdef class WithinComponents(AverageOracle):
    """Sees no edge between two components."""

    cdef const uint32_t[::1] component

    cdef bint read(self, Member* member, Surroundings* around) noexcept nogil:
        cdef int64_t i, kept = 0
        if not AverageOracle.read(self, member, around):
            return False
        for i in range(around.edge_count):
            if self.component[around.edges[i].vertex] == self.component[member.vertex]:
                around.edges[kept] = around.edges[i]
                kept += 1
        around.edge_count = kept
        return True

    cdef bint solve(self, uint32_t[::1] cluster, uint32_t[::1] following) noexcept nogil:
        """`following` starts as NOBODY, and comes to link the vertices of each component, from its oldest on."""
        cdef int64_t v, first
        cdef Member* leader
        for v in range(cluster.shape[0]):
            first = self.component[v]
            if v != first:
                following[v], following[first] = following[first], v
        for first in range(cluster.shape[0]):
            if self.component[first] != first:
                continue
            self.forget()
            v = first
            while v != NOBODY:
                leader = self.cluster_of(v)
                if leader == NULL:
                    return False
                cluster[v], v = leader.oldest.vertex, following[v]
        return True


def average_clusters(adjacency, seed, double threshold, deadline):
    cdef WithinComponents oracle = WithinComponents()
    cdef uint32_t[::1] cluster = (result := np.empty(adjacency.vertices, np.uint32))
    cdef uint32_t[::1] following = np.full(adjacency.vertices, NOBODY, np.uint32)
    cdef bint solved
    # Rounding to billionths can lift a weight that is just below the threshold up to it.
    oracle.component = components(adjacency, (threshold - 2e-9) * (1 - 1e-12), deadline)
    oracle.ranking = EdgeRanking(seed)
    oracle.set_threshold(threshold)
    oracle.reader.attach(ArrayGraph(adjacency), INT64_MAX, deadline)
    with nogil:
        solved = oracle.solve(cluster, following)
    if not solved:
        raise oracle.reader.exception()
    return result
