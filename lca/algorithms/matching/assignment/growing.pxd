"""The large arrays of a network and its searches. They grow by `realloc`, and their owner frees them."""

from libc.stdint cimport int64_t
from libc.stdlib cimport realloc


cdef extern from *:
    """
    #include <sys/mman.h>
    static inline void prefer_huge_pages(void* start, size_t size) {
    #ifdef MADV_HUGEPAGE
        size_t skipped = -(size_t)start % 4096;
        if (size >= 1 << 22) madvise((char*)start + skipped, size - skipped, MADV_HUGEPAGE);
    #endif
    }
    """
    # As NumPy does for its large arrays. Faults of small pages would take a third of a short solve.
    void prefer_huge_pages(void* start, size_t size) noexcept nogil


cdef inline int reserve(void* array, int64_t* room, int64_t wanted, size_t size) except -1 nogil:
    """`array` is the address of a pointer to `room` items of `size` bytes. Afterwards there are `wanted` at least."""
    if wanted <= room[0]:
        return 0
    wanted = max(wanted, room[0] + room[0] // 2 + 16)
    cdef void* grown = realloc((<void**>array)[0], wanted * size)
    if grown == NULL:
        with gil:
            raise MemoryError
    if not room[0]:
        prefer_huge_pages(grown, wanted * size)
    (<void**>array)[0], room[0] = grown, wanted
    return 0
