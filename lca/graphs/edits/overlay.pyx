"""Every edit since a base, at every version.

Records are only added, and each carries its version. So one thread can apply an edit while others, without the GIL
or a lock, read earlier versions. The size depends on the edits alone, not on the degrees that they touch. The base's
edges at a removed vertex get no record: the vertex's own says that they are gone.
"""

from array import array

import numpy as np

from lca import columns
from lca.graphs.edits.edge_arrays import EdgeArrays

cimport cython
from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdint cimport INT64_MAX, int64_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from lca.graphs.oracle cimport NO_CAPACITY, UNMARKED, Attributes, GraphOracle, Mark, Spelling
from lca.kernel.deadline cimport Deadline, DeadlineTimer
from lca.kernel.entries cimport Entry, vertex_t
from lca.kernel.memory cimport Table, allocate, empty_arena, lookup, publish, shrink_arena, store
from lca.kernel.ranks cimport label_key


@cython.final
@cython.no_gc
cdef class Touched:
    cdef readonly bytes removed, added, vertices, holds

    def with_holds_as_reweighed(self):
        return make_touched(self.removed + self.holds, self.added + self.holds, self.vertices, b"")


cdef Touched make_touched(bytes removed, bytes added, bytes vertices, bytes holds):
    cdef Touched touched = Touched.__new__(Touched)
    touched.removed, touched.added, touched.vertices, touched.holds = removed, added, vertices, holds
    return touched


cdef inline bytes room_for_edges(Py_ssize_t edges):
    """To be filled in before anyone else sees it."""
    return PyBytes_FromStringAndSize(NULL, 2 * sizeof(vertex_t) * edges)


cdef inline void* allocated(Overlay overlay, size_t size) except NULL:
    cdef void* memory = allocate(&overlay.arena, size)
    if memory == NULL:
        raise MemoryError
    return memory


cdef inline void start_state(VertexState* state, Entry* end, bint in_base) noexcept nogil:
    """The state at version 0: as in the base, or else absent."""
    memset(state, 0, sizeof(VertexState))
    state.vertex, state.key, state.exists, state.in_base = end.vertex, end.key, in_base, in_base


