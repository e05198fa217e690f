"""The graph oracle over adjacency arrays, which may be mapped from a file that cannot be trusted to stay whole."""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from lca.graphs.sources.checksums cimport Checksums
from lca.kernel.entries cimport Entry, sort_falling, vertex_t
from lca.graphs.oracle cimport ABSENT, FAILED, OK, GraphOracle, Row, Status
from lca.graphs.build.slots cimport empty_slot, home_slot
from lca.kernel.memory cimport prefetch
from lca.graphs.ranking cimport Ranking
from lca.kernel.ranks cimport integer_key, key_integer

cdef enum:
    # A row this short is searched where the query is about to read it anyway, and all its neighbours are expected.
    SHORT_ROW = 32
    # Most searches for a key end within this many slots.
    LIKELY_SLOTS = 3
    # In entries. A row's first ones often lie across two lines.
    CACHE_LINE = 16


@cython.final
cdef class ArrayGraph(GraphOracle):
    cdef readonly object adjacency
    cdef const int64_t[::1] offsets, text_offsets
    cdef const uint32_t[::1] neighbor_ids, rows, slots
    cdef const uint64_t[::1] keys
    cdef const double[::1] weights
    cdef const uint8_t[::1] text
    cdef Checksums checksums, row_checksums
    cdef uint64_t vertices, integers
    cdef int64_t first_label
    cdef bint consecutive, indexed

    def __init__(self, adjacency, index=None, Checksums index_checksums=None):
        self.adjacency, self.checksums = adjacency, adjacency.checksums
        self.offsets, self.neighbor_ids, self.weights = adjacency.offsets, adjacency.neighbors, adjacency.weights
        self.keys, self.slots = adjacency.keys, adjacency.slots
        self.text_offsets, self.text = adjacency.text_offsets, adjacency.text
        self.vertices, self.integers = adjacency.vertices, adjacency.integers
        self.has_text, self.consecutive = self.integers < self.vertices, not len(self.slots)
        self.indexed = index is not None
        self.rows = index if self.indexed else adjacency.neighbors
        self.row_checksums = index_checksums if self.indexed else self.checksums
        self.check()
        if len(self.offsets) != len(self.keys) + 1 or len(self.rows) != len(self.neighbor_ids):
            raise self.failure()
        if self.vertices:
            self.require(OK if self.intact(&self.keys[0], 8) else FAILED)
            self.first_label = key_integer(self.keys[0])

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
        cdef uint64_t _, held, size = self.slots.shape[0], at = home_slot(key, size)
        for _ in range(size):
            if not self.intact(&self.slots[at], 4):
                break
            vertex[0] = self.slots[at]
            if vertex[0] == empty_slot():
                return ABSENT
            if not self.key(vertex[0], &held):
                break
            if held == key:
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
        cdef int64_t i, step, first, end, wanted = count[0]
        if not (self.span(v, &first, &end) and first + start + wanted <= end):
            return FAILED
        if not self.rows_intact(first + start, wanted):
            return FAILED
        cdef const uint32_t* row = &self.rows[first + start]
        if wanted <= SHORT_ROW:
            for step in range(2):
                for i in range(wanted):
                    self.prefetch_row(row[i], step)
        for i in range(wanted):
            entries[i].vertex = row[i]
            if not self.key(row[i], &entries[i].key):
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
        at = self.bisect(start, end, v)
        if at == end or self.neighbor_ids[at] != v:
            return ABSENT
        if weight != NULL:
            weight[0] = self.weights[at] if at < self.weights.shape[0] else 1
            if at < self.weights.shape[0] and not self.intact(&self.weights[at], 8):
                return FAILED
        return OK

    cdef inline Status scan(self, int64_t start, int64_t end, vertex_t v) noexcept nogil:
        cdef bint found = False
        cdef int64_t at
        for at in range(start, end):
            found |= self.rows[at] == v
        return FAILED if not self.rows_intact(start, end - start) else OK if found else ABSENT

    cdef inline int64_t bisect(self, int64_t start, int64_t end, vertex_t v) noexcept nogil:
        cdef int64_t middle
        while start < end:
            middle = (start + end) // 2
            start, end = (middle + 1, end) if self.neighbor_ids[middle] < v else (start, middle)
        return start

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


def build_index(adjacency, Ranking ranking not None):
    cdef ArrayGraph graph = ArrayGraph(adjacency.verified())
    cdef uint32_t[::1] index = (result := np.empty(len(adjacency.neighbors), np.uint32))
    cdef uint8_t[::1] scratch = np.empty(sizeof(Entry) * (adjacency.degrees().max(initial=0) + 1), np.uint8)
    cdef Entry* entries = <Entry*>&scratch[0]
    cdef Status status = OK
    cdef int64_t i
    cdef vertex_t v
    cdef Row row
    with nogil:
        for v in range(graph.vertices):
            status = graph.row(v, &row)
            if status == OK:
                status = graph.read(v, 0, &row.degree, entries)
            if status != OK:
                break
            ranking.rank(row.key, entries, row.degree)
            sort_falling(entries, row.degree)
            for i in range(row.degree):
                index[graph.offsets[v] + i] = entries[row.degree - 1 - i].vertex
    graph.require(status)
    return result
