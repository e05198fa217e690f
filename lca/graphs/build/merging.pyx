"""Merges sorted pairs: several runs into one, and the repeats of an edge into one edge."""

import math
from fractions import Fraction

import numpy as np

from libc.stdint cimport int64_t, uint64_t


cdef struct Run:
    uint64_t first  # The pair at `at`.
    int64_t at, end


ctypedef Run HeapItem


cdef inline bint heap_order(const Run* a, const Run* b) noexcept nogil:
    return a.first < b.first


include "lca/kernel/heap.pxi"


def merge_runs(const uint64_t[::1] pairs, const double[::1] weights, int64_t length, workspace):
    cdef bint weighted = weights is not None
    cdef int64_t i, total = len(pairs), runs = (total + length - 1) // length
    cdef uint64_t[::1] merged = (all_pairs := workspace.empty(total, np.uint64))
    cdef double[::1] merged_weights = (all_weights := workspace.empty(total, np.float64) if weighted else None)
    cdef char[::1] memory = np.empty((runs + 1) * sizeof(Run), np.int8)
    cdef Run* heap = <Run*>&memory[0]
    with nogil:
        for i in reversed(range(runs)):
            heap[i] = Run(pairs[i * length], i * length, min(total, (i + 1) * length))
            sift_down(heap, runs, i)
        for i in range(total):
            merged[i] = heap.first
            if weighted:
                merged_weights[i] = weights[heap.at]
            heap.at += 1
            if heap.at < heap.end:
                heap.first = pairs[heap.at]
            else:
                runs -= 1
                heap[0] = heap[runs]
            sift_down(heap, runs, 0)
    return all_pairs, all_weights


cdef double exact_sum(const double[::1] weights) except? -1:
    """Correctly rounded, so the order does not matter. Infinite if it is too large."""
    try:
        return math.fsum(weights)
    except OverflowError:
        # fsum gives up when a part of the sum is too large, which depends on the order.
        total = sum(map(Fraction, weights))
    try:
        return float(total)
    except OverflowError:
        return math.inf


def merge_repeats(uint64_t[::1] pairs, double[::1] weights, str repeats):
    cdef bint weighted = weights is not None, summed = repeats == "sum", largest = repeats == "max"
    cdef int64_t i, end, start = 0, kept = 0, differing = 0
    cdef double low, high
    with nogil:
        # Nothing moves before the first repeat, and most files have none.
        while start + 1 < pairs.shape[0] and pairs[start] != pairs[start + 1]:
            start += 1
        kept = start
        while start < pairs.shape[0]:
            end = start + 1
            while end < pairs.shape[0] and pairs[end] == pairs[start]:
                end += 1
            if weighted:
                low = high = weights[start]
                for i in range(start + 1, end):
                    low, high = min(low, weights[i]), max(high, weights[i])
                differing += low != high
                if not summed:
                    weights[kept] = high if largest else low
                elif low == high:
                    weights[kept] = low * (end - start)
                elif end - start == 2:
                    weights[kept] = low + high
                else:
                    with gil:
                        weights[kept] = exact_sum(weights[start:end])
            pairs[kept] = pairs[start]
            start, kept = end, kept + 1
    return kept, differing
