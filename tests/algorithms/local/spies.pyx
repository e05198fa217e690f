"""Graph oracles that watch, or hold back, what an algorithm reads."""

from libc.stdint cimport int64_t

from lca.kernel.entries cimport Entry, vertex_t
from lca.graphs.oracle cimport FAILED, MISSING, GraphOracle, Row, Status, Wrapper


cdef class Counting(Wrapper):
    cdef public int64_t reads

    cdef Status row(self, vertex_t v, Row* row) noexcept nogil:
        self.reads += 1
        return self.base.row(v, row)

    cdef Status read(self, vertex_t v, int64_t start, int64_t* count, Entry* entries) noexcept nogil:
        cdef Status status = self.base.read(v, start, count, entries)
        self.reads += count[0]
        return status


cdef class Withholding(Wrapper):
    """Every row is missing until it is fetched, and that of `broken` can never be read."""

    cdef readonly set fetched
    cdef readonly int64_t round_trips
    cdef object broken

    def __init__(self, GraphOracle base, broken=None):
        super().__init__(base)
        self.fetched, self.broken = set(), broken

    cdef Status row(self, vertex_t v, Row* row) noexcept nogil:
        with gil:
            if v == self.broken:
                return FAILED
            return self.base.row(v, row) if v in self.fetched else MISSING

    def fetch(self, vertices):
        self.round_trips += 1
        self.fetched.update(vertices.tolist())

    def failure(self):
        return OSError("the row is unreadable")
