"""A radix sort of pairs that takes their weights along. NumPy would need an `argsort`, which is several times slower.

One pass over the highest digit cuts the pairs into windows that fit the processor's cache. Each window is then sorted
from its lowest digit up. The passes go back and forth between the arrays and a spare copy.
"""

import numpy as np

from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.string cimport memset

cdef enum:
    DIGIT_BITS = 11
    WINDOW_BITS = 13  # A window has about two to this power of pairs.


cdef struct Columns:
    uint64_t* pairs
    double* weights


cdef struct Digit:
    # Some bits of a pair, once the unused ones between its two ends are left out.
    int end_bits  # Of the largest vertex number.
    int lowest    # The place of the digit's lowest bit.
    int bits


cdef inline uint64_t digit_of(uint64_t pair, Digit digit) noexcept nogil:
    return (pair >> 32 << digit.end_bits | <uint32_t>pair) >> digit.lowest & ((1 << digit.bits) - 1)


cdef void distribute(
    Columns source, Columns target, int64_t start, int64_t end, Digit digit, int64_t* places
) noexcept nogil:
    """Copies a stretch in the order of one digit, and keeps ties in order. Leaves each value's end in `places`."""
    cdef int64_t i, at = start
    cdef uint64_t value
    memset(places, 0, sizeof(int64_t) << digit.bits)
    for i in range(start, end):
        places[digit_of(source.pairs[i], digit)] += 1
    for i in range(1 << digit.bits):
        places[i], at = at, at + places[i]
    for i in range(start, end):
        value = digit_of(source.pairs[i], digit)
        at = places[value]
        places[value] = at + 1
        target.pairs[at], target.weights[at] = source.pairs[i], source.weights[i]


def sort_with_weights(uint64_t[::1] pairs, double[::1] weights):
    cdef int64_t window, start = 0, count = len(pairs)
    if count < 2:
        return
    cdef uint64_t[::1] spare_pairs = np.empty(count, np.uint64)
    cdef double[::1] spare_weights = np.empty(count)
    cdef Columns[2] sides = [Columns(&pairs[0], &weights[0]), Columns(&spare_pairs[0], &spare_weights[0])]
    cdef int64_t[1 << DIGIT_BITS] window_ends, places
    cdef int end_bits = int(np.asarray(pairs).view(np.uint32).max(initial=1)).bit_length()
    cdef int top_bits = min(DIGIT_BITS, end_bits, int(1 + (count >> WINDOW_BITS)).bit_length())
    cdef int low_bits = 2 * end_bits - top_bits
    # An odd number, so that the last pass ends in the arrays that were given.
    cdef int step, passes = (low_bits + DIGIT_BITS - 1) // DIGIT_BITS | 1
    cdef int bits = (low_bits + passes - 1) // passes
    cdef Digit digit
    with nogil:
        distribute(sides[0], sides[1], 0, count, Digit(end_bits, low_bits, top_bits), window_ends)
        for window in range(1 << top_bits):
            for step in range(passes):
                digit = Digit(end_bits, step * bits, bits)
                distribute(sides[1 - step % 2], sides[step % 2], start, window_ends[window], digit, places)
            start = window_ends[window]
