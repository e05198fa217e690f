"""What every filter has: a graph oracle over another, and the same step on a whole graph."""

from libc.stdint cimport int64_t, uint64_t

from lca.graphs.oracle cimport Wrapper


class Filter:
    def over(self, graph):
        raise NotImplementedError

    def apply(self, adjacency):
        raise NotImplementedError

    def describe(self):
        raise NotImplementedError

    def why_hidden(self, degree):
        raise NotImplementedError


cdef class FilteredGraph(Wrapper):
    """Hides a vertex by setting `hidden` in its row."""

    cdef void reseed(self, uint64_t seed) noexcept nogil:
        """Draws the filter's random choices again, for the next sample of a report."""

    cdef int64_t witnesses(self) noexcept nogil:
        """How many of a hidden vertex's edges are enough to keep it hidden."""
        return 0
