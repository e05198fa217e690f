"""The samples of a sensitivity report: what cold queries cost, and what removals change."""

from collections import namedtuple

import numpy as np

from libc.stdint cimport INT64_MAX, int64_t, uint64_t

from lca.algorithms.local.frontier cimport Frontier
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
    cdef Visit* visit = oracle.last_visit
    while visit != NULL:
        if visit.pool != NULL:
            oracle.reader.probes += (visit.slots - visit.next_ranked) * (1 + oracle.ranking.reads_degrees)
        visit = visit.earlier
    oracle.reader.probes -= oracle.probes_repeated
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
    cdef Trace trace = Trace(removals=removals)
    cdef Frontier frontier = Frontier(graph, len(asked), deadline)
    cdef bint of_edges = asked.shape[1] == 2, indexed = spec.index
    cdef const int64_t[::1] samples
    cdef int64_t at, i
    oracle.trace = trace
    try:
        while len(samples := frontier.next_round()):
            oracle.reader.fetch_on_miss = frontier.fetch_on_miss
            with nogil:
                for at in range(samples.shape[0]):
                    i = samples[at]
                    oracle.reseed(seeds[i])
                    oracle.forget()
                    if traced_query(oracle, &asked[i, 0], of_edges) and (not indexed or pay_whole_rows(oracle)):
                        probes[i], paid[i] = oracle.reader.probes, oracle.reader.probes + of_edges + trace.surcharge
                        dependencies[i], decisive[i] = trace.edges.count, trace.decisive
                    elif not (over_budget(oracle.reader) or frontier.defer(i, oracle.reader)):
                        with gil:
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
    cdef Frontier frontier = Frontier(graph, len(removed), deadline)
    cdef const int64_t[::1] samples
    cdef int64_t at, i
    try:
        while len(samples := frontier.next_round()):
            before.reader.fetch_on_miss = after.reader.fetch_on_miss = frontier.fetch_on_miss
            with nogil:
                for at in range(samples.shape[0]):
                    i = samples[at]
                    # What the whole graph answered holds for the next sample too, if that has the same seed.
                    if at == 0 or seeds[i] != seeds[samples[at - 1]] or before.reader.status != OK:
                        before.reseed(seeds[i])
                        after.reseed(seeds[i])
                        before.forget()
                    after.forget()
                    edits.removed, walk.allowance = &removed[i, 0, 0], INT64_MAX
                    if not remove_edges(overlay, &edits):
                        raise MemoryError
                    if walk.run(&edits):
                        changes[i] = (walk.left.count + walk.entered.count) // 2
                    elif not (
                        over_budget(before.reader) or frontier.defer(i, before.reader)
                        or over_budget(after.reader) or frontier.defer(i, after.reader)
                    ):
                        with gil:
                            raise walk.stopped().exception()
        return result
    finally:
        give_back(before)
        give_back(after)
