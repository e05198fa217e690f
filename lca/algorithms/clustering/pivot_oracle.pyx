"""Random greedy independent set, and the clustering around it.

A vertex joins its lowest-ranked earlier neighbour that is a pivot, and is a pivot itself if it has none.
"""

cimport cython
from libc.stdint cimport int64_t

from lca.kernel.entries cimport Entry, vertex_t
from lca.graphs.oracle cimport NO_MEMORY, Row
from lca.algorithms.local.oracle cimport Answer, SolutionOracle
from lca.algorithms.local.visits cimport OPEN, SETTLED, Visit, pass_lowest
from lca.kernel.memory cimport Arena, Words, append
from lca.kernel.ranks cimport vertex_rank


@cython.final
cdef class PivotOracle(SolutionOracle):
    ranks_edges = False

    cdef Visit* settled(self, vertex_t vertex) noexcept nogil:
        """The vertex's visit, with its pivot found."""
        cdef Visit* v = self.opened(self.visit(vertex))
        cdef Visit* w
        cdef Visit* ends[2]
        if v == NULL or v.progress != OPEN:
            return v
        v.waiter = NULL
        while v.progress == OPEN or v.waiter != NULL:
            if v.progress != OPEN:
                v = v.waiter
            if v.pooled == 0 or v.pool.rank >= vertex_rank(self.ranking.stream, v.key):
                v.mate, v.progress = v, SETTLED
                continue
            w = self.opened(self.visit(v.pool.vertex))
            if w == NULL:
                return NULL
            if w.progress == OPEN:
                w.waiter, v = v, w
                continue
            ends[0], ends[1] = v, w
            if not self.note(ends, 2, v.pool.rank, w.mate == w, NULL):
                return NULL
            if w.mate == w:
                v.mate, v.progress = w, SETTLED
            elif not pass_lowest(v, self.reader, self.ranking):
                return NULL
        return v

    cdef bint edge(self, vertex_t u, vertex_t v, Answer* answer) noexcept nogil:
        cdef Visit* a = self.settled(u)
        cdef Visit* b = NULL if a == NULL else self.settled(v)
        if b == NULL:
            return False
        answer[0] = Answer(a.mate == b.mate, False, 0)
        return True

    cdef bint vertex(self, vertex_t v, int phase, Answer* answer) noexcept nogil:
        cdef Visit* visit = self.settled(v)
        if visit == NULL:
            return False
        answer[0] = Answer(visit.mate == visit, visit.mate != NULL, 0 if visit.mate == NULL else visit.mate.vertex)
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

    cdef bint cluster(self, vertex_t v, Words* members) noexcept nogil:
        """The vertices in the cluster of v, with the pivot last."""
        cdef Visit* visit = self.settled(v)
        cdef Words around = Words(NULL, 0, 0)
        cdef size_t i
        if visit == NULL or not self.later_neighbors(visit.mate.vertex, &around, &self.arena):
            return False
        cdef Visit* pivot = visit.mate
        for i in range(around.count):
            visit = self.settled(around.items[i])
            if visit == NULL:
                return False
            if visit.mate == pivot and not append(members, &self.arena, visit.vertex):
                return self.reader.stop(NO_MEMORY)
        return append(members, &self.arena, pivot.vertex) or self.reader.stop(NO_MEMORY)