@cython.final
cdef class Overlay:
    def __cinit__(self):
        self.labels, self.derived = {}, {}
        self.first_text = self.first_mark = self.first_capacity = self.first_arrival = self.first_hold = INT64_MAX

    def __dealloc__(self):
        shrink_arena(&self.arena, 0)

    cdef void clear(self) noexcept nogil:
        """Starts version 1 again. For an overlay that only has edges, and that no other thread reads."""
        empty_arena(&self.arena)
        self.vertex_states = self.edge_states = Table(NULL, 0)
        self.first_made = self.last_made = NULL
        self.version = 1

    cdef VertexState* touch(self, Entry* end) noexcept nogil:
        """The vertex's state in the version that is being made. NULL when there is no memory."""
        cdef VertexState* last = <VertexState*>lookup(&self.vertex_states, end.vertex, 0)
        if last != NULL and last.version == self.version:
            return last
        cdef VertexState* state = <VertexState*>allocate(&self.arena, sizeof(VertexState))
        if state == NULL:
            return NULL
        if last == NULL:
            start_state(state, end, True)
        else:
            state[0] = last[0]
        state.version, state.earlier, state.next_made = self.version, last, NULL
        publish(<void**>(&self.first_made if self.last_made == NULL else &self.last_made.next_made), state)
        self.last_made = state
        return state if store(&self.vertex_states, &self.arena, end.vertex, 0, state) else NULL

    cdef bint set_edge(self, Entry* u, Entry* v, bint present, double weight) noexcept nogil:
        """Adds an edge that is absent, or removes one that is there. False when there is no memory."""
        cdef vertex_t low = min(u.vertex, v.vertex), high = max(u.vertex, v.vertex)
        cdef EdgeState* last = <EdgeState*>lookup(&self.edge_states, low, high)
        cdef VertexState* at_u = self.touch(u)
        cdef VertexState* at_v = self.touch(v)
        if at_u == NULL or at_v == NULL:
            return False
        count_change(at_u, present, last == NULL)
        count_change(at_v, present, last == NULL)
        if last == NULL and not (at_u.exists and at_v.exists):
            return True
        cdef EdgeState* edge = <EdgeState*>allocate(&self.arena, sizeof(EdgeState) + 2 * present * sizeof(Addition))
        if edge == NULL:
            return False
        edge[0] = EdgeState(self.version, INT64_MAX, last, weight, present)
        if last != NULL:
            last.until = self.version
        if present:
            add_entry(at_u, <Addition*>(edge + 1), v, edge)
            add_entry(at_v, <Addition*>(edge + 1) + 1, u, edge)
        return store(&self.edge_states, &self.arena, low, high, edge)

    cdef Entry identify(self, GraphOracle base, object label) except *:
        cdef uint64_t key = label_key(label)
        cdef Birth* birth = <Birth*>lookup(&self.births, key, 0)
        cdef Entry end
        end.vertex, end.key = base.identify(key, isinstance(label, str)) if birth == NULL else birth.vertex, key
        return end

    cdef vertex_t set_vertex(self, GraphOracle base, object label, bint exists) except? 0:
        """Adds a vertex, or removes one. It comes before the version's other changes to that vertex."""
        cdef Entry end = self.identify(base, label)
        cdef VertexState* state = self.touch(&end)
        cdef VertexState* unborn
        if state == NULL:
            raise MemoryError
        self.has_lost_vertices |= not exists
        if exists and state.earlier == NULL:
            # No earlier version names this vertex, but the walk asks the one before about it.
            unborn = <VertexState*>allocated(self, sizeof(VertexState))
            start_state(unborn, &end, False)
            publish(<void**>&state.earlier, unborn)
        state.degree_change = state.additions = 0
        state.last_addition, state.attributes = NULL, NULL
        state.exists, state.in_base, state.has_removals = exists, False, False
        if exists:
            self.record_birth(&end, label)
        return end.vertex

    cdef int record_birth(self, Entry* end, object label) except -1:
        cdef bytes text = label.encode() if isinstance(label, str) else b""
        cdef Birth* birth = <Birth*>allocated(self, sizeof(Birth) + len(text))
        if text:
            memcpy(birth + 1, <const char*>text, len(text))
            birth[0] = Birth(end.vertex, Spelling(<const char*>(birth + 1), len(text), 0))
            self.first_text = min(self.first_text, self.version)
        else:
            birth[0] = Birth(end.vertex, Spelling(NULL, 0, label))
        self.labels[end.vertex] = label
        if not store(&self.births, &self.arena, end.key, 0, birth):
            raise MemoryError
        return 0

    cdef AttributeState* touch_attributes(self, GraphOracle base, Entry* end) except NULL:
        """The vertex's attributes in the version that is being made. Those of a removed vertex are thrown away."""
        cdef VertexState* state = self.touch(end)
        if state == NULL:
            raise MemoryError
        if state.attributes != NULL and state.attributes.version == self.version:
            return state.attributes
        cdef AttributeState* attributes = <AttributeState*>allocated(self, sizeof(AttributeState))
        if state.attributes != NULL:
            attributes[0] = state.attributes[0]
        elif state.in_base:
            attributes[0] = AttributeState(0, base.fetched_attributes(end.vertex), NULL)
        else:
            attributes[0] = AttributeState(0, Attributes(NO_CAPACITY, 0, 0, 0), NULL)
        attributes.version = self.version
        if state.exists:
            state.attributes = attributes
        return attributes

    cdef int set_mark(self, GraphOracle base, Entry* u, Entry* v, Mark before, Mark after) except -1:
        cdef vertex_t low = min(u.vertex, v.vertex), high = max(u.vertex, v.vertex)
        cdef MarkState* last = <MarkState*>lookup(&self.mark_states, low, high)
        cdef MarkState* state = <MarkState*>allocated(self, sizeof(MarkState))
        cdef AttributeState* attributes
        cdef AddedMark* added
        cdef Entry* other
        cdef int end
        state[0] = MarkState(self.version, INT64_MAX, last, after)
        if last != NULL:
            last.until = self.version
        for end in range(2):
            attributes, other = self.touch_attributes(base, v if end else u), u if end else v
            attributes.values.marks += (after != UNMARKED) - (before != UNMARKED)
            if after != UNMARKED:
                added = <AddedMark*>allocated(self, sizeof(AddedMark))
                added[0] = AddedMark(other.vertex, other.key, state, attributes.last_mark)
                attributes.last_mark = added
                attributes.values.mark_slots += 1
        self.first_mark = min(self.first_mark, self.version)
        if not store(&self.mark_states, &self.arena, low, high, state):
            raise MemoryError
        return 0

    cdef int set_held(self, Entry* u, Entry* v, bint held) except -1:
        cdef vertex_t low = min(u.vertex, v.vertex), high = max(u.vertex, v.vertex)
        cdef HoldState* last = <HoldState*>lookup(&self.hold_states, low, high)
        cdef HoldState* state = <HoldState*>allocated(self, sizeof(HoldState))
        state[0] = HoldState(self.version, INT64_MAX, last, held)
        if last != NULL:
            last.until = self.version
        if held:
            add_hold(self, u, v, state)
            add_hold(self, v, u, state)
        self.first_hold = min(self.first_hold, self.version)
        if not store(&self.hold_states, &self.arena, low, high, state):
            raise MemoryError
        return 0

    def apply(self, GraphOracle base not None, delta, Deadline deadline=None):
        cdef Py_ssize_t removals = len(delta.remove), additions = len(delta.add), reweighings = len(delta.reweigh)
        # A re-weighed edge lies in the middle, and so is among both the removed and the added.
        cdef bytes all_ends = room_for_edges(removals + reweighings + additions)
        cdef vertex_t* ends = <vertex_t*><char*>all_ends
        cdef Py_ssize_t edge_bytes = 2 * sizeof(vertex_t)
        self.version += 1
        vertices = [self.set_vertex(base, label, True) for label in delta.add_vertices]
        vertices += [self.set_vertex(base, label, False) for label in delta.remove_vertices]
        if isinstance(delta.remove, EdgeArrays):
            remove_edge_arrays(self, base, delta.remove, ends, DeadlineTimer(deadline or Deadline()))
        else:
            set_edges(self, base, delta.remove, True, False, ends)
        set_edges(self, base, delta.reweigh, True, True, ends + 2 * removals)
        set_edges(self, base, delta.add, False, True, ends + 2 * (removals + reweighings))
        if delta.marks or delta.capacities or delta.arrivals:
            vertices = list(dict.fromkeys(vertices + set_attributes(self, base, delta)))
        return make_touched(
            all_ends[:edge_bytes * (removals + reweighings)],
            all_ends[edge_bytes * removals:],
            array("Q", vertices).tobytes() if vertices else b"",
            set_holds(self, base, delta) if delta.hold or delta.release else b"",
        )

    def holder(self, uint64_t key):
        cdef Birth* birth = <Birth*>lookup(&self.births, key, 0)
        return None if birth == NULL else self.labels[birth.vertex]


