"""How a difference spreads in a matching.

It starts where one version uses an edited edge, or where a new degree hides a vertex, shows it, or moves its
class. Phase by phase, it spreads to the vertices of the paths that only one version takes.
"""

cimport cython
from libc.stdint cimport uint64_t

from lca.algorithms.local.oracle cimport Answer
from lca.algorithms.local.visits cimport HIDDEN, Visit
from lca.algorithms.local.walk cimport Edits, Walk
from lca.algorithms.matching.greedy_oracle cimport GreedyOracle, TakenPath
from lca.graphs.ranking cimport degree_class
from lca.kernel.entries cimport vertex_t
from lca.kernel.memory cimport Words


cdef inline bint goes_through(TakenPath* path, vertex_t v) noexcept nogil:
    cdef int i
    for i in range(path.length):
        if path.vertices[i] == v:
            return True
    return False


cdef inline bint same_path(TakenPath* a, TakenPath* b) noexcept nogil:
    cdef int i
    for i in range(min(a.length, b.length)):
        if a.vertices[i] != b.vertices[i]:
            return False
    return a.length == b.length


@cython.final
cdef class MatchingWalk(Walk):
    cdef GreedyOracle old, new  # `before` and `after`.

    def __init__(self, GreedyOracle before not None, GreedyOracle after not None):
        super().__init__(before, after)
        self.old, self.new = before, after

    cdef bint spread(self, Edits* edits) noexcept nogil:
        cdef Words changed_earlier
        cdef vertex_t v
        cdef int phase
        for phase in range(1, self.old.phases + 1):
            changed_earlier = self.changed
            self.start_round()
            if not (
                self.reach_all(changed_earlier.items, changed_earlier.count)
                and self.reach_if_used(self.old, edits.removed, edits.removed_ends, phase)
                and self.reach_if_used(self.new, edits.added, edits.added_ends, phase)
                and self.reach_if_degree_tells(edits.removed, edits.removed_ends)
                and self.reach_if_degree_tells(edits.added, edits.added_ends)
            ):
                return False
            while self.take_pending(&v):
                if not self.compare_phase(v, phase):
                    return False
        return True

    cdef bint compare_phase(self, vertex_t v, int phase) noexcept nogil:
        cdef TakenPath old_path, new_path
        cdef Answer before, after
        if not (self.taken_path(self.old, v, phase, &old_path) and self.taken_path(self.new, v, phase, &new_path)):
            return False
        if not same_path(&old_path, &new_path) and not (
            self.reach_all(old_path.vertices, old_path.length) and self.reach_all(new_path.vertices, new_path.length)
        ):
            return False
        return (
            self.begin(self.old) and self.old.vertex_after(v, phase, &before)
            and self.begin(self.new) and self.new.vertex_after(v, phase, &after)
            and self.compare(v, &before, &after)
        )

    cdef bint reach_if_used(self, GreedyOracle oracle, const uint64_t* ends, size_t count, int phase) noexcept nogil:
        cdef TakenPath path
        cdef size_t at
        for at in range(0, count, 2):
            if not self.taken_path(oracle, ends[at], phase, &path):
                return False
            if goes_through(&path, ends[at + 1]) and not self.reach(ends[at]):
                return False
        return True

    cdef bint reach_if_degree_tells(self, const uint64_t* ends, size_t count) noexcept nogil:
        """Reaches the ends that are hidden in only one version, or whose class differs where the order is by degree."""
        cdef Visit* before
        cdef Visit* after
        cdef size_t at
        cdef bint by_degree = self.old.ranking.reads_degrees, tells
        if self.old.filtered is None and not by_degree:
            return True
        for at in range(count):
            before = self.old.seen(self.old.visit(ends[at])) if self.begin(self.old) else NULL
            if before == NULL or not self.begin(self.new):
                return False
            after = self.new.seen(self.new.visit(ends[at]))
            if after == NULL:
                return False
            if by_degree:
                tells = degree_class(before.degree) != degree_class(after.degree)
            else:
                tells = (before.progress == HIDDEN) != (after.progress == HIDDEN)
            if tells and not self.reach(ends[at]):
                return False
        return True

    cdef bint taken_path(self, GreedyOracle oracle, vertex_t v, int phase, TakenPath* path) noexcept nogil:
        return self.begin(oracle) and oracle.taken_path(v, phase, path)
