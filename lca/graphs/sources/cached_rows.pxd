cimport cython
from libc.stdint cimport uint64_t

from lca.graphs.sources.packed cimport Packed
from lca.kernel.memory cimport acquire
from lca.kernel.ranks cimport mix


cdef struct Directory:
    # A hash table of rows, each of which holds its own key. `mask + 1` pointers follow.
    uint64_t mask
    uint64_t salt  # A copy of `table_salt`.


cdef inline uint64_t home_of(Directory* directory, uint64_t key) noexcept nogil:
    return mix(key ^ directory.salt) & directory.mask


cdef inline void** slot_for(Directory* directory, uint64_t key, Packed** row) noexcept nogil:
    """The slot that has this key's row, or else the empty one where it would go."""
    cdef void** slots = <void**>(directory + 1)
    cdef uint64_t at = home_of(directory, key)
    while True:
        row[0] = <Packed*>acquire(&slots[at])
        if row[0] == NULL or row[0].key == key:
            return &slots[at]
        at = (at + 1) & directory.mask


@cython.final
cdef class Page:
    cdef object memory
    cdef char* start
    cdef size_t size, filled  # In bytes. The rows lie end to end from the start.
    cdef size_t rows


@cython.final
cdef class CachedRows:
    cdef list pages        # Of rows, oldest first.
    cdef Page open_page    # The one that takes the next short row, or None.
    cdef list directories  # The pages of the directory and of the smaller ones before it, which may have readers.
    cdef Directory* directory
    cdef size_t count, row_bytes, directory_bytes

    cdef Directory* new_directory(self, size_t slots) except NULL
    cdef Packed* new_row(self, size_t size) except NULL
    cdef int enter(self, Packed* row) except -1
    cdef size_t size(self) noexcept
    cdef CachedRows most_useful(self, size_t size)

    cdef inline Packed* get(self, uint64_t key) noexcept nogil:
        cdef Packed* row
        slot_for(<Directory*>acquire(<void**>&self.directory), key, &row)
        return row
