"""The graph oracle over rows that are kept elsewhere and fetched when a query finds them missing."""

import threading
from itertools import chain

import numpy as np
import pyarrow as pa

from lca import columns
from lca.kernel import ranks

from libc.math cimport isnan
from libc.stdint cimport UINT32_MAX, int64_t, uint64_t
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy

from lca.graphs.oracle cimport (
    ABSENT,
    FAILED,
    MISSING,
    NO_CAPACITY,
    OK,
    OVER_BUDGET,
    UNMARKED,
    Attributes,
    GraphOracle,
    Mark,
    MarkEntry,
    Row,
    Spelling,
    Status,
)
from lca.graphs.ranking cimport Ranking
from lca.graphs.sources.cached_rows cimport CachedRows, Directory, home_of
from lca.graphs.sources.packed cimport (
    HAS_ARRIVAL,
    HAS_DECISIONS,
    TOO_LONG,
    USED,
    Packed,
    held_count,
    held_keys,
    held_weights,
    mark_count,
    mark_keys,
    mark_kinds,
    row_arrival,
    row_decisions,
    row_keys,
    row_text,
    row_weights,
    text_bytes,
    unpack_head,
    weighted,
)
from lca.kernel.entries cimport Entry, sort_falling, vertex_t
from lca.kernel.memory cimport acquire, prefetch
from lca.kernel.ranks cimport key_integer

cdef enum:
    # How many look-ups a read from memory takes to arrive.
    AHEAD = 8


cdef inline int64_t place_of(uint64_t key, const uint64_t* keys, int64_t count) noexcept nogil:
    """Among ascending keys. -1 if it is not there."""
    cdef int64_t middle, start = 0, end = count
    while start < end:
        middle = (start + end) // 2
        start, end = (middle + 1, end) if keys[middle] < key else (start, middle)
    return start if start < count and keys[start] == key else -1


