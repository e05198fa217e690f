from libc.stdint cimport int64_t, uint32_t, uint64_t

cdef extern from "<stdint.h>":
    const uint32_t NOBODY "UINT32_MAX"


cdef struct Rows:
    # Points into an `Adjacency`, which must outlive it.
    int64_t vertices
    int64_t edges
    const int64_t* offsets
    const uint32_t* neighbors
    const uint64_t* keys


cdef inline Rows rows_of(object adjacency) except *:
    adjacency.verified()
    cdef const int64_t[::1] offsets = adjacency.offsets
    cdef const uint32_t[::1] neighbors = adjacency.neighbors
    cdef const uint64_t[::1] keys = adjacency.keys
    return Rows(keys.shape[0], neighbors.shape[0] // 2, &offsets[0], &neighbors[0], &keys[0])


cdef inline int64_t degree(const Rows* rows, int64_t v) noexcept nogil:
    return rows.offsets[v + 1] - rows.offsets[v]


cdef inline uint32_t find(uint32_t* leader, uint32_t v) noexcept nogil:
    """The root of v in a union-find forest, which is flattened on the way."""
    while leader[v] != v:
        leader[v] = leader[leader[v]]
        v = leader[v]
    return v


cdef inline int64_t entry_of(const Rows* rows, uint32_t v, uint32_t neighbor) noexcept nogil:
    """Where in `neighbors` the row of v holds this neighbour."""
    cdef int64_t at = rows.offsets[v], count = degree(rows, v), half
    while count > 1:
        half = count >> 1
        at += half if rows.neighbors[at + half] <= neighbor else 0
        count -= half
    return at
