"""Average clustering of a whole graph.

Two groups merge only if some edge between them reaches the threshold. So a cluster lies within one component of those
edges and the pins, and the edges between components play no part. The solver runs the oracle's chain on one component
after another, and keeps no more than one in memory.
"""

import numpy as np

from lca.algorithms.clustering.scored.components_solver import components
from lca.graphs.ranking import EdgeRanking
from lca.graphs.sources.arrays import ArrayGraph

from libc.math cimport fabs
from libc.stdint cimport INT64_MAX, int64_t, uint32_t

from lca.algorithms.clustering.scored.average_oracle cimport AverageOracle
from lca.algorithms.clustering.scored.groups cimport Member
from lca.algorithms.clustering.scored.links cimport BILLION
from lca.algorithms.clustering.scored.oracle cimport Surroundings
from lca.graphs.rows cimport Rows, degree, rows_of
from lca.kernel.deadline cimport DeadlineTimer
from lca.kernel.entries cimport Entry, vertex_t
from lca.kernel.memory cimport prefetch
from lca.kernel.sorting cimport Item, Sorter

cdef enum:
    AHEAD = 6  # The vertices between one stage of prefetching and the next.
    MOST_PREFETCHED = 32


# Not final: GCC drops a direct call to a function that only prefetches.
cdef class WithinComponents(AverageOracle):
    """Reads the edges straight from the arrays, and leaves out those between two components."""

    cdef Rows rows
    cdef const double[::1] weights  # Empty if all are 1.
    cdef const uint32_t[::1] component

    cdef bint read_edges(self, vertex_t v, Surroundings* around) noexcept nogil:
        cdef int64_t at
        cdef double weight
        cdef uint32_t w
        around.edge_count = 0
        for at in range(self.rows.offsets[v], self.rows.offsets[v + 1]):
            w, weight = self.rows.neighbors[at], self.weights[at] if self.weights.shape[0] else 1
            # A weight that is too large stays in, to be refused as a query would refuse it.
            if self.component[w] == self.component[v] or fabs(weight) > BILLION:
                around.edges[around.edge_count] = Entry(w, self.rows.keys[w], 0, weight)
                around.edge_count += 1
        return self.reader.work(degree(&self.rows, v))

    cdef void prefetch_ahead(self, const Item* coming) noexcept nogil:
        """The vertices of a component lie far apart. Each stage uses what the one above it asked for earlier."""
        cdef int64_t at, v = coming[3 * AHEAD].value
        prefetch(&self.rows.offsets[v])
        prefetch(&self.rows.keys[v])
        v = coming[2 * AHEAD].value
        for at in range(self.rows.offsets[v], self.rows.offsets[v] + min(degree(&self.rows, v), MOST_PREFETCHED), 4):
            prefetch(&self.rows.neighbors[at])
            if self.weights.shape[0]:
                prefetch(&self.weights[at])
        v = coming[AHEAD].value
        for at in range(self.rows.offsets[v], self.rows.offsets[v] + min(degree(&self.rows, v), MOST_PREFETCHED)):
            prefetch(&self.component[self.rows.neighbors[at]])

    cdef bint solve(self, const Item* by_component, uint32_t[::1] cluster) noexcept nogil:
        cdef Member* leader
        cdef int64_t place
        for place in range(self.rows.vertices):
            if place + 3 * AHEAD < self.rows.vertices:
                self.prefetch_ahead(&by_component[place])
            if place > 0 and by_component[place].order != by_component[place - 1].order:
                self.forget()
            leader = self.cluster_of(by_component[place].value)
            if leader == NULL:
                return False
            cluster[by_component[place].value] = leader.oldest.vertex
        return True


def average_clusters(adjacency, seed, double threshold, deadline):
    cdef WithinComponents oracle = WithinComponents()
    cdef Sorter sorter = Sorter(adjacency.vertices, DeadlineTimer(deadline))
    cdef uint32_t[::1] cluster = (result := np.empty(adjacency.vertices, np.uint32))
    cdef bint solved
    cdef int64_t v
    oracle.rows, oracle.weights, oracle.ranking = rows_of(adjacency), adjacency.weights, EdgeRanking(seed)
    # Rounding to billionths can lift a weight that is just below the threshold up to it.
    oracle.component = components(adjacency, (threshold - 2e-9) * (1 - 1e-12), deadline)
    oracle.set_threshold(threshold)
    oracle.reader.attach(ArrayGraph(adjacency), INT64_MAX, deadline)
    with nogil:
        for v in range(oracle.rows.vertices):
            sorter.items[v] = Item(oracle.component[v], v)
        sorter.sort(0, oracle.rows.vertices)
        solved = oracle.solve(sorter.items, cluster)
    if not solved:
        raise oracle.reader.exception()
    return result