cdef class FetchedGraph(GraphOracle):
    cdef object source
    cdef object adding    # The lock of the one thread that may add rows.
    cdef CachedRows cached
    cdef Ranking ranking  # That each row is put in when it arrives, or None.
    cdef readonly int64_t trips

    def __cinit__(self):
        self.cached, self.adding = CachedRows(), threading.Lock()

    def __init__(
        self,
        source,
        bint has_text,
        ranking=None,
        *,
        has_marks=False,
        has_capacities=False,
        has_arrivals=False,
        has_holds=False,
    ):
        self.source, self.has_text, self.has_holds = source, has_text, has_holds
        self.has_marks, self.has_capacities, self.has_arrivals = has_marks, has_capacities, has_arrivals
        # A row does not hold its neighbours' degrees, so it cannot be put in their order.
        self.ranking = None if ranking is None or ranking.reads_degrees else ranking

    @property
    def size(self):
        return self.cached.size()

    def take_over(self, FetchedGraph other not None, size_t size):
        with other.adding:
            self.cached = other.cached.most_useful(size)

    cdef inline Status get(self, vertex_t v, Packed** row) noexcept nogil:
        """FAILED for a key that is known to be no vertex, whose row has a degree that no vertex has."""
        row[0] = self.cached.get(v)
        if row[0] == NULL:
            return MISSING
        if not row[0].flags & USED:
            row[0].flags |= USED
        return FAILED if row[0].degree == UINT32_MAX else OK

    cdef Status find(self, uint64_t key, bint is_text, vertex_t* vertex) noexcept nogil:
        cdef Packed* row
        cdef Status status = self.get(key, &row)
        vertex[0] = key
        return ABSENT if status == FAILED or (status == OK and is_text != (text_bytes(row) > 0)) else status

    cdef Status row(self, vertex_t v, Row* row) noexcept nogil:
        cdef Packed* packed
        cdef Status status = self.get(v, &packed)
        if status == OK:
            row[0] = Row(v, packed.degree, packed.degree, packed.degree if self.ranking is None else 0, True, False)
        return status

    cdef Status read(self, vertex_t v, int64_t start, int64_t* count, Entry* entries) noexcept nogil:
        cdef Packed* row
        cdef Status status = self.get(v, &row)
        cdef int64_t i
        if status != OK or row.flags & TOO_LONG:
            return OVER_BUDGET if status == OK else status
        for i in range(count[0]):
            entries[i].vertex = entries[i].key = row_keys(row)[start + i]
        return OK

    cdef Status read_weighted(self, vertex_t v, int64_t start, int64_t* count, Entry* entries) noexcept nogil:
        cdef Status status = self.read(v, start, count, entries)
        cdef Packed* row = self.cached.get(v)
        cdef int64_t i
        if status != OK:
            return status
        for i in range(count[0]):
            entries[i].score = row_weights(row)[start + i] if weighted(row) else 1
            if isnan(entries[i].score):
                return FAILED
        return OK

    cdef Status edge(self, vertex_t u, vertex_t v, double* weight) noexcept nogil:
        cdef Packed* row
        cdef Packed* other
        cdef Status status = self.get(u, &row)
        cdef int64_t i
        if status != OK:
            return status
        if self.get(v, &other) == OK and other.degree < row.degree:
            row, v = other, u
        if row.flags & TOO_LONG:
            return OVER_BUDGET
        for i in range(row.degree):
            if row_keys(row)[i] == v:
                if weight != NULL:
                    weight[0] = row_weights(row)[i] if weighted(row) else 1
                return FAILED if weight != NULL and isnan(weight[0]) else OK
        return ABSENT

    cdef Status attributes(self, vertex_t v, Attributes* attributes) noexcept nogil:
        cdef Packed* row
        cdef Status status = self.get(v, &row)
        if status == OK:
            attributes.capacity = row_decisions(row).capacity if row.flags & HAS_DECISIONS else NO_CAPACITY
            attributes.arrival = row_arrival(row)[0] if row.flags & HAS_ARRIVAL else 0
            attributes.marks = attributes.mark_slots = mark_count(row)
        return status

    cdef Status read_marks(self, vertex_t v, int64_t* count, MarkEntry* marks) noexcept nogil:
        cdef Packed* row
        cdef Status status = self.get(v, &row)
        cdef int64_t i
        if status == OK:
            count[0] = mark_count(row)
            for i in range(count[0]):
                marks[i] = MarkEntry(mark_keys(row)[i], mark_keys(row)[i], <Mark>mark_kinds(row)[i])
        return status

    cdef Status mark(self, vertex_t u, vertex_t v, Mark* mark) noexcept nogil:
        cdef Packed* row
        cdef Status status = self.get(u, &row)
        if status != OK:
            return status
        cdef int64_t at = place_of(v, mark_keys(row), mark_count(row))
        mark[0] = <Mark>mark_kinds(row)[at] if at >= 0 else UNMARKED
        return OK

    cdef Status held_slots(self, vertex_t v, int64_t* slots) noexcept nogil:
        cdef Packed* row
        cdef Status status = self.get(v, &row)
        if status == OK:
            slots[0] = held_count(row)
        return status

    cdef Status read_held(self, vertex_t v, int64_t* count, Entry* entries) noexcept nogil:
        cdef Packed* row
        cdef Status status = self.get(v, &row)
        cdef int64_t i
        if status == OK:
            count[0] = held_count(row)
            for i in range(count[0]):
                entries[i] = Entry(held_keys(row)[i], held_keys(row)[i], 0, held_weights(row)[i])
        return status

    cdef Status held(self, vertex_t u, vertex_t v, bint* held) noexcept nogil:
        cdef Packed* row
        cdef Status status = self.get(u, &row)
        if status == OK:
            held[0] = place_of(v, held_keys(row), held_count(row)) >= 0
        return status

    cdef Status spelling(self, vertex_t v, Spelling* spelling) noexcept nogil:
        cdef Packed* row
        cdef Status status = self.get(v, &row) if self.has_text else OK
        if status == OK and self.has_text and text_bytes(row):
            spelling[0] = Spelling(row_text(row), text_bytes(row), 0)
        else:
            spelling[0] = Spelling(NULL, 0, key_integer(v))
        return status

    cdef void prefetch_row(self, vertex_t v, int step) noexcept nogil:
        cdef Directory* directory = <Directory*>acquire(<void**>&self.cached.directory)
        cdef void** slot = <void**>(directory + 1) + home_of(directory, v)
        prefetch(acquire(slot) if step else <void*>slot)

    cdef vertex_t identify(self, uint64_t key, bint is_text) except? 0:
        return key

    def fetch(self, const uint64_t[:] vertices):
        if wanted := self.missing_among(vertices):
            self.trips += 1
            self.keep_all(self.source.rows(np.fromiter(wanted, np.uint64, len(wanted))), wanted)

    def keep_unasked(self, bytes rows not None):
        with self.adding:
            self.keep(rows, None)

    def start_fetch(self, const uint64_t[:] vertices):
        wanted = self.missing_among(vertices)
        parts = iter(self.source.rows(np.fromiter(wanted, np.uint64, len(wanted))) if wanted else ())
        first = next(parts, b"")
        return lambda: self.keep_all(chain([first], parts), wanted)

    cdef set missing_among(self, const uint64_t[:] vertices):
        cdef Py_ssize_t i
        cdef Packed* row
        cdef set wanted = set()
        for i in range(vertices.shape[0]):
            if i + 2 * AHEAD < vertices.shape[0]:
                self.prefetch_row(vertices[i + 2 * AHEAD], 0)
                self.prefetch_row(vertices[i + AHEAD], 1)
            if self.get(vertices[i], &row) == MISSING:
                wanted.add(vertices[i])
        return wanted

    cdef keep_all(self, parts, set wanted):
        """A key that has no row in any part is noted as no vertex."""
        cdef Packed* row
        for rows in parts:
            with self.adding:
                self.keep(rows, wanted)
        with self.adding:
            for key in wanted:
                if self.get(key, &row) == MISSING:
                    row = self.cached.new_row(sizeof(Packed))
                    row[0] = Packed(key, UINT32_MAX, TOO_LONG)
                    self.cached.enter(row)

    cdef int keep(self, bytes rows, set wanted) except -1:
        """Those that are `wanted`, which then leave that set. None keeps them all."""
        cdef size_t size, at = 0, end = len(rows)
        cdef Packed head
        cdef Packed* row
        while at < end:
            size = unpack_head(<const char*>rows + at, end - at, &head)
            if (wanted is None or head.key in wanted) and self.cached.get(head.key) == NULL:
                row = self.cached.new_row(size)
                memcpy(row, <const char*>rows + at, size)
                if self.ranking is not None and not row.flags & TOO_LONG:
                    self.put_in_order(row)
                self.cached.enter(row)
                if wanted is not None:
                    wanted.remove(head.key)
            at += size
        return 0

    cdef int put_in_order(self, Packed* row) except -1:
        cdef Entry* entries = <Entry*>malloc((<size_t>row.degree + 1) * sizeof(Entry))
        cdef int64_t i
        if entries == NULL:
            raise MemoryError
        # An id is the key here, which leaves `vertex` free to carry the weight along.
        for i in range(row.degree):
            entries[i].vertex, entries[i].key = row_keys(row)[row.degree + i] if weighted(row) else 0, row_keys(row)[i]
            entries[i].score = row_weights(row)[i] if weighted(row) else 1
        self.ranking.rank(row.key, entries, row.degree)
        sort_falling(entries, row.degree)
        for i in range(row.degree):
            row_keys(row)[row.degree - 1 - i] = entries[i].key
            if weighted(row):
                row_keys(row)[2 * <int64_t>row.degree - 1 - i] = entries[i].vertex
        free(entries)
        return 0

    cpdef object label(self, vertex_t vertex):
        cdef Packed* row
        if not self.has_text:
            return key_integer(vertex)
        self.fetched_row(vertex)
        self.get(vertex, &row)
        return row_text(row)[:text_bytes(row)].decode("utf-8") if text_bytes(row) else key_integer(vertex)

    def labels(self, vertices):
        if not self.has_text:
            return pa.array(ranks.key_integers(vertices))
        self.fetch(vertices)
        return pa.array([str(self.label(vertex)) for vertex in vertices.tolist()], columns.TEXT)

    def some_vertex(self, random):
        cdef bytes rows = self.source.some_rows(random)
        cdef size_t at = 0
        cdef Packed head
        found = []
        while at < <size_t>len(rows):
            at += unpack_head(<const char*>rows + at, len(rows) - at, &head)
            if head.degree:
                found.append(head.key)
        return found[random.integers(len(found))] if found else None
