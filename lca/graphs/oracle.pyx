"""The graph oracle: all that an algorithm can learn about a graph.

A kind of graph overrides the reads, which run without the GIL, and the methods that deal in labels. Any read about a
vertex may find its row MISSING, until `row` has succeeded for it.
"""

import itertools

import numpy as np

from lca import columns
from lca.errors import DamagedError

from libc.math cimport NAN
from libc.stdint cimport INT64_MAX, int64_t, uint8_t, uint64_t

from lca.kernel.entries cimport Entry, vertex_t
from lca.kernel.ranks cimport label_key

cdef enum:
    KEYS_AHEAD = 16  # The keys between one step of prefetching and the next.

# Ids for the vertices that edits add. No stored or computed graph numbers its own this high.
cdef object spare_ids = itertools.count(2**63)

cdef object ENTRY = np.dtype([("vertex", np.uint64), ("key", np.uint64), ("rank", np.uint64), ("score", np.float64)])


cdef class GraphOracle:
    cdef Status find(self, uint64_t key, bint is_text, vertex_t* vertex) noexcept nogil:
        """The vertex whose label has this key and kind. MISSING names the row by the key."""
        return FAILED

    cdef Status row(self, vertex_t v, Row* row) noexcept nogil:
        return FAILED

    cdef Status read(self, vertex_t v, int64_t start, int64_t* count, Entry* entries) noexcept nogil:
        """The neighbours in `count` positions from `start`. Sets `count` to how many there were."""
        return FAILED

    cdef Status edge(self, vertex_t u, vertex_t v, double* weight) noexcept nogil:
        """OK or ABSENT, for two vertices that were found. `weight` may be NULL."""
        return FAILED

    # A graph with no weights, marks, capacities, arrivals or held edges needs only the defaults of the next seven.

    cdef Status read_weighted(self, vertex_t v, int64_t start, int64_t* count, Entry* entries) noexcept nogil:
        """As `read`, and puts the weight of each edge in `score`."""
        cdef Status status = self.read(v, start, count, entries)
        cdef int64_t i
        if status == OK:
            for i in range(count[0]):
                entries[i].score = 1
        return status

    cdef Status attributes(self, vertex_t v, Attributes* attributes) noexcept nogil:
        attributes[0] = Attributes(NO_CAPACITY, 0, 0, 0)
        return OK

    cdef Status read_marks(self, vertex_t v, int64_t* count, MarkEntry* marks) noexcept nogil:
        """All the marks of v, in no particular order. `count` comes in as the room, and is set to how many.

        FAILED if they do not fit: a mapped file can change after the room was measured.
        """
        count[0] = 0
        return OK

    cdef Status mark(self, vertex_t u, vertex_t v, Mark* mark) noexcept nogil:
        """For two vertices that were found. MISSING names the row of u."""
        mark[0] = UNMARKED
        return OK

    cdef Status held_slots(self, vertex_t v, int64_t* slots) noexcept nogil:
        """The room that `read_held` needs. After some edits, it is more than the vertex has held edges."""
        slots[0] = 0
        return OK

    cdef Status read_held(self, vertex_t v, int64_t* count, Entry* entries) noexcept nogil:
        """As `read_weighted`, for all the held edges of v, in no particular order. `count` comes in as the room."""
        count[0] = 0
        return OK

    cdef Status held(self, vertex_t u, vertex_t v, bint* held) noexcept nogil:
        """For two vertices that were found. MISSING names the row of u."""
        held[0] = False
        return OK

    cdef Status spelling(self, vertex_t v, Spelling* spelling) noexcept nogil:
        return FAILED

    # The hints let a batch wait for memory once for many queries. They count no probes and change no answer.

    cdef void prefetch_key(self, uint64_t key, int step) noexcept nogil:
        """`find` will get this key. Step 0 comes first, and step 1 may use what that asked for."""

    cdef void prefetch_row(self, vertex_t v, int step) noexcept nogil:
        """The row will be read. The steps are as above, and v may be no vertex."""

    cdef int likely_neighbors(self, vertex_t v, int most, vertex_t* neighbors) noexcept nogil:
        """Guesses where a query will go from a row that was expected, and says how many guesses there are."""
        return 0

    cdef vertex_t identify(self, uint64_t key, bint is_text) except? 0:
        """The id that this label has, or else one that it can be given."""
        cdef vertex_t vertex = 0
        cdef Status status = self.find(key, is_text, &vertex)
        if status == ABSENT:
            return next(spare_ids)
        self.require(status)
        return vertex

    cdef Row fetched_row(self, vertex_t v) except *:
        cdef Row row
        cdef Status status = self.row(v, &row)
        if status == MISSING:
            self.fetch(np.array([v], np.uint64))
            status = self.row(v, &row)
        self.require(status)
        return row

    cdef Attributes fetched_attributes(self, vertex_t v) except *:
        cdef Attributes attributes
        self.fetched_row(v)
        self.require(self.attributes(v, &attributes))
        return attributes

    cdef int require(self, Status status) except -1:
        if status != OK:
            raise self.failure()
        return 0

    cpdef object vertex(self, object label):
        cdef bint is_text = isinstance(label, str)
        cdef vertex_t vertex = 0
        cdef uint64_t key = label_key(label)
        cdef Status status = self.find(key, is_text, &vertex)
        if status == MISSING:
            self.fetch(np.array([key], np.uint64))
            status = self.find(key, is_text, &vertex)
        if status == ABSENT:
            return None
        self.require(status)
        return None if is_text and self.label(vertex) != label else vertex

    def vertices_of(self, labels):
        all_keys, all_is_text = columns.keys(labels)
        cdef const uint64_t[::1] keys = all_keys
        cdef const uint8_t[::1] is_text = all_is_text.view(np.uint8)
        cdef uint64_t[::1] ids = (all_ids := np.zeros(len(keys), np.uint64))
        cdef uint8_t[::1] statuses = (all_statuses := np.empty(len(keys), np.uint8))
        cdef Py_ssize_t i
        self.fetch(all_keys)
        with nogil:
            for i in range(keys.shape[0]):
                if i + 2 * KEYS_AHEAD < keys.shape[0]:
                    self.prefetch_key(keys[i + 2 * KEYS_AHEAD], 0)
                    self.prefetch_key(keys[i + KEYS_AHEAD], 1)
                statuses[i] = self.find(keys[i], is_text[i], &ids[i])
        self.require(OK if all_statuses.max(initial=0) <= <int>ABSENT else FAILED)
        found = all_statuses == <int>OK
        found[self.key_collisions(labels, all_ids, found & all_is_text)] = False
        return all_ids, found

    def key_collisions(self, labels, vertices, found):
        at = np.flatnonzero(found)
        if not len(at):
            return at
        asked, stored = labels if len(at) == len(labels) else labels.take(at), self.labels(vertices[at])
        return at[:0] if asked.equals(stored) else at[asked.to_numpy(False) != stored.to_numpy(False)]

    def are_edges(self, const uint64_t[:] us, const uint64_t[:] vs):
        cdef uint8_t[::1] statuses = (all_statuses := np.empty(len(us), np.uint8))
        cdef Py_ssize_t i
        with nogil:
            for i in range(us.shape[0]):
                statuses[i] = self.edge(us[i], vs[i], NULL)
        self.require(OK if all_statuses.max(initial=0) <= <int>ABSENT else FAILED)
        return all_statuses == <int>OK

    def holder(self, uint64_t key):
        cdef vertex_t vertex = 0
        cdef Status status
        for is_text in (False, True):
            status = self.find(key, is_text, &vertex)
            if status == MISSING:
                self.fetch(np.array([key], np.uint64))
                status = self.find(key, is_text, &vertex)
            if status != ABSENT:
                self.require(status)
                return self.label(vertex)
        return None

    cpdef object label(self, vertex_t vertex):
        raise NotImplementedError

    def labels(self, vertices):
        raise NotImplementedError

    def degree(self, vertex_t vertex):
        return self.fetched_row(vertex).degree

    def neighbors(self, vertex_t vertex):
        return read_entries(self, vertex, 0, INT64_MAX, False)["vertex"].copy()

    def weighted_neighbors(self, vertex_t vertex):
        entries = read_entries(self, vertex, 0, INT64_MAX, True)
        return entries["vertex"].copy(), entries["score"].copy()

    def neighbors_in_order(self, vertex_t vertex, int64_t start, int64_t stop):
        entries = read_entries(self, vertex, start, stop, True)
        return entries["vertex"].copy(), entries["score"].copy()

    def neighbor(self, vertex_t vertex, int64_t i):
        cdef int64_t count = 1
        cdef Entry entry
        if not 0 <= i < self.fetched_row(vertex).slots:
            raise IndexError(i)
        self.require(self.read(vertex, i, &count, &entry))
        return self.label(entry.vertex)

    def weight(self, vertex_t u, vertex_t v):
        cdef double weight = 1
        cdef Status status = self.edge(u, v, &weight)
        if status == MISSING:
            self.fetch(np.array([u, v], np.uint64))
            status = self.edge(u, v, &weight)
        if status == ABSENT:
            return None
        self.require(status)
        return weight

    def weights(self, const uint64_t[:] us, const uint64_t[:] vs):
        cdef double[::1] weights = (all_weights := np.empty(len(us)))
        cdef Status status = OK
        cdef Py_ssize_t i
        self.fetch(np.asarray(us))
        with nogil:
            for i in range(us.shape[0]):
                status = self.edge(us[i], vs[i], &weights[i])
                if status == ABSENT:
                    weights[i], status = NAN, OK
                if status != OK:
                    break
        self.require(status)
        return all_weights

    def capacity(self, vertex_t vertex):
        cdef int64_t capacity = self.fetched_attributes(vertex).capacity
        return None if capacity == NO_CAPACITY else capacity

    def arrival(self, vertex_t vertex):
        return self.fetched_attributes(vertex).arrival

    def marks(self, vertex_t vertex):
        cdef int64_t i, count = self.fetched_attributes(vertex).mark_slots
        if count == 0:
            return {}
        cdef uint8_t[::1] room = np.empty(count * sizeof(MarkEntry), np.uint8)
        cdef MarkEntry* marks = <MarkEntry*>&room[0]
        self.require(self.read_marks(vertex, &count, marks))
        return {marks[i].vertex: marks[i].mark for i in range(count)}

    def mark_of(self, vertex_t u, vertex_t v):
        cdef Mark mark = UNMARKED
        self.fetched_row(u)
        self.require(self.mark(u, v, &mark))
        return mark

    def held_neighbors(self, vertex_t vertex):
        cdef int64_t count = 0
        self.fetched_row(vertex)
        self.require(self.held_slots(vertex, &count))
        cdef uint8_t[::1] room = (all_room := np.empty((count + 1) * sizeof(Entry), np.uint8))
        self.require(self.read_held(vertex, &count, <Entry*>&room[0]))
        return all_room.view(ENTRY)["vertex"][:count].copy()

    def is_held(self, vertex_t u, vertex_t v):
        cdef bint held = False
        self.fetched_row(u)
        self.require(self.held(u, v, &held))
        return held

    def are_held(self, const uint64_t[:] us, const uint64_t[:] vs):
        cdef uint8_t[::1] flags = (all_flags := np.zeros(len(us), np.uint8))
        cdef Status status = OK
        cdef bint held = False
        cdef Py_ssize_t i
        self.fetch(np.asarray(us))
        with nogil:
            for i in range(us.shape[0]):
                if (status := self.held(us[i], vs[i], &held)) != OK:
                    break
                flags[i] = held
        self.require(status)
        return all_flags.view(bool)

    def some_vertex(self, random):
        return None

    def introduce(self, labels):
        pass

    def fetch(self, vertices):
        pass

    cpdef check(self):
        pass

    def __enter__(self):
        return self

    def __exit__(self, kind, error, traceback):
        self.check()

    def failure(self):
        return DamagedError("the stored rows of the graph contradict each other. Load it again with replace.")


