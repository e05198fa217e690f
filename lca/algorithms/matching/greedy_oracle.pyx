"""Random greedy matching: an edge is matched unless an adjacent edge of lower rank is.

Each vertex goes through its edges in increasing rank, and stops at the first that is matched.
"""

from lca.kernel.entries cimport Entry, before, vertex_t
from lca.graphs.oracle cimport FAILED
from lca.algorithms.local.oracle cimport Answer, TakenPath, SolutionOracle
from lca.algorithms.local.visits cimport OPEN, SETTLED, UNREAD, Visit, pass_lowest


cdef inline bint undecided(Visit* v) noexcept nogil:
    return v.progress == OPEN and v.pooled > 0


cdef class GreedyOracle(SolutionOracle):
    cdef bint decide(self, Visit* v) noexcept nogil:
        """Decides the lowest undecided edge of v, after the lower edges at its other end, w."""
        cdef Visit* w = self.opened(self.visit(v.pool.vertex))
        cdef Visit* ends[2]
        cdef Entry seen_from_w
        cdef bint matched
        v.waiter = NULL
        while w != NULL:
            matched = undecided(w)
            if matched and w.pool.vertex != v.vertex:
                seen_from_w = Entry(v.vertex, v.key, v.pool.rank)
                if not before(w.pool, &seen_from_w):
                    return self.reader.stop(FAILED)
                w.waiter, v = v, w
                w = self.opened(self.visit(v.pool.vertex))
                continue
            ends[0], ends[1] = v, w
            if not self.note(ends, 2, v.pool.rank, matched, NULL if matched else w):
                return False
            if matched:
                v.mate, w.mate, v.progress, w.progress = w, v, SETTLED, SETTLED
            elif not pass_lowest(v, self.reader, self.ranking):
                return False
            if v.waiter == NULL:
                return True
            v, w = v.waiter, v
        return False

    cdef bint settle(self, Visit* v) noexcept nogil:
        """Finds the partner of v, if it has one."""
        if self.opened(v) == NULL:
            return False
        while undecided(v):
            if not self.decide(v):
                return False
        return True

    cdef bint edge(self, vertex_t u, vertex_t v, Answer* answer) noexcept nogil:
        cdef Visit* a = self.seen(self.visit(u))
        cdef Visit* b = NULL if a == NULL else self.seen(self.visit(v))
        if b == NULL:
            return False
        if a.progress == b.progress == UNREAD and (self.opened(a) == NULL or self.opened(b) == NULL):
            return False
        while undecided(a) and undecided(b):
            if not self.decide(a if before(a.pool, b.pool) else b):
                return False
        answer[0] = Answer(a.mate == b, False, 0)
        return True

    cdef bint vertex(self, vertex_t v, int phase, Answer* answer) noexcept nogil:
        cdef Visit* visit = self.visit(v)
        if not self.settle(visit):
            return False
        answer[0] = Answer(False, False, 0) if visit.mate == NULL else Answer(True, True, visit.mate.vertex)
        return True

    cdef bint cover(self, vertex_t v, int phase, TakenPath* cover) noexcept nogil:
        cdef Answer answer
        if not GreedyOracle.vertex(self, v, 1, &answer):
            return False
        cover.length, cover.path[0], cover.path[1] = 2 * answer.member, v, answer.mate
        return True
