cimport cython
from libc.stdint cimport int64_t, uint64_t

from lca.kernel.deadline cimport Deadline, DeadlineTimer
from lca.kernel.entries cimport Entry, vertex_t
from lca.graphs.oracle cimport MISSING, OK, OVER_BUDGET, Attributes, GraphOracle, Mark, MarkEntry, Row, Spelling, Status


@cython.final
cdef class Reader:
    cdef GraphOracle graph
    cdef DeadlineTimer timer
    cdef int64_t probes, budget  # Of the query under way.
    cdef bint fetch_on_miss      # Whether a missing row is fetched at once, or stops the query.
    cdef Status status           # OK, or why the query stopped.
    cdef vertex_t missing        # The row that it stopped for, if the status is MISSING.
    cdef Entry* also_missing     # More rows that it would have wanted next: these entries' vertices.
    cdef int64_t also_missing_count
    cdef str advice              # What a user can do about a query that passes its budget.
    cdef object error            # What a fetch or a signal's handler raised, if the status is FAILED.

    cdef void attach(self, GraphOracle graph, int64_t budget, Deadline deadline) noexcept
    cdef bint recover(self, Status status, vertex_t v) noexcept nogil
    cdef bint fetch_now(self, vertex_t v, const Entry* others, int64_t count) noexcept nogil
    cdef bint read_degrees(self, Entry* entries, int64_t count) noexcept nogil
    cdef bint stop_for_timer(self) noexcept nogil
    cdef bint find(self, uint64_t key, bint is_text, vertex_t* vertex) noexcept nogil
    cdef bint edge(self, vertex_t u, vertex_t v) noexcept nogil
    cdef bint weight(self, vertex_t u, vertex_t v, double* weight) noexcept nogil
    cdef bint mark(self, vertex_t u, vertex_t v, Mark* mark) noexcept nogil
    cdef bint spelling(self, vertex_t v, Spelling* spelling) noexcept nogil
    cdef object exception(self)

    cdef inline void begin(self) noexcept nogil:
        self.probes, self.status = 0, OK

    cdef inline bint stop(self, Status status) noexcept nogil:
        self.status = status
        return False

    cdef inline bint work(self, int64_t steps) noexcept nogil:
        """Looks at the clock once in a while."""
        return self.timer.in_time(steps) or self.stop_for_timer()

    cdef inline bint pay(self, int64_t probes) noexcept nogil:
        if probes > self.budget - self.probes:
            self.probes = self.budget
            return self.stop(OVER_BUDGET)
        self.probes += probes
        return self.work(probes)

    cdef inline bint row(self, vertex_t v, Row* row) noexcept nogil:
        """One probe: the degree."""
        cdef Status status = self.graph.row(v, row)
        if status == MISSING and self.recover(status, v):
            status = self.graph.row(v, row)
        return self.pay(1) if status == OK else self.status == OK and self.stop(status)

    cdef inline bint read(self, vertex_t v, int64_t start, int64_t* count, Entry* entries) noexcept nogil:
        """One probe for each neighbour. The row has been opened, so it is not missing."""
        cdef Status status = self.graph.read(v, start, count, entries)
        return self.pay(count[0]) if status == OK else self.stop(status)

    cdef inline bint read_weighted(self, vertex_t v, int64_t start, int64_t* count, Entry* entries) noexcept nogil:
        """As `read`, with each edge's weight in `score`."""
        cdef Status status = self.graph.read_weighted(v, start, count, entries)
        return self.pay(count[0]) if status == OK else self.stop(status)

    cdef inline bint attributes(self, vertex_t v, Attributes* attributes) noexcept nogil:
        """For a row that has been opened. They come with its degree, and cost no more."""
        cdef Status status = self.graph.attributes(v, attributes)
        return status == OK or self.stop(status)

    cdef inline bint read_marks(self, vertex_t v, int64_t* count, MarkEntry* marks) noexcept nogil:
        """One probe for each mark of a row that has been opened."""
        cdef Status status = self.graph.read_marks(v, count, marks)
        return self.pay(count[0]) if status == OK else self.stop(status)

    cdef inline bint held_slots(self, vertex_t v, int64_t* slots) noexcept nogil:
        """For a row that has been opened. It comes with the degree, and costs no more."""
        cdef Status status = self.graph.held_slots(v, slots)
        return status == OK or self.stop(status)

    cdef inline bint read_held(self, vertex_t v, int64_t* count, Entry* entries) noexcept nogil:
        """One probe for each held edge of a row that has been opened."""
        cdef Status status = self.graph.read_held(v, count, entries)
        return self.pay(count[0]) if status == OK else self.stop(status)
