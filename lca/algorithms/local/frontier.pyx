"""Reads a remote graph a frontier at a time.

A query that meets a missing row stops. The rows that all such queries want are fetched in one round trip, and those
queries run again, from cold, so that no probe is counted twice:

    while len(items := frontier.next_round()):
        reader.fetch_on_miss = frontier.fetch_on_miss
        for item in items:
            if not query(item):
                frontier.defer(item, reader)
"""

import numpy as np

cimport cython
from libc.stdint cimport int64_t

from lca.algorithms.local.oracle cimport Answer, SolutionOracle, borrow, give_back
from lca.graphs.oracle cimport MISSING, NO_MEMORY, GraphOracle
from lca.graphs.reader cimport Reader
from lca.kernel.deadline cimport Deadline
from lca.kernel.entries cimport vertex_t
from lca.kernel.memory cimport append, shrink_arena, words_array


@cython.final
cdef class Frontier:
    def __init__(self, GraphOracle graph, int64_t count, Deadline deadline, bint fetch_on_miss=False):
        self.graph, self.deadline, self.first_round = graph, deadline, np.arange(count)
        self.fetch_on_miss = fetch_on_miss or deadline.passed()

    def __dealloc__(self):
        shrink_arena(&self.arena, 0)

    cdef bint defer(self, int64_t item, Reader reader) noexcept nogil:
        """Puts the item off, if its query stopped for a missing row. Otherwise gives False."""
        cdef int64_t i
        if reader.status != MISSING:
            return False
        cdef bint kept = append(&self.items, &self.arena, item) and append(&self.rows, &self.arena, reader.missing)
        for i in range(reader.also_missing_count):
            kept = kept and append(&self.rows, &self.arena, reader.also_missing[i].vertex)
        self.probes += reader.probes
        return kept or reader.stop(NO_MEMORY)

    cdef object next_round(self):
        """Fetches the rows that are wanted, and gives the items to run."""
        if (items := self.first_round) is not None:
            self.first_round = None
            return items
        items, rows = words_array(&self.items).view(np.int64), words_array(&self.rows)
        self.fetch_on_miss = (
            len(items) < FEWEST_TO_DEFER or self.probes > MOST_PROBES_TO_REPEAT * len(items) or self.deadline.passed()
        )
        if not self.fetch_on_miss:
            self.graph.fetch(rows)
        self.items.count = self.rows.count = self.probes = 0
        return items


cdef int fetch_ahead(
    object spec, GraphOracle graph, const vertex_t* vertices, size_t count, Deadline deadline
) except -1:
    """Fetches most of the rows that questions about these vertices will read. It keeps no answer."""
    cdef SolutionOracle oracle = borrow(spec, graph, MOST_PROBES_TO_REPEAT, deadline)
    cdef Frontier frontier = Frontier(graph, count, deadline)
    cdef const int64_t[::1] items
    cdef Answer answer
    cdef int64_t i
    oracle.reader.fetch_on_miss = False
    try:
        while len(items := frontier.next_round()) and not frontier.fetch_on_miss:
            with nogil:
                for i in range(items.shape[0]):
                    oracle.forget()
                    if not oracle.vertex(vertices[items[i]], &answer):
                        frontier.defer(items[i], oracle.reader)
    finally:
        give_back(oracle)
    return 0
