from libc.stdint cimport uint64_t
from libc.string cimport memset

from lca.kernel.entries cimport vertex_t
from lca.graphs.oracle cimport NO_MEMORY, Row
from lca.graphs.reader cimport Reader
from lca.algorithms.local.trace cimport Trace
from lca.algorithms.local.visits cimport GONE, HIDDEN, UNREAD, UNSEEN, Visit, read_row
from lca.kernel.memory cimport Arena, Table, allocate, append, empty_arena, lookup, store
from lca.graphs.ranking cimport Ranking

cdef enum:
    MAX_PHASES = 8


cdef struct Answer:
    # `mate` is the partner or the cluster of a vertex.
    bint member, has_mate
    vertex_t mate


cdef struct TakenPath:
    int length
    vertex_t[2 * MAX_PHASES] path


cdef class SolutionOracle:
    cdef Reader reader
    cdef Trace trace
    cdef Arena arena
    cdef Table memo
    cdef size_t visit_size
    cdef uint64_t seed
    cdef Ranking ranking
    cdef int phases
    cdef bint by_edge

    cdef void configure(self, uint64_t seed, int phases) noexcept nogil
    cdef bint edge(self, vertex_t u, vertex_t v, Answer* answer) noexcept nogil
    cdef bint vertex(self, vertex_t v, int phase, Answer* answer) noexcept nogil
    cdef bint cover(self, vertex_t v, int phase, TakenPath* cover) noexcept nogil

    cdef inline void forget(self) noexcept nogil:
        """Makes the next query start cold. It must follow a query that stopped."""
        empty_arena(&self.arena)
        self.memo = Table(NULL, 0)
        self.reader.begin()
        if self.trace is not None:
            self.trace.clear()

    cdef inline void* scratch(self, size_t size) noexcept nogil:
        cdef void* memory = allocate(&self.arena, size)
        if memory == NULL:
            self.reader.stop(NO_MEMORY)
        return memory

    cdef inline Visit* visit(self, vertex_t v) noexcept nogil:
        """Reads nothing. NULL, here and below, means that the query must stop."""
        cdef Visit* visit = <Visit*>lookup(&self.memo, v, 0)
        if visit != NULL:
            return visit
        visit = <Visit*>allocate(&self.arena, self.visit_size)
        if visit == NULL or not store(&self.memo, &self.arena, v, 0, visit):
            self.reader.stop(NO_MEMORY)
            return NULL
        visit.vertex, visit.streamed, visit.progress, visit.passes, visit.mate = v, v, UNSEEN, 0, NULL
        if self.visit_size > sizeof(Visit):
            memset(visit + 1, 0, self.visit_size - sizeof(Visit))
        return visit

    cdef inline Visit* seen(self, Visit* visit) noexcept nogil:
        """Reads the degree."""
        cdef Row row
        if visit == NULL or visit.progress != UNSEEN:
            return visit
        if not self.reader.row(visit.vertex, &row):
            return NULL
        visit.key, visit.at, visit.slots, visit.length = row.key, row.unranked, row.slots, row.degree
        visit.progress = GONE if not row.exists else HIDDEN if row.hidden else UNREAD
        if row.hidden and self.trace is not None:
            if not append(&self.trace.hidden_vertices, &self.trace.arena, visit.vertex):
                self.reader.stop(NO_MEMORY)
                return NULL
        return visit

    cdef inline Visit* opened(self, Visit* visit) noexcept nogil:
        """Reads the degree, and enough of the row to know its lowest entry."""
        visit = self.seen(visit)
        if visit == NULL or visit.progress != UNREAD:
            return visit
        return visit if read_row(visit, self.reader, &self.arena, self.ranking) else NULL

    cdef inline bint note(self, Visit** path, int length, uint64_t rank, bint member, Visit* blocker) noexcept nogil:
        return self.trace is None or self.trace.step(path, length, rank, member, blocker) or self.reader.stop(NO_MEMORY)


cdef SolutionOracle borrow(object spec)
cdef void give_back(SolutionOracle oracle) noexcept
