"""Every edit since a base, at every version.

Records are only added, and each carries its version. So one thread can apply an edit while others, without the GIL
or a lock, read earlier versions. The size depends on the edits alone, not on the degrees that they touch.
"""

from collections import namedtuple

import numpy as np

cimport cython
from libc.stdint cimport INT64_MAX, uint64_t

from lca.kernel.entries cimport Entry, vertex_t
from lca.graphs.oracle cimport GraphOracle
from lca.kernel.memory cimport Table, allocate, empty_arena, lookup, shrink_arena, store
from lca.kernel.ranks cimport label_key

Touched = namedtuple("Touched", ["removed", "added", "vertices"])


@cython.final
cdef class Overlay:
    def __cinit__(self):
        self.labels, self.first_text = {}, INT64_MAX

    def __dealloc__(self):
        shrink_arena(&self.arena, 0)

    cdef void clear(self) noexcept nogil:
        """Starts version 1 again. For an overlay that only has edges, and that no other thread reads."""
        empty_arena(&self.arena)
        self.vertex_states = self.edge_states = Table(NULL, 0)
        self.version = 1

    cdef VertexState* touch(self, Entry* end) noexcept nogil:
        """The vertex's state in the version that is being made."""
        cdef VertexState* last = <VertexState*>lookup(&self.vertex_states, end.vertex, 0)
        if last != NULL and last.version == self.version:
            return last
        cdef VertexState* state = <VertexState*>allocate(&self.arena, sizeof(VertexState))
        if state == NULL:
            return NULL
        state[0] = VertexState(0, NULL, end.key, 0, 0, NULL, True, True, False) if last == NULL else last[0]
        state.version, state.earlier = self.version, last
        return state if store(&self.vertex_states, &self.arena, end.vertex, 0, state) else NULL

    cdef bint set_edge(self, Entry* u, Entry* v, bint present, double weight) noexcept nogil:
        """Adds an edge that is absent, or removes one that is there. False when there is no memory."""
        cdef vertex_t low = min(u.vertex, v.vertex), high = max(u.vertex, v.vertex)
        cdef EdgeState* last = <EdgeState*>lookup(&self.edge_states, low, high)
        cdef EdgeState* edge = <EdgeState*>allocate(&self.arena, sizeof(EdgeState) + 2 * present * sizeof(Addition))
        cdef VertexState* state
        cdef Addition* addition
        cdef int end
        if edge == NULL:
            return False
        edge[0] = EdgeState(self.version, INT64_MAX, last, weight, present)
        if last != NULL:
            last.until = self.version
        for end in range(2):
            state = self.touch(v if end else u)
            if state == NULL:
                return False
            state.degree_change += 1 if present else -1
            if present:
                addition = <Addition*>(edge + 1) + end
                addition[0] = Addition((u if end else v)[0], edge, state.last_addition)
                state.last_addition, state.additions = addition, state.additions + 1
            elif last == NULL:
                state.has_removals = True
        return store(&self.edge_states, &self.arena, low, high, edge)

    cdef Entry identify(self, GraphOracle base, object label) except *:
        cdef uint64_t key = label_key(label)
        cdef Birth* birth = <Birth*>lookup(&self.births, key, 0)
        cdef Entry end
        end.vertex, end.key = base.identify(key, isinstance(label, str)) if birth == NULL else birth.vertex, key
        return end

    cdef int set_vertex(self, GraphOracle base, object label, bint exists, vertex_t* vertex) except -1:
        """Adds or removes a vertex that has no edges."""
        cdef Entry end = self.identify(base, label)
        cdef VertexState* state = self.touch(&end)
        cdef VertexState* unborn = <VertexState*>allocate(&self.arena, sizeof(VertexState) + sizeof(Birth))
        if state == NULL or unborn == NULL:
            raise MemoryError
        vertex[0] = end.vertex
        self.has_lost_vertices |= not exists
        if exists and state.earlier == NULL:
            # No earlier version names this vertex, but the walk asks the one before about it.
            unborn[0] = VertexState(0, NULL, end.key, 0, 0, NULL, False, False, False)
            state.earlier = unborn
        state[0] = VertexState(self.version, state.earlier, end.key, 0, 0, NULL, exists, False, False)
        if exists:
            self.labels[end.vertex] = label
            (<Birth*>(unborn + 1))[0] = Birth(end.vertex, isinstance(label, str))
            if not store(&self.births, &self.arena, end.key, 0, unborn + 1):
                raise MemoryError
            if isinstance(label, str):
                self.first_text = min(self.first_text, self.version)
        return 0

    def apply(self, GraphOracle base not None, delta):
        cdef Py_ssize_t i
        cdef Entry u, v
        touched = Touched(
            np.empty((len(delta.remove), 2), np.uint64),
            np.empty((len(delta.add), 2), np.uint64),
            np.empty(len(delta.add_vertices) + len(delta.remove_vertices), np.uint64),
        )
        cdef uint64_t[:, ::1] ends
        cdef uint64_t[::1] vertices = touched.vertices
        self.version += 1
        for i, label in enumerate(delta.add_vertices):
            self.set_vertex(base, label, True, &vertices[i])
        for ends, edges, removes, adds in (
            (touched.removed, delta.remove, True, False),
            (np.empty((len(delta.reweigh), 2), np.uint64), delta.reweigh, True, True),
            (touched.added, delta.add, False, True),
        ):
            for i, edge in enumerate(edges):
                u, v = self.identify(base, edge[0]), self.identify(base, edge[1])
                ends[i, 0], ends[i, 1] = u.vertex, v.vertex
                if removes and not self.set_edge(&u, &v, False, 0):
                    raise MemoryError
                if adds and not self.set_edge(&u, &v, True, edge[2]):
                    raise MemoryError
        for i, label in enumerate(delta.remove_vertices, len(delta.add_vertices)):
            self.set_vertex(base, label, False, &vertices[i])
        return touched

    def holder(self, uint64_t key):
        cdef Birth* birth = <Birth*>lookup(&self.births, key, 0)
        return None if birth == NULL else self.labels[birth.vertex]
