"""The graph oracle of a base with an overlay on it, at one version.

A row's positions are its additions, newest first, then the entries that have moved (see `class_moves.pyx`), and then
the base's. An edge that any edit touched is left out of the base's part, and counts as an addition for as long as it
is there.
"""

import numpy as np

from lca import columns
from lca.graphs.edits.sorted_rows import SortedRows

cimport cython
from libc.stdint cimport int64_t, uint64_t

from lca.graphs.edits.class_moves cimport ClassMoves, Move
from lca.graphs.edits.overlay cimport (
    AddedHold,
    AddedMark,
    Addition,
    Birth,
    EdgeState,
    HoldState,
    MarkState,
    Overlay,
    VertexState,
)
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
    Wrapper,
)
from lca.kernel.entries cimport Entry, vertex_t
from lca.kernel.memory cimport lookup, prefetch, prefetch_pair


cdef object shared(Overlay overlay, object kind):
    """The one object of this class that the overlay's readers have."""
    return overlay.derived.get(kind) or overlay.derived.setdefault(kind, kind())


cdef inline Status read_base(
    GraphOracle base, vertex_t v, int64_t start, int64_t* count, Entry* entries, bint weighted
) noexcept nogil:
    return base.read_weighted(v, start, count, entries) if weighted else base.read(v, start, count, entries)


