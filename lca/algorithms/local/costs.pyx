"""The samples of a sensitivity report: what cold queries cost, and what removals change."""

from collections import namedtuple

import numpy as np

from libc.math cimport INFINITY, ceil
from libc.stdint cimport INT64_MAX, int64_t, uint64_t

from lca.kernel.deadline cimport Deadline
from lca.graphs.edits.edited cimport EditedGraph
from lca.kernel.entries cimport Entry
from lca.graphs.oracle cimport NO_MEMORY, OVER_BUDGET, OVER_MEMORY, GraphOracle
from lca.graphs.edits.overlay cimport Overlay
from lca.graphs.reader cimport Reader
from lca.graphs.filters.threshold cimport ThresholdGraph
from lca.algorithms.local.oracle cimport Answer, SolutionOracle, borrow, give_back
from lca.algorithms.local.trace cimport Trace
from lca.algorithms.local.visits cimport OPEN, SETTLED, UNSEEN, Visit
from lca.algorithms.local.walk cimport Change, Edits, Walk

Costs = namedtuple("Costs", ["probes", "paid", "dependencies"])

cdef enum Kind:
    EDGES
    VERTICES
    CLUSTERS


cdef inline bint over_budget(Reader reader) noexcept nogil:
    return reader.status in (OVER_BUDGET, OVER_MEMORY)


cdef bint hides_any(const double[::1] thresholds) except -1:
    return np.min(thresholds, initial=INFINITY) < INFINITY


cdef bint traced_query(SolutionOracle oracle, const uint64_t* ends, bint of_edge, double threshold) noexcept nogil:
    cdef Answer answer
    if of_edge and not oracle.trace.depend(ends[0], ends[1]):
        return oracle.reader.stop(NO_MEMORY)
    if not (oracle.edge(ends[0], ends[1], &answer) if of_edge else oracle.vertex(ends[0], oracle.phases, &answer)):
        return False
    return oracle.trace.witness(oracle.reader, oracle.ranking, threshold)


cdef bint pay_whole_rows(SolutionOracle oracle) noexcept nogil:
    """Counts a query over an index again, as the same search would have paid without one: for each row it opened."""
    cdef int64_t probes = 0
    cdef Visit* visit
    cdef uint64_t at
    for at in range(oracle.memo.slots.mask + 1):
        visit = <Visit*>oracle.memo.slots.slots[at].value
        if visit != NULL and visit.progress != UNSEEN:
            probes += 1 + (visit.slots if visit.progress in (OPEN, SETTLED) else 0)
    oracle.reader.probes = probes
    return probes <= oracle.reader.budget or oracle.reader.stop(OVER_BUDGET)


def query_costs(
    spec,
    GraphOracle graph not None,
    const uint64_t[:, ::1] asked,
    const uint64_t[::1] seeds,
    const double[::1] thresholds,
    Deadline deadline not None,
):
    cdef int64_t[:, ::1] costs = (result := np.full((3, len(asked)), -1, np.int64))
    cdef ThresholdGraph below = ThresholdGraph(graph, INFINITY)
    cdef SolutionOracle oracle = borrow(spec)
    cdef bint of_edges = asked.shape[1] == 2, indexed = spec.index, failed = False
    cdef int64_t i, surcharge
    oracle.reader.attach(below if hides_any(thresholds) else graph, spec.budget, deadline)
    oracle.trace = Trace()
    try:
        with nogil:
            for i in range(asked.shape[0]):
                oracle.configure(seeds[i], oracle.phases)
                oracle.forget()
                below.threshold = thresholds[i]
                if traced_query(oracle, &asked[i, 0], of_edges, thresholds[i]) and (
                    not indexed or pay_whole_rows(oracle)
                ):
                    surcharge = oracle.trace.hidden_vertices.count
                    surcharge *= <int64_t>max(1, ceil(thresholds[i])) - 1 if surcharge else 0
                    costs[0, i], costs[1, i] = oracle.reader.probes, oracle.reader.probes + of_edges + surcharge
                    costs[2, i] = oracle.trace.edges.count
                elif not over_budget(oracle.reader):
                    failed = True
                    break
        if failed:
            raise oracle.reader.exception()
        return Costs(*result)
    finally:
        give_back(oracle)


cdef int64_t count_elements(Walk walk, Kind kind) noexcept nogil:
    cdef int64_t count = 0
    cdef Change* change
    cdef size_t at
    for at in range(walk.changes.count):
        change = <Change*>walk.changes.items[at]
        if kind == VERTICES:
            count += change.before.member != change.after.member
        else:
            count += change.before.has_mate + change.after.has_mate
    return count // 2 if kind == EDGES else count


cdef bint remove_edges(Overlay overlay, Edits* edits) noexcept nogil:
    cdef Entry u, v
    cdef size_t at
    overlay.clear()
    for at in range(0, edits.removed_ends, 2):
        u, v = Entry(edits.removed[at], 0, 0), Entry(edits.removed[at + 1], 0, 0)
        if not overlay.set_edge(&u, &v, False, 0):
            return False
    return True


def removal_changes(
    spec,
    GraphOracle graph not None,
    const uint64_t[:, :, ::1] removed,
    const uint64_t[::1] seeds,
    const double[::1] thresholds,
    Deadline deadline not None,
):
    cdef int64_t[::1] changes = (result := np.full(len(removed), -1, np.int64))
    cdef Kind kind = {"edge": EDGES, "vertex": VERTICES, "cluster": CLUSTERS}[spec.element]
    cdef Overlay overlay = Overlay()
    cdef ThresholdGraph before = ThresholdGraph(graph, INFINITY)
    cdef ThresholdGraph after = ThresholdGraph(EditedGraph(graph, overlay, 1), INFINITY)
    cdef Edits edits = Edits(NULL, NULL, NULL, 2 * removed.shape[1], 0, 0)
    cdef Walk walk = Walk()
    cdef bint failed = False
    cdef int64_t i
    walk.before, walk.after, walk.has_threshold = borrow(spec), borrow(spec), hides_any(thresholds)
    walk.before.reader.attach(before, spec.budget, deadline)
    walk.after.reader.attach(after, spec.budget, deadline)
    try:
        with nogil:
            for i in range(removed.shape[0]):
                if i == 0 or seeds[i] != seeds[i - 1] or thresholds[i] != thresholds[i - 1]:
                    walk.before.configure(seeds[i], walk.before.phases)
                    walk.after.configure(seeds[i], walk.after.phases)
                    walk.before.forget()
                    before.threshold = after.threshold = thresholds[i]
                walk.after.forget()
                edits.removed, walk.allowance = &removed[i, 0, 0], INT64_MAX
                if not remove_edges(overlay, &edits):
                    raise MemoryError
                if walk.run(&edits):
                    changes[i] = count_elements(walk, kind)
                elif not (over_budget(walk.after.reader) if walk.after_stopped else over_budget(walk.before.reader)):
                    failed = True
                    break
                else:
                    walk.before.forget()
        if failed:
            raise walk.exception()
        return result
    finally:
        give_back(walk.before)
        give_back(walk.after)
