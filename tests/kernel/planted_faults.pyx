"""One fault of each kind that `make sanitize` must catch. Each function is sound only if `excess` is 0."""

import numpy as np

from libc.stdint cimport INT64_MAX, int64_t, uint64_t

from lca.kernel.memory cimport Arena, allocate, shrink_arena


def index_a_view(int64_t excess):
    cdef int64_t[::1] first_half = np.zeros(16, np.int64)[:8]
    with nogil:
        first_half[7 + excess] = 1


cdef void set_quietly(int64_t[::1] view, int64_t at) noexcept nogil:
    view[at] = 1


def index_where_nothing_is_raised(int64_t excess):
    set_quietly(np.zeros(16, np.int64)[:8], 7 + excess)


def overrun_an_array(int64_t excess):
    cdef int64_t[::1] view = np.zeros(8, np.int64)
    cdef int64_t* end = &view[8]
    end[excess - 1] = 1


def overrun_in_an_arena(int64_t excess):
    cdef Arena arena = Arena(NULL, 0, 0)
    cdef uint64_t* first = <uint64_t*>allocate(&arena, 8 * sizeof(uint64_t))
    allocate(&arena, 8 * sizeof(uint64_t))
    first[7 + excess] = 1
    shrink_arena(&arena, 0)


def overflow(int64_t excess):
    cdef int64_t largest = INT64_MAX
    return largest + excess


def convert_a_float(int64_t excess):
    return <int64_t>(1e30 * excess)
