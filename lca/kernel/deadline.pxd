from posix.time cimport CLOCK_MONOTONIC, clock_gettime, timespec


cdef inline double now() noexcept nogil:
    cdef timespec time
    clock_gettime(CLOCK_MONOTONIC, &time)
    return time.tv_sec + 1e-9 * time.tv_nsec


cdef class Deadline:
    cdef readonly double seconds
    cdef double end

    cdef inline bint passed(self) noexcept nogil:
        return now() > self.end


cpdef object out_of_time(double seconds)
