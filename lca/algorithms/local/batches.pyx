"""Puts many questions to a solution oracle.

Each thread of a batch has an `Asker`, with an oracle of its own, and takes a few items at a time from a common list.
The caller starts alone, and calls in other threads only once the batch has proved long enough to gain from them.
"""

import numpy as np

from lca.algorithms.local.allowances import AllowanceSpentError
from lca.algorithms.local.threads import run_together

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint64_t

from lca.algorithms.local.allowances cimport Allowance, add_and_fetch
from lca.algorithms.local.batch_items cimport BatchItems
from lca.algorithms.local.choices cimport Choices
from lca.algorithms.local.frontier cimport MOST_PROBES_TO_REPEAT, Frontier
from lca.algorithms.local.oracle cimport MEMO_BYTES, Answer, SolutionOracle, borrow, give_back
from lca.algorithms.local.prefetching cimport BLOCK, prefetch_keys, prefetch_rows
from lca.graphs.oracle cimport FAILED, NO_MEMORY, OK, OVER_BUDGET, OVER_MEMORY, GraphOracle
from lca.kernel.deadline cimport Deadline, now
from lca.kernel.entries cimport vertex_t
from lca.kernel.memory cimport Arena, Words, append, shrink_arena, words_array

cdef enum:
    # With fewer queries in each half of a batch, a second round trip costs more than the overlap saves.
    FEWEST_TO_OVERLAP = 64
    SMALLEST_OVERLAPPED_BATCH = 1000
    # A smaller cluster is searched again for less than it costs to share.
    FEWEST_PROBES_TO_SHARE = 256
    # A batch that remembers keeps as much as this many of its largest queries.
    QUERIES_REMEMBERED = 16
    # A thread takes this many items at a time, and fewer towards the end, so that all finish together.
    LONGEST_STRETCH = 512
    STRETCHES_LEFT = 32

# Several times what it takes to start a thread.
cdef double SECONDS_ALONE = 0.0004


@cython.final
cdef class BatchRun:
    cdef object spec
    cdef GraphOracle graph
    cdef BatchItems items
    cdef Frontier frontier
    cdef Deadline deadline         # A copy of the caller's, which `stop` ends.
    cdef int64_t budget
    cdef Allowance allowance       # Or None.
    cdef Choices choices           # Or None.
    cdef bint indexed
    cdef bint remembers            # Whether a query may use what earlier ones found.
    cdef bint keeps_named          # Whether the answers have fields that name vertices.
    cdef list askers
    cdef const int64_t[::1] round  # The items to answer now.
    cdef int64_t taken             # How many of them the askers have taken. It may pass their number.
    cdef bint stopped

    def stop(self):
        self.stopped, self.deadline.end = True, -INFINITY

    def help(self):
        """Answers items of the round until none is left. Any thread may call it."""
        cdef Asker asker = Asker(self)
        try:
            asker.work(INFINITY)
        finally:
            asker.finish()

    cdef int run_in_process(self, int threads) except -1:
        """No row can be missing, so there is one round."""
        cdef Asker asker = Asker(self)
        self.round = self.frontier.next_round()
        try:
            asker.work(now() + SECONDS_ALONE)
            if self.taken > self.items.count // 2:
                asker.work(INFINITY)
        finally:
            asker.finish()
        if self.taken < self.items.count:
            run_together(self.help, self.stop, threads)
        return 0

    cdef int run_in_rounds(self) except -1:
        cdef Asker asker = Asker(self)
        try:
            if not self.frontier.fetch_on_miss:
                if self.items.count >= SMALLEST_OVERLAPPED_BATCH and getattr(self.graph, "overlaps_fetches", False):
                    self.run_in_turns(asker)
                else:
                    self.graph.fetch(np.ravel(self.items.keys))
            while len(items := self.frontier.next_round()):
                asker.oracle.reader.fetch_on_miss = self.frontier.fetch_on_miss
                self.run_round(asker, items)
        finally:
            asker.finish()
        return 0

    cdef int run_round(self, Asker asker, const int64_t[::1] items) except -1:
        self.round, self.taken = items, 0
        return asker.work(INFINITY)

    cdef int run_in_turns(self, Asker asker) except -1:
        """Runs the first rounds in two halves, each while the other's rows are fetched. The frontier has the rest."""
        cdef Frontier frontier = self.frontier
        cdef int64_t deferred
        keys = np.asarray(self.items.keys)
        ready, waiting = np.array_split(frontier.next_round(), 2)
        self.graph.fetch(keys[:, ready].ravel())
        wanted, asker.oracle.reader.fetch_on_miss = keys[:, waiting].ravel(), False
        while True:
            finish_fetch = self.graph.start_fetch(wanted)
            self.run_round(asker, ready)
            finish_fetch()
            deferred = frontier.items.count
            if deferred < FEWEST_TO_OVERLAP or frontier.probes > MOST_PROBES_TO_REPEAT * deferred:
                break
            if self.deadline.passed():
                break
            ready, waiting, wanted = waiting, words_array(&frontier.items).view(np.int64), words_array(&frontier.rows)
            frontier.items.count = frontier.rows.count = frontier.probes = 0
        return self.run_round(asker, waiting)


