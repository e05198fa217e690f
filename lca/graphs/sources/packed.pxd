"""A row as Redis keeps it, and as a worker caches it. Part of the store's format."""

from libc.stdint cimport uint32_t, uint64_t


cdef struct Packed:
    # Followed by the neighbours' keys, their weights if any, and the label if it is text, padded to 8 bytes.
    uint64_t key
    uint32_t degree
    uint32_t text_bytes_and_weighted


cdef inline bint weighted(const Packed* row) noexcept nogil:
    return row.text_bytes_and_weighted & 1


cdef inline size_t text_bytes(const Packed* row) noexcept nogil:
    return row.text_bytes_and_weighted >> 1


cdef inline uint64_t* row_keys(const Packed* row) noexcept nogil:
    return <uint64_t*>(row + 1)


cdef inline double* row_weights(const Packed* row) noexcept nogil:
    return <double*>(row_keys(row) + row.degree)


cdef inline char* row_text(const Packed* row) noexcept nogil:
    return <char*>(row_keys(row) + (<size_t>row.degree << weighted(row)))


cdef inline size_t packed_size(const Packed* row) noexcept nogil:
    return sizeof(Packed) + (<size_t>row.degree << (3 + weighted(row))) + (text_bytes(row) + 7) // 8 * 8


cdef size_t unpack_head(const char* rows, size_t left, Packed* head) except 0
