"""The boundary between an algorithm and a graph oracle: the one place where probes are counted.

Each read returns False when the query must stop, and `status` says why. A missing row stops the query and is named in
`missing`, so that a batch can fetch many at once; with `fetch_on_miss` it is fetched on the spot instead.
"""

import numpy as np

from lca.errors import BudgetExceededError

cimport cython
from libc.stdint cimport int64_t, uint64_t

from lca.kernel.deadline cimport Deadline, DeadlineTimer
from lca.kernel.entries cimport Entry, vertex_t
from lca.graphs.oracle cimport (
    ABSENT,
    FAILED,
    MISSING,
    NO_EDGE,
    NO_MEMORY,
    NO_VERTEX,
    OK,
    OUT_OF_TIME,
    OVER_BUDGET,
    OVER_MEMORY,
    GraphOracle,
    Mark,
    Row,
    Spelling,
    Status,
)

cdef enum:
    PREFETCH_AHEAD = 8


@cython.final
cdef class Reader:
    def __cinit__(self):
        self.timer, self.advice = DeadlineTimer(Deadline()), "Allow more."

    cdef void attach(self, GraphOracle graph, int64_t budget, Deadline deadline) noexcept:
        self.graph, self.budget, self.fetch_on_miss, self.error = graph, budget, True, None
        self.timer.start(deadline)
        self.begin()

    cdef bint stop_for_timer(self) noexcept nogil:
        if self.timer.interrupt is None:
            return self.stop(OUT_OF_TIME)
        with gil:
            self.error = self.timer.interrupt
        return self.stop(FAILED)

    cdef bint recover(self, Status status, vertex_t v) noexcept nogil:
        """Whether a read that found v's row missing can be tried again."""
        self.missing, self.also_missing_count = v, 0
        return self.fetch_now(v, NULL, 0) if self.fetch_on_miss else self.stop(status)

    cdef bint fetch_now(self, vertex_t v, const Entry* others, int64_t count) noexcept nogil:
        if not self.timer.look():
            return self.stop_for_timer()
        with gil:
            try:
                self.graph.fetch(np.array([v] + [others[i].vertex for i in range(count)], np.uint64))
            except BudgetExceededError:
                self.probes = self.budget
                return self.stop(OVER_BUDGET)
            except BaseException as error:
                self.error = error
                return self.stop(FAILED)
        return True

    cdef bint read_degrees(self, Entry* entries, int64_t count) noexcept nogil:
        """One probe for each entry: puts the neighbour's degree in `score`. Missing rows are asked for together."""
        cdef Status status
        cdef int64_t i
        cdef Row row
        if not self.pay(count):
            return False
        for i in range(count):
            if i + PREFETCH_AHEAD < count:
                self.graph.prefetch_row(entries[i + PREFETCH_AHEAD].vertex, 0)
            status = self.graph.row(entries[i].vertex, &row)
            if status == MISSING:
                self.missing = entries[i].vertex
                self.also_missing, self.also_missing_count = entries + i + 1, count - i - 1
                if not self.fetch_on_miss:
                    return self.stop(MISSING)
                if not self.fetch_now(self.missing, self.also_missing, self.also_missing_count):
                    return False
                status = self.graph.row(entries[i].vertex, &row)
            if status != OK:
                return self.stop(status)
            entries[i].score = row.degree
        return True

    # The lookups below are about the question itself, or about how its answer is spelled. They are free.

    cdef bint find(self, uint64_t key, bint is_text, vertex_t* vertex) noexcept nogil:
        cdef Status status = self.graph.find(key, is_text, vertex)
        if status == MISSING:
            if not self.recover(status, key):
                return False
            status = self.graph.find(key, is_text, vertex)
        return status == OK or self.stop(NO_VERTEX if status == ABSENT else status)

    cdef bint edge(self, vertex_t u, vertex_t v) noexcept nogil:
        return self.weight(u, v, NULL)

    cdef bint weight(self, vertex_t u, vertex_t v, double* weight) noexcept nogil:
        cdef Status status = self.graph.edge(u, v, weight)
        if status == MISSING:
            if not self.recover(status, u):
                return False
            status = self.graph.edge(u, v, weight)
        return status == OK or self.stop(NO_EDGE if status == ABSENT else status)

    cdef bint mark(self, vertex_t u, vertex_t v, Mark* mark) noexcept nogil:
        cdef Status status = self.graph.mark(u, v, mark)
        if status == MISSING:
            if not self.recover(status, u):
                return False
            status = self.graph.mark(u, v, mark)
        return status == OK or self.stop(status)

    cdef bint spelling(self, vertex_t v, Spelling* spelling) noexcept nogil:
        cdef Status status = self.graph.spelling(v, spelling)
        if status == MISSING:
            if not self.recover(status, v):
                return False
            status = self.graph.spelling(v, spelling)
        return status == OK or self.stop(status)

    cdef object exception(self):
        """The exception for a query that began and did not end."""
        if self.status == OVER_BUDGET:
            return BudgetExceededError(f"the query needs more probes than its budget of {self.budget:,}. {self.advice}")
        if self.status == OVER_MEMORY:
            return BudgetExceededError(
                f"the query has more paths to rank than its budget of {self.budget:,} has memory for. {self.advice}"
            )
        if self.status == OUT_OF_TIME:
            return self.timer.exception()
        if self.status == NO_MEMORY:
            return MemoryError()
        return self.graph.failure() if self.error is None else self.error
