"""Finds what an edit changed, by asking the versions before and after it only where they may differ.

A difference starts where one version uses an edited edge. In a matching it spreads, phase by phase, to the vertices of
the paths that only one version takes. In an independent set it spreads to the later neighbours of a vertex that is a
pivot in only one. The two oracles remember earlier questions, since these probes are no evidence for any bound.
"""

from collections import namedtuple

import numpy as np

from lca.errors import BudgetExceededError

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint64_t

from lca.kernel.deadline cimport Deadline
from lca.kernel.entries cimport vertex_t
from lca.graphs.oracle cimport NO_MEMORY, OK, OVER_BUDGET, GraphOracle
from lca.graphs.filters.threshold cimport ThresholdGraph
from lca.algorithms.local.oracle cimport Answer, TakenPath, SolutionOracle, borrow, give_back
from lca.algorithms.clustering.pivot_oracle cimport PivotOracle
from lca.algorithms.local.visits cimport HIDDEN, Visit
from lca.kernel.memory cimport Table, Words, allocate, append, empty_arena, lookup, shrink_arena, store

cdef enum:
    MEMO_BYTES = 1 << 26

Changes = namedtuple("Changes", ["vertices", "member", "has_mate", "mate"])


cdef inline bint covers(TakenPath* cover, vertex_t v) noexcept nogil:
    cdef int i
    for i in range(cover.length):
        if cover.path[i] == v:
            return True
    return False


cdef inline bint same_cover(TakenPath* a, TakenPath* b) noexcept nogil:
    cdef int i
    for i in range(min(a.length, b.length)):
        if a.path[i] != b.path[i]:
            return False
    return a.length == b.length


@cython.final
cdef class Walk:
    def __dealloc__(self):
        shrink_arena(&self.arena, 0)

    cdef bint run(self, Edits* edits) noexcept nogil:
        """Leaves in `changes` the address of a `Change` for each vertex whose answer differs."""
        cdef int phase
        empty_arena(&self.arena)
        self.reached = Table(NULL, 0)
        self.queue = self.changes = Words(NULL, 0, 0)
        if not self.before.by_edge:
            return self.walk_pivots(edits)
        for phase in range(1, self.before.phases + 1):
            if not self.walk_phase(edits, phase):
                return False
        return True

    cdef bint walk_phase(self, Edits* edits, int phase) noexcept nogil:
        cdef Words earlier = self.changes
        cdef TakenPath[2] covers
        cdef size_t at
        cdef vertex_t v
        cdef bint flipped
        cdef int i, side
        self.queue.count, self.changes = 0, Words(NULL, 0, 0)
        for at in range(earlier.count):
            if not self.reach((<Change*>earlier.items[at]).vertex, phase):
                return False
        if not (
            self.reach_if_used(self.before, edits.removed, edits.removed_ends, phase)
            and self.reach_if_used(self.after, edits.added, edits.added_ends, phase)
            and self.reach_if_hidden_once(edits.removed, edits.removed_ends, phase)
            and self.reach_if_hidden_once(edits.added, edits.added_ends, phase)
        ):
            return False
        while self.queue.count:
            self.queue.count -= 1
            v = self.queue.items[self.queue.count]
            if not (self.cover(self.before, v, phase, &covers[0]) and self.cover(self.after, v, phase, &covers[1])):
                return False
            for side in range(0 if same_cover(&covers[0], &covers[1]) else 2):
                for i in range(covers[side].length):
                    if not self.reach(covers[side].path[i], phase):
                        return False
            if not self.compare(v, phase, &flipped):
                return False
        return True

    cdef bint reach_if_used(self, SolutionOracle oracle, const uint64_t* ends, size_t count, int phase) noexcept nogil:
        cdef TakenPath cover
        cdef size_t at
        for at in range(0, count, 2):
            if not self.cover(oracle, ends[at], phase, &cover):
                return False
            if covers(&cover, ends[at + 1]) and not self.reach(ends[at], phase):
                return False
        return True

    cdef bint reach_if_hidden_once(self, const uint64_t* ends, size_t count, int phase) noexcept nogil:
        cdef Visit* before
        cdef Visit* after
        cdef size_t at
        for at in range(count if self.has_threshold else 0):
            before = self.before.seen(self.before.visit(ends[at])) if self.begin(self.before) else NULL
            if before == NULL or not self.begin(self.after):
                return False
            after = self.after.seen(self.after.visit(ends[at]))
            if after == NULL:
                return False
            if (before.progress == HIDDEN) != (after.progress == HIDDEN) and not self.reach(ends[at], phase):
                return False
        return True

    cdef bint walk_pivots(self, Edits* edits) noexcept nogil:
        cdef Words later = Words(NULL, 0, 0)
        cdef Answer answer
        cdef size_t at
        cdef vertex_t v
        cdef bint flipped
        for at in range(edits.vertex_count):
            if not self.reach(edits.vertices[at], 1):
                return False
        for at in range(edits.removed_ends):
            if not self.vertex(self.before, edits.removed[at], 1, &answer):
                return False
            if answer.mate == edits.removed[at ^ 1] and not self.reach(edits.removed[at], 1):
                return False
        for at in range(edits.added_ends):
            if not self.vertex(self.after, edits.added[at], 1, &answer):
                return False
            if answer.mate == edits.added[at ^ 1] and not self.reach(edits.added[at], 1):
                return False
        while self.queue.count:
            self.queue.count -= 1
            v, later.count = self.queue.items[self.queue.count], 0
            if not self.compare(v, 1, &flipped):
                return False
            if flipped and not (
                self.begin(self.after) and (<PivotOracle>self.after).later_neighbors(v, &later, &self.arena)
            ):
                return False
            for at in range(later.count):
                if not self.reach(later.items[at], 1):
                    return False
        return True

    cdef bint reach(self, vertex_t v, int phase) noexcept nogil:
        if lookup(&self.reached, v, phase) != NULL:
            return True
        if store(&self.reached, &self.arena, v, phase, &self.reached) and append(&self.queue, &self.arena, v):
            return True
        return self.begin(self.before) and self.before.reader.stop(NO_MEMORY)

    cdef bint compare(self, vertex_t v, int phase, bint* flipped) noexcept nogil:
        cdef Answer before, after
        if not (self.vertex(self.before, v, phase, &before) and self.vertex(self.after, v, phase, &after)):
            return False
        flipped[0] = before.member != after.member
        if before.has_mate == after.has_mate and before.mate == after.mate:
            return True
        cdef Change* change = <Change*>allocate(&self.arena, sizeof(Change))
        if change == NULL or not append(&self.changes, &self.arena, <uint64_t>change):
            return self.after.reader.stop(NO_MEMORY)
        change[0] = Change(v, before, after)
        return True

    cdef bint begin(self, SolutionOracle oracle) noexcept nogil:
        """Gives the next question the view's whole budget, out of the allowance for the walk."""
        self.after_stopped = oracle is self.after
        self.allowance -= oracle.reader.probes
        if oracle.arena.used > MEMO_BYTES or oracle.reader.status != OK:
            oracle.forget()
        oracle.reader.begin()
        return oracle.reader.work(1) if self.allowance >= 0 else oracle.reader.stop(OVER_BUDGET)

    cdef bint vertex(self, SolutionOracle oracle, vertex_t v, int phase, Answer* answer) noexcept nogil:
        return self.begin(oracle) and oracle.vertex(v, phase, answer)

    cdef bint cover(self, SolutionOracle oracle, vertex_t v, int phase, TakenPath* cover) noexcept nogil:
        return self.begin(oracle) and oracle.cover(v, phase, cover)

    cdef object exception(self):
        return (self.after if self.after_stopped else self.before).reader.exception()


