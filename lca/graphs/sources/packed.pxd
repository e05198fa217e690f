"""A row as Redis keeps it, and as a worker caches it. Part of the store's format.

After the head come, each padded to 8 bytes: the neighbours' keys; their weights, if WEIGHTED; the label, if it is text;
the arrival, if HAS_ARRIVAL; and, if HAS_DECISIONS, a `Decisions`, the keys of the marks' other ends, ascending, a byte
for each mark, the keys of the held edges' other ends, ascending, and their weights.

Format 1 had neither of the last two flags. Format 2 counted the marks in 64 bits, of which the upper half, always 0,
now counts the held edges.
"""

from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

cdef enum:
    WEIGHTED = 1
    TEXT_LENGTH = (1 << 28) - 2  # The bits that hold the label's length in bytes, times two.
    USED = 1 << 28               # Only in a cache: a query has read the row since the cache last made room.
    TOO_LONG = 1 << 29           # Only in a cache: the neighbours were not fetched, and take no room.
    HAS_ARRIVAL = 1 << 30


cdef extern from *:
    const uint32_t HAS_DECISIONS "(1U << 31)"


cdef struct Packed:
    uint64_t key
    uint32_t degree
    uint32_t flags


cdef struct Decisions:
    int64_t capacity
    uint32_t marks, held  # How many of each follow.


cdef inline size_t padded(size_t size) noexcept nogil:
    return (size + 7) // 8 * 8


cdef inline bint weighted(const Packed* row) noexcept nogil:
    return row.flags & WEIGHTED


cdef inline size_t text_bytes(const Packed* row) noexcept nogil:
    return (row.flags & TEXT_LENGTH) >> 1


cdef inline size_t entry_bytes(const Packed* row) noexcept nogil:
    return 0 if row.flags & TOO_LONG else <size_t>row.degree << (3 + weighted(row))


cdef inline size_t fixed_size(const Packed* row) noexcept nogil:
    """The size up to the marks, which the head alone tells."""
    cdef size_t attributes = 8 * (row.flags & HAS_ARRIVAL != 0) + sizeof(Decisions) * (row.flags & HAS_DECISIONS != 0)
    return sizeof(Packed) + entry_bytes(row) + padded(text_bytes(row)) + attributes


cdef inline size_t decision_bytes(Decisions decisions) noexcept nogil:
    """The size of what follows them."""
    return 8 * <size_t>decisions.marks + padded(decisions.marks) + 16 * <size_t>decisions.held


cdef inline uint64_t* row_keys(const Packed* row) noexcept nogil:
    return <uint64_t*>(row + 1)


cdef inline double* row_weights(const Packed* row) noexcept nogil:
    return <double*>(row_keys(row) + row.degree)


cdef inline char* row_text(const Packed* row) noexcept nogil:
    return <char*>(row + 1) + entry_bytes(row)


cdef inline int64_t* row_arrival(const Packed* row) noexcept nogil:
    return <int64_t*>(row_text(row) + padded(text_bytes(row)))


cdef inline Decisions* row_decisions(const Packed* row) noexcept nogil:
    return <Decisions*>(<char*>row + fixed_size(row)) - 1


cdef inline size_t mark_count(const Packed* row) noexcept nogil:
    return row_decisions(row).marks if row.flags & HAS_DECISIONS else 0


cdef inline uint64_t* mark_keys(const Packed* row) noexcept nogil:
    return <uint64_t*>(<char*>row + fixed_size(row))


cdef inline uint8_t* mark_kinds(const Packed* row) noexcept nogil:
    return <uint8_t*>(mark_keys(row) + mark_count(row))


cdef inline size_t held_count(const Packed* row) noexcept nogil:
    return row_decisions(row).held if row.flags & HAS_DECISIONS else 0


cdef inline uint64_t* held_keys(const Packed* row) noexcept nogil:
    return <uint64_t*>(mark_kinds(row) + padded(mark_count(row)))


cdef inline double* held_weights(const Packed* row) noexcept nogil:
    return <double*>(held_keys(row) + held_count(row))


cdef inline size_t packed_size(const Packed* row) noexcept nogil:
    return fixed_size(row) + (decision_bytes(row_decisions(row)[0]) if row.flags & HAS_DECISIONS else 0)


cdef size_t unpack_head(const char* rows, size_t left, Packed* head) except 0
