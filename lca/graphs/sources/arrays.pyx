"""The graph oracle over adjacency arrays, which may be mapped from a file that cannot be trusted to stay whole."""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from lca.graphs.sources.checksums cimport Checksums
from lca.kernel.entries cimport Entry, vertex_t
from lca.graphs.oracle cimport (
    ABSENT,
    FAILED,
    NO_CAPACITY,
    OK,
    UNMARKED,
    Attributes,
    GraphOracle,
    Mark,
    MarkEntry,
    Row,
    Spelling,
    Status,
)
from lca.graphs.build.slots cimport empty_slot, home_slot
from lca.kernel.memory cimport prefetch
from lca.kernel.ranks cimport integer_key, key_integer

cdef enum:
    # A row this short is searched where the query is about to read it anyway.
    SHORT_ROW = 32
    # Most searches for a key end within this many slots.
    LIKELY_SLOTS = 3
    # In entries. A row's first ones often lie across two lines.
    CACHE_LINE = 16


cdef inline int64_t bisect(const uint32_t* ids, int64_t start, int64_t end, vertex_t v) noexcept nogil:
    """Where v is, or would be, in an ascending stretch of ids."""
    cdef int64_t middle
    while start < end:
        middle = (start + end) // 2
        start, end = (middle + 1, end) if ids[middle] < v else (start, middle)
    return start


