"""How a difference spreads among pivots.

It starts at a vertex that comes or goes, or that one version joins to its pivot by an edited edge. From a vertex that
is a pivot in only one version, it spreads to the later neighbours.
"""

cimport cython
from libc.stdint cimport uint64_t

from lca.algorithms.clustering.pivot_oracle cimport PivotOracle
from lca.algorithms.local.oracle cimport Answer, SolutionOracle
from lca.algorithms.local.walk cimport Edits, Walk
from lca.kernel.entries cimport vertex_t
from lca.kernel.memory cimport Words


@cython.final
cdef class PivotWalk(Walk):
    cdef PivotOracle new  # `after`.

    def __init__(self, PivotOracle before not None, PivotOracle after not None):
        super().__init__(before, after)
        self.new = after

    cdef bint spread(self, Edits* edits) noexcept nogil:
        cdef Words later = Words(NULL, 0, 0)
        cdef Answer before, after
        cdef vertex_t v
        if not (
            self.reach_all(edits.vertices, edits.vertex_count)
            and self.reach_if_used(self.before, edits.removed, edits.removed_ends)
            and self.reach_if_used(self.after, edits.added, edits.added_ends)
        ):
            return False
        while self.take_pending(&v):
            if not (self.ask(self.before, v, &before) and self.ask(self.after, v, &after)):
                return False
            if not self.compare(v, &before, &after):
                return False
            later.count = 0
            if before.member != after.member and not (
                self.begin(self.new)
                and self.new.later_neighbors(v, &later, &self.arena)
                and self.reach_all(later.items, later.count)
            ):
                return False
        return True

    cdef bint reach_if_used(self, SolutionOracle oracle, const uint64_t* ends, size_t count) noexcept nogil:
        cdef Answer answer
        cdef size_t at
        for at in range(count):
            if not self.ask(oracle, ends[at], &answer):
                return False
            if answer.count and answer.named[0] == ends[at ^ 1] and not self.reach(ends[at]):
                return False
        return True
