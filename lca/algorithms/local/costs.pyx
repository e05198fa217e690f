"""The samples of a sensitivity report: what cold queries cost, and what removals change."""

from collections import namedtuple

import numpy as np

from libc.stdint cimport INT64_MAX, int64_t, uint64_t

from lca.algorithms.local.oracle cimport Answer, SolutionOracle, borrow, give_back
from lca.algorithms.local.trace cimport Trace
from lca.algorithms.local.visits cimport Visit
from lca.algorithms.local.walk cimport Edits, Walk
from lca.graphs.edits.edited cimport EditedGraph
from lca.graphs.edits.overlay cimport Overlay
from lca.graphs.oracle cimport NO_MEMORY, OK, OVER_BUDGET, OVER_MEMORY, GraphOracle
from lca.graphs.reader cimport Reader
from lca.kernel.deadline cimport Deadline
from lca.kernel.entries cimport Entry
from lca.kernel.memory cimport Slot

Costs = namedtuple("Costs", ["probes", "paid", "dependencies", "decisive"])


cdef inline bint over_budget(Reader reader) noexcept nogil:
    return reader.status in (OVER_BUDGET, OVER_MEMORY)


cdef bint traced_query(SolutionOracle oracle, const uint64_t* ends, bint of_edge) noexcept nogil:
    cdef Answer answer
    if of_edge and not oracle.trace.depend(ends[0], ends[1], False):
        return oracle.reader.stop(NO_MEMORY)
    if not (oracle.edge(ends[0], ends[1], &answer) if of_edge else oracle.vertex(ends[0], &answer)):
        return False
    return oracle.witness()


cdef bint pay_whole_rows(SolutionOracle oracle) noexcept nogil:
    """Charges a query over an index what it would have paid without one: the rest of each row that it opened."""
    cdef int64_t unread = 0
    cdef Slot* slot
    cdef Visit* visit
    cdef uint64_t at
    for at in range(oracle.memo.slots.mask + 1):
        slot = &oracle.memo.slots.slots[at]
        visit = <Visit*>slot.value
        if visit != NULL and slot.b == 0 and visit.pool != NULL:
            unread += visit.slots - visit.next_ranked
    oracle.reader.probes += unread
    return oracle.reader.probes <= oracle.reader.budget or oracle.reader.stop(OVER_BUDGET)


def query_costs(
    spec,
    GraphOracle graph not None,
    const uint64_t[:, ::1] asked,
    const uint64_t[::1] seeds,
    int64_t removals,
    Deadline deadline not None,
):
    costs = Costs(*np.full((len(Costs._fields), len(asked)), -1, np.int64))
    cdef int64_t[::1] probes = costs.probes, paid = costs.paid
    cdef int64_t[::1] dependencies = costs.dependencies, decisive = costs.decisive
    cdef SolutionOracle oracle = borrow(spec, graph, spec.budget, deadline)
    cdef bint of_edges = asked.shape[1] == 2, indexed = spec.index, failed = False
    cdef int64_t i
    oracle.trace = Trace(removals=removals)
    try:
        with nogil:
            for i in range(asked.shape[0]):
                oracle.reseed(seeds[i])
                oracle.forget()
                if traced_query(oracle, &asked[i, 0], of_edges) and (not indexed or pay_whole_rows(oracle)):
                    probes[i], paid[i] = oracle.reader.probes, oracle.reader.probes + of_edges + oracle.trace.surcharge
                    dependencies[i], decisive[i] = oracle.trace.edges.count, oracle.trace.decisive
                elif not over_budget(oracle.reader):
                    failed = True
                    break
        if failed:
            raise oracle.reader.exception()
        return costs
    finally:
        give_back(oracle)


cdef bint remove_edges(Overlay overlay, Edits* edits) noexcept nogil:
    cdef Entry u, v
    cdef size_t at
    overlay.clear()
    u.key = v.key = 0
    for at in range(0, edits.removed_ends, 2):
        u.vertex, v.vertex = edits.removed[at], edits.removed[at + 1]
        if not overlay.set_edge(&u, &v, False, 0):
            return False
    return True


def removal_changes(
    spec,
    GraphOracle graph not None,
    const uint64_t[:, :, ::1] removed,
    const uint64_t[::1] seeds,
    Deadline deadline not None,
):
    cdef int64_t[::1] changes = (result := np.full(len(removed), -1, np.int64))
    cdef Overlay overlay = Overlay()
    cdef SolutionOracle before = borrow(spec, graph, spec.budget, deadline)
    cdef SolutionOracle after = borrow(spec, EditedGraph(graph, overlay, 1), spec.budget, deadline)
    cdef Walk walk = spec.walk(before, after)
    cdef Edits edits = Edits(NULL, NULL, NULL, 2 * removed.shape[1], 0, 0)
    cdef bint failed = False
    cdef int64_t i
    try:
        with nogil:
            for i in range(removed.shape[0]):
                # What the whole graph answered holds for the next sample too, if that has the same seed.
                if i == 0 or seeds[i] != seeds[i - 1] or before.reader.status != OK:
                    before.reseed(seeds[i])
                    after.reseed(seeds[i])
                    before.forget()
                after.forget()
                edits.removed, walk.allowance = &removed[i, 0, 0], INT64_MAX
                if not remove_edges(overlay, &edits):
                    raise MemoryError
                if walk.run(&edits):
                    changes[i] = (walk.left.count + walk.entered.count) // 2
                elif not (over_budget(before.reader) or over_budget(after.reader)):
                    failed = True
                    break
        if failed:
            raise walk.stopped().exception()
        return result
    finally:
        give_back(before)
        give_back(after)
