"""Connected components, over the pins and the edges that reach `min_weight` and are not forbidden.

A group grows by breadth-first search. It reads its whole frontier at a time, so that the probes do not depend on the
order of a row. To learn whether two vertices are connected, the smaller of their groups grows until the two meet or
it has no frontier. That is quick even inside a giant component, if they are close.

The dependencies are the edges by which groups merged: they span the component, and no removal can add to it.
"""

cimport cython
from libc.math cimport INFINITY, NAN, isnan
from libc.stdint cimport int64_t

from lca.algorithms.clustering.scored.groups cimport Member, leader_of, unite
from lca.algorithms.clustering.scored.oracle cimport MEMBER_KEY, ClusterOracle, Surroundings
from lca.algorithms.local.oracle cimport Answer
from lca.graphs.oracle cimport FORBIDDEN, MISSING, NO_MEMORY, Row
from lca.kernel.entries cimport Entry, vertex_t
from lca.kernel.memory cimport lookup

cdef enum:
    MOST_FETCHED = 256


cdef inline bint is_whole(Searcher* group) noexcept nogil:
    return group.member.is_read and group.first_unread == NULL


cdef inline void extend_frontier(Searcher* group, Searcher* first, Searcher* last) noexcept nogil:
    if group.first_unread == NULL:
        group.first_unread = first
    else:
        group.last_unread.behind = first
    group.last_unread = last


@cython.final
cdef class ComponentsOracle(ClusterOracle):
    def __cinit__(self):
        self.member_size = sizeof(Searcher)

    cdef int configure(self, object spec) except -1:
        self.min_weight = -INFINITY if spec.parameters.min_weight is None else spec.parameters.min_weight
        return 0

    cdef Member* grow(self, Member* member) noexcept nogil:
        cdef Searcher* group = <Searcher*>leader_of(member)
        while not is_whole(group):
            if not self.read_frontier(group):
                return NULL
        return &group.member

    cdef bint costs_alike(self, Member* group) noexcept nogil:
        """Each reads every row of the component once. If one passes the budget, so does each."""
        return True

    cdef bint edge(self, vertex_t u, vertex_t v, Answer* answer) noexcept nogil:
        answer[0] = Answer(False, 0, NULL)
        return self.connected(u, v, &answer.member)

    cdef bint connected(self, vertex_t u, vertex_t v, bint* answer) noexcept nogil:
        cdef Member* first = self.asked(u)
        cdef Member* second = self.asked(v)
        cdef Searcher* smaller
        if first == NULL or second == NULL:
            return False
        while True:
            first, second = leader_of(first), leader_of(second)
            smaller = <Searcher*>(first if first.size <= second.size else second)
            if first == second or is_whole(smaller):
                answer[0] = first == second
                return True
            if not self.read_frontier(smaller):
                return False

    cdef bint read_frontier(self, Searcher* group) noexcept nogil:
        """The group keeps its leader."""
        if not group.member.is_read:
            return self.join_neighbors(group, group)
        cdef Searcher* searcher = group.first_unread
        group.first_unread = NULL
        while searcher != NULL:
            if not (self.fetch_together(searcher) and self.join_neighbors(group, searcher)):
                return False
            searcher = searcher.behind
        return True

    cdef bint fetch_together(self, Searcher* searcher) noexcept nogil:
        """If this row must be fetched, those behind it in the frontier come in the same round trip."""
        cdef vertex_t v = searcher.member.vertex
        cdef Row row
        if searcher.behind == NULL or self.reader.graph.row(v, &row) != MISSING:
            return True
        cdef int64_t count = 0, most = min(<int64_t>MOST_FETCHED, self.reader.budget - self.reader.probes)
        cdef Entry* others = <Entry*>self.scratch(MOST_FETCHED * sizeof(Entry))
        if others == NULL:
            return False
        while searcher.behind != NULL and count < most:
            searcher = searcher.behind
            others[count].vertex = searcher.member.vertex
            count += 1
        self.reader.missing, self.reader.also_missing, self.reader.also_missing_count = v, others, count
        return self.reader.fetch_now(v, others, count) if self.reader.fetch_on_miss else self.reader.stop(MISSING)

    cdef bint join_neighbors(self, Searcher* group, Searcher* searcher) noexcept nogil:
        cdef Surroundings around
        cdef Searcher* other
        cdef Entry* edge
        cdef int64_t i
        if not self.read(&searcher.member, &around):
            return False
        for i in range(around.mark_count):
            other = <Searcher*>self.met(around.marks[i].vertex, around.marks[i].key)
            if other == NULL:
                return False
            if around.marks[i].mark == FORBIDDEN:
                other.forbidden_by = searcher
            elif not self.join(group, searcher, other, NAN):
                return False
        for i in range(around.edge_count):
            edge = &around.edges[i]
            if edge.score >= self.min_weight:
                other = <Searcher*>self.met(edge.vertex, edge.key)
                if other == NULL:
                    return False
                if other.forbidden_by != searcher:
                    if not self.join(group, searcher, other, edge.score):
                        return False
                    continue
            if self.explaining():
                other = <Searcher*>lookup(&self.memo, edge.vertex, MEMBER_KEY)
                if other == NULL or not other.member.is_read:
                    if not self.note(&searcher.member, edge.vertex, edge.key, False, edge.score):
                        return False
        return True

    cdef bint join(self, Searcher* group, Searcher* near, Searcher* far, double weight) noexcept nogil:
        """Takes in the group of `far`, by an edge, or by a pin if the weight is NaN."""
        cdef Searcher* other = <Searcher*>leader_of(&far.member)
        if other == group:
            return True
        if not other.member.is_read:
            extend_frontier(group, other, other)
        elif other.first_unread != NULL:
            extend_frontier(group, other.first_unread, other.last_unread)
        unite(&group.member, &other.member)
        if self.trace is None:
            return True
        if not isnan(weight) and not self.trace.depend(near.member.vertex, far.member.vertex, True):
            return self.reader.stop(NO_MEMORY)
        return self.note(&near.member, far.member.vertex, far.member.key, True, weight)
