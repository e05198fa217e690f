"""One fault of each kind that `make sanitize` must catch. Each function is sound only if `excess` is 0."""

import numpy as np

from libc.stdint cimport INT64_MAX, int64_t

from lca.kernel.memory cimport Arena, allocate, empty_arena, shrink_arena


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


cdef void write_in_an_arena(size_t size, int64_t at):
    cdef Arena arena = Arena(NULL, 0, 0)
    allocate(&arena, 64)
    empty_arena(&arena)
    cdef char* block = <char*>allocate(&arena, size)
    allocate(&arena, size)
    block[at] = 1
    shrink_arena(&arena, 0)


def overrun_in_an_arena(int64_t excess):
    write_in_an_arena(9, 8 + excess)


def underrun_in_an_arena(int64_t excess):
    write_in_an_arena(9, -excess)


def overflow(int64_t excess):
    cdef int64_t largest = INT64_MAX
    return largest + excess


def convert_a_float(int64_t excess):
    return <int64_t>(1e30 * excess)
