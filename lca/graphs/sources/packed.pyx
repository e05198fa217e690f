"""Turns an `Adjacency` into rows that each stand alone, and back."""

import numpy as np
import pyarrow as pa

from lca.kernel import ranks
from lca import columns
from lca.errors import StoreUnavailableError
from lca.graphs.build.assemble import assemble
from lca.graphs.build.slots import fill_slots

from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from lca.graphs.build.slots cimport empty_slot, home_slot


def packed_sizes(adjacency):
    sizes = sizeof(Packed) + adjacency.degrees() * (16 if len(adjacency.weights) else 8)
    sizes[adjacency.integers:] += (np.diff(adjacency.text_offsets) + 7) // 8 * 8
    return sizes


def pack_rows(adjacency, const int64_t[:] vertices, int64_t size):
    cdef const int64_t[::1] offsets = adjacency.offsets, text_offsets = adjacency.text_offsets
    cdef const uint32_t[::1] neighbors = adjacency.neighbors
    cdef const uint64_t[::1] keys = adjacency.keys
    cdef const double[::1] weights = adjacency.weights
    cdef const uint8_t[::1] text = adjacency.text
    cdef uint8_t[::1] packed = (result := np.zeros(size, np.uint8))
    cdef int64_t i, j, v, length, at = 0, integers = adjacency.integers
    cdef Packed head
    cdef Packed* row
    with nogil:
        for i in range(vertices.shape[0]):
            v = vertices[i]
            length = text_offsets[v - integers + 1] - text_offsets[v - integers] if v >= integers else 0
            head = Packed(keys[v], offsets[v + 1] - offsets[v], 2 * length + (weights.shape[0] > 0))
            if at + <int64_t>packed_size(&head) > size:
                raise ValueError("the rows are larger than the size given")
            row = <Packed*>&packed[at]
            row[0] = head
            for j in range(row.degree):
                row_keys(row)[j] = keys[neighbors[offsets[v] + j]]
            if weighted(row):
                memcpy(row_weights(row), &weights[offsets[v]], row.degree * sizeof(double))
            if length:
                memcpy(row_text(row), &text[text_offsets[v - integers]], length)
            at += packed_size(row)
    return result


cdef object contradiction():
    return StoreUnavailableError("the stored rows of the graph contradict each other. Load it again with replace.")


cdef size_t unpack_head(const char* rows, size_t left, Packed* head) except 0:
    """The size of the first row, which must lie within `left` bytes."""
    if left >= sizeof(Packed):
        memcpy(head, rows, sizeof(Packed))
    if left < sizeof(Packed) or left < packed_size(head):
        raise contradiction()
    return packed_size(head)


def unpack_rows(const uint8_t[::1] packed, int64_t vertices):
    starts, keys, degrees, lengths, any_weights = scan(packed, vertices)
    labels = read_labels(packed, starts, keys, lengths)
    order = columns.sort_order(labels)
    offsets = np.concatenate([np.zeros(1, np.int64), np.cumsum(degrees[order])])
    neighbors, weights = read_rows(packed, starts[order], keys[order], offsets, any_weights)
    return assemble(labels.take(order), offsets, neighbors, weights)


cdef tuple scan(const uint8_t[::1] packed, int64_t vertices):
    """For each row: where it starts, its key, its degree and the length of its text."""
    cdef int64_t[:, ::1] found = (fields := np.empty((4, vertices), np.int64))
    cdef int64_t i, at = 0
    cdef bint any_weights = False
    cdef Packed head
    for i in range(vertices):
        found[0, i] = at
        at += unpack_head(<const char*>&packed[0] + at, packed.shape[0] - at, &head)
        found[1, i], found[2, i], found[3, i] = <int64_t>head.key, head.degree, text_bytes(&head)
        any_weights |= weighted(&head)
    if at != packed.shape[0]:
        raise contradiction()
    return fields[0], fields[1].view(np.uint64), fields[2], fields[3], any_weights


cdef object read_labels(const uint8_t[::1] packed, const int64_t[::1] starts, keys, lengths):
    integers = pa.array(ranks.key_integers(keys))
    if not lengths.any():
        return integers
    import pyarrow.compute as pc

    cdef int64_t[::1] offsets = (all_offsets := np.concatenate([np.zeros(1, np.int64), np.cumsum(lengths)]))
    cdef uint8_t[::1] text = (all_text := np.empty(all_offsets[len(lengths)], np.uint8))
    cdef int64_t i
    with nogil:
        for i in range(starts.shape[0]):
            memcpy(&text[0] + offsets[i], row_text(<const Packed*>&packed[starts[i]]), offsets[i + 1] - offsets[i])
    texts = pa.Array.from_buffers(columns.TEXT, len(lengths), [None, pa.py_buffer(all_offsets), pa.py_buffer(all_text)])
    return pc.if_else(pa.array(lengths > 0), texts, integers.cast(columns.TEXT))


cdef tuple read_rows(
    const uint8_t[::1] packed, const int64_t[::1] starts, all_keys, const int64_t[::1] offsets, bint any_weights
):
    cdef int64_t i, v, entries = offsets[starts.shape[0]]
    cdef const uint64_t[::1] keys = all_keys
    cdef const uint32_t[::1] slots = fill_slots(all_keys)[0]
    cdef uint32_t[::1] neighbors = (all_neighbors := np.empty(entries, np.uint32))
    cdef double[::1] weights = (all_weights := np.ones(entries if any_weights else 0))
    cdef uint64_t at, key, size = slots.shape[0]
    cdef const Packed* row
    cdef bint known = True
    with nogil:
        for v in range(starts.shape[0]):
            row = <const Packed*>&packed[starts[v]]
            for i in range(row.degree):
                key = row_keys(row)[i]
                at = home_slot(key, size)
                while slots[at] != empty_slot() and keys[slots[at]] != key:
                    at = at + 1 if at + 1 < size else 0
                neighbors[offsets[v] + i] = slots[at]
                known &= slots[at] != empty_slot()
            if weighted(row):
                memcpy(&weights[0] + offsets[v], row_weights(row), row.degree * sizeof(double))
    if not known:
        raise contradiction()
    return all_neighbors, all_weights
