"""Puts many questions to a solution oracle."""

from collections import namedtuple

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t

from lca.algorithms.local.frontier cimport MOST_PROBES_TO_REPEAT, Frontier
from lca.algorithms.local.oracle cimport MEMO_BYTES, Answer, SolutionOracle, borrow, give_back
from lca.algorithms.local.prefetching cimport BLOCK, prefetch_keys, prefetch_rows
from lca.graphs.oracle cimport FAILED, NO_MEMORY, OK, GraphOracle
from lca.kernel.deadline cimport Deadline
from lca.kernel.entries cimport vertex_t
from lca.kernel.memory cimport Arena, Words, append, shrink_arena, words_array

Answers = namedtuple("Answers", ["status", "member", "probes", "vertices", "named_counts", "named"])

cdef enum:
    # With fewer queries in each half of a batch, a second round trip costs more than the overlap saves.
    FEWEST_TO_OVERLAP = 64
    SMALLEST_OVERLAPPED_BATCH = 1000


@cython.final
cdef class BatchRun:
    cdef SolutionOracle oracle
    cdef Frontier frontier
    cdef bint of_pairs, indexed
    cdef bint remembers                  # Whether a query may use what earlier ones found.
    cdef bint stopped                    # Whether the last query did, which leaves the oracle unfit to go on from.
    cdef bint keeps_named                # Whether the answers have fields that name vertices.
    cdef const uint64_t[:, ::1] keys     # A row for each end, and a column for each item.
    cdef const uint8_t[:, ::1] is_text
    cdef uint64_t[:, ::1] vertices       # The ids that the keys turned out to have.
    cdef uint8_t[::1] status, member
    cdef int64_t[::1] probes
    cdef int64_t[::1] named_counts, named_starts
    cdef Words named                     # What the answers name, in the order that they were answered.
    cdef Arena arena

    def __dealloc__(self):
        shrink_arena(&self.arena, 0)

    cdef void find(self, int64_t item) noexcept nogil:
        cdef int end
        self.oracle.reader.begin()
        for end in range(1 + self.of_pairs):
            if not self.oracle.reader.find(self.keys[end, item], self.is_text[end, item], &self.vertices[end, item]):
                break
        self.record(item)

    cdef void answer(self, int64_t item) noexcept nogil:
        cdef vertex_t u = self.vertices[0, item], v = self.vertices[<int>self.of_pairs, item]
        cdef Answer answer
        if self.remembers and self.oracle.arena.used < MEMO_BYTES and not self.stopped:
            self.oracle.reader.begin()
        else:
            self.oracle.forget()
        if self.of_pairs:
            if self.oracle.has_pair(u, v) and self.oracle.edge(u, v, &answer):
                self.member[item] = answer.member
        elif self.oracle.vertex(v, &answer):
            self.member[item] = answer.member
            if self.keeps_named:
                self.keep_named(item, &answer)
        self.stopped = self.oracle.reader.status != OK
        self.record(item)

    cdef inline void keep_named(self, int64_t item, Answer* answer) noexcept nogil:
        cdef int64_t i
        self.named_counts[item], self.named_starts[item] = answer.count, self.named.count
        for i in range(answer.count):
            if not append(&self.named, &self.arena, answer.named[i]):
                self.oracle.reader.stop(NO_MEMORY)

    cdef inline void record(self, int64_t item) noexcept nogil:
        self.frontier.defer(item, self.oracle.reader)
        self.status[item], self.probes[item] = self.oracle.reader.status, self.oracle.reader.probes

    cdef bint run_block(self, const int64_t* items, int64_t count) noexcept nogil:
        """False if the whole batch has failed."""
        cdef uint64_t[2 * BLOCK] ends
        cdef int64_t i, end, width = 1 + self.of_pairs, found = 0
        for i in range(count):
            for end in range(width):
                ends[width * i + end] = self.keys[end, items[i]]
        prefetch_keys(self.oracle.reader.graph, ends, width * count)
        for i in range(count):
            self.find(items[i])
            if self.status[items[i]] in (FAILED, NO_MEMORY):
                return False
            if self.status[items[i]] == OK:
                for end in range(width):
                    ends[found] = self.vertices[end, items[i]]
                    found += 1
        prefetch_rows(self.oracle.reader.graph, ends, found, self.indexed)
        for i in range(count):
            if self.status[items[i]] == OK:
                self.answer(items[i])
            if self.status[items[i]] in (FAILED, NO_MEMORY):
                return False
        return True

    cdef int run(self, const int64_t[::1] items) except -1:
        cdef int64_t start = 0, count = len(items)
        with nogil:
            while start < count and self.run_block(&items[start], min(BLOCK, count - start)):
                start += BLOCK
        if start < count:
            raise self.oracle.reader.exception()
        return 0

    cdef int run_in_turns(self, GraphOracle graph, keys, Deadline deadline) except -1:
        """Runs the first rounds in two halves, each while the other's rows are fetched. The frontier has the rest."""
        cdef Frontier frontier = self.frontier
        cdef int64_t deferred
        ready, waiting = np.array_split(frontier.next_round(), 2)
        graph.fetch(keys[:, ready].ravel())
        wanted, self.oracle.reader.fetch_on_miss = keys[:, waiting].ravel(), False
        while True:
            finish_fetch = graph.start_fetch(wanted)
            self.run(ready)
            finish_fetch()
            deferred = frontier.items.count
            if deferred < FEWEST_TO_OVERLAP or frontier.probes > MOST_PROBES_TO_REPEAT * deferred or deadline.passed():
                return self.run(waiting)
            ready, waiting, wanted = waiting, words_array(&frontier.items).view(np.int64), words_array(&frontier.rows)
            frontier.items.count = frontier.rows.count = frontier.probes = 0


def ask_many(
    spec, GraphOracle graph not None, keys, is_text, int64_t budget, Deadline deadline, bint fetch_on_miss,
    bint remembers=False,
):
    cdef BatchRun run = BatchRun()
    count = keys.shape[1]
    run.of_pairs, run.keys, run.is_text = len(keys) == 2, keys, is_text.view(np.uint8)
    run.indexed, run.keeps_named, run.remembers = spec.index, bool(spec.shape.fields), remembers
    run.status = status = np.zeros(count, np.uint8)
    run.member = member = np.zeros(count, np.uint8)
    run.probes = probes = np.zeros(count, np.int64)
    run.vertices = vertices = np.zeros_like(keys)
    run.named_counts = named_counts = np.zeros(count, np.int64)
    run.named_starts = named_starts = np.zeros(count, np.int64)
    run.frontier = Frontier(graph, count, deadline, fetch_on_miss)
    run.oracle = borrow(spec, graph, budget, deadline)
    try:
        if not run.frontier.fetch_on_miss:
            if count >= SMALLEST_OVERLAPPED_BATCH and getattr(graph, "overlaps_fetches", False):
                run.run_in_turns(graph, keys, deadline)
            else:
                graph.fetch(keys.ravel())
        while len(items := run.frontier.next_round()):
            run.oracle.reader.fetch_on_miss = run.frontier.fetch_on_miss
            run.run(items)
        deadline.check_cancelled()
        named = words_array(&run.named)
        if len(named):
            # The items were answered in rounds, so what they name is not yet in the order asked.
            shifts = named_starts - (np.cumsum(named_counts) - named_counts)
            named = named[np.repeat(shifts, named_counts) + np.arange(named_counts.sum())]
        return Answers(status, member.view(bool), probes, vertices, named_counts, named)
    finally:
        give_back(run.oracle)
