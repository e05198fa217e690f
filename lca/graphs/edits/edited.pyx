"""The graph oracle of a base with an overlay on it, at one version.

A row's positions are its additions, newest first, and then the base's. An edge that any edit touched is left out of
the base's part, and counts as an addition for as long as it is there.
"""

import numpy as np

from lca import columns

cimport cython
from libc.stdint cimport int64_t, uint64_t

from lca.kernel.entries cimport Entry, vertex_t
from lca.graphs.oracle cimport ABSENT, OK, GraphOracle, Row, Status, Wrapper
from lca.graphs.edits.overlay cimport Addition, Birth, EdgeState, Overlay, VertexState
from lca.kernel.memory cimport prefetch_pair, lookup, prefetch


@cython.final
cdef class EditedGraph(Wrapper):
    def __init__(self, GraphOracle base, Overlay overlay not None, int64_t version):
        super().__init__(base)
        self.overlay, self.version = overlay, version
        self.has_text = base.has_text or overlay.first_text <= version

    cdef Status find(self, uint64_t key, bint is_text, vertex_t* vertex) noexcept nogil:
        cdef Birth* birth = <Birth*>lookup(&self.overlay.births, key, 0)
        cdef Status status
        if birth == NULL:
            status = self.base.find(key, is_text, vertex)
        else:
            vertex[0], status = birth.vertex, OK if birth.is_text == is_text else ABSENT
        if status != OK or (birth == NULL and not self.overlay.has_lost_vertices):
            return status
        cdef VertexState* state = self.overlay.vertex_at(vertex[0], self.version)
        return OK if state == NULL or state.exists else ABSENT

    cdef Status row(self, vertex_t v, Row* row) noexcept nogil:
        cdef VertexState* state = self.overlay.vertex_at(v, self.version)
        cdef Status status = OK
        if state == NULL or state.in_base:
            status = self.base.row(v, row)
        else:
            row[0] = Row(state.key, 0, 0, 0, state.exists, False)
        if state != NULL and status == OK:
            row.degree += state.degree_change
            row.slots += state.additions
            row.unranked += state.additions
        return status

    cdef Status read(self, vertex_t v, int64_t start, int64_t* count, Entry* entries) noexcept nogil:
        cdef VertexState* state = self.overlay.vertex_at(v, self.version)
        if state == NULL:
            return self.base.read(v, start, count, entries)
        cdef int64_t at, found = 0, end = start + count[0]
        cdef Addition* addition = state.last_addition
        if start < state.additions:
            for at in range(min(end, state.additions)):
                if at >= start and addition.edge.until > self.version:
                    entries[found] = addition.entry
                    found += 1
                addition = addition.earlier
            start = state.additions
        cdef int64_t from_base = max(end - start, 0)
        cdef Entry* rest = entries + found
        cdef Status status = self.base.read(v, start - state.additions, &from_base, rest) if from_base else OK
        if status != OK or not state.has_removals:
            count[0] = found + from_base
            return status
        for at in range(from_base):
            if self.overlay.edge_at(v, rest[at].vertex, self.version) == NULL:
                entries[found] = rest[at]
                found += 1
        count[0] = found
        return OK

    cdef Status edge(self, vertex_t u, vertex_t v, double* weight) noexcept nogil:
        cdef VertexState* at_u = self.overlay.vertex_at(u, self.version)
        cdef VertexState* at_v = self.overlay.vertex_at(v, self.version)
        cdef EdgeState* edge = NULL if at_u == NULL or at_v == NULL else self.overlay.edge_at(u, v, self.version)
        if edge != NULL:
            if weight != NULL:
                weight[0] = edge.weight
            return OK if edge.present else ABSENT
        if (at_u != NULL and not at_u.in_base) or (at_v != NULL and not at_v.in_base):
            return ABSENT
        return self.base.edge(u, v, weight)

    cdef void prefetch_row(self, vertex_t v, int step) noexcept nogil:
        self.base.prefetch_row(v, step)
        prefetch_pair(&self.overlay.vertex_states, v, 0, step)

    cdef int likely_neighbors(self, vertex_t v, int most, vertex_t* neighbors) noexcept nogil:
        prefetch(lookup(&self.overlay.vertex_states, v, 0))
        return self.base.likely_neighbors(v, most, neighbors)

    cdef vertex_t identify(self, uint64_t key, bint is_text) except? 0:
        cdef Birth* birth = <Birth*>lookup(&self.overlay.births, key, 0)
        return self.base.identify(key, is_text) if birth == NULL else birth.vertex

    cpdef object label(self, vertex_t vertex):
        added = self.overlay.labels.get(vertex)
        return self.base.label(vertex) if added is None else added

    def labels(self, vertices):
        cdef const uint64_t[:] ids = vertices
        cdef VertexState* state
        cdef Py_ssize_t i
        added = []
        if self.overlay.labels:
            for i in range(len(ids)):
                state = self.overlay.vertex_at(ids[i], self.version)
                if state != NULL and not state.in_base and ids[i] in self.overlay.labels:
                    added.append(i)
        if added:
            is_added = np.zeros(len(ids), bool)
            is_added[added] = True
            parts = self.base.labels(vertices[~is_added]), columns.column([self.overlay.labels[ids[i]] for i in added])
            result = columns.concatenate(parts).take(np.argsort(np.argsort(is_added, kind="stable")))
        else:
            result = self.base.labels(vertices)
        return result.cast(columns.TEXT) if self.has_text and result.type != columns.TEXT else result

    def holder(self, uint64_t key):
        added = self.overlay.holder(key)
        return self.base.holder(key) if added is None else added

    def neighbor(self, vertex_t vertex, int64_t i):
        if self.overlay.vertex_at(vertex, self.version) == NULL:
            return self.base.neighbor(vertex, i)
        neighbors = self.neighbors(vertex)
        return self.label(neighbors[columns.sort_order(self.labels(neighbors))[i]])
