"""Between the auction's floating point and the exact costs: the gains that it reads, and the prices that it guesses."""

import numpy as np

from lca.algorithms.matching.assignment.network import PRICE

from libc.math cimport ldexp, llrint, rint
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from lca.algorithms.matching.assignment.costs cimport Cost, int128_t, minus, need_gain, unbounded
from lca.graphs.rows cimport Rows, degree, rows_of
from lca.kernel.deadline cimport DeadlineTimer
from lca.kernel.ranks cimport EDGE_TAG, edge_rank, stream


def common_divisor(const int64_t[::1] units):
    cdef int64_t i = 0, rest, divisor = 0
    with nogil:
        while i < units.shape[0] and divisor != 1:
            rest = max(units[i], -units[i])
            while rest:
                divisor, rest = rest, divisor % rest
            i += 1
    return max(divisor, 1)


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


def exact_prices(const double[::1] guesses, int64_t divisor, int hash_bits, const int64_t[::1] lacks):
    cdef uint8_t[::1] result = np.empty(guesses.shape[0] * sizeof(Cost), np.uint8)
    cdef int64_t v, hashes
    cdef double whole
    cdef Cost price
    for v in range(guesses.shape[0]):
        whole = rint(guesses[v])
        hashes = llrint(ldexp(guesses[v] - whole, hash_bits))
        price = Cost(<int128_t>whole * divisor - <int>(hashes < 0), <uint64_t>hashes)
        (<Cost*>&result[0])[v] = minus(price, need_gain(lacks[v]))
    return np.asarray(result).view(PRICE)


cdef Cost highest = unbounded()
UNBOUNDED = np.frombuffer((<char*>&highest)[:sizeof(Cost)], PRICE)[0]
