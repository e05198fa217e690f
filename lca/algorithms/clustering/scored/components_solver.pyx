"""Connected components of a whole graph, by a union-find forest in which each tree's root is its oldest vertex."""

import numpy as np

from libc.stdint cimport int64_t, uint8_t, uint32_t

from lca.graphs.oracle cimport PINNED
from lca.graphs.rows cimport NOBODY, Rows, degree, find, rows_of
from lca.kernel.deadline cimport DeadlineTimer


cdef inline void join(uint32_t* parent, const int64_t* arrivals, uint32_t u, uint32_t v) noexcept nogil:
    """The vertices are numbered in label order. `arrivals` is NULL if all are 0."""
    u, v = find(parent, u), find(parent, v)
    cdef uint32_t older = min(u, v), younger = max(u, v)
    if arrivals != NULL and arrivals[younger] < arrivals[older]:
        older, younger = younger, older
    parent[younger] = older


def components(adjacency, double min_weight, deadline):
    cdef DeadlineTimer timer = DeadlineTimer(deadline)
    cdef Rows rows = rows_of(adjacency)
    cdef const double[::1] weights = adjacency.weights
    cdef const int64_t[::1] wide_arrivals = adjacency.arrivals.astype(np.int64)
    cdef const int64_t* arrivals = &wide_arrivals[0] if wide_arrivals.shape[0] else NULL
    cdef const uint32_t[::1] mark_owners = adjacency.mark_owners, mark_others = adjacency.mark_others
    cdef const uint8_t[::1] mark_kinds = adjacency.mark_kinds
    cdef uint32_t[::1] parent = (result := np.arange(rows.vertices, dtype=np.uint32))
    cdef uint32_t[::1] forbidden_by = np.full(rows.vertices, NOBODY, np.uint32)
    cdef int64_t v, at, mark = 0
    cdef bint forbids, weighted = weights.shape[0] > 0
    cdef uint32_t w
    with nogil:
        for v in range(rows.vertices):
            timer.spend(1 + degree(&rows, v))
            forbids = False
            while mark < mark_owners.shape[0] and mark_owners[mark] == v:
                if mark_kinds[mark] == PINNED:
                    join(&parent[0], arrivals, v, mark_others[mark])
                else:
                    forbidden_by[mark_others[mark]], forbids = v, True
                mark += 1
            # A row ascends, and each edge is taken at its larger end.
            for at in range(rows.offsets[v], rows.offsets[v + 1]):
                w = rows.neighbors[at]
                if w > v:
                    break
                if (weights[at] if weighted else 1) >= min_weight and not (forbids and forbidden_by[w] == v):
                    join(&parent[0], arrivals, v, w)
        for v in range(rows.vertices):
            parent[v] = find(&parent[0], v)
    return result
