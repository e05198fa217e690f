cimport cython
from libc.stdint cimport int64_t
from posix.time cimport CLOCK_MONOTONIC, clock_gettime, timespec


cdef inline double now() noexcept nogil:
    cdef timespec time
    clock_gettime(CLOCK_MONOTONIC, &time)
    return time.tv_sec + 1e-9 * time.tv_nsec


@cython.final
cdef class Cancellation:
    cdef readonly bint cancelled


cdef class Deadline:
    cdef readonly double seconds  # The limit, for messages.
    cdef double end               # When it passes, by `now`.
    cdef Cancellation cancellation

    cdef object exception(self)

    cdef inline bint passed(self) noexcept nogil:
        return now() > self.end or self.cancellation.cancelled


@cython.final
cdef class DeadlineTimer:
    cdef Deadline deadline
    cdef int64_t steps_left  # Until the next look at the clock.
    cdef object interrupt    # What a signal's handler raised, such as KeyboardInterrupt.

    cdef void start(self, Deadline deadline) noexcept
    cdef bint look(self) noexcept nogil
    cdef object exception(self)

    cdef inline bint in_time(self, int64_t steps) noexcept nogil:
        """Counts the steps that a loop took. False once it must stop, and `exception` says why."""
        self.steps_left -= steps
        return self.steps_left > 0 or self.look()

    cdef inline int spend(self, int64_t steps) except -1 nogil:
        """As `in_time`, but raises."""
        if not self.in_time(steps):
            with gil:
                raise self.exception()
        return 0


cpdef object out_of_time(double seconds)
