"""Whole numbers of 192 bits, in which an assignment's three aims fit one above the other.

They count in 2^-64 of a unit of weight. A pair gains 2^93 units for being a pair (if the most pairs are wanted), its
weight, and its hash. Two assignments differ by paths and cycles, each with under 2^32 edges. Along one, the hashes add
up to less than one unit, and the weights, each below 2^60, to less than one pair. So no aim ever outweighs a higher
one. Potentials and distances stay within a few times the largest gain, so nothing overflows.
"""

from libc.math cimport floor, ldexp
from libc.stdint cimport int64_t, uint32_t, uint64_t


cdef extern from *:
    ctypedef long long int128_t "__int128"


cdef packed struct Cost:
    int128_t high
    uint64_t low


cdef inline Cost zero() noexcept nogil:
    return Cost(0, 0)


cdef inline Cost gain_of(bint most_pairs, int64_t units, uint32_t hashed, int hash_bits) noexcept nogil:
    return Cost((<int128_t>most_pairs << 93) + units, (<uint64_t>hashed + 1) << (64 - hash_bits))


cdef inline Cost from_units(double units) noexcept nogil:
    """`units` is not negative."""
    return Cost(<int128_t>floor(units), <uint64_t>ldexp(units - floor(units), 64))


cdef inline Cost plus(Cost a, Cost b) noexcept nogil:
    cdef uint64_t low = a.low + b.low
    return Cost(a.high + b.high + <int>(low < a.low), low)


cdef inline Cost minus(Cost a, Cost b) noexcept nogil:
    return Cost(a.high - b.high - <int>(a.low < b.low), a.low - b.low)


cdef inline bint less(Cost a, Cost b) noexcept nogil:
    return minus(a, b).high < 0
