"""Finds what an edit changed, by asking the versions before and after it only where they may differ.

A family's subclass says where a difference starts and how it spreads. Its `spread` has this form:

    reach the vertices where the edit may have changed an answer
    while take_pending(v):
        ask both versions about v, and compare
        if they differ, reach the vertices that this may change in turn

The two oracles remember earlier questions, since these probes are no evidence for any bound. Each method that returns
a flag gives False if the walk must stop.
"""

from lca.algorithms.local.sorted_elements import sorted_elements
from lca.errors import BudgetExceededError, OverloadedError, UnsupportedError
from lca.labels import edge, element_order

from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport qsort

from lca.algorithms.local.frontier cimport FEWEST_TO_DEFER, fetch_ahead
from lca.algorithms.local.oracle cimport MEMO_BYTES, Answer, SolutionOracle, borrow, give_back
from lca.graphs.oracle cimport FAILED, NO_MEMORY, OK, OVER_BUDGET, GraphOracle
from lca.graphs.reader cimport Reader
from lca.kernel.deadline cimport Deadline
from lca.kernel.entries cimport vertex_t
from lca.kernel.memory cimport Table, Words, append, empty_arena, lookup, shrink_arena, store, words_array

cdef enum:
    # A walk that may take no more keeps the GIL, because taking it back would cost more than the walk.
    BRIEF_PROBES = 20_000
    # This many elements are quicker one by one than as columns.
    FEW_ELEMENTS = 32


cdef int compare_ids(const void* a, const void* b) noexcept nogil:
    cdef uint64_t first = (<const uint64_t*>a)[0], second = (<const uint64_t*>b)[0]
    return (first > second) - (first < second)


# A function of its own: one that holds Python objects takes the GIL whenever it returns.
cdef void fetch_both(Walk walk, const vertex_t* vertices, size_t count) noexcept with gil:
    try:
        for graph in (walk.remote_before, walk.remote_after):
            fetch_ahead(walk.before.spec, graph, vertices, count, walk.before.reader.timer.deadline)
    except BaseException as error:
        walk.interruption = error


cdef class Walk:
    def __init__(self, SolutionOracle before not None, SolutionOracle after not None):
        self.before, self.after = before, after
        self.element = {"edge": EDGES, "vertex": VERTICES, "cluster": CLUSTERS}[before.spec.shape.element]

    def __dealloc__(self):
        shrink_arena(&self.arena, 0)

    cdef bint spread(self, Edits* edits) noexcept nogil:
        return self.before.reader.stop(FAILED)

    cdef bint run(self, Edits* edits) noexcept nogil:
        """Leaves the difference in `left` and `entered`."""
        empty_arena(&self.arena)
        self.sorted_ids = self.named_once = Words(NULL, 0, 0)
        self.start_round()
        self.fetch_for(edits.removed, edits.removed_ends)
        self.fetch_for(edits.added, edits.added_ends)
        return self.spread(edits)

    cdef void start_round(self) noexcept nogil:
        """Forgets what was reached and found. The lists of the round before stay readable."""
        self.reached = Table(NULL, 0)
        self.pending = self.changed = self.left = self.entered = Words(NULL, 0, 0)
        self.taken = self.fetched = 0

    cdef void fetch_for(self, const vertex_t* vertices, size_t count) noexcept nogil:
        """Spares the questions about these vertices a round trip for each row."""
        if self.remote_before is not None and count >= FEWEST_TO_DEFER and self.interruption is None:
            fetch_both(self, vertices, count)

    cdef bint begin(self, SolutionOracle oracle) noexcept nogil:
        """Comes before each question, and gives it a whole budget out of the allowance. Earlier answers expire."""
        self.allowance -= oracle.reader.probes
        if oracle.arena.used > MEMO_BYTES or oracle.reader.status != OK:
            oracle.forget()
        oracle.reader.begin()
        if self.interruption is not None:
            return oracle.reader.stop(FAILED)
        return oracle.reader.work(1) if self.allowance >= 0 else oracle.reader.stop(OVER_BUDGET)

    cdef bint ask(self, SolutionOracle oracle, vertex_t v, Answer* answer) noexcept nogil:
        return self.begin(oracle) and oracle.vertex(v, answer)

    cdef bint reach(self, vertex_t v) noexcept nogil:
        """Makes v pending, once in a round."""
        if lookup(&self.reached, v, 0) != NULL:
            return True
        if store(&self.reached, &self.arena, v, 0, &self.reached) and append(&self.pending, &self.arena, v):
            return True
        return self.out_of_memory()

    cdef bint reach_all(self, const vertex_t* vertices, size_t count) noexcept nogil:
        cdef size_t at
        for at in range(count):
            if not self.reach(vertices[at]):
                return False
        return True

    cdef bint take_pending(self, vertex_t* v) noexcept nogil:
        """False when none is left."""
        if self.taken == self.pending.count:
            return False
        if self.taken == self.fetched:
            self.fetch_for(self.pending.items + self.taken, self.pending.count - self.taken)
            self.fetched = self.pending.count
        v[0] = self.pending.items[self.taken]
        self.taken += 1
        return True

    cdef bint compare(self, vertex_t v, Answer* before, Answer* after) noexcept nogil:
        """Adds what differs to the difference. Call it once for a vertex, and for both ends of an edge."""
        if self.element != VERTICES:
            return self.compare_named(v, before, after)
        if before.member == after.member:
            return True
        if not append(&self.changed, &self.arena, v):
            return self.out_of_memory()
        return self.add_element(&self.left if before.member else &self.entered, v, v)

    cdef bint compare_named(self, vertex_t v, Answer* before, Answer* after) noexcept nogil:
        """Sorts the vertices that each answer names, and goes through both lists side by side."""
        cdef int64_t i, j = 0
        cdef bint kept = True
        self.sorted_ids.count = self.named_once.count = 0
        for i in range(before.count):
            kept &= append(&self.sorted_ids, &self.arena, before.named[i])
        for i in range(after.count):
            kept &= append(&self.sorted_ids, &self.arena, after.named[i])
        if not kept:
            return self.out_of_memory()
        cdef uint64_t* old = self.sorted_ids.items
        cdef uint64_t* new = old + before.count
        if before.count > 1 or after.count > 1:
            qsort(old, before.count, sizeof(uint64_t), compare_ids)
            qsort(new, after.count, sizeof(uint64_t), compare_ids)
        i = 0
        while kept and (i < before.count or j < after.count):
            if j == after.count or (i < before.count and old[i] < new[j]):
                kept = self.add_element(&self.left, v, old[i]) and append(&self.named_once, &self.arena, old[i])
                i += 1
            elif i == before.count or new[j] < old[i]:
                kept = self.add_element(&self.entered, v, new[j]) and append(&self.named_once, &self.arena, new[j])
                j += 1
            else:
                i, j = i + 1, j + 1
        if kept and self.named_once.count:
            kept = append(&self.changed, &self.arena, v)
        return kept or self.out_of_memory()

    cdef bint add_element(self, Words* elements, vertex_t first, vertex_t second) noexcept nogil:
        if self.element == EDGES and first > second:
            return True  # The other end speaks for the edge.
        return (append(elements, &self.arena, first) and append(elements, &self.arena, second)) or self.out_of_memory()

    cdef bint out_of_memory(self) noexcept nogil:
        return self.before.reader.stop(NO_MEMORY)

    cdef Reader stopped(self):
        """The reader that says why the walk stopped."""
        return self.after.reader if self.before.reader.status == OK else self.before.reader


