"""Puts questions to a solution oracle, each from cold: one at a time, or a batch."""

from collections import namedtuple

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint8_t, uint64_t

from lca.kernel.deadline cimport Deadline
from lca.kernel.entries cimport Entry, vertex_t
from lca.graphs.oracle cimport FAILED, MISSING, NO_EDGE, NO_MEMORY, OK, GraphOracle
from lca.graphs.filters.threshold cimport ThresholdGraph
from lca.algorithms.local.prefetching cimport BLOCK, prefetch_keys, prefetch_rows
from lca.algorithms.local.oracle cimport Answer, SolutionOracle, borrow, give_back
from lca.algorithms.clustering.pivot_oracle cimport PivotOracle
from lca.algorithms.local.trace cimport Trace
from lca.kernel.memory cimport Words, words_array

cdef enum:
    # Past these, running the stopped queries again costs more than a round trip for each missing row.
    FEWEST_TO_DEFER = 4
    MOST_PROBES_TO_REPEAT = 5_000

# Within this time limit a query keeps the GIL, which could take far longer to get back.
cdef double BRIEF_SECONDS = 0.001

Answers = namedtuple("Answers", ["status", "member", "probes", "has_mate", "mate", "vertices"])


cdef SolutionOracle begin(object spec, GraphOracle graph, int64_t budget, Deadline deadline):
    cdef SolutionOracle oracle = borrow(spec)
    cdef double threshold = spec.threshold
    oracle.reader.attach(graph if threshold == INFINITY else ThresholdGraph(graph, threshold), budget, deadline)
    return oracle


cdef inline bint question(SolutionOracle oracle, bint of_edge, vertex_t u, vertex_t v, Answer* answer) noexcept nogil:
    return oracle.edge(u, v, answer) if of_edge else oracle.vertex(v, oracle.phases, answer)


cdef object stopped(SolutionOracle oracle):
    """The exception for a query that stopped, with the probes that it had made."""
    error = oracle.reader.exception()
    error.probes = oracle.reader.probes
    return error


def ask(spec, GraphOracle graph not None, u, vertex_t v, int64_t budget, double seconds, Trace trace=None):
    cdef SolutionOracle oracle = begin(spec, graph, budget, Deadline(seconds))
    cdef bint answered, of_edge = u is not None
    cdef vertex_t other = u if of_edge else 0
    cdef Answer answer
    try:
        if of_edge and not oracle.reader.edge(other, v):
            if oracle.reader.status == NO_EDGE:
                return None
            raise stopped(oracle)
        oracle.trace = trace
        if seconds <= BRIEF_SECONDS:
            answered = question(oracle, of_edge, other, v, &answer)
        else:
            with nogil:
                answered = question(oracle, of_edge, other, v, &answer)
        if answered and trace is not None:
            answered = trace.witness(oracle.reader, oracle.ranking, spec.threshold)
            if of_edge and not trace.depend(other, v):
                raise MemoryError
        if not answered:
            raise stopped(oracle)
        return answer.member, oracle.reader.probes, answer.mate if answer.has_mate else None
    finally:
        give_back(oracle)


def ask_cluster(spec, GraphOracle graph not None, vertex_t v, int64_t budget, double seconds):
    cdef PivotOracle oracle = begin(spec, graph, budget, Deadline(seconds))
    cdef Words members = Words(NULL, 0, 0)
    cdef bint answered
    try:
        with nogil:
            answered = oracle.cluster(v, &members)
        if not answered:
            raise stopped(oracle)
        return words_array(&members), oracle.reader.probes
    finally:
        give_back(oracle)


def lowest_entries(spec, GraphOracle graph not None, vertex_t v, int64_t most):
    cdef SolutionOracle oracle = begin(spec, graph, 0, Deadline())
    cdef Trace trace = Trace()
    cdef Entry* entries = NULL
    try:
        graph.fetched_row(v)
        most = trace.lowest(oracle.reader, v, oracle.ranking, most, &entries)
        if most < 0:
            raise oracle.reader.exception()
        return [(entries[i].vertex, entries[i].rank) for i in reversed(range(most))]
    finally:
        give_back(oracle)


