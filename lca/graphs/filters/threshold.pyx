"""Hides the vertices of high degree.

A vertex is found to be hidden when its row is opened, so a query pays for no degree that it does not need.
"""

import numpy as np

from lca.graphs.filters.filter import Filter

cimport cython
from libc.math cimport ceil
from libc.stdint cimport int64_t, uint64_t

from lca.graphs.filters.filter cimport FilteredGraph
from lca.graphs.oracle cimport OK, GraphOracle, Row, Status
from lca.kernel.entries cimport vertex_t
from lca.kernel.ranks cimport draw_threshold


class DegreeThreshold(Filter):
    def __init__(self, tau, delta=0.0, seed=0):
        self.tau, self.delta, self.threshold = tau, delta, draw_threshold(seed, tau, delta)

    def over(self, graph):
        return ThresholdGraph(graph, self.tau, self.delta, self.threshold)

    def apply(self, adjacency):
        if self.threshold > adjacency.vertices:
            return adjacency
        degrees = adjacency.verified().degrees()
        visible = degrees < self.threshold
        if visible.all():
            return adjacency
        return adjacency.with_entries(np.repeat(visible, degrees) & visible[adjacency.neighbors])

    def describe(self):
        return f"the vertices of degree below {self.threshold:g}"

    def why_hidden(self, degree):
        return f"its degree of {degree:,} reaches the threshold of {self.threshold:g}"


@cython.final
cdef class ThresholdGraph(FilteredGraph):
    cdef double tau, delta  # What the threshold is drawn from.
    cdef double threshold

    def __init__(self, GraphOracle base, double tau, double delta, double threshold):
        super().__init__(base)
        self.tau, self.delta, self.threshold = tau, delta, threshold

    cdef Status row(self, vertex_t v, Row* row) noexcept nogil:
        cdef Status status = self.base.row(v, row)
        if status == OK and row.degree >= self.threshold:
            row.hidden = True
        return status

    cdef void reseed(self, uint64_t seed) noexcept nogil:
        self.threshold = draw_threshold(seed, self.tau, self.delta)

    cdef int64_t witnesses(self) noexcept nogil:
        # Some degree has reached the threshold, so it fits. A draw can be negative.
        return <int64_t>ceil(max(self.threshold, 0))
