from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from lca.algorithms.local.choices cimport Choices
from lca.algorithms.local.reservations cimport Reservation, release
from lca.algorithms.local.trace cimport Trace
from lca.algorithms.local.visits cimport GONE, HIDDEN, UNREAD, UNSEEN, Visit, read_row
from lca.graphs.filters.filter cimport FilteredGraph
from lca.graphs.oracle cimport NO_MEMORY, GraphOracle, Row
from lca.graphs.ranking cimport Ranking
from lca.graphs.reader cimport Reader
from lca.kernel.deadline cimport Deadline
from lca.kernel.entries cimport Entry, vertex_t
from lca.kernel.memory cimport Arena, Table, Words, allocate, append, empty_arena, lookup, store


cdef enum:
    # An oracle that remembers across questions forgets when it holds this much.
    MEMO_BYTES = 1 << 26
    # For each item of the memo, what its table takes when it next grows.
    NEXT_TABLE_BYTES = 100


cdef struct Answer:
    bint member
    # The vertices that the answer's fields name, such as a partner or a cluster. They last until the oracle forgets.
    int64_t count
    const vertex_t* named


cdef class SolutionOracle:
    cdef object spec             # The `OracleSpec` that it is configured for.
    cdef Ranking ranking         # Its own copy, which a report reseeds for each sample.
    cdef FilteredGraph filtered  # The reader's graph if the view has a filter, or else None.
    cdef Reader reader
    cdef Trace trace             # None unless the query is being explained or measured.
    cdef Choices choices         # What earlier queries settled, or None. Only for a class that `uses_choices`.
    cdef Arena arena             # All the memory of a query.
    cdef Reservation reservation  # How much the arena may hold.
    cdef Table memo              # From (vertex, 0) to its `Visit`. An algorithm may use other second keys.
    cdef Visit* last_visit       # Leads to all the others.
    cdef size_t visit_size       # Of a `Visit` and the algorithm's own state behind it, which starts zeroed.
    cdef int64_t probes_repeated  # Entries that the query read again, because an index had given it only some.

    # An algorithm overrides these.
    cdef int configure(self, object spec) except -1
    cdef bint has_pair(self, vertex_t u, vertex_t v) noexcept nogil
    cdef bint edge(self, vertex_t u, vertex_t v, Answer* answer) noexcept nogil
    cdef bint vertex(self, vertex_t v, Answer* answer) noexcept nogil
    cdef bint members(self, vertex_t v, Words* members) noexcept nogil
    cdef bint answered_alike(self, vertex_t v, bint with_probes, Words* keys) noexcept nogil

    cdef bint reserve(self, size_t needed) noexcept nogil
    cdef bint witness(self) noexcept nogil
    cdef bint witness_classes(self, Visit* opened) noexcept nogil
    cdef void reseed(self, uint64_t seed) noexcept nogil
    cdef bint record(self, Visit** path, int length, int phase, Entry* entry, bint taken, Visit* blocker) noexcept nogil

    cdef inline void forget(self) noexcept nogil:
        """Makes the next query start cold. It must follow a query that stopped."""
        empty_arena(&self.arena)
        if self.reservation.taken:
            release(&self.reservation)
        self.memo, self.last_visit, self.probes_repeated = Table(NULL, 0), NULL, 0
        self.reader.begin()
        if self.trace is not None:
            self.trace.clear()

    cdef inline bint has_room(self, size_t more) noexcept nogil:
        """Comes before taking memory, and waits if other queries hold too much. False if the query must stop."""
        cdef size_t needed = self.arena.used + more + NEXT_TABLE_BYTES * self.memo.count
        return needed <= self.reservation.allowed or self.reserve(needed)

    cdef inline void* scratch(self, size_t size) noexcept nogil:
        """NULL, here and below, means that the query must stop."""
        if not self.has_room(size):
            return NULL
        cdef void* memory = allocate(&self.arena, size)
        if memory == NULL:
            self.reader.stop(NO_MEMORY)
        return memory

    cdef inline Visit* visit(self, vertex_t v) noexcept nogil:
        """Reads nothing."""
        cdef Visit* visit = <Visit*>lookup(&self.memo, v, 0)
        if visit != NULL:
            return visit
        visit = <Visit*>allocate(&self.arena, self.visit_size)
        if visit == NULL or not store(&self.memo, &self.arena, v, 0, visit):
            self.reader.stop(NO_MEMORY)
            return NULL
        visit.vertex, visit.streamed, visit.progress, visit.passes = v, v, UNSEEN, 0
        visit.choice, visit.pool, visit.earlier, self.last_visit = NULL, NULL, self.last_visit, visit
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
        visit.key, visit.degree, visit.slots, visit.next_ranked = row.key, row.degree, row.slots, row.unranked
        visit.progress = GONE if not row.exists else HIDDEN if row.hidden else UNREAD
        if row.hidden and self.trace is not None:
            if not append(&self.trace.hidden_vertices, &self.trace.arena, visit.vertex):
                self.reader.stop(NO_MEMORY)
                return NULL
        return visit

    cdef inline Visit* opened(self, Visit* visit) noexcept nogil:
        """Reads the degree, and enough of the row to know its first entry."""
        visit = self.seen(visit)
        if visit == NULL or visit.progress != UNREAD:
            return visit
        return visit if self.open_row(visit) else NULL

    cdef inline bint open_row(self, Visit* visit) noexcept nogil:
        """Makes an UNREAD visit OPEN."""
        if not self.has_room(min(visit.next_ranked, self.reader.budget - self.reader.probes) * sizeof(Entry)):
            return False
        return read_row(visit, self.reader, &self.arena, self.ranking)

    cdef inline bint note_edge(self, Visit* v, Visit* w, bint taken, Visit* blocker) noexcept nogil:
        """Tells the trace, if there is one, that the first entry of v, which leads to w, was decided."""
        cdef Visit* ends[2]
        if self.trace is None:
            return True
        ends[0], ends[1] = v, w
        return self.record(ends, 2, 1, v.pool, taken, blocker)


cdef inline Answer naming(bint member, Visit* visit) noexcept nogil:
    """An answer that names this vertex, or none if it is NULL."""
    return Answer(member, 0, NULL) if visit == NULL else Answer(member, 1, &visit.vertex)


cdef SolutionOracle borrow(object spec, GraphOracle graph, int64_t budget, Deadline deadline)
cdef void give_back(SolutionOracle oracle) noexcept
