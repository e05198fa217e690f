"""Turns an `Adjacency` into rows that each stand alone, and back."""

import numpy as np
import pyarrow as pa

from lca.kernel import ranks
from lca import columns
from lca.errors import InvalidRequestError, DamagedError, TooLargeError
from lca.graphs.build.assemble import assemble
from lca.graphs.build.slots import fill_slots
from lca.graphs.sources.arrays import ArrayGraph
from lca.graphs.workspace import UNBOUNDED
from lca.labels import same_key

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from lca.graphs.build.slots cimport empty_slot, home_slot
from lca.graphs.oracle cimport NO_CAPACITY
from lca.kernel.ranks cimport key_integer, label_key


@cython.final
cdef class RowPacker:
    cdef const int64_t[::1] offsets, text_offsets, capacities, arrivals
    cdef const uint32_t[::1] neighbors
    cdef const uint64_t[::1] keys
    cdef const double[::1] weights
    cdef const uint8_t[::1] text
    cdef int64_t integers
    # The marks of each vertex, in order of the other end's key. The offsets are empty if there are none.
    cdef const int64_t[::1] mark_offsets
    cdef const uint64_t[::1] marked_keys
    cdef const uint8_t[::1] marks
    # The held edges, likewise.
    cdef const int64_t[::1] held_offsets
    cdef const uint64_t[::1] held_keys
    cdef const double[::1] held_weights
    cdef readonly object sizes

    def __init__(self, adjacency):
        self.offsets, self.neighbors, self.weights = adjacency.offsets, adjacency.neighbors, adjacency.weights
        self.keys, self.text_offsets, self.text = adjacency.keys, adjacency.text_offsets, adjacency.text
        self.capacities, self.arrivals = adjacency.capacities, adjacency.arrivals.astype(np.int64)
        self.integers = adjacency.integers
        owners, others = adjacency.mark_owners, adjacency.keys[adjacency.mark_others]
        order = np.lexsort((others, owners))
        self.marked_keys, self.marks = others[order], adjacency.mark_kinds[order]
        self.mark_offsets = owners.searchsorted(np.arange(adjacency.vertices + 1 if len(owners) else 0))
        owners, others = adjacency.held_owners().astype(np.uint64), adjacency.held_neighbors.astype(np.uint64)
        others = others[np.lexsort((adjacency.keys[others], owners))]
        self.held_offsets, self.held_keys = adjacency.held_offsets, adjacency.keys[others]
        self.held_weights = ArrayGraph(adjacency).weights(owners, others)
        self.sizes = np.empty(adjacency.vertices, np.int64)
        cdef int64_t[::1] sizes = self.sizes
        cdef int64_t v
        cdef Packed head
        with nogil:
            for v in range(sizes.shape[0]):
                head = self.head(v)
                sizes[v] = fixed_size(&head) + decision_bytes(self.decisions(v))

    cdef Decisions decisions(self, int64_t v) noexcept nogil:
        return Decisions(
            self.capacities[v] if self.capacities.shape[0] else NO_CAPACITY,
            self.mark_offsets[v + 1] - self.mark_offsets[v] if self.mark_offsets.shape[0] else 0,
            self.held_offsets[v + 1] - self.held_offsets[v] if self.held_offsets.shape[0] else 0,
        )

    cdef Packed head(self, int64_t v) noexcept nogil:
        cdef Decisions decisions = self.decisions(v)
        cdef uint32_t flags = WEIGHTED if self.weights.shape[0] else 0
        if v >= self.integers:
            flags |= 2 * (self.text_offsets[v - self.integers + 1] - self.text_offsets[v - self.integers])
        if self.arrivals.shape[0] and self.arrivals[v]:
            flags |= HAS_ARRIVAL
        if decisions.marks or decisions.held or decisions.capacity != NO_CAPACITY:
            flags |= HAS_DECISIONS
        return Packed(self.keys[v], self.offsets[v + 1] - self.offsets[v], flags)

    cdef void write(self, int64_t v, Packed* row) noexcept nogil:
        cdef int64_t i
        row[0] = self.head(v)
        for i in range(row.degree):
            row_keys(row)[i] = self.keys[self.neighbors[self.offsets[v] + i]]
        if weighted(row):
            memcpy(row_weights(row), &self.weights[self.offsets[v]], row.degree * sizeof(double))
        if text_bytes(row):
            memcpy(row_text(row), &self.text[self.text_offsets[v - self.integers]], text_bytes(row))
        if row.flags & HAS_ARRIVAL:
            row_arrival(row)[0] = self.arrivals[v]
        if row.flags & HAS_DECISIONS:
            row_decisions(row)[0] = self.decisions(v)
        if mark_count(row):
            memcpy(mark_keys(row), &self.marked_keys[self.mark_offsets[v]], 8 * mark_count(row))
            memcpy(mark_kinds(row), &self.marks[self.mark_offsets[v]], mark_count(row))
        if held_count(row):
            memcpy(held_keys(row), &self.held_keys[self.held_offsets[v]], 8 * held_count(row))
            memcpy(held_weights(row), &self.held_weights[self.held_offsets[v]], 8 * held_count(row))

    def pack(self, vertices):
        cdef const int64_t[:] chosen = vertices
        cdef uint8_t[::1] packed = (result := np.zeros(self.sizes[vertices].sum(), np.uint8))
        cdef int64_t i, at = 0
        with nogil:
            for i in range(chosen.shape[0]):
                self.write(chosen[i], <Packed*>&packed[at])
                at += packed_size(<Packed*>&packed[at])
        return result


