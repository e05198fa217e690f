cimport cython
from libc.stdint cimport int32_t, uint64_t

from lca.algorithms.local.visits cimport OPEN, SETTLED, Visit
from lca.kernel.entries cimport vertex_t

cdef enum:
    UNKNOWN = -1
    NO_CHOICE = -2


@cython.final
cdef class Choices:
    cdef int32_t[::1] chosen  # By vertex id: another id, or one of the two above.
    cdef uint64_t count

    cdef inline int32_t of(self, vertex_t v) noexcept nogil:
        return self.chosen[v] if v < self.count else UNKNOWN

    cdef inline void learn(self, Visit* visit) noexcept nogil:
        """From a query that has ended well: this visit and all the earlier ones, as far as they were decided."""
        while visit != NULL:
            if visit.vertex < self.count and visit.pool != NULL:
                if visit.progress == SETTLED and visit.choice.vertex < self.count:
                    self.chosen[visit.vertex] = visit.choice.vertex
                elif visit.progress == OPEN and visit.pooled == 0:
                    self.chosen[visit.vertex] = NO_CHOICE
            visit = visit.earlier
