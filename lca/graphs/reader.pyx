"""The boundary between an algorithm and a graph oracle: the one place where probes are counted.

Each read returns False when the query must stop, and `status` says why. A missing row stops the query and is named in
`missing`, so that a batch can fetch many at once; a `patient` reader fetches it on the spot instead.
"""

import threading

import numpy as np

from lca.errors import BudgetExceededError

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t, uint64_t

from lca.kernel.deadline cimport now, out_of_time
from lca.kernel.entries cimport vertex_t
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
    Status,
)


cdef extern from "pythread.h":
    unsigned long thread_id "PyThread_get_thread_ident"() noexcept nogil

cdef enum:
    STEPS_BETWEEN_CLOCKS = 4096

# Only the main thread gets Ctrl-C, so no other waits for the GIL to look for it.
cdef unsigned long main_thread = threading.main_thread().ident
cdef double SECONDS_BETWEEN_SIGNALS = 0.1
cdef double next_signals = 0


cdef bint handle_signals(Reader reader) noexcept with gil:
    global next_signals
    next_signals = now() + SECONDS_BETWEEN_SIGNALS
    try:
        PyErr_CheckSignals()
    except BaseException as error:
        reader.error = error
        return reader.stop(FAILED)
    return True


@cython.final
cdef class Reader:
    cdef void attach(self, GraphOracle graph, int64_t budget, double end, double seconds) noexcept:
        self.graph, self.budget, self.end, self.seconds = graph, budget, end, seconds
        self.until_clock, self.patient, self.error = STEPS_BETWEEN_CLOCKS, True, None
        self.begin()

    cdef bint in_time(self) noexcept nogil:
        cdef double time = now()
        if time > self.end:
            return self.stop(OUT_OF_TIME)
        self.until_clock = STEPS_BETWEEN_CLOCKS
        return thread_id() != main_thread or time < next_signals or handle_signals(self)

    cdef bint recover(self, Status status, vertex_t v) noexcept nogil:
        """Whether a read that found v's row missing can be tried again."""
        self.missing = v
        if not self.patient:
            return self.stop(status)
        if not self.in_time():
            return False
        with gil:
            try:
                self.graph.fetch(np.array([v], np.uint64))
            except BudgetExceededError:
                self.probes = self.budget
                return self.stop(OVER_BUDGET)
            except BaseException as error:
                self.error = error
                return self.stop(FAILED)
        return True

    # The two lookups check that a question is about something in the graph. They come before the query, and are free.

    cdef bint find(self, uint64_t key, bint is_text, vertex_t* vertex) noexcept nogil:
        cdef Status status = self.graph.find(key, is_text, vertex)
        if status == MISSING:
            if not self.recover(status, key):
                return False
            status = self.graph.find(key, is_text, vertex)
        return status == OK or self.stop(NO_VERTEX if status == ABSENT else status)

    cdef bint edge(self, vertex_t u, vertex_t v) noexcept nogil:
        cdef Status status = self.graph.edge(u, v, NULL)
        if status == MISSING:
            if not self.recover(status, u):
                return False
            status = self.graph.edge(u, v, NULL)
        return status == OK or self.stop(NO_EDGE if status == ABSENT else status)

    cdef object exception(self):
        """The exception for a query that began and did not end."""
        advice = "Allow more, or make a view with an index, fewer phases or a degree threshold."
        if self.status == OVER_BUDGET:
            return BudgetExceededError(f"the query needs more probes than its budget of {self.budget:,}. {advice}")
        if self.status == OVER_MEMORY:
            return BudgetExceededError(
                f"the query has more paths to rank than its budget of {self.budget:,} has memory for. {advice}"
            )
        if self.status == OUT_OF_TIME:
            return out_of_time(self.seconds)
        if self.status == NO_MEMORY:
            return MemoryError()
        return self.graph.failure() if self.error is None else self.error
