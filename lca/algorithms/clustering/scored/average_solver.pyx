"""Average clustering of a whole graph.

Two groups merge only if some edge between them reaches the threshold. So a cluster lies within one component of those
edges and the pins, and the edges between components play no part. The solver runs the oracle's chain on one component
after another, and keeps no more than one in memory.

Most entities need no chain. If every pair in a component reaches the threshold, so does the mean between any two of its
groups, and the component is a cluster, unless it has two vertices of a side that allows one.
"""

import numpy as np

from lca.algorithms.clustering.scored.components_solver import components
from lca.graphs.ranking import EdgeRanking
from lca.graphs.sources.arrays import ArrayGraph

from libc.math cimport fabs
from libc.stdint cimport INT64_MAX, int64_t, uint8_t, uint32_t, uint64_t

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


cdef class WithinComponents(AverageOracle):
    """Reads the edges straight from the arrays, and leaves out those between two components."""

    def __init__(self, adjacency, component, given, deadline):
        self.rows, self.weights, self.component = rows_of(adjacency), adjacency.weights, component
        self.ranking = EdgeRanking(given.seed)
        self.set_threshold(given.threshold)
        self.set_sides(given.sides())
        self.reader.attach(ArrayGraph(adjacency), INT64_MAX, deadline)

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

    cdef tuple gather_sides(self):
        """For each component's name: the bits of its members' sides, and whether two share one. Empty with no sides."""
        cdef int64_t v, count = self.rows.vertices if self.prefixes else 0
        cdef uint64_t[::1] sides = np.zeros(count, np.uint64)
        cdef uint8_t[::1] repeats = np.zeros(count, np.uint8)
        cdef uint64_t side = 0
        with nogil:
            for v in range(count):
                if not (self.side_of(v, &side) and self.reader.work(1)):
                    with gil:
                        raise self.reader.exception()
                repeats[self.component[v]] |= sides[self.component[v]] & side != 0
                sides[self.component[v]] |= side
        return sides, repeats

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

    cdef bint solve(self, const Item* by_component, int64_t count, uint32_t[::1] cluster) noexcept nogil:
        cdef Member* leader
        cdef int64_t place
        for place in range(count):
            if place + 3 * AHEAD < count:
                self.prefetch_ahead(&by_component[place])
            if place > 0 and by_component[place].order != by_component[place - 1].order:
                self.forget()
            leader = self.cluster_of(by_component[place].value)
            if leader == NULL:
                return False
            cluster[by_component[place].value] = leader.oldest.vertex
        return True


cdef object vertices_in_doubt(adjacency, component, double threshold, repeats_a_side, DeadlineTimer timer):
    """Those whose component has a pair below the threshold, a mark, a side twice, or a weight to refuse."""
    cdef Rows rows = rows_of(adjacency)
    cdef const double[::1] weights = adjacency.weights
    cdef const uint32_t[::1] names = component
    cdef const int64_t[::1] sizes = np.bincount(component)
    cdef uint8_t[::1] in_doubt = (by_name := np.zeros(rows.vertices, np.uint8))
    cdef int64_t v, at, reaching
    cdef bint too_large, weighted = weights.shape[0] > 0
    cdef double weight
    by_name[component[adjacency.mark_owners]] = True
    by_name[np.flatnonzero(repeats_a_side)] = True
    with nogil:
        for v in range(rows.vertices):
            timer.spend(1 + degree(&rows, v))
            reaching, too_large = 0, False
            for at in range(rows.offsets[v], rows.offsets[v + 1]):
                weight = weights[at] if weighted else 1
                reaching += weight >= threshold
                too_large |= fabs(weight) > BILLION
            in_doubt[names[v]] |= too_large | (reaching != sizes[names[v]] - 1)
    return np.flatnonzero(by_name.view(bool)[component])


def average_clusters(adjacency, given, deadline):
    cdef double threshold = given.threshold
    # Rounding to billionths can lift a weight that is just below the threshold up to it.
    component = components(adjacency, (threshold - 2e-9) * (1 - 1e-12), deadline)
    cdef DeadlineTimer timer = DeadlineTimer(deadline)
    cdef WithinComponents oracle = WithinComponents(adjacency, component, given, deadline)
    _, repeats_a_side = oracle.gather_sides()
    cdef const int64_t[::1] vertices = vertices_in_doubt(adjacency, component, threshold, repeats_a_side, timer)
    cdef uint32_t[::1] cluster = (result := component.copy())
    cdef int64_t i, count = len(vertices)
    cdef Sorter sorter = Sorter(count, timer)
    cdef bint solved
    with nogil:
        for i in range(count):
            sorter.items[i] = Item(oracle.component[vertices[i]], vertices[i])
        sorter.sort(0, count)
        solved = oracle.solve(sorter.items, count, cluster)
    if not solved:
        raise oracle.reader.exception()
    return result
