"""What choosing each edge gains, in the parts from which costs.pxd makes one number."""

import numpy as np

from libc.math cimport llrint
from libc.stdint cimport int64_t, uint32_t, uint64_t

from lca.graphs.rows cimport Rows, degree, rows_of
from lca.kernel.deadline cimport DeadlineTimer
from lca.kernel.ranks cimport EDGE_TAG, edge_rank, stream


def entry_units(candidates, bint prefer_high):
    cdef const double[::1] weights = candidates.entry_weights()
    cdef int64_t[::1] units = (result := np.empty(weights.shape[0], np.int64))
    cdef int64_t i, rest, divisor = 0
    with nogil:
        for i in range(weights.shape[0]):
            units[i] = llrint(1e9 * weights[i]) * (1 if prefer_high else -1)
            rest = 0 if divisor == 1 else max(units[i], -units[i])
            while rest:
                divisor, rest = rest, divisor % rest
    if divisor > 1:
        result //= divisor
    return result


def entry_hashes(candidates, uint64_t seed, deadline):
    cdef DeadlineTimer timer = DeadlineTimer(deadline)
    cdef Rows rows = rows_of(candidates)
    cdef uint32_t[::1] hashes = (result := np.empty(2 * rows.edges, np.uint32))
    cdef uint64_t ranks = stream(seed, EDGE_TAG)
    cdef int64_t u, i
    with nogil:
        for u in range(rows.vertices):
            timer.spend(1 + degree(&rows, u))
            for i in range(rows.offsets[u], rows.offsets[u + 1]):
                hashes[i] = edge_rank(ranks, rows.keys[u], rows.keys[rows.neighbors[i]]) >> 32
    return result