cdef inline void count_change(VertexState* state, bint present, bint first_edit) noexcept nogil:
    """Of an edge at this vertex. The first edit that removes an edge takes it from the base's row."""
    if state.exists:
        state.degree_change += 1 if present else -1
        state.has_removals |= first_edit and not present


cdef inline void add_entry(VertexState* state, Addition* addition, Entry* other, EdgeState* edge) noexcept nogil:
    addition[0] = Addition(other.vertex, other.key, edge, state.last_addition)
    state.last_addition, state.additions = addition, state.additions + 1


cdef int add_hold(Overlay overlay, Entry* owner, Entry* other, HoldState* state) except -1:
    cdef AddedHold* last = <AddedHold*>lookup(&overlay.added_holds, owner.vertex, 0)
    cdef AddedHold* added = <AddedHold*>allocated(overlay, sizeof(AddedHold))
    added[0] = AddedHold(other.vertex, other.key, state, last, 1 if last == NULL else last.count + 1)
    if not store(&overlay.added_holds, &overlay.arena, owner.vertex, 0, added):
        raise MemoryError
    return 0


cdef bytes set_holds(Overlay overlay, GraphOracle base, delta):
    """Applies `hold` and `release`, and gives the two ids of each edge."""
    cdef Py_ssize_t at, holds = len(delta.hold)
    cdef bytes all_ends = room_for_edges(holds + len(delta.release))
    cdef vertex_t* ends = <vertex_t*><char*>all_ends
    cdef Entry u, v
    for at, (first, second) in enumerate(delta.hold + delta.release):
        u, v = overlay.identify(base, first), overlay.identify(base, second)
        overlay.set_held(&u, &v, at < holds)
        ends[2 * at], ends[2 * at + 1] = u.vertex, v.vertex
    return all_ends