cdef object read_entries(GraphOracle graph, vertex_t v, int64_t start, int64_t stop, bint weighted):
    """Those of the row's positions from `start` to `stop` that it has."""
    stop = min(max(stop, 0), graph.fetched_row(v).slots)
    start = min(max(start, 0), stop)
    cdef int64_t count = stop - start
    cdef uint8_t[::1] room = (all_room := np.empty((count + 1) * sizeof(Entry), np.uint8))
    cdef Entry* entries = <Entry*>&room[0]
    graph.require(graph.read_weighted(v, start, &count, entries) if weighted else graph.read(v, start, &count, entries))
    return all_room.view(ENTRY)[:count]


cdef class Wrapper(GraphOracle):
    """Passes everything on to `base`. A subclass overrides what it changes: `read_weighted` too, if `read`."""

    def __init__(self, GraphOracle base not None):
        self.base, self.has_text, self.ranked_by_degree = base, base.has_text, base.ranked_by_degree
        self.has_marks, self.has_capacities, self.has_arrivals = base.has_marks, base.has_capacities, base.has_arrivals
        self.has_holds = base.has_holds

    cdef Status find(self, uint64_t key, bint is_text, vertex_t* vertex) noexcept nogil:
        return self.base.find(key, is_text, vertex)

    cdef Status row(self, vertex_t v, Row* row) noexcept nogil:
        return self.base.row(v, row)

    cdef Status read(self, vertex_t v, int64_t start, int64_t* count, Entry* entries) noexcept nogil:
        return self.base.read(v, start, count, entries)

    cdef Status edge(self, vertex_t u, vertex_t v, double* weight) noexcept nogil:
        return self.base.edge(u, v, weight)

    cdef Status read_weighted(self, vertex_t v, int64_t start, int64_t* count, Entry* entries) noexcept nogil:
        return self.base.read_weighted(v, start, count, entries)

    cdef Status attributes(self, vertex_t v, Attributes* attributes) noexcept nogil:
        return self.base.attributes(v, attributes)

    cdef Status read_marks(self, vertex_t v, int64_t* count, MarkEntry* marks) noexcept nogil:
        return self.base.read_marks(v, count, marks)

    cdef Status mark(self, vertex_t u, vertex_t v, Mark* mark) noexcept nogil:
        return self.base.mark(u, v, mark)

    cdef Status held_slots(self, vertex_t v, int64_t* slots) noexcept nogil:
        return self.base.held_slots(v, slots)

    cdef Status read_held(self, vertex_t v, int64_t* count, Entry* entries) noexcept nogil:
        return self.base.read_held(v, count, entries)

    cdef Status held(self, vertex_t u, vertex_t v, bint* held) noexcept nogil:
        return self.base.held(u, v, held)

    cdef Status spelling(self, vertex_t v, Spelling* spelling) noexcept nogil:
        return self.base.spelling(v, spelling)

    cdef void prefetch_key(self, uint64_t key, int step) noexcept nogil:
        self.base.prefetch_key(key, step)

    cdef void prefetch_row(self, vertex_t v, int step) noexcept nogil:
        self.base.prefetch_row(v, step)

    cdef int likely_neighbors(self, vertex_t v, int most, vertex_t* neighbors) noexcept nogil:
        return self.base.likely_neighbors(v, most, neighbors)

    cdef vertex_t identify(self, uint64_t key, bint is_text) except? 0:
        return self.base.identify(key, is_text)

    cpdef object label(self, vertex_t vertex):
        return self.base.label(vertex)

    def labels(self, vertices):
        return self.base.labels(vertices)

    def some_vertex(self, random):
        return self.base.some_vertex(random)

    def introduce(self, labels):
        self.base.introduce(labels)

    def fetch(self, vertices):
        self.base.fetch(vertices)

    cpdef check(self):
        self.base.check()

    def failure(self):
        return self.base.failure()
