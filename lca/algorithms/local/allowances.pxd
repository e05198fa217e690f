cimport cython
from libc.stdint cimport int64_t


cdef extern from *:
    """
    #define add_and_fetch(address, value) __atomic_add_fetch(address, value, __ATOMIC_RELAXED)
    """
    int64_t add_and_fetch(int64_t* address, int64_t value) noexcept nogil


@cython.final
cdef class Allowance:
    cdef readonly int64_t left  # Probes. Negative once it is spent.
    cdef int64_t per_question   # What each question adds to it.

    cdef inline bint charge(self, int64_t probes) noexcept nogil:
        """For one question, from any thread. False once the allowance is spent."""
        return add_and_fetch(&self.left, self.per_question - probes) >= 0