cdef bytearray start_row(object label, uint32_t degree, uint32_t flags):
    cdef bytes text = label.encode() if isinstance(label, str) else b""
    if 2 * len(text) > TEXT_LENGTH:
        raise TooLargeError(f"a label has {len(text):,} bytes, which is more than a row can hold.")
    cdef Packed head = Packed(label_key(label), degree, flags | 2 * len(text))
    cdef bytearray packed = bytearray(fixed_size(&head))
    cdef Packed* row = <Packed*><char*>packed
    row[0] = head
    memcpy(row_text(row), <const char*>text, len(text))
    return packed


def pack_row(label, neighbors, dict labels):
    cdef bytearray packed = start_row(label, len(neighbors), WEIGHTED)
    cdef Packed* row = <Packed*><char*>packed
    cdef list integers = [], texts = []
    cdef int64_t i
    for neighbor in neighbors:
        (texts if isinstance(neighbor, str) else integers).append(neighbor)
    integers.sort()
    texts.sort()
    for i, neighbor in enumerate(integers + texts):
        row_keys(row)[i], row_weights(row)[i] = label_key(neighbor), neighbors[neighbor]
        if labels is not None and (holder := labels.setdefault(row_keys(row)[i], neighbor)) != neighbor:
            raise InvalidRequestError(same_key(holder, neighbor))
    return bytes(packed)


def labels_of_keys(keys, dict labels):
    return [labels[key] if key in labels else key_integer(key) for key in keys.tolist()]


def pack_long_row(label, degree):
    return bytes(start_row(label, degree, TOO_LONG))


cdef object contradiction():
    return DamagedError("the stored rows of the graph contradict each other. Load it again with replace.")


cdef size_t unpack_head(const char* rows, size_t left, Packed* head) except 0:
    """The size of the first row, which must lie within `left` bytes."""
    if left >= sizeof(Packed):
        memcpy(head, rows, sizeof(Packed))
    if left < sizeof(Packed) or left < fixed_size(head):
        raise contradiction()
    cdef Decisions decisions = Decisions(NO_CAPACITY, 0, 0)
    if head.flags & HAS_DECISIONS:
        memcpy(&decisions, rows + fixed_size(head) - sizeof(Decisions), sizeof(Decisions))
    if left < fixed_size(head) + decision_bytes(decisions):
        raise contradiction()
    return fixed_size(head) + decision_bytes(decisions)


def row_labels(const uint8_t[::1] packed):
    cdef int64_t count = 0, at = 0
    cdef Packed head
    while at < packed.shape[0]:
        at += unpack_head(<const char*>&packed[at], packed.shape[0] - at, &head)
        count += 1
    starts, keys, _, lengths, _ = scan(packed, count)
    return read_labels(packed, starts, keys, lengths)


def unpack_rows(const uint8_t[::1] packed, int64_t vertices, workspace=UNBOUNDED):
    starts, keys, degrees, lengths, flags = scan(packed, vertices)
    labels = read_labels(packed, starts, keys, lengths)
    order = columns.sort_order(labels)
    offsets = np.concatenate([np.zeros(1, np.int64), np.cumsum(degrees[order])])
    starts, numbers = starts[order], Numbers(keys[order])
    neighbors, weights = read_rows(packed, starts, numbers, offsets, flags & WEIGHTED, workspace)
    adjacency = assemble(labels.take(order), offsets, neighbors, weights)
    if flags & (HAS_ARRIVAL | HAS_DECISIONS):
        adjacency = adjacency.with_attributes(**read_attributes(packed, starts, numbers))
    if not numbers.all_known:
        raise contradiction()
    return adjacency


