"""Counts queries and their probes, in buckets that are exact up to 63 and within a sixteenth above."""

from collections import namedtuple

cimport cython
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memset

cdef extern from *:
    int leading_zeros "__builtin_clzll"(unsigned long long x) noexcept nogil

# The numbering of the buckets is part of the store's format.
cdef enum:
    EXACT = 64
    PER_DOUBLING = 16
    BUCKETS = 1024

Drained = namedtuple("Drained", ["queries", "over_budget", "probes", "max_probes", "histogram"])


cdef inline int bucket(int64_t probes) noexcept nogil:
    if probes < EXACT:
        return probes
    cdef int shift = 59 - leading_zeros(probes)
    return EXACT + (shift - 3) * PER_DOUBLING + (probes >> shift)


def bucket_bounds(number):
    if number < EXACT:
        return number, number
    shift, step = divmod(number - EXACT + 2 * PER_DOUBLING, PER_DOUBLING)
    return (PER_DOUBLING + step) << shift, ((PER_DOUBLING + step + 1) << shift) - 1


@cython.final
cdef class Tally:
    cdef readonly int64_t queries
    cdef int64_t over_budget, probes, max_probes
    cdef int64_t[BUCKETS] histogram

    cpdef void add(self, int64_t probes, bint over_budget) noexcept:
        self.queries += 1
        self.over_budget += over_budget
        self.probes += probes
        self.max_probes = max(self.max_probes, probes)
        self.histogram[bucket(probes)] += 1

    def add_many(self, const int64_t[::1] probes, const uint8_t[::1] over_budget):
        cdef Py_ssize_t i
        for i in range(len(probes)):
            self.add(probes[i], over_budget[i])

    def drain(self):
        histogram = {number: self.histogram[number] for number in range(BUCKETS) if self.histogram[number]}
        drained = Drained(self.queries, self.over_budget, self.probes, self.max_probes, histogram)
        self.queries = self.over_budget = self.probes = self.max_probes = 0
        memset(self.histogram, 0, sizeof(self.histogram))
        return drained
