"""From pairs to rows. A pair is an edge in 64 bits: the smaller vertex number above the larger."""

import numpy as np

from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from lca.kernel.memory cimport prefetch

cdef enum:
    # The larger ends of sorted pairs are scattered, so their rows are brought from memory this many pairs ahead.
    AHEAD = 32


cdef inline uint64_t pair(uint64_t u, uint64_t v) noexcept nogil:
    return u << 32 | v if u < v else v << 32 | u


def pair_up(const uint32_t[::1] us, const uint32_t[::1] vs):
    cdef uint64_t[::1] pairs = (result := np.empty(len(us), np.uint64))
    cdef int64_t i
    with nogil:
        for i in range(pairs.shape[0]):
            pairs[i] = pair(us[i], vs[i])
    return result


def mark_ends(const uint64_t[::1] pairs, uint8_t[::1] present):
    cdef int64_t i
    with nogil:
        for i in range(pairs.shape[0]):
            present[pairs[i] >> 32] = present[<uint32_t>pairs[i]] = 1


def renumber(uint64_t[::1] pairs, const uint32_t[::1] numbers):
    cdef int64_t i
    with nogil:
        for i in range(pairs.shape[0]):
            pairs[i] = pair(numbers[pairs[i] >> 32], numbers[<uint32_t>pairs[i]])


def merge_repeats(uint64_t[::1] pairs, double[::1] weights):
    cdef int64_t i, kept = 0
    cdef bint weighted = weights is not None
    with nogil:
        for i in range(pairs.shape[0]):
            if not kept or pairs[i] != pairs[kept - 1]:
                pairs[kept] = pairs[i]
                if weighted:
                    weights[kept] = weights[i]
                kept += 1
            elif weighted and weights[i] < weights[kept - 1]:
                weights[kept - 1] = weights[i]
    return kept


def fill_rows(const uint64_t[::1] pairs, const double[::1] weights, int64_t vertices):
    cdef bint weighted = weights is not None
    # Shifted by one place, so that each row's cursor ends as the next row's offset.
    cdef int64_t[::1] cursors = (offsets := np.zeros(vertices + 2, np.int64))
    cdef uint32_t[::1] neighbors = (all_neighbors := np.empty(2 * len(pairs), np.uint32))
    cdef double[::1] row_weights = (all_weights := np.empty(2 * len(pairs) if weighted else 0))
    cdef int64_t i, u, v
    with nogil:
        for i in range(pairs.shape[0]):
            cursors[(pairs[i] >> 32) + 2] += 1
            cursors[<int64_t><uint32_t>pairs[i] + 2] += 1
        for v in range(vertices):
            cursors[v + 2] += cursors[v + 1]
        # The pairs are sorted, so each row gets its smaller neighbours in order, and then its larger ones.
        for i in range(pairs.shape[0]):
            if i + 2 * AHEAD < pairs.shape[0]:
                prefetch(&cursors[<int64_t><uint32_t>pairs[i + 2 * AHEAD] + 1])
                prefetch(&neighbors[cursors[<int64_t><uint32_t>pairs[i + AHEAD] + 1]])
            u, v = pairs[i] >> 32, <uint32_t>pairs[i]
            neighbors[cursors[u + 1]] = v
            neighbors[cursors[v + 1]] = u
            if weighted:
                row_weights[cursors[u + 1]] = row_weights[cursors[v + 1]] = weights[i]
            cursors[u + 1] += 1
            cursors[v + 1] += 1
    return offsets[:vertices + 1], all_neighbors, all_weights if weighted else None