@cython.final
cdef class Asker:
    cdef BatchRun run
    cdef BatchItems items
    cdef SolutionOracle oracle
    cdef int number            # Its place among the batch's askers. The first works alone.
    cdef bint stopped          # Whether the last query did, which leaves the oracle unfit to go on from.
    cdef bint spent            # Whether the allowance has run out.
    cdef size_t used_before    # The memory that the oracle held when the last query began.
    cdef size_t largest_query  # The most that a query has added to that.
    cdef Words named           # What its answers name, in the order that it answered.
    cdef Arena arena

    def __init__(self, BatchRun run):
        self.run, self.items = run, run.items
        self.oracle = borrow(run.spec, run.graph, run.budget, run.deadline)
        self.oracle.choices = run.choices
        self.number = len(run.askers)
        run.askers.append(self)

    def __dealloc__(self):
        shrink_arena(&self.arena, 0)

    cdef void finish(self) noexcept:
        give_back(self.oracle)
        self.oracle = self.run = None

    cdef int work(self, double until) except -1:
        """Takes items of the round until none is left, or until this time."""
        cdef int64_t start = 0, stretch, count = self.run.round.shape[0]
        cdef bint failed = False
        with nogil:
            while start < count and not (failed or self.run.stopped) and (until == INFINITY or now() < until):
                stretch = BLOCK if self.number == 0 else min((count - start) // STRETCHES_LEFT + 1, LONGEST_STRETCH)
                start = add_and_fetch(&self.run.taken, stretch) - stretch
                failed = not self.answer_stretch(start, min(start + stretch, count))
        if failed:
            raise AllowanceSpentError() if self.spent else self.oracle.reader.exception()
        return 0

    cdef bint answer_stretch(self, int64_t start, int64_t end) noexcept nogil:
        """False, here and below, if the whole batch has failed."""
        while start < end and self.answer_block(&self.run.round[start], min(BLOCK, end - start)):
            start += BLOCK
        return start >= end

    cdef bint answer_block(self, const int64_t* block, int64_t count) noexcept nogil:
        cdef uint64_t[2 * BLOCK] ends
        cdef int64_t i, end, width = 1 + self.items.of_pairs, found = 0
        for i in range(count):
            for end in range(width):
                ends[width * i + end] = self.items.keys[end, block[i]]
        prefetch_keys(self.oracle.reader.graph, ends, width * count)
        for i in range(count):
            if not self.find(block[i]):
                return False
            if self.items.status[block[i]] == OK:
                for end in range(width):
                    ends[found] = self.items.vertices[end, block[i]]
                    found += 1
        prefetch_rows(self.oracle.reader.graph, ends, found, self.run.indexed)
        for i in range(count):
            if self.items.status[block[i]] == OK and not self.answer(block[i]):
                return False
        return True

    cdef inline bint find(self, int64_t item) noexcept nogil:
        cdef int end
        self.oracle.reader.begin()
        for end in range(1 + self.items.of_pairs):
            if not self.oracle.reader.find(
                self.items.keys[end, item], self.items.is_text[end, item], &self.items.vertices[end, item]
            ):
                break
        return self.record(item)

    cdef inline bint answer(self, int64_t item) noexcept nogil:
        cdef vertex_t u = self.items.vertices[0, item], v = self.items.vertices[<int>self.items.of_pairs, item]
        cdef Answer answer
        if self.items.by_key.slots != NULL and self.items.take_shared(item):
            return self.charge(0)
        self.begin()
        if self.items.of_pairs:
            if self.oracle.has_pair(u, v) and self.oracle.edge(u, v, &answer):
                self.items.member[item] = answer.member
        else:
            if self.oracle.vertex(v, &answer):
                self.items.member[item] = answer.member
                if self.run.keeps_named:
                    self.keep_named(item, &answer)
                if self.run.choices is not None:
                    self.run.choices.learn(self.oracle.last_visit)
            if self.oracle.reader.probes >= FEWEST_PROBES_TO_SHARE and self.oracle.reader.status in (OK, OVER_BUDGET):
                self.share(item, v)
        self.stopped = self.oracle.reader.status != OK
        return self.record(item) and self.charge(self.oracle.reader.probes)

    cdef inline void begin(self) noexcept nogil:
        if self.run.remembers and self.run.choices is None and self.is_worth_remembering():
            self.oracle.reader.begin()
        else:
            self.oracle.forget()
        self.used_before = self.oracle.arena.used
        if self.run.allowance is not None:
            self.oracle.reader.budget = max(0, min(self.run.budget, self.run.allowance.left))

    cdef inline bint is_worth_remembering(self) noexcept nogil:
        """A memo that outgrows the processor's cache slows every query, which pays only if some are large."""
        self.largest_query = max(self.largest_query, self.oracle.arena.used - self.used_before)
        cdef size_t most = min(QUERIES_REMEMBERED * self.largest_query, <size_t>MEMO_BYTES)
        return not self.stopped and self.oracle.arena.used < most

    cdef inline bint charge(self, int64_t probes) noexcept nogil:
        if self.run.allowance is None:
            return True
        self.spent = not self.run.allowance.charge(probes) or self.oracle.reader.status in (OVER_BUDGET, OVER_MEMORY)
        return not self.spent

    cdef inline void keep_named(self, int64_t item, Answer* answer) noexcept nogil:
        cdef int64_t i
        self.items.askers[item], self.items.named_starts[item] = self.number, self.named.count
        self.items.named_counts[item] = answer.count
        for i in range(answer.count):
            if not append(&self.named, &self.arena, answer.named[i]):
                self.oracle.reader.stop(NO_MEMORY)

    cdef void share(self, int64_t item, vertex_t v) noexcept nogil:
        cdef Words keys = Words(NULL, 0, 0)
        if not self.oracle.answered_alike(v, not self.run.remembers, &keys):
            return
        if keys.count and not self.items.share(item, &keys, &self.arena):
            self.oracle.reader.stop(NO_MEMORY)

    cdef inline bint record(self, int64_t item) noexcept nogil:
        if self.oracle.reader.status != OK:
            self.run.frontier.defer(item, self.oracle.reader)
        self.items.status[item], self.items.probes[item] = self.oracle.reader.status, self.oracle.reader.probes
        return self.oracle.reader.status not in (FAILED, NO_MEMORY)


def ask_many(
    spec, GraphOracle graph not None, asked, int64_t budget, Deadline deadline not None, *, bint fetch_on_miss=False,
    bint remembers=False, Choices choices=None, Allowance allowance=None, int threads=1,
):
    cdef BatchRun run = BatchRun()
    cdef Asker asker
    run.spec, run.graph, run.items, run.budget, run.allowance = spec, graph, BatchItems(asked), budget, allowance
    run.indexed, run.keeps_named, run.remembers, run.askers = spec.index, bool(spec.shape.fields), remembers, []
    run.choices = choices
    run.deadline = Deadline(deadline.seconds)
    run.deadline.end, run.deadline.cancellation = deadline.end, deadline.cancellation
    run.frontier = Frontier(graph, run.items.count, deadline, fetch_on_miss)
    if threads > 1:
        run.run_in_process(threads)
    else:
        run.run_in_rounds()
    deadline.check_cancelled()
    return run.items.answers([words_array(&asker.named) for asker in run.askers])