@cython.final
cdef class EditedGraph(Wrapper):
    def __init__(self, GraphOracle base, Overlay overlay not None, int64_t version):
        super().__init__(base)
        self.overlay, self.version = overlay, version
        self.has_text |= overlay.first_text <= version
        self.has_marks |= overlay.first_mark <= version
        self.has_capacities |= overlay.first_capacity <= version
        self.has_arrivals |= overlay.first_arrival <= version
        self.has_holds |= overlay.first_hold <= version
        if base.ranked_by_degree and version > overlay.version:
            self.ignores_index, self.ranked_by_degree = True, False
        elif base.ranked_by_degree and version:
            self.moves = shared(overlay, ClassMoves)
            self.moves.track(overlay, base, version)

    cdef Status find(self, uint64_t key, bint is_text, vertex_t* vertex) noexcept nogil:
        cdef Birth* birth = <Birth*>lookup(&self.overlay.births, key, 0)
        cdef Status status
        if birth == NULL:
            status = self.base.find(key, is_text, vertex)
        else:
            vertex[0], status = birth.vertex, OK if (birth.spelling.text != NULL) == is_text else ABSENT
        if status != OK or (birth == NULL and not self.overlay.has_lost_vertices):
            return status
        cdef VertexState* state = self.overlay.vertex_at(vertex[0], self.version)
        return OK if state == NULL or state.exists else ABSENT

    cdef Move* moves_in(self, vertex_t v, VertexState* state) noexcept nogil:
        if self.moves is None or (state != NULL and not state.in_base):
            return NULL
        return self.moves.in_row(v, self.version)

    cdef Status row(self, vertex_t v, Row* row) noexcept nogil:
        cdef VertexState* state = self.overlay.vertex_at(v, self.version)
        cdef Status status = OK
        if state == NULL or state.in_base:
            status = self.base.row(v, row)
        else:
            row[0] = Row(state.key, 0, 0, 0, state.exists, False)
        if status != OK:
            return status
        cdef Move* move = self.moves_in(v, state)
        cdef int64_t in_front = 0 if move == NULL else move.count
        if state != NULL:
            row.degree += state.degree_change
            in_front += state.additions
        row.slots += in_front
        row.unranked = row.slots if self.ignores_index else row.unranked + in_front
        return OK

    cdef Status read(self, vertex_t v, int64_t start, int64_t* count, Entry* entries) noexcept nogil:
        return self.read_part(v, start, count, entries, False)

    cdef Status read_weighted(self, vertex_t v, int64_t start, int64_t* count, Entry* entries) noexcept nogil:
        return self.read_part(v, start, count, entries, True)

    cdef bint still_joined(self, vertex_t v, vertex_t neighbor) noexcept nogil:
        """Whether an entry of the base's row of v is as no edit had touched it."""
        if self.overlay.edge_at(v, neighbor, self.version) != NULL:
            return False
        if not self.overlay.has_lost_vertices:
            return True
        cdef VertexState* state = self.overlay.vertex_at(neighbor, self.version)
        return state == NULL or state.in_base

    cdef Status read_part(
        self, vertex_t v, int64_t start, int64_t* count, Entry* entries, bint weighted
    ) noexcept nogil:
        cdef VertexState* state = self.overlay.vertex_at(v, self.version)
        cdef Move* move = self.moves_in(v, state)
        if state == NULL and move == NULL:
            return read_base(self.base, v, start, count, entries, weighted)
        cdef int64_t additions = 0 if state == NULL else state.additions, moves = 0 if move == NULL else move.count
        cdef int64_t at, found = 0, end = start + count[0]
        cdef bint has_removals = state != NULL and state.has_removals
        cdef Addition* addition
        if start < additions:
            addition = state.last_addition
            for at in range(min(end, additions)):
                if at >= start and addition.edge.until > self.version:
                    entries[found] = Entry(addition.vertex, addition.key, 0, addition.edge.weight)
                    found += 1
                addition = addition.earlier
        if start < additions + moves:
            for at in range(additions, min(end, additions + moves)):
                if at >= start and (not has_removals or self.still_joined(v, move.vertex)):
                    entries[found].vertex, entries[found].key = move.vertex, move.key
                    if weighted and self.base.edge(v, move.vertex, &entries[found].score) != OK:
                        return FAILED
                    found += 1
                move = move.earlier
            start = additions + moves
        cdef int64_t from_base = max(end - start, 0)
        cdef Entry* rest = entries + found
        cdef Status status = OK
        if from_base:
            status = read_base(self.base, v, start - additions - moves, &from_base, rest, weighted)
        if status != OK or not (has_removals or moves):
            count[0] = found + from_base
            return status
        for at in range(from_base):
            if moves and self.moves.has_moved(rest[at].vertex, self.version):
                continue
            if not has_removals or self.still_joined(v, rest[at].vertex):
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

    cdef Status attributes(self, vertex_t v, Attributes* attributes) noexcept nogil:
        cdef VertexState* state = self.overlay.vertex_at(v, self.version)
        if state == NULL or (state.attributes == NULL and state.in_base):
            return self.base.attributes(v, attributes)
        attributes[0] = Attributes(NO_CAPACITY, 0, 0, 0) if state.attributes == NULL else state.attributes.values
        return OK

    cdef Status read_marks(self, vertex_t v, int64_t* count, MarkEntry* marks) noexcept nogil:
        cdef VertexState* state = self.overlay.vertex_at(v, self.version)
        cdef int64_t at, found = 0, room = count[0]
        cdef Status status = OK
        if state == NULL or state.in_base:
            status = self.base.read_marks(v, count, marks)
        else:
            count[0] = 0
        if status != OK or state == NULL or state.attributes == NULL:
            return status
        for at in range(count[0]):
            if self.overlay.mark_at(v, marks[at].vertex, self.version) == NULL:
                marks[found] = marks[at]
                found += 1
        cdef AddedMark* added = state.attributes.last_mark
        while added != NULL:
            if added.state.until > self.version:
                if found == room:
                    return FAILED
                marks[found] = MarkEntry(added.vertex, added.key, added.state.mark)
                found += 1
            added = added.earlier
        count[0] = found
        return OK

    cdef Status mark(self, vertex_t u, vertex_t v, Mark* mark) noexcept nogil:
        cdef MarkState* edited = self.overlay.mark_at(u, v, self.version)
        cdef VertexState* at_u = self.overlay.vertex_at(u, self.version)
        cdef VertexState* at_v = self.overlay.vertex_at(v, self.version)
        mark[0] = UNMARKED if edited == NULL else edited.mark
        if edited != NULL or (at_u != NULL and not at_u.in_base) or (at_v != NULL and not at_v.in_base):
            return OK
        return self.base.mark(u, v, mark)

    cdef Status held_slots(self, vertex_t v, int64_t* slots) noexcept nogil:
        cdef VertexState* state = self.overlay.vertex_at(v, self.version)
        cdef AddedHold* added = self.overlay.last_hold_at(v, self.version)
        slots[0] = 0
        cdef Status status = self.base.held_slots(v, slots) if state == NULL or state.in_base else OK
        slots[0] += 0 if added == NULL else added.count
        return status

    cdef Status read_held(self, vertex_t v, int64_t* count, Entry* entries) noexcept nogil:
        """A report removes edges without releasing them, so each is looked for."""
        cdef VertexState* state = self.overlay.vertex_at(v, self.version)
        cdef AddedHold* added = self.overlay.last_hold_at(v, self.version)
        cdef int64_t at, found = 0, from_base = 0
        cdef Status status = OK
        cdef EdgeState* edge
        if state == NULL or state.in_base:
            from_base = count[0] - (0 if added == NULL else added.count)
            if (status := self.base.read_held(v, &from_base, entries)) != OK:
                return status
        for at in range(from_base):
            edge = NULL if state == NULL else self.overlay.edge_at(v, entries[at].vertex, self.version)
            if edge != NULL:
                entries[at].score = edge.weight
            if (edge == NULL or edge.present) and self.overlay.hold_at(v, entries[at].vertex, self.version) == NULL:
                entries[found] = entries[at]
                found += 1
        while added != NULL:
            if added.state.until > self.version:
                entries[found].vertex, entries[found].key = added.vertex, added.key
                if (status := self.edge(v, added.vertex, &entries[found].score)) not in (OK, ABSENT):
                    return status
                found += status == OK
            added = added.earlier
        count[0] = found
        return OK

    cdef Status held(self, vertex_t u, vertex_t v, bint* held) noexcept nogil:
        cdef HoldState* edited = self.overlay.hold_at(u, v, self.version)
        cdef VertexState* at_u = self.overlay.vertex_at(u, self.version)
        cdef VertexState* at_v = self.overlay.vertex_at(v, self.version)
        held[0] = edited != NULL and edited.held
        if edited != NULL or (at_u != NULL and not at_u.in_base) or (at_v != NULL and not at_v.in_base):
            return OK
        return self.base.held(u, v, held)

    cdef Status spelling(self, vertex_t v, Spelling* spelling) noexcept nogil:
        cdef VertexState* state = self.overlay.vertex_at(v, self.version)
        cdef Birth* birth = NULL if state == NULL else <Birth*>lookup(&self.overlay.births, state.key, 0)
        if birth == NULL:
            return self.base.spelling(v, spelling)
        spelling[0] = birth.spelling
        return OK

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

    def neighbors_in_order(self, vertex_t vertex, int64_t start, int64_t stop):
        cdef VertexState* state = self.overlay.vertex_at(vertex, self.version)
        if state == NULL:
            return self.base.neighbors_in_order(vertex, start, stop)
        neighbors, weights = shared(self.overlay, SortedRows).row(self, vertex, state.version)
        return neighbors[start:stop].copy(), weights[start:stop].copy()

    def neighbor(self, vertex_t vertex, int64_t i):
        if self.overlay.vertex_at(vertex, self.version) == NULL:
            return self.base.neighbor(vertex, i)
        return self.label(self.neighbors_in_order(vertex, i, i + 1)[0][0])
