"""Arrays that grow by `realloc`. Their owner frees them."""

from libc.stdint cimport int64_t
from libc.stdlib cimport realloc


cdef inline int reserve(void* array, int64_t* room, int64_t wanted, size_t size) except -1 nogil:
    """`array` is the address of a pointer to `room` items of `size` bytes. Afterwards there are `wanted` at least."""
    if wanted <= room[0]:
        return 0
    wanted = max(wanted, room[0] + room[0] // 2 + 16)
    cdef void* grown = realloc((<void**>array)[0], wanted * size)
    if grown == NULL:
        with gil:
            raise MemoryError
    (<void**>array)[0], room[0] = grown, wanted
    return 0
