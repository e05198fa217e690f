"""Hides the vertices of high degree.

A vertex is found to be hidden when its row is opened, so a query pays for no degree that it does not need.
"""

cimport cython

from lca.kernel.entries cimport vertex_t
from lca.graphs.oracle cimport OK, GraphOracle, Row, Status, Wrapper


@cython.final
cdef class ThresholdGraph(Wrapper):
    def __init__(self, GraphOracle base, double threshold):
        super().__init__(base)
        self.threshold = threshold

    cdef Status row(self, vertex_t v, Row* row) noexcept nogil:
        cdef Status status = self.base.row(v, row)
        if status == OK and row.degree >= self.threshold:
            row.hidden = True
        return status
