"""The graph oracle of a torus, which computes each row from the vertex's label."""

import numpy as np
import pyarrow as pa

from lca.graphs.build.assemble import assemble

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from lca.kernel.entries cimport Entry, sort_falling, vertex_t
from lca.graphs.oracle cimport ABSENT, FAILED, OK, GraphOracle, Row, Spelling, Status
from lca.graphs.ranking cimport Ranking
from lca.kernel.ranks cimport integer_key, key_integer

cdef enum:
    MAX_SIDES = 6


@cython.final
cdef class TorusGraph(GraphOracle):
    cdef uint64_t[MAX_SIDES] sides, strides
    cdef uint64_t vertices
    cdef int dimensions
    cdef bint indexed
    cdef Ranking ranking

    def __init__(self, torus, ranking=None):
        self.vertices, self.dimensions = 1, len(torus.shape)
        for axis in reversed(range(self.dimensions)):
            self.sides[axis], self.strides[axis] = torus.shape[axis], self.vertices
            self.vertices *= self.sides[axis]
        if ranking is not None:
            self.indexed, self.ranking, self.ranked_by_degree = True, ranking, ranking.reads_degrees

    cdef void around(self, vertex_t v, vertex_t* neighbors) noexcept nogil:
        """Ascending: the neighbours along an axis lie outside those along all later axes."""
        cdef int axis, low = 0, high = 2 * self.dimensions - 1
        cdef uint64_t at, stride, wrap, rest = v
        for axis in range(self.dimensions):
            stride, wrap = self.strides[axis], self.strides[axis] * (self.sides[axis] - 1)
            at, rest = rest // stride, rest % stride
            if at == 0:
                neighbors[high], neighbors[high - 1] = v + wrap, v + stride
                high -= 2
            elif at == self.sides[axis] - 1:
                neighbors[low], neighbors[low + 1] = v - wrap, v - stride
                low += 2
            else:
                neighbors[low], neighbors[high] = v - stride, v + stride
                low, high = low + 1, high - 1

    cdef Status find(self, uint64_t key, bint is_text, vertex_t* vertex) noexcept nogil:
        vertex[0] = key_integer(key)
        return OK if vertex[0] < self.vertices and not is_text else ABSENT

    cdef Status row(self, vertex_t v, Row* row) noexcept nogil:
        cdef int64_t degree = 2 * self.dimensions
        row[0] = Row(integer_key(v), degree, degree, 0 if self.indexed else degree, True, False)
        return OK if v < self.vertices else FAILED

    cdef Status read(self, vertex_t v, int64_t start, int64_t* count, Entry* entries) noexcept nogil:
        cdef vertex_t[2 * MAX_SIDES] neighbors
        cdef Entry[2 * MAX_SIDES] row
        cdef int64_t i, degree = 2 * self.dimensions
        self.around(v, neighbors)
        for i in range(degree):
            row[i].vertex, row[i].key = neighbors[i], integer_key(neighbors[i])
            row[i].score = degree if self.ranked_by_degree else 1
        if self.indexed:
            self.ranking.rank(integer_key(v), row, degree)
            sort_falling(row, degree)
        for i in range(count[0]):
            entries[i] = row[degree - 1 - start - i if self.indexed else start + i]
        return OK

    cdef Status edge(self, vertex_t u, vertex_t v, double* weight) noexcept nogil:
        cdef vertex_t[2 * MAX_SIDES] neighbors
        cdef int i
        self.around(u, neighbors)
        if weight != NULL:
            weight[0] = 1
        for i in range(2 * self.dimensions):
            if neighbors[i] == v:
                return OK
        return ABSENT

    cdef Status spelling(self, vertex_t v, Spelling* spelling) noexcept nogil:
        spelling[0] = Spelling(NULL, 0, v)
        return OK

    cpdef object label(self, vertex_t vertex):
        return vertex

    def labels(self, vertices):
        return pa.array(vertices.astype(np.int64))

    def some_vertex(self, random):
        return int(random.integers(self.vertices))

    def adjacency(self):
        cdef int i, degree = 2 * self.dimensions
        cdef uint32_t[::1] rows = (all_rows := np.empty(self.vertices * degree, np.uint32))
        cdef vertex_t[2 * MAX_SIDES] neighbors
        cdef vertex_t v
        with nogil:
            for v in range(self.vertices):
                self.around(v, neighbors)
                for i in range(degree):
                    rows[v * degree + i] = neighbors[i]
        numbers = np.arange(self.vertices + 1, dtype=np.int64)
        return assemble(pa.array(numbers[:self.vertices]), numbers * degree, all_rows)