cdef const uint64_t* address(const uint64_t[::1] ids) noexcept:
    return &ids[0] if len(ids) else NULL


def walk(spec, GraphOracle before, GraphOracle after, touched, int64_t allowance, Deadline deadline):
    cdef Walk run = Walk()
    cdef bint finished
    removed, added, vertices = (ids.ravel() for ids in touched)
    cdef Edits edits = Edits(
        address(removed), address(added), address(vertices), len(removed), len(added), len(vertices)
    )
    run.before, run.after, run.allowance = borrow(spec), borrow(spec), allowance
    run.has_threshold = spec.threshold != INFINITY
    if run.has_threshold:
        before, after = ThresholdGraph(before, spec.threshold), ThresholdGraph(after, spec.threshold)
    run.before.reader.attach(before, spec.budget, deadline)
    run.after.reader.attach(after, spec.budget, deadline)
    try:
        with nogil:
            finished = run.run(&edits)
        if finished:
            return gather(&run.changes)
        error = run.exception()
        if isinstance(error, BudgetExceededError):
            return None
        raise error
    finally:
        give_back(run.before)
        give_back(run.after)


cdef object gather(Words* changes):
    cdef uint64_t[:, ::1] table = (words := np.empty((7, changes.count), np.uint64))
    cdef Change* change
    cdef size_t at
    for at in range(changes.count):
        change = <Change*>changes.items[at]
        table[0, at] = change.vertex
        table[1, at], table[2, at] = change.before.member, change.after.member
        table[3, at], table[4, at] = change.before.has_mate, change.after.has_mate
        table[5, at], table[6, at] = change.before.mate, change.after.mate
    return Changes(words[0], words[1:3] > 0, words[3:5] > 0, words[5:])