cdef int set_edges(Overlay overlay, GraphOracle base, edges, bint removes, bint adds, uint64_t* ends) except -1:
    """Removes each edge, adds it, or both, and writes its two ids to `ends`."""
    cdef Entry u, v
    for edge in edges:
        u, v = overlay.identify(base, edge[0]), overlay.identify(base, edge[1])
        ends[0], ends[1] = u.vertex, v.vertex
        ends += 2
        if removes and not overlay.set_edge(&u, &v, False, 0):
            raise MemoryError
        if adds and not overlay.set_edge(&u, &v, True, edge[2]):
            raise MemoryError
    return 0


cdef int remove_edge_arrays(
    Overlay overlay, GraphOracle base, edges, vertex_t* ends, DeadlineTimer timer
) except -1:
    cdef const uint32_t[:, ::1] places = edges.ends
    cdef const uint64_t[::1] keys
    cdef uint64_t[::1] ids = np.empty(len(edges.labels), np.uint64)
    cdef Birth* birth
    cdef Entry u, v
    cdef int64_t i
    keys, is_text = columns.keys(edges.labels)
    for i, text in enumerate(is_text.tolist()):
        timer.spend(1)
        birth = <Birth*>lookup(&overlay.births, keys[i], 0)
        ids[i] = base.identify(keys[i], text) if birth == NULL else birth.vertex
    with nogil:
        for i in range(places.shape[0]):
            timer.spend(1)
            u.vertex, u.key = ids[places[i, 0]], keys[places[i, 0]]
            v.vertex, v.key = ids[places[i, 1]], keys[places[i, 1]]
            ends[2 * i], ends[2 * i + 1] = u.vertex, v.vertex
            if not overlay.set_edge(&u, &v, False, 0):
                with gil:
                    raise MemoryError
    return 0


cdef list set_attributes(Overlay overlay, GraphOracle base, delta):
    """Applies the marks, capacities and arrivals, and gives the ids that they name."""
    cdef list named = []
    cdef Entry u, v
    for first, second, before, after in delta.marks:
        u, v = overlay.identify(base, first), overlay.identify(base, second)
        overlay.set_mark(base, &u, &v, <Mark><int>before, <Mark><int>after)
        named += [u.vertex, v.vertex]
    for label, _, after in delta.capacities:
        v = overlay.identify(base, label)
        overlay.touch_attributes(base, &v).values.capacity = NO_CAPACITY if after is None else <int64_t>after
        overlay.first_capacity = min(overlay.first_capacity, overlay.version)
        named.append(v.vertex)
    for label, _, after in delta.arrivals:
        v = overlay.identify(base, label)
        overlay.touch_attributes(base, &v).values.arrival = after
        overlay.first_arrival = min(overlay.first_arrival, overlay.version)
        named.append(v.vertex)
    return named