@cython.final
cdef class ArrayGraph(GraphOracle):
    cdef readonly object adjacency
    # The arrays of the adjacency.
    cdef const int64_t[::1] offsets, text_offsets, capacities, wide_arrivals, held_offsets
    cdef const uint32_t[::1] neighbor_ids, slots, mark_owners, mark_others, narrow_arrivals, held_ids
    cdef const uint64_t[::1] keys
    cdef const double[::1] entry_weights
    cdef const uint8_t[::1] text, mark_kinds
    cdef Checksums checksums
    # The rows in the order that they are read: the index's, or else the adjacency's own.
    cdef const uint32_t[::1] rows
    cdef const double[::1] row_weights  # Empty if every weight is 1, or the index does not keep them.
    cdef Checksums row_checksums
    cdef uint64_t vertices, integers
    cdef int64_t first_label
    cdef bint consecutive  # Whether the labels are the integers from `first_label` on.
    cdef bint indexed, indexed_by_weight

    def __init__(self, adjacency, index=None):
        self.adjacency, self.checksums = adjacency, adjacency.checksums
        self.offsets, self.neighbor_ids, self.entry_weights = adjacency.offsets, adjacency.neighbors, adjacency.weights
        self.keys, self.slots = adjacency.keys, adjacency.slots
        self.text_offsets, self.text = adjacency.text_offsets, adjacency.text
        self.vertices, self.integers = adjacency.vertices, adjacency.integers
        self.has_text, self.consecutive = self.integers < self.vertices, not len(self.slots)
        self.indexed = index is not None
        ordered = index if self.indexed else adjacency
        self.rows, self.row_weights, self.row_checksums = ordered.neighbors, ordered.weights, ordered.checksums
        self.indexed_by_weight = self.indexed and len(index.weights) > 0
        self.ranked_by_degree = self.indexed and index.ranking.reads_degrees
        self.take_attributes(adjacency)
        self.check()
        if len(self.offsets) != len(self.keys) + 1 or len(self.rows) != len(self.neighbor_ids):
            raise self.failure()
        if self.vertices:
            self.require(OK if self.intact(&self.keys[0], 8) else FAILED)
            self.first_label = key_integer(self.keys[0])

    cdef take_attributes(self, adjacency):
        self.mark_owners, self.mark_others = adjacency.mark_owners, adjacency.mark_others
        self.mark_kinds, self.capacities = adjacency.mark_kinds, adjacency.capacities
        arrivals = adjacency.arrivals
        self.narrow_arrivals = arrivals if arrivals.itemsize == 4 else np.empty(0, np.uint32)
        self.wide_arrivals = arrivals if arrivals.itemsize == 8 else np.empty(0, np.int64)
        self.has_marks, self.has_capacities = len(self.mark_owners) > 0, len(self.capacities) > 0
        self.held_offsets, self.held_ids = adjacency.held_offsets, adjacency.held_neighbors
        self.has_arrivals, self.has_holds = len(arrivals) > 0, len(self.held_ids) > 0

    cdef inline bint intact(self, const void* address, int64_t size) noexcept nogil:
        return self.checksums is None or size == 0 or self.checksums.intact(address, size)

    cdef inline bint rows_intact(self, int64_t start, int64_t count) noexcept nogil:
        return self.row_checksums is None or count == 0 or self.row_checksums.intact(&self.rows[start], 4 * count)

    cdef inline bint span(self, vertex_t v, int64_t* start, int64_t* end) noexcept nogil:
        if v >= self.vertices or not self.intact(&self.offsets[v], 16):
            return False
        start[0], end[0] = self.offsets[v], self.offsets[v + 1]
        return 0 <= start[0] <= end[0] <= self.rows.shape[0]

    cdef inline bint key(self, vertex_t v, uint64_t* key) noexcept nogil:
        if v >= self.vertices:
            return False
        # Hashing costs less than a cache miss.
        key[0] = integer_key(self.first_label + v) if self.consecutive else self.keys[v]
        return self.consecutive or self.intact(&self.keys[v], 8)

    cdef Status find(self, uint64_t key, bint is_text, vertex_t* vertex) noexcept nogil:
        if self.consecutive:
            vertex[0] = <uint64_t>key_integer(key) - <uint64_t>self.first_label
            return OK if vertex[0] < self.vertices and not is_text else ABSENT
        cdef uint64_t _, found, size = self.slots.shape[0], at = home_slot(key, size)
        for _ in range(size):
            if not self.intact(&self.slots[at], 4):
                break
            vertex[0] = self.slots[at]
            if vertex[0] == empty_slot():
                return ABSENT
            if not self.key(vertex[0], &found):
                break
            if found == key:
                return OK if is_text == (vertex[0] >= self.integers) else ABSENT
            at = at + 1 if at + 1 < size else 0
        return FAILED

    cdef Status row(self, vertex_t v, Row* row) noexcept nogil:
        cdef int64_t start, end
        if not (self.span(v, &start, &end) and self.key(v, &row.key)):
            return FAILED
        row.degree = row.slots = end - start
        row.unranked = 0 if self.indexed else end - start
        row.exists, row.hidden = True, False
        return OK

    cdef Status read(self, vertex_t v, int64_t start, int64_t* count, Entry* entries) noexcept nogil:
        cdef int64_t i, first, end, wanted = count[0]
        if not (self.span(v, &first, &end) and first + start + wanted <= end):
            return FAILED
        if not self.rows_intact(first + start, wanted):
            return FAILED
        cdef const uint32_t* row = &self.rows[first + start]
        if wanted == 1 and row[0] < self.vertices:
            # A query that streams an index goes there next.
            prefetch(&self.rows[0] + self.offsets[row[0]])
        for i in range(wanted):
            entries[i].vertex = row[i]
            if not self.key(row[i], &entries[i].key):
                return FAILED
        return OK

    cdef Status read_weighted(self, vertex_t v, int64_t start, int64_t* count, Entry* entries) noexcept nogil:
        cdef Status status = self.read(v, start, count, entries)
        cdef int64_t i
        if status != OK or count[0] == 0:
            return status
        if self.row_weights.shape[0]:
            # The file may have changed since `read` looked.
            start += self.offsets[v]
            if not 0 <= start <= self.row_weights.shape[0] - count[0]:
                return FAILED
            if self.row_checksums is not None and not self.row_checksums.intact(&self.row_weights[start], 8 * count[0]):
                return FAILED
            for i in range(count[0]):
                entries[i].score = self.row_weights[start + i]
            return OK
        for i in range(count[0]):
            entries[i].score = 1
            if self.entry_weights.shape[0] and self.edge(v, entries[i].vertex, &entries[i].score) != OK:
                return FAILED
        return OK

    cdef Status edge(self, vertex_t u, vertex_t v, double* weight) noexcept nogil:
        cdef int64_t at, start, end, other_start, other_end
        if not (self.span(u, &start, &end) and self.span(v, &other_start, &other_end)):
            return FAILED
        if other_end - other_start < end - start:
            v, start, end = u, other_start, other_end
        if weight == NULL and end - start <= SHORT_ROW:
            return self.scan(start, end, v)
        if not self.intact(&self.neighbor_ids[start], 4 * (end - start)):
            return FAILED
        at = bisect(&self.neighbor_ids[0], start, end, v)
        if at == end or self.neighbor_ids[at] != v:
            return ABSENT
        if weight != NULL:
            weight[0] = self.entry_weights[at] if at < self.entry_weights.shape[0] else 1
            if at < self.entry_weights.shape[0] and not self.intact(&self.entry_weights[at], 8):
                return FAILED
        return OK

    cdef inline Status scan(self, int64_t start, int64_t end, vertex_t v) noexcept nogil:
        cdef bint found = False
        cdef int64_t at
        for at in range(start, end):
            found |= self.rows[at] == v
        return FAILED if not self.rows_intact(start, end - start) else OK if found else ABSENT

    cdef int64_t first_mark(self, vertex_t owner, vertex_t other) noexcept nogil:
        """Where this pair is, or would be, among the marks. -1 if they are damaged."""
        cdef int64_t middle, start = 0, end = self.mark_owners.shape[0]
        cdef vertex_t found
        while start < end:
            middle = (start + end) // 2
            if not (self.intact(&self.mark_owners[middle], 4) and self.intact(&self.mark_others[middle], 4)):
                return -1
            found = self.mark_owners[middle]
            if found < owner or (found == owner and self.mark_others[middle] < other):
                start = middle + 1
            else:
                end = middle
        return start

    cdef inline bint mark_span(self, vertex_t v, int64_t* start, int64_t* end) noexcept nogil:
        start[0] = end[0] = self.first_mark(v, 0)
        if 0 <= start[0] < self.mark_owners.shape[0] and self.mark_owners[start[0]] == v:
            end[0] = self.first_mark(v + 1, 0)
        return 0 <= start[0] <= end[0]

    cdef Status attributes(self, vertex_t v, Attributes* attributes) noexcept nogil:
        cdef int64_t start, end
        if v >= self.vertices or not self.mark_span(v, &start, &end):
            return FAILED
        cdef bint intact = True
        attributes[0] = Attributes(NO_CAPACITY, 0, end - start, end - start)
        if self.has_capacities:
            attributes.capacity, intact = self.capacities[v], self.intact(&self.capacities[v], 8)
        if self.narrow_arrivals.shape[0]:
            attributes.arrival = self.narrow_arrivals[v]
            intact &= self.intact(&self.narrow_arrivals[v], 4)
        elif self.wide_arrivals.shape[0]:
            attributes.arrival = self.wide_arrivals[v]
            intact &= self.intact(&self.wide_arrivals[v], 8)
        return OK if intact else FAILED

    cdef Status read_marks(self, vertex_t v, int64_t* count, MarkEntry* marks) noexcept nogil:
        cdef int64_t i, start, end
        if not self.mark_span(v, &start, &end) or end - start > count[0]:
            return FAILED
        count[0] = end - start
        if not (self.intact(&self.mark_others[start], 4 * count[0]) and self.intact(&self.mark_kinds[start], count[0])):
            return FAILED
        for i in range(count[0]):
            marks[i].vertex, marks[i].mark = self.mark_others[start + i], <Mark>self.mark_kinds[start + i]
            if not self.key(marks[i].vertex, &marks[i].key):
                return FAILED
        return OK

    cdef Status mark(self, vertex_t u, vertex_t v, Mark* mark) noexcept nogil:
        cdef int64_t at = self.first_mark(u, v)
        mark[0] = UNMARKED
        if 0 <= at < self.mark_owners.shape[0] and self.mark_owners[at] == u and self.mark_others[at] == v:
            mark[0] = <Mark>self.mark_kinds[at]
            return OK if self.intact(&self.mark_kinds[at], 1) else FAILED
        return OK if at >= 0 else FAILED

    cdef inline bint held_span(self, vertex_t v, int64_t* start, int64_t* end) noexcept nogil:
        start[0] = end[0] = 0
        if not self.has_holds:
            return True
        if v >= self.vertices or not self.intact(&self.held_offsets[v], 16):
            return False
        start[0], end[0] = self.held_offsets[v], self.held_offsets[v + 1]
        if not 0 <= start[0] <= end[0] <= self.held_ids.shape[0]:
            return False
        return self.intact(&self.held_ids[start[0]], 4 * (end[0] - start[0]))

    cdef Status held_slots(self, vertex_t v, int64_t* slots) noexcept nogil:
        cdef int64_t start, end
        if not self.held_span(v, &start, &end):
            return FAILED
        slots[0] = end - start
        return OK

    cdef Status read_held(self, vertex_t v, int64_t* count, Entry* entries) noexcept nogil:
        cdef int64_t i, start, end
        if not self.held_span(v, &start, &end) or end - start > count[0]:
            return FAILED
        count[0] = end - start
        for i in range(count[0]):
            entries[i].vertex = self.held_ids[start + i]
            if not self.key(entries[i].vertex, &entries[i].key):
                return FAILED
            if self.edge(v, entries[i].vertex, &entries[i].score) != OK:
                return FAILED
        return OK

    cdef Status held(self, vertex_t u, vertex_t v, bint* held) noexcept nogil:
        cdef int64_t start, end
        if not self.held_span(u, &start, &end):
            return FAILED
        start = bisect(&self.held_ids[0], start, end, v)
        held[0] = start < end and self.held_ids[start] == v
        return OK

    cdef Status spelling(self, vertex_t v, Spelling* spelling) noexcept nogil:
        if not self.label_intact(v):
            return FAILED
        if v < self.integers:
            spelling[0] = Spelling(NULL, 0, key_integer(self.keys[v]))
            return OK
        cdef const int64_t* span = &self.text_offsets[v - self.integers]
        spelling[0] = Spelling(<const char*>&self.text[span[0]], span[1] - span[0], 0)
        return OK

    cdef void prefetch_key(self, uint64_t key, int step) noexcept nogil:
        """The slot, and then the keys that `find` is likely to compare."""
        if self.consecutive:
            return
        cdef uint64_t at, size = self.slots.shape[0], home = home_slot(key, size)
        if step == 0:
            prefetch(&self.slots[home])
            return
        for at in range(home, min(home + LIKELY_SLOTS, size)):
            if self.slots[at] >= self.vertices:
                return
            prefetch(&self.keys[self.slots[at]])

    cdef void prefetch_row(self, vertex_t v, int step) noexcept nogil:
        """Where the row begins, and then the row. Nothing that a hint reads has been verified."""
        if v >= self.vertices:
            return
        if step == 0:
            prefetch(&self.offsets[v])
            if not self.consecutive:
                prefetch(&self.keys[v])
        else:
            prefetch(&self.rows[self.offsets[v]])
            prefetch(&self.rows[min(self.offsets[v + 1] - 1, self.offsets[v] + CACHE_LINE)])
            if self.indexed_by_weight:
                prefetch(&self.row_weights[self.offsets[v]])

    cdef int likely_neighbors(self, vertex_t v, int most, vertex_t* neighbors) noexcept nogil:
        """The first few of an indexed row. Any of another row could be next, so that is all of it or none."""
        cdef int64_t i, start, end
        if not self.span(v, &start, &end) or (end - start > most and not self.indexed):
            return 0
        for i in range(min(end - start, most)):
            neighbors[i] = self.rows[start + i]
        return min(end - start, most)

    cdef bint label_intact(self, vertex_t v) noexcept nogil:
        if v < self.integers:
            return self.intact(&self.keys[v], 8)
        if v >= self.vertices or not self.intact(&self.text_offsets[v - self.integers], 16):
            return False
        cdef int64_t start = self.text_offsets[v - self.integers], end = self.text_offsets[v - self.integers + 1]
        return 0 <= start < end <= self.text.shape[0] and self.intact(&self.text[start], end - start)

    cpdef object label(self, vertex_t vertex):
        self.require(OK if self.label_intact(vertex) else FAILED)
        if vertex < self.integers:
            return key_integer(self.keys[vertex])
        cdef const int64_t* span = &self.text_offsets[vertex - self.integers]
        return (<const char*>&self.text[0])[span[0]:span[1]].decode("utf-8")

    def labels(self, vertices):
        cdef const uint64_t[:] ids = vertices
        cdef bint intact = True
        cdef Py_ssize_t i
        with nogil:
            for i in range(ids.shape[0]):
                intact &= self.label_intact(ids[i])
        self.require(OK if intact else FAILED)
        return self.adjacency.labels(vertices.view(np.int64))

    def some_vertex(self, random):
        if not len(self.rows):
            return None
        cdef int64_t at = random.integers(len(self.rows))
        self.require(OK if self.rows_intact(at, 1) else FAILED)
        return self.rows[at]

    cpdef check(self):
        if self.checksums is not None:
            self.checksums.check_file()
        if self.indexed and self.row_checksums is not None:
            self.row_checksums.check_file()

    def failure(self):
        for checksums in (self.checksums, self.row_checksums):
            if checksums is not None:
                try:
                    checksums.verify()
                except Exception as damage:
                    return damage
        return super().failure()
