"""The solution oracle: answers membership through a graph oracle alone, and remembers its reads until told to forget.

An algorithm overrides the questions that it answers. Each returns False if the query must stop, and `reader.status`
says why.
"""

from collections import defaultdict

from libc.stdint cimport SIZE_MAX, int64_t, uint64_t

from lca.algorithms.local.reservations cimport FREE_BYTES, Reservation, extend
from lca.algorithms.local.trace cimport TraceStep
from lca.algorithms.local.visits cimport Visit
from lca.graphs.oracle cimport FAILED, NO_MEMORY, GraphOracle
from lca.graphs.ranking cimport EdgeRanking, Ranking, degree_class
from lca.graphs.reader cimport Reader
from lca.kernel.deadline cimport Deadline
from lca.kernel.entries cimport Entry, before, vertex_t
from lca.kernel.memory cimport Words, lookup, shrink_arena

cdef enum:
    MOST_IDLE = 8
    # A query with no larger budget takes little memory, and its caller may be one that must not wait for any.
    SMALL_BUDGET = 20_000

# Chooses witnesses by the labels alone.
cdef Ranking ANY_ORDER = EdgeRanking(0)

# Oracles that no thread is using, by class. They are kept for their scratch memory.
cdef object idle = defaultdict(list)


cdef bint class_tells(SolutionOracle oracle, Visit* opened, Entry* neighbor, int64_t fallen_degree) noexcept nogil:
    """Whether the neighbour's own row was used, or it would come before the choice of `opened` at that degree."""
    cdef Visit* visit = <Visit*>lookup(&oracle.memo, neighbor.vertex, 0)
    cdef Entry[2] rivals
    if visit != NULL and visit.pool != NULL:
        return True
    if opened.choice == NULL:
        return False
    rivals[0] = Entry(neighbor.vertex, neighbor.key, 0, fallen_degree)
    rivals[1] = Entry(opened.choice.vertex, opened.choice.key, 0, opened.choice.degree)
    oracle.ranking.rank(opened.key, rivals, 2)
    return before(&rivals[0], &rivals[1])


cdef class SolutionOracle:
    PROBES_PER_SOLVED_ITEM = 1.0

    def __cinit__(self):
        self.reader, self.visit_size, self.reservation.allowed = Reader(), sizeof(Visit), SIZE_MAX

    def __dealloc__(self):
        shrink_arena(&self.arena, 0)

    @classmethod
    def uses_choices(cls):
        return False

    cdef int configure(self, object spec) except -1:
        """Takes what it needs from `spec.parameters`. Not called again while the oracle serves the same view."""
        return 0

    cdef bint has_pair(self, vertex_t u, vertex_t v) noexcept nogil:
        """Whether `edge` can be asked about two vertices. If not, the status is NO_EDGE. It costs no probe."""
        return self.reader.edge(u, v)

    cdef bint edge(self, vertex_t u, vertex_t v, Answer* answer) noexcept nogil:
        return self.reader.stop(FAILED)

    cdef bint vertex(self, vertex_t v, Answer* answer) noexcept nogil:
        """A walk also asks about a vertex that is GONE. That is no member, and names nobody."""
        return self.reader.stop(FAILED)

    cdef bint members(self, vertex_t v, Words* members) noexcept nogil:
        """Appends the vertices in the cluster of v, with the one that names it last."""
        return self.reader.stop(FAILED)

    cdef bint answered_alike(self, vertex_t v, bint with_probes, Words* keys) noexcept nogil:
        """After a query about v has found its cluster, or passed its budget: appends the keys of vertices whose
        queries would end in the same way. `with_probes`, they must also make as many probes from cold.
        """
        return True

    cdef bint reserve(self, size_t needed) noexcept nogil:
        cdef size_t traced = 0 if self.trace is None else self.trace.arena.used
        return extend(&self.reservation, needed + traced, self.reader)

    cdef bint witness(self) noexcept nogil:
        """After a traced query: adds the dependencies that stand behind the degrees that it relied on."""
        cdef Words* hidden = &self.trace.hidden_vertices
        cdef Visit* visit = self.last_visit if self.ranking.reads_degrees else NULL
        cdef size_t at
        for at in range(hidden.count):
            if not self.trace.witness(self.reader, self.ranking, hidden.items[at], self.filtered.witnesses(), True):
                return False
        while visit != NULL:
            if visit.pool != NULL and not self.witness_classes(visit):
                return False
            visit = visit.earlier
        return True

    cdef bint witness_classes(self, Visit* opened) noexcept nogil:
        """A neighbour whose class falls may jump ahead in the row, even one that the query never went to."""
        cdef Entry* entries = NULL
        cdef bint decisive
        cdef int64_t i, least, degree, count = self.trace.degrees_around(self.reader, opened.vertex, &entries)
        for i in range(count):
            degree = <int64_t>entries[i].score
            least = (<int64_t>1) << (degree_class(degree) - 1)
            # A vertex leaves class 1 only with its last edge, and then it is in no row.
            if least > 1 and degree - least < self.trace.removals:
                decisive = class_tells(self, opened, &entries[i], max(1, degree - self.trace.removals))
                if not self.trace.witness(self.reader, ANY_ORDER, entries[i].vertex, least, decisive):
                    return False
        return count >= 0

    cdef void reseed(self, uint64_t seed) noexcept nogil:
        self.ranking.reseed(seed)
        if self.filtered is not None:
            self.filtered.reseed(seed)

    cdef bint record(
        self, Visit** path, int length, int phase, Entry* entry, bint taken, Visit* blocker
    ) noexcept nogil:
        """Adds a step to the trace. `entry` holds its place in the ranking."""
        cdef TraceStep step = TraceStep(phase, length, length, taken, entry.rank, entry.score)
        cdef int i
        for i in range(length):
            if path[i] == blocker:
                step.blocked_at = i
            if i > 0 and not self.trace.depend(path[i - 1].vertex, path[i].vertex, taken):
                return self.reader.stop(NO_MEMORY)
            if not self.trace.add_to_path(path[i].vertex):
                return self.reader.stop(NO_MEMORY)
        return self.trace.add_step(&step) or self.reader.stop(NO_MEMORY)


cdef SolutionOracle borrow(object spec, GraphOracle graph, int64_t budget, Deadline deadline):
    """An oracle that is ready to answer for the view on this graph. Give it back afterwards."""
    cdef list spare = idle[spec.oracle]
    cdef SolutionOracle oracle = spare.pop() if spare else spec.oracle()
    if oracle.spec is not spec:
        oracle.ranking = spec.ranking.with_seed(spec.ranking.seed)
        oracle.reader.advice = spec.over_budget_advice
        oracle.configure(spec)
        oracle.spec = spec
    if spec.filter is not None:
        graph = oracle.filtered = spec.filter.over(graph)
    oracle.reader.attach(graph, budget, deadline)
    oracle.reservation = Reservation(FREE_BYTES if budget > SMALL_BUDGET else SIZE_MAX, 0, False)
    return oracle


cdef void give_back(SolutionOracle oracle) noexcept:
    oracle.trace = oracle.choices = oracle.filtered = oracle.reader.graph = oracle.reader.error = None
    shrink_arena(&oracle.arena, FREE_BYTES)
    oracle.forget()
    if oracle.ranking.seed != oracle.spec.ranking.seed:
        oracle.spec = None
    cdef list spare = idle[type(oracle)]
    if len(spare) < MOST_IDLE:
        spare.append(oracle)