@cython.final
cdef class Numbers:
    """From the keys that rows name to the numbers of those vertices."""

    cdef const uint64_t[::1] keys
    cdef const uint32_t[::1] slots
    cdef readonly bint all_known  # Whether every key that was asked for is a vertex's.

    def __init__(self, keys):
        self.keys, self.slots, self.all_known = keys, fill_slots(keys)[0], True

    cdef inline uint32_t of(self, uint64_t key) noexcept nogil:
        cdef uint64_t size = self.slots.shape[0], at = home_slot(key, size)
        while self.slots[at] != empty_slot() and self.keys[self.slots[at]] != key:
            at = at + 1 if at + 1 < size else 0
        self.all_known &= self.slots[at] != empty_slot()
        return self.slots[at]


cdef tuple scan(const uint8_t[::1] packed, int64_t vertices):
    """For each row: where it starts, its key, its degree and the length of its text. Then all the rows' flags."""
    cdef int64_t[:, ::1] found = (fields := np.empty((4, vertices), np.int64))
    cdef int64_t i, at = 0
    cdef uint32_t flags = 0
    cdef Packed head
    for i in range(vertices):
        found[0, i] = at
        at += unpack_head(<const char*>&packed[0] + at, packed.shape[0] - at, &head)
        found[1, i], found[2, i], found[3, i] = <int64_t>head.key, head.degree, text_bytes(&head)
        flags |= head.flags
    if at != packed.shape[0]:
        raise contradiction()
    return fields[0], fields[1].view(np.uint64), fields[2], fields[3], flags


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
    const uint8_t[::1] packed,
    const int64_t[::1] starts,
    Numbers numbers,
    const int64_t[::1] offsets,
    bint any_weights,
    workspace,
):
    cdef int64_t i, v, entries = offsets[starts.shape[0]]
    cdef uint32_t[::1] neighbors = (all_neighbors := workspace.empty(entries, np.uint32))
    cdef double[::1] weights = (all_weights := workspace.empty(entries if any_weights else 0, np.float64))
    cdef const Packed* row
    with nogil:
        for v in range(starts.shape[0]):
            row = <const Packed*>&packed[starts[v]]
            for i in range(row.degree):
                neighbors[offsets[v] + i] = numbers.of(row_keys(row)[i])
                if any_weights:
                    weights[offsets[v] + i] = row_weights(row)[i] if weighted(row) else 1
    return all_neighbors, all_weights


cdef dict read_attributes(const uint8_t[::1] packed, const int64_t[::1] starts, Numbers numbers):
    cdef int64_t[::1] capacities = (all_capacities := np.full(len(starts), NO_CAPACITY, np.int64))
    cdef int64_t[::1] arrivals = (all_arrivals := np.zeros(len(starts), np.int64))
    cdef const Packed* row
    cdef int64_t v, other
    cdef size_t i
    marks = []
    for v in range(starts.shape[0]):
        row = <const Packed*>&packed[starts[v]]
        if row.flags & HAS_ARRIVAL:
            arrivals[v] = row_arrival(row)[0]
        if row.flags & HAS_DECISIONS:
            capacities[v] = row_decisions(row).capacity
        for i in range(mark_count(row)):
            if v < (other := numbers.of(mark_keys(row)[i])):
                marks.append((v, other, mark_kinds(row)[i]))
    marks = tuple(np.array(marks, np.int64).reshape(-1, 3).T)
    held = read_held(packed, starts, numbers)
    return {"marks": marks, "capacities": all_capacities, "arrivals": all_arrivals, "held": held}


cdef tuple read_held(const uint8_t[::1] packed, const int64_t[::1] starts, Numbers numbers):
    """The two ends of each held edge."""
    cdef const Packed* row
    cdef int64_t v, count = 0
    cdef size_t i
    for v in range(starts.shape[0]):
        count += held_count(<const Packed*>&packed[starts[v]])
    cdef uint32_t[:, ::1] ends = (all_ends := np.empty((2, count), np.uint32))
    count = 0
    with nogil:
        for v in range(starts.shape[0]):
            row = <const Packed*>&packed[starts[v]]
            for i in range(held_count(row)):
                ends[0, count], ends[1, count] = v, numbers.of(held_keys(row)[i])
                count += v < ends[1, count]
    return tuple(all_ends[:, :count])
