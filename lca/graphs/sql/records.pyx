"""Packs the rows of a table of integers straight from the database's bytes, with no Python object for a cell."""

from libc.math cimport isfinite
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.stdlib cimport free, malloc, qsort
from libc.string cimport memcpy

from lca.graphs.sources.packed cimport WEIGHTED, Packed, packed_size, row_keys, row_weights
from lca.kernel.ranks cimport integer_key


cdef struct Record:
    int64_t owner, other
    double weight


cdef inline uint64_t big_endian(const uint8_t* field) noexcept nogil:
    cdef uint64_t word = 0
    cdef int i
    for i in range(8):
        word = word << 8 | field[i]
    return word


cdef int compare_records(const void* a, const void* b) noexcept nogil:
    cdef const Record* first = <const Record*>a
    cdef const Record* second = <const Record*>b
    if first.owner != second.owner:
        return 1 if first.owner > second.owner else -1
    return (first.other > second.other) - (first.other < second.other)


cdef bint decode(const uint8_t* data, size_t count, bint has_weights, Record* records) noexcept nogil:
    """Sorts them too. False if a weight is not finite."""
    cdef uint64_t bits
    cdef double weight = 1
    cdef size_t i
    for i in range(count):
        if has_weights:
            bits = big_endian(data + 16)
            memcpy(&weight, &bits, 8)
            if not isfinite(weight):
                return False
        # Minus zero becomes zero, as in a load.
        records[i] = Record(<int64_t>big_endian(data), <int64_t>big_endian(data + 8), weight + 0.0)
        data += 24 if has_weights else 16
    qsort(records, count, sizeof(Record), compare_records)
    return True


cdef Py_ssize_t merge_repeats(Record* records, Py_ssize_t count, object merge) except -1:
    """Leaves one record for each pair, and gives how many that is."""
    cdef Py_ssize_t i, end, start = 0, kept = 0
    while start < count:
        end = start + 1
        while end < count and compare_records(&records[start], &records[end]) == 0:
            end += 1
        records[kept] = records[start]
        if end - start > 1 and records[kept].owner != records[kept].other:
            records[kept].weight = merge([records[i].weight for i in range(start, end)])
        start, kept = end, kept + 1
    return kept


cdef tuple pack(const Record* records, size_t count):
    cdef bytearray packed = bytearray(count * (sizeof(Packed) + 16))
    cdef size_t i, end, degree, start = 0, size = 0, hub_degree = 0
    cdef int64_t owner, hub = records[0].owner
    cdef Packed* row
    cdef bint any_weights = False
    for i in range(count):
        any_weights |= records[i].weight != 1
    while start < count:
        owner, end, degree = records[start].owner, start, 0
        while end < count and records[end].owner == owner:
            degree, end = degree + (records[end].other != owner), end + 1
        if degree > hub_degree:
            hub, hub_degree = owner, degree
        row = <Packed*>(<char*>packed + size)
        row[0], degree = Packed(integer_key(owner), degree, WEIGHTED if any_weights else 0), 0
        for i in range(start, end):
            if records[i].other != owner:
                row_keys(row)[degree] = integer_key(records[i].other)
                if any_weights:
                    row_weights(row)[degree] = records[i].weight
                degree += 1
        start, size = end, size + packed_size(row)
    return (<char*>packed)[:size], hub, hub_degree


def pack_records(bytes data, bint has_weights, merge):
    if not data:
        return 0, b"", None, 0
    cdef size_t count = len(data) // (24 if has_weights else 16)
    cdef Record* records = <Record*>malloc(count * sizeof(Record))
    if records == NULL:
        raise MemoryError
    try:
        if not decode(data, count, has_weights, records):
            return None
        return (count,) + pack(records, merge_repeats(records, count, merge))
    except OverflowError:
        return None
    finally:
        free(records)
