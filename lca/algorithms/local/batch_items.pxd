cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from lca.kernel.memory cimport Arena, Table, Words

cdef enum:
    NO_ITEM = -1


@cython.final
cdef class BatchItems:
    cdef bint of_pairs
    cdef int64_t count
    cdef const uint64_t[:, ::1] keys     # A row for each end, and a column for each item.
    cdef const uint8_t[:, ::1] is_text
    cdef uint64_t[:, ::1] vertices       # The ids that the keys turned out to have.
    cdef uint8_t[::1] status, member
    cdef int64_t[::1] probes
    cdef int32_t[::1] askers             # The number of the asker that has what an answer names.
    cdef int64_t[::1] named_starts       # Where that is, in the asker's list.
    cdef int64_t[::1] named_counts
    cdef int64_t[::1] copied_from        # The item whose answer this one takes, or NO_ITEM.
    cdef Table by_key                    # From a key to its cell of `answered_by`. Empty until an answer is shared.
    cdef int64_t[::1] answered_by        # For the first item with a key: an item that answers for it too, or NO_ITEM.

    cdef bint share(self, int64_t item, Words* keys, Arena* arena) noexcept nogil
    cdef bint take_shared(self, int64_t item) noexcept nogil
    cdef object answers(self, list named_by_asker)
