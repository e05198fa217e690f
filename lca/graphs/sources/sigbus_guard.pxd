from libc.stdint cimport int64_t, uint8_t


cdef int guard(const uint8_t* start, size_t size, int64_t* alarm) except -1
cdef void release(int64_t* alarm) noexcept
