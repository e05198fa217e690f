"""The graph oracle of a torus whose many edits have been folded into a stored graph of changes.

That graph has an edge for each edge that was added or re-weighed, and one of infinite weight for each edge of the
torus that was removed. Its marks, capacities and arrivals are those of the whole graph, and a vertex of the torus that
was removed has the capacity `REMOVED`. All of this is part of the store's format.

A vertex of the torus has its label as its id, and the others follow. A row has the positions of the torus, of which
those that the changes name are empty, and then the positions of the changes.
"""

import numpy as np

from lca import columns
from lca.graphs.edits.sorted_rows import SortedRows
from lca.graphs.sources.arrays import ArrayGraph
from lca.graphs.sources.torus import TorusGraph

cimport cython
from libc.math cimport isinf
from libc.stdint cimport int64_t, uint64_t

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
from lca.kernel.entries cimport Entry, vertex_t
from lca.kernel.ranks cimport integer_key, key_integer

REMOVED = 2**62

cdef enum:
    LONGEST_TORUS_ROW = 12


@cython.final
cdef class ChangedTorus(GraphOracle):
    cdef GraphOracle torus, changes
    cdef uint64_t torus_vertices
    cdef uint64_t integers  # How many vertices of the changes have integer labels. They come first.
    cdef int64_t torus_degree, removed_capacity
    cdef object sorted_rows

    def __init__(self, torus, changes, ranking=None):
        # An order by degree depends on the neighbours' rows too, so no row of the torus can be trusted to have it.
        self.torus = TorusGraph(torus, None if ranking is None or ranking.reads_degrees else ranking)
        self.changes = ArrayGraph(changes)
        self.torus_vertices, self.torus_degree, self.integers = torus.vertices, 2 * len(torus.shape), changes.integers
        self.removed_capacity, self.sorted_rows = REMOVED, SortedRows()
        self.has_text, self.has_marks = self.changes.has_text, self.changes.has_marks
        self.has_capacities, self.has_arrivals = self.changes.has_capacities, self.changes.has_arrivals

    cdef inline Status in_changes(self, vertex_t v, vertex_t* changed) noexcept nogil:
        """The vertex's id among the changes, or ABSENT if they do not name it."""
        if v < self.torus_vertices:
            return self.changes.find(integer_key(v), False, changed)
        changed[0] = v - self.torus_vertices
        return OK

    cdef inline Status pair_in_changes(self, vertex_t* u, vertex_t* v) noexcept nogil:
        """Puts their ids among the changes in the place of both."""
        cdef Status status = self.in_changes(u[0], u)
        return self.in_changes(v[0], v) if status == OK else status

    cdef inline vertex_t from_changes(self, vertex_t changed, uint64_t key) noexcept nogil:
        cdef uint64_t label = key_integer(key)
        return label if changed < self.integers and label < self.torus_vertices else self.torus_vertices + changed

    cdef inline Status changed_edge(self, vertex_t u, vertex_t v, double* weight) noexcept nogil:
        cdef Status status = self.pair_in_changes(&u, &v)
        return self.changes.edge(u, v, weight) if status == OK else status

    cdef Status find(self, uint64_t key, bint is_text, vertex_t* vertex) noexcept nogil:
        cdef Attributes attributes
        cdef Status status
        if self.torus.find(key, is_text, vertex) != OK:
            status = self.changes.find(key, is_text, vertex)
            vertex[0] += self.torus_vertices
            return status
        if not self.has_capacities:
            return OK
        status = self.attributes(vertex[0], &attributes)
        return ABSENT if status == OK and attributes.capacity == self.removed_capacity else status

    cdef Status row(self, vertex_t v, Row* row) noexcept nogil:
        cdef vertex_t changed = 0
        cdef Status status = self.in_changes(v, &changed)
        if status != OK:
            return self.torus.row(v, row) if status == ABSENT else status
        status = self.changes.row(changed, row)
        if status != OK or v >= self.torus_vertices:
            return status
        cdef Entry[LONGEST_TORUS_ROW] around
        cdef int64_t i, count = self.torus_degree
        cdef double weight = 1
        self.torus.read(v, 0, &count, around)
        row.slots = row.unranked = row.degree + count
        for i in range(count):
            status = self.changed_edge(v, around[i].vertex, &weight)
            if status == ABSENT:
                row.degree += 1
            elif status != OK:
                return status
            elif isinf(weight):
                row.degree -= 1
        return OK

    cdef Status read(self, vertex_t v, int64_t start, int64_t* count, Entry* entries) noexcept nogil:
        return self.read_weighted(v, start, count, entries)

    cdef Status read_weighted(self, vertex_t v, int64_t start, int64_t* count, Entry* entries) noexcept nogil:
        cdef vertex_t changed = 0
        cdef Status status = self.in_changes(v, &changed)
        if status != OK:
            return self.torus.read_weighted(v, start, count, entries) if status == ABSENT else status
        cdef int64_t i, found = 0, in_front = self.torus_degree if v < self.torus_vertices else 0
        cdef int64_t of_torus = max(0, min(count[0], in_front - start)), of_changes = count[0] - of_torus
        if of_torus:
            self.torus.read_weighted(v, start, &of_torus, entries)
        for i in range(of_torus):
            status = self.changed_edge(v, entries[i].vertex, NULL)
            if status == ABSENT:
                entries[found] = entries[i]
                found += 1
            elif status != OK:
                return status
        cdef Entry* rest = entries + found
        if of_changes and self.changes.read_weighted(changed, max(0, start - in_front), &of_changes, rest) != OK:
            return FAILED
        for i in range(of_changes):
            if not isinf(rest[i].score):
                entries[found] = rest[i]
                entries[found].vertex = self.from_changes(rest[i].vertex, rest[i].key)
                found += 1
        count[0] = found
        return OK

    cdef Status edge(self, vertex_t u, vertex_t v, double* weight) noexcept nogil:
        cdef double changed_weight = 1
        cdef Status status = self.changed_edge(u, v, &changed_weight)
        if status == ABSENT and u < self.torus_vertices and v < self.torus_vertices:
            return self.torus.edge(u, v, weight)
        if weight != NULL:
            weight[0] = changed_weight
        return ABSENT if status == OK and isinf(changed_weight) else status

    cdef Status attributes(self, vertex_t v, Attributes* attributes) noexcept nogil:
        cdef Status status = self.in_changes(v, &v)
        if status == OK:
            return self.changes.attributes(v, attributes)
        attributes[0] = Attributes(NO_CAPACITY, 0, 0, 0)
        return OK if status == ABSENT else status

    cdef Status read_marks(self, vertex_t v, int64_t* count, MarkEntry* marks) noexcept nogil:
        cdef Status status = self.in_changes(v, &v)
        cdef int64_t i
        count[0] = 0
        if status != OK:
            return OK if status == ABSENT else status
        if self.changes.read_marks(v, count, marks) != OK:
            return FAILED
        for i in range(count[0]):
            marks[i].vertex = self.from_changes(marks[i].vertex, marks[i].key)
        return OK

    cdef Status mark(self, vertex_t u, vertex_t v, Mark* mark) noexcept nogil:
        cdef Status status = self.pair_in_changes(&u, &v)
        if status == OK:
            return self.changes.mark(u, v, mark)
        mark[0] = UNMARKED
        return OK if status == ABSENT else status

    cdef Status spelling(self, vertex_t v, Spelling* spelling) noexcept nogil:
        if v < self.torus_vertices:
            return self.torus.spelling(v, spelling)
        return self.changes.spelling(v - self.torus_vertices, spelling)

    cpdef object label(self, vertex_t vertex):
        return vertex if vertex < self.torus_vertices else self.changes.label(vertex - self.torus_vertices)

    def labels(self, vertices):
        is_added = vertices >= self.torus_vertices
        parts = self.torus.labels(vertices[~is_added]), self.changes.labels(vertices[is_added] - self.torus_vertices)
        labels = columns.concatenate(parts).take(np.argsort(np.argsort(is_added, kind="stable")))
        return labels.cast(columns.TEXT) if self.has_text else labels

    def holder(self, uint64_t key):
        added = self.changes.holder(key)
        return self.torus.holder(key) if added is None else added

    def neighbors_in_order(self, vertex_t vertex, int64_t start, int64_t stop):
        neighbors, weights = self.sorted_rows.row(self, vertex, 0)
        return neighbors[start:stop].copy(), weights[start:stop].copy()

    def neighbor(self, vertex_t vertex, int64_t i):
        return self.label(self.neighbors_in_order(vertex, i, i + 1)[0][0])

    def some_vertex(self, random):
        return self.torus.some_vertex(random)

    cpdef check(self):
        self.changes.check()

    def failure(self):
        return self.changes.failure()
