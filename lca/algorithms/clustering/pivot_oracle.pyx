"""The random greedy independent set, and the clustering around it (Ailon, Charikar and Newman, 2008).

A vertex joins its first earlier neighbour that is a pivot, and is a pivot itself if it has none:

    def pivot(v):
        for w in the neighbours that rank before v, in order:
            if pivot(w) == w:
                return w
        return v

A chain of ever earlier vertices can be as long as the graph, so the code does not recurse. The call `pivot(w)` is
`w.waiter = v`, and its return follows that link back.
"""

cimport cython
from libc.stdint cimport int64_t

from lca.algorithms.local.choices cimport UNKNOWN
from lca.algorithms.local.oracle cimport Answer, SolutionOracle, naming
from lca.algorithms.local.visits cimport OPEN, SETTLED, UNSEEN, Visit, pass_lowest
from lca.graphs.oracle cimport NO_MEMORY, Row
from lca.kernel.entries cimport Entry, vertex_t
from lca.kernel.memory cimport Arena, Words, append
from lca.kernel.ranks cimport vertex_rank


cdef inline Visit* recalled_or_opened(SolutionOracle oracle, vertex_t vertex) noexcept nogil:
    cdef Visit* v = oracle.visit(vertex)
    if oracle.choices is None or v == NULL or v.progress != UNSEEN or oracle.choices.of(vertex) == UNKNOWN:
        return oracle.opened(v)
    v.choice, v.progress = oracle.visit(oracle.choices.of(vertex)), SETTLED
    return NULL if v.choice == NULL else v


@cython.final
cdef class PivotOracle(SolutionOracle):
    """A visit's `choice` is its pivot."""

    @classmethod
    def uses_choices(cls):
        return True

    cdef Visit* settled(self, vertex_t vertex) noexcept nogil:
        """The vertex's visit, with its pivot found."""
        cdef Visit* v = recalled_or_opened(self, vertex)
        cdef Visit* w
        if v == NULL or v.progress != OPEN:
            return v
        v.waiter = NULL
        while v.progress == OPEN or v.waiter != NULL:
            if v.progress != OPEN:
                v = v.waiter  # The return.
            if v.pooled == 0 or v.pool.rank >= vertex_rank(self.ranking.stream, v.key):
                v.choice, v.progress = v, SETTLED
                continue
            w = recalled_or_opened(self, v.pool.vertex)
            if w == NULL:
                return NULL
            if w.progress == OPEN:
                w.waiter, v = v, w  # The call.
                continue
            if not self.note_edge(v, w, w.choice == w, NULL):
                return NULL
            if w.choice == w:
                v.choice, v.progress = w, SETTLED
            elif not pass_lowest(v, self.reader, self.ranking):
                return NULL
        return v

    cdef bint edge(self, vertex_t u, vertex_t v, Answer* answer) noexcept nogil:
        cdef Visit* a = self.settled(u)
        cdef Visit* b = NULL if a == NULL else self.settled(v)
        if b == NULL:
            return False
        answer[0] = naming(a.choice == b.choice, NULL)
        return True

    cdef bint vertex(self, vertex_t v, Answer* answer) noexcept nogil:
        cdef Visit* visit = self.settled(v)
        if visit == NULL:
            return False
        answer[0] = naming(visit.choice == visit, visit.choice)
        return True

    cdef bint later_neighbors(self, vertex_t v, Words* found, Arena* arena) noexcept nogil:
        """Appends the neighbours that rank after v: those that could join it."""
        cdef Row row
        if not self.reader.row(v, &row):
            return False
        if row.degree > self.reader.budget - self.reader.probes:
            return self.reader.pay(row.degree)
        cdef int64_t i, count = row.slots
        cdef Entry* entries = <Entry*>self.scratch((count + 1) * sizeof(Entry))
        if entries == NULL or (count and not self.reader.read(v, 0, &count, entries)):
            return False
        for i in range(count):
            if vertex_rank(self.ranking.stream, entries[i].key) > vertex_rank(self.ranking.stream, row.key):
                if not append(found, arena, entries[i].vertex):
                    return self.reader.stop(NO_MEMORY)
        return True

    cdef bint members(self, vertex_t v, Words* members) noexcept nogil:
        cdef Visit* visit = self.settled(v)
        cdef Words around = Words(NULL, 0, 0)
        cdef size_t i
        if visit == NULL or not self.later_neighbors(visit.choice.vertex, &around, &self.arena):
            return False
        cdef Visit* pivot = visit.choice
        for i in range(around.count):
            visit = self.settled(around.items[i])
            if visit == NULL:
                return False
            if visit.choice == pivot and not append(members, &self.arena, visit.vertex):
                return self.reader.stop(NO_MEMORY)
        return append(members, &self.arena, pivot.vertex) or self.reader.stop(NO_MEMORY)