@cython.final
cdef class BatchRun:
    cdef SolutionOracle oracle
    cdef bint of_edges, indexed
    cdef const uint64_t[:, ::1] keys
    cdef const uint8_t[:, ::1] is_text
    cdef uint64_t[:, ::1] vertices
    cdef uint8_t[::1] status, member, has_mate
    cdef int64_t[::1] probes
    cdef uint64_t[::1] mate

    cdef void find(self, int64_t item) noexcept nogil:
        cdef int end
        self.oracle.reader.begin()
        for end in range(1 + self.of_edges):
            if not self.oracle.reader.find(self.keys[end, item], self.is_text[end, item], &self.vertices[end, item]):
                break
        self.record(item)

    cdef void answer(self, int64_t item) noexcept nogil:
        cdef vertex_t u = self.vertices[0, item], v = self.vertices[<int>self.of_edges, item]
        cdef Answer answer
        self.oracle.forget()
        if (not self.of_edges or self.oracle.reader.edge(u, v)) and question(self.oracle, self.of_edges, u, v, &answer):
            self.member[item], self.has_mate[item], self.mate[item] = answer.member, answer.has_mate, answer.mate
        self.record(item)

    cdef inline void record(self, int64_t item) noexcept nogil:
        """An item that stopped for a missing row names it in `mate`."""
        self.status[item], self.probes[item] = self.oracle.reader.status, self.oracle.reader.probes
        if self.status[item] == MISSING:
            self.mate[item] = self.oracle.reader.missing

    cdef bint run(self, const int64_t* items, int64_t count) noexcept nogil:
        """False if the whole batch has failed."""
        cdef uint64_t[2 * BLOCK] ends
        cdef int64_t i, end, width = 1 + self.of_edges, found = 0
        for i in range(count):
            for end in range(width):
                ends[width * i + end] = self.keys[end, items[i]]
        prefetch_keys(self.oracle.reader.graph, ends, width * count)
        for i in range(count):
            self.find(items[i])
            if self.status[items[i]] in (FAILED, NO_MEMORY):
                return False
            for end in range(width if self.status[items[i]] == OK else 0):
                ends[found] = self.vertices[end, items[i]]
                found += 1
        prefetch_rows(self.oracle.reader.graph, ends, found, self.indexed)
        for i in range(count):
            if self.status[items[i]] == OK:
                self.answer(items[i])
            if self.status[items[i]] in (FAILED, NO_MEMORY):
                return False
        return True

    cdef int run_all(self, const int64_t[::1] items) except -1:
        cdef int64_t start = 0, count = len(items)
        with nogil:
            while start < count and self.run(&items[start], min(BLOCK, count - start)):
                start += BLOCK
        if start < count:
            raise self.oracle.reader.exception()
        return 0


def ask_many(spec, GraphOracle graph not None, keys, is_text, int64_t budget, Deadline deadline, bint fetch_on_miss):
    cdef BatchRun run = BatchRun()
    count = keys.shape[1]
    answers = Answers(
        *(np.zeros(count, kind) for kind in (np.uint8, bool, np.int64, bool, np.uint64)), np.zeros_like(keys)
    )
    run.of_edges, run.keys, run.is_text, run.vertices = len(keys) == 2, keys, is_text.view(np.uint8), answers.vertices
    run.status, run.probes, run.mate = answers.status, answers.probes, answers.mate
    run.member, run.has_mate = answers.member.view(np.uint8), answers.has_mate.view(np.uint8)
    run.indexed = spec.index
    run.oracle = begin(spec, graph, budget, deadline)
    try:
        items, fetch_on_miss = np.arange(count), fetch_on_miss or deadline.passed()
        if not fetch_on_miss:
            graph.fetch(keys.ravel())
        while len(items):
            run.oracle.reader.fetch_on_miss = fetch_on_miss
            run.run_all(items)
            items = items[answers.status[items] == <int>MISSING]
            fetch_on_miss = (
                len(items) < FEWEST_TO_DEFER
                or answers.probes[items].mean() > MOST_PROBES_TO_REPEAT
                or deadline.passed()
            )
            if not fetch_on_miss:
                graph.fetch(answers.mate[items])
        return answers
    finally:
        give_back(run.oracle)