cdef inline const vertex_t* address(bytes ids) noexcept:
    return <const vertex_t*><const char*>ids


cdef inline size_t count(bytes ids) noexcept:
    return len(ids) // sizeof(vertex_t)


cdef list labelled(Walk walk, Words* elements, GraphOracle graph):
    """Sorted."""
    cdef size_t at
    cdef list found = []
    if elements.count > 2 * FEW_ELEMENTS:
        return sorted_elements(walk.before.spec.shape.element, words_array(elements), graph)
    for at in range(0, elements.count, 2):
        first = graph.label(elements.items[at])
        if walk.element == VERTICES:
            found.append(first)
        elif walk.element == EDGES:
            found.append(edge(first, graph.label(elements.items[at + 1])))
        else:
            found.append((first, graph.label(elements.items[at + 1])))
    if len(found) > 1:
        found.sort(key=element_order if graph.has_text else None)
    return found


def walk(spec, GraphOracle before, GraphOracle after, touched, int64_t allowance, Deadline deadline, bint in_bulk):
    cdef int64_t budget = min(allowance, spec.working_budget)
    cdef SolutionOracle old = borrow(spec, before, budget, deadline)
    cdef SolutionOracle new = borrow(spec, after, budget, deadline)
    cdef Walk walk = spec.walk(old, new)
    cdef bint finished
    if touched.holds and spec.parameters.reads_holds():
        touched = touched.with_holds_as_reweighed()
    cdef bytes removed = touched.removed, added = touched.added, vertices = touched.vertices
    cdef Edits edits = Edits(
        address(removed), address(added), address(vertices), count(removed), count(added), count(vertices)
    )
    walk.allowance = allowance
    if in_bulk:
        walk.remote_before, walk.remote_after = before, after
    try:
        if allowance <= BRIEF_PROBES and not in_bulk:
            finished = walk.run(&edits)
        else:
            with nogil:
                finished = walk.run(&edits)
        if finished:
            return labelled(walk, &walk.entered, after), labelled(walk, &walk.left, before)
        error = walk.interruption or walk.stopped().exception()
        if isinstance(error, (BudgetExceededError, OverloadedError, UnsupportedError)):
            return None
        raise error
    finally:
        give_back(old)
        give_back(new)
