"""From pairs to rows. A pair is an edge in 64 bits: the smaller vertex number above the larger."""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from lca.kernel.memory cimport prefetch

cdef enum:
    # The larger ends of sorted pairs are scattered, so their rows are brought from memory this many pairs ahead.
    AHEAD = 32
    WINDOWS = 512

cdef enum Ends:
    SMALLER
    LARGER
    BOTH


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


def fill_rows(const uint64_t[::1] pairs, const double[::1] weights, int64_t vertices, workspace):
    cdef int64_t entries = 2 * len(pairs)
    cdef bint in_memory = workspace.fits(entries * (4 if weights is None else 12))
    offsets = count_entries(pairs, vertices)
    neighbors = workspace.empty(entries, np.uint32)
    row_weights = None if weights is None else workspace.empty(entries, np.float64)
    cdef RowFiller rows = RowFiller(offsets[1:], neighbors, row_weights)
    # Either way, each row gets its smaller neighbours in order, and then its larger ones.
    if in_memory:
        rows.fill(pairs, weights, BOTH)
    else:
        by_window, window_weights = group_by_window(pairs, weights, vertices, workspace)
        rows.fill(by_window, window_weights, LARGER)
        rows.fill(pairs, weights, SMALLER)
    return offsets[:vertices + 1], neighbors, row_weights


cdef object count_entries(const uint64_t[::1] pairs, int64_t vertices):
    """Where each row starts, shifted by one place. Filling a row moves its start to where the next row's belongs."""
    cdef int64_t[::1] starts = (offsets := np.zeros(vertices + 2, np.int64))
    cdef int64_t i, v
    with nogil:
        for i in range(pairs.shape[0]):
            starts[(pairs[i] >> 32) + 2] += 1
            starts[<int64_t><uint32_t>pairs[i] + 2] += 1
        for v in range(vertices):
            starts[v + 2] += starts[v + 1]
    return offsets


cdef tuple group_by_window(const uint64_t[::1] pairs, const double[::1] weights, int64_t vertices, workspace):
    """The pairs, grouped by the range of vertices that has their larger end, and otherwise in the same order.

    Rows on disk are then written one stretch after another, and not all over the file.
    """
    cdef bint weighted = weights is not None
    cdef uint64_t[::1] grouped = (all_pairs := workspace.empty(len(pairs), np.uint64))
    cdef double[::1] grouped_weights = (all_weights := workspace.empty(len(pairs), np.float64) if weighted else None)
    cdef int64_t[::1] cursors = np.zeros(WINDOWS + 1, np.int64)
    cdef int64_t i, window
    cdef int shift = 0
    while vertices >> shift >= WINDOWS:
        shift += 1
    with nogil:
        for i in range(pairs.shape[0]):
            cursors[(<uint32_t>pairs[i] >> shift) + 1] += 1
        for window in range(WINDOWS):
            cursors[window + 1] += cursors[window]
        for i in range(pairs.shape[0]):
            window = <uint32_t>pairs[i] >> shift
            grouped[cursors[window]] = pairs[i]
            if weighted:
                grouped_weights[cursors[window]] = weights[i]
            cursors[window] += 1
    return all_pairs, all_weights


@cython.final
cdef class RowFiller:
    cdef int64_t[::1] cursors    # For each vertex, where its next entry goes.
    cdef uint32_t[::1] neighbors
    cdef double[::1] weights     # Beside `neighbors`, or None.

    def __init__(self, cursors, neighbors, weights):
        self.cursors, self.neighbors, self.weights = cursors, neighbors, weights

    cdef void fill(self, const uint64_t[::1] pairs, const double[::1] weights, Ends ends) noexcept:
        """Add each pair to the rows of these ends."""
        cdef int64_t* cursors = &self.cursors[0]
        cdef uint32_t* neighbors = &self.neighbors[0]
        cdef bint weighted = weights is not None
        cdef int64_t i, u, v
        with nogil:
            for i in range(pairs.shape[0]):
                u, v = pairs[i] >> 32, <uint32_t>pairs[i]
                if ends != LARGER:
                    neighbors[cursors[u]] = v
                    if weighted:
                        self.weights[cursors[u]] = weights[i]
                    cursors[u] += 1
                if ends != SMALLER:
                    if i + 2 * AHEAD < pairs.shape[0]:
                        prefetch(&cursors[<uint32_t>pairs[i + 2 * AHEAD]])
                        prefetch(&neighbors[cursors[<uint32_t>pairs[i + AHEAD]]])
                        if weighted:
                            prefetch(&self.weights[cursors[<uint32_t>pairs[i + AHEAD]]])
                    neighbors[cursors[v]] = u
                    if weighted:
                        self.weights[cursors[v]] = weights[i]
                    cursors[v] += 1
