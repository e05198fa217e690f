"""How a difference spreads in a matching with capacities.

It starts where one version uses an edited edge, and at each vertex whose marks or capacity changed. It goes on to the
partners that a vertex has in only one version. With a switching cost, an edge that is held or released comes as one
with a new weight.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t

from lca.algorithms.local.oracle cimport Answer, SolutionOracle
from lca.algorithms.local.walk cimport Edits, Walk
from lca.kernel.entries cimport vertex_t


@cython.final
cdef class WeightedWalk(Walk):
    cdef bint spread(self, Edits* edits) noexcept nogil:
        cdef Answer before, after
        cdef vertex_t v
        if not (
            self.reach_all(edits.vertices, edits.vertex_count)
            and self.reach_if_used(self.before, edits.removed, edits.removed_ends)
            and self.reach_if_used(self.after, edits.added, edits.added_ends)
        ):
            return False
        while self.take_pending(&v):
            if not (
                self.ask(self.before, v, &before)
                and self.ask(self.after, v, &after)
                and self.compare(v, &before, &after)
                and self.reach_all(self.named_once.items, self.named_once.count)
            ):
                return False
        return True

    cdef bint reach_if_used(self, SolutionOracle oracle, const uint64_t* ends, size_t count) noexcept nogil:
        """Reaches both ends: an edge that stays matched with a new weight may push out another at either."""
        cdef Answer answer
        cdef size_t at
        cdef int64_t i
        for at in range(0, count, 2):
            if not self.ask(oracle, ends[at], &answer):
                return False
            for i in range(answer.count):
                if answer.named[i] == ends[at + 1] and not self.reach_all(ends + at, 2):
                    return False
        return True
