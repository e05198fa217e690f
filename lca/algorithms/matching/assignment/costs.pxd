"""Whole numbers of 192 bits, in which an assignment's four aims fit one above the other.

They count in 2^-64 of a unit, and a unit is a billionth of a weight. From the lowest aim up:

| a gain of      | for |
|----------------|-----|
| 1 to 2^32      | an edge's hash |
| its units      | an edge's merit, which is below 2^61 in size |
| 2^93 units     | each pair, if the most pairs are wanted |
| j × 2^95 units | a partner for a vertex that lacks j, where j is at most 2^26 |

Two assignments differ by paths and cycles, each with under 2^32 edges. Along one, the hashes add up to less than one
unit, the merits to less than one pair, and the number of pairs changes by one at most. So no aim ever outweighs a
higher one. Prices and distances stay within a few times `unbounded`, so nothing overflows.
"""

from libc.stdint cimport int64_t, uint32_t, uint64_t


cdef extern from *:
    ctypedef long long int128_t "__int128"

cdef enum:
    PAIR_BIT = 93
    NEED_BIT = 95


cdef packed struct Cost:
    int128_t high  # Whole units.
    uint64_t low


cdef inline Cost zero() noexcept nogil:
    return Cost(0, 0)


cdef inline Cost unbounded() noexcept nogil:
    """More than any pair and its ends can gain."""
    return Cost(<int128_t>1 << 123, 0)


cdef inline Cost pair_gain(bint most_pairs, int64_t units, uint32_t hashed) noexcept nogil:
    return Cost((<int128_t>most_pairs << PAIR_BIT) + units, <uint64_t>hashed + 1)


cdef inline Cost need_gain(int64_t lacking) noexcept nogil:
    """It rises with what is lacking, as the square of a shortfall does, and so spreads a shortage evenly."""
    return Cost(<int128_t>max(lacking, 0) << NEED_BIT, 0)


cdef inline Cost plus(Cost a, Cost b) noexcept nogil:
    cdef uint64_t low = a.low + b.low
    return Cost(a.high + b.high + <int>(low < a.low), low)


cdef inline Cost minus(Cost a, Cost b) noexcept nogil:
    return Cost(a.high - b.high - <int>(a.low < b.low), a.low - b.low)


cdef inline Cost negated(Cost a) noexcept nogil:
    return minus(zero(), a)


cdef inline Cost half(Cost a) noexcept nogil:
    """Rounded down."""
    return Cost(a.high >> 1, a.low >> 1 | <uint64_t>a.high << 63)


cdef inline bint less(Cost a, Cost b) noexcept nogil:
    return minus(a, b).high < 0


cdef inline bint positive(Cost a) noexcept nogil:
    return less(zero(), a)


cdef inline Cost least(Cost a, Cost b) noexcept nogil:
    return a if less(a, b) else b
