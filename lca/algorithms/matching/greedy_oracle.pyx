"""The greedy matching: take the edges in the order of a ranking, and match each one whose ends are both free.

So an edge is matched unless an earlier edge that shares an end with it is (Nguyen and Onak, 2008). Each vertex goes
through its edges in that order and stops at the first that is matched (Yoshida, Yamamoto and Ito, 2009):

    def settle(v):
        while v is free and has an undecided edge:
            decide_first_edge(v)

    def decide_first_edge(v):
        w = the other end of v's first undecided edge
        while w is free, and its first undecided edge does not lead to v:
            decide_first_edge(w)
        if w is free:
            match v with w
        else:
            pass the edge over

A chain of ever earlier edges can be as long as the graph, so the code does not recurse. The call
`decide_first_edge(w)` is `w.waiter = v`, and its return follows that link back.
"""

from libc.stdint cimport int32_t

from lca.algorithms.local.choices cimport NO_CHOICE, UNKNOWN
from lca.algorithms.local.oracle cimport Answer, SolutionOracle, naming
from lca.algorithms.local.visits cimport SETTLED, UNREAD, UNSEEN, Visit, pass_lowest
from lca.graphs.oracle cimport FAILED
from lca.kernel.entries cimport Entry, before, vertex_t


cdef bint recall(SolutionOracle oracle, Visit* v) noexcept nogil:
    """Settles v and its partner, if an earlier query did and this one has met neither. False if it must stop."""
    cdef int32_t chosen = oracle.choices.of(v.vertex)
    if chosen == UNKNOWN:
        return True
    if chosen == NO_CHOICE:
        v.progress = SETTLED
        return True
    cdef Visit* partner = oracle.visit(chosen)
    if partner != NULL and partner.progress == UNSEEN:
        v.choice, v.progress, partner.choice, partner.progress = partner, SETTLED, v, SETTLED
    return partner != NULL


cdef class GreedyOracle(SolutionOracle):
    """A visit's `choice` is the last partner that it took."""

    def __cinit__(self):
        self.phases = 1

    @classmethod
    def uses_choices(cls):
        return cls is GreedyOracle  # A subclass knows more of a vertex than one partner.

    cdef Visit* ready(self, Visit* v) noexcept nogil:
        """Reads what is needed to know the first undecided edge of v. NULL if the query must stop."""
        if self.choices is not None and v != NULL and v.progress == UNSEEN and not recall(self, v):
            return NULL
        return self.opened(v)

    cdef bint take_first_edge(self, Visit* v, Visit* partner) noexcept nogil:
        v.choice, v.progress = partner, SETTLED
        return True

    cdef bint pass_first_edge(self, Visit* v) noexcept nogil:
        return pass_lowest(v, self.reader, self.ranking)

    cdef bint decide_first_edge(self, Visit* v) noexcept nogil:
        cdef Visit* w = self.ready(self.visit(v.pool.vertex))
        cdef Entry seen_from_w
        cdef bint matched
        v.waiter = NULL
        while w != NULL:
            matched = undecided(w)
            if matched and w.pool.vertex != v.vertex:
                seen_from_w = Entry(v.vertex, v.key, v.pool.rank, v.pool.score)
                if not before(w.pool, &seen_from_w):
                    return self.reader.stop(FAILED)  # The row of w lacks this edge.
                w.waiter, v = v, w  # The call.
                w = self.ready(self.visit(v.pool.vertex))
                continue
            if not self.note_edge(v, w, matched, NULL if matched else w):
                return False
            if matched:
                if not (self.take_first_edge(v, w) and self.take_first_edge(w, v)):
                    return False
            elif not self.pass_first_edge(v):
                return False
            if v.waiter == NULL:
                return True
            v, w = v.waiter, v  # The return.
        return False

    cdef bint settle(self, Visit* v) noexcept nogil:
        if self.ready(v) == NULL:
            return False
        while undecided(v):
            if not self.decide_first_edge(v):
                return False
        return True

    cdef bint edge(self, vertex_t u, vertex_t v, Answer* answer) noexcept nogil:
        """Decides the edges at both ends in order, until this one is matched or either end has no room."""
        cdef Visit* a = self.seen(self.visit(u))
        cdef Visit* b = NULL if a == NULL else self.seen(self.visit(v))
        if b == NULL:
            return False
        if a.progress == b.progress == UNREAD:
            if self.ready(a) == NULL or (undecided(a) and self.ready(b) == NULL):
                return False
        while undecided(a) and undecided(b) and a.choice != b:
            if not self.decide_first_edge(a if before(a.pool, b.pool) else b):
                return False
        answer[0] = naming(a.choice == b, NULL)
        return True

    cdef bint vertex(self, vertex_t v, Answer* answer) noexcept nogil:
        return self.vertex_after(v, self.phases, answer)

    cdef bint vertex_after(self, vertex_t v, int phase, Answer* answer) noexcept nogil:
        """As things stand after this phase."""
        cdef Visit* visit = self.visit(v)
        if not self.settle(visit):
            return False
        answer[0] = naming(visit.choice != NULL, visit.choice)
        return True

    cdef bint taken_path(self, vertex_t v, int phase, TakenPath* path) noexcept nogil:
        """The path through v that this phase took."""
        cdef Visit* visit = self.visit(v)
        if not self.settle(visit):
            return False
        path.length = 0
        if visit.choice != NULL:
            path.length, path.vertices[0], path.vertices[1] = 2, v, visit.choice.vertex
        return True
