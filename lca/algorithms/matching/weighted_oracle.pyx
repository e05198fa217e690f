"""The weighted matching: the pins, and then each edge, from the best merit on, whose ends both have room.

It is the greedy oracle under a ranking by weight, with a count of free places in place of one partner. A vertex never
offers an edge that is marked, or whose weight is outside the limits.

An edge's merit is its score in that ranking, plus the switching cost if it is held. Rows and indexes know nothing of
that. A vertex puts a second entry for each of its held edges into its pool, with the merit as its score. That entry
comes up first and decides the edge, and the row's own entry is skipped when it follows.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint8_t
from libc.stdlib cimport qsort
from libc.string cimport memcmp, memcpy

from lca.algorithms.local.oracle cimport Answer, naming
from lca.algorithms.local.visits cimport SETTLED, UNREAD, Visit, bring_lowest, pass_lowest
from lca.algorithms.matching.greedy_oracle cimport GreedyOracle
from lca.graphs.oracle cimport (
    NO_CAPACITY,
    NO_MEMORY,
    PINNED,
    UNMARKED,
    Attributes,
    Mark,
    MarkEntry,
    Spelling,
    label_before,
)
from lca.kernel.entries cimport Entry, vertex_t
from lca.kernel.memory cimport Table, Words, append, lookup, store


cdef struct Places:
    # Follows each visit in memory.
    int64_t free    # Its capacity, less its partners so far. Pins can make it negative.
    int64_t pins    # How many of `partners` are pins. They come first.
    Words partners  # Empty while `Visit.choice` is its only partner, as it is for most vertices.
    Table skipped   # The other ends of its marked pairs, and of its held edges that have been decided.
    Table held      # The other ends of its held edges within the limits, if there is a switching cost.


cdef struct Labelled:
    vertex_t vertex
    Spelling label


cdef inline Places* places_of(Visit* v) noexcept nogil:
    return <Places*>(v + 1)


cdef inline bint first_is_held(Visit* v) noexcept nogil:
    return lookup(&places_of(v).held, v.pool.vertex, 0) != NULL


cdef inline bint first_is_skipped(Visit* v) noexcept nogil:
    return lookup(&places_of(v).skipped, v.pool.vertex, 0) != NULL


cdef int compare_labels(const void* a, const void* b) noexcept nogil:
    return -1 if label_before(&(<const Labelled*>a).label, &(<const Labelled*>b).label) else 1


@cython.final
cdef class WeightedOracle(GreedyOracle):
    cdef double least_weight, most_weight
    cdef double worst_score, best_score  # The same limits, as the ranking scores them.
    cdef double switching_cost
    cdef int64_t capacity                # Of a vertex that is on none of the sides, and has none of its own.
    cdef int64_t sides
    cdef const uint8_t[::1] prefixes     # Each side's name and a colon, one after another.
    cdef const int64_t[::1] prefix_starts
    cdef const int64_t[::1] side_capacities

    cdef int configure(self, object spec) except -1:
        given = spec.parameters
        self.visit_size = sizeof(Visit) + sizeof(Places)
        self.least_weight, self.most_weight = given.limits()
        self.worst_score, self.best_score = sorted([limit * spec.ranking.sign for limit in given.limits()])
        self.switching_cost = given.switching_cost
        self.capacity, self.sides = given.capacity_of(0), len(given.sides())
        prefixes = [f"{side}:".encode() for side in given.sides()]
        self.prefixes, self.prefix_starts = b"".join(prefixes), np.cumsum([0, *map(len, prefixes)])
        self.side_capacities = np.array([given.capacity[side] for side in given.sides()], np.int64)
        return 0

    cdef Visit* ready(self, Visit* v) noexcept nogil:
        """The row of a vertex that has no room is not read."""
        if self.seen(v) == NULL:
            return NULL
        if v.progress != UNREAD:
            return v
        if not self.count_places(v):
            return NULL
        if places_of(v).free <= 0:
            v.progress = SETTLED
            return v
        if not self.open_row(v):
            return NULL
        if self.switching_cost and self.reader.graph.has_holds and not self.pool_held_edges(v):
            return NULL
        return v if self.pass_unfit_edges(v) else NULL

    cdef bint pool_held_edges(self, Visit* v) noexcept nogil:
        """For a row that has just been read."""
        cdef int64_t i, count = 0
        if not self.reader.held_slots(v.vertex, &count):
            return False
        if count == 0:
            return True
        # An index spares the query the length of the row, so nothing has bounded this read yet.
        if v.next_ranked < v.slots and count > self.reader.budget - self.reader.probes:
            return self.reader.pay(count)
        cdef Entry* pool = <Entry*>self.scratch((v.pooled + count) * sizeof(Entry))
        if pool == NULL or not self.reader.read_held(v.vertex, &count, pool + v.pooled):
            return False
        memcpy(pool, v.pool, v.pooled * sizeof(Entry))
        cdef Entry* held = pool + v.pooled
        self.ranking.rank(v.key, held, count)
        for i in range(count):
            if self.worst_score <= held[i].score <= self.best_score:
                if not store(&places_of(v).held, &self.arena, held[i].vertex, 0, v):
                    return self.reader.stop(NO_MEMORY)
                held[i].score += self.switching_cost
                pool[v.pooled] = held[i]
                v.pooled += 1
        v.pool = pool
        bring_lowest(v)
        return True

    cdef bint take_first_edge(self, Visit* v, Visit* partner) noexcept nogil:
        cdef Places* places = places_of(v)
        v.choice = partner
        places.free -= 1
        if (places.free or places.partners.count) and not append(&places.partners, &self.arena, partner.vertex):
            return self.reader.stop(NO_MEMORY)
        if places.free:
            return self.pass_first_edge(v)
        v.progress = SETTLED
        return True

    cdef bint pass_first_edge(self, Visit* v) noexcept nogil:
        if first_is_held(v) and not store(&places_of(v).skipped, &self.arena, v.pool.vertex, 0, v):
            return self.reader.stop(NO_MEMORY)
        return pass_lowest(v, self.reader, self.ranking) and self.pass_unfit_edges(v)

    cdef inline bint pass_unfit_edges(self, Visit* v) noexcept nogil:
        while v.pooled:
            if v.pool.score < self.worst_score:
                v.pooled = 0  # All the rest are worse still.
            elif (v.pool.score <= self.best_score or first_is_held(v)) and not first_is_skipped(v):
                return True
            elif not pass_lowest(v, self.reader, self.ranking):
                return False
        return True

    cdef inline bint count_places(self, Visit* v) noexcept nogil:
        cdef Attributes own = Attributes(NO_CAPACITY, 0, 0, 0)
        if self.reader.graph.has_marks or self.reader.graph.has_capacities:
            if not self.reader.attributes(v.vertex, &own):
                return False
        places_of(v).free = self.capacity if own.capacity == NO_CAPACITY else own.capacity
        if self.sides and own.capacity == NO_CAPACITY and not self.take_capacity_of_side(v):
            return False
        return own.marks == 0 or self.read_marks(v, &own)

    cdef bint take_capacity_of_side(self, Visit* v) noexcept nogil:
        cdef int64_t side, start, length
        cdef Spelling label
        if not self.reader.spelling(v.vertex, &label):
            return False
        for side in range(self.sides):
            start, length = self.prefix_starts[side], self.prefix_starts[side + 1] - self.prefix_starts[side]
            if label.text != NULL and label.length >= length and memcmp(label.text, &self.prefixes[start], length) == 0:
                places_of(v).free = self.side_capacities[side]
        return True

    cdef bint read_marks(self, Visit* v, Attributes* own) noexcept nogil:
        cdef Places* places = places_of(v)
        cdef int64_t i, count = own.mark_slots
        if own.marks > self.reader.budget - self.reader.probes:
            return self.reader.pay(own.marks)
        cdef MarkEntry* marks = <MarkEntry*>self.scratch(count * sizeof(MarkEntry))
        if marks == NULL or not self.reader.read_marks(v.vertex, &count, marks):
            return False
        for i in range(count):
            if not store(&places.skipped, &self.arena, marks[i].vertex, 0, v):
                return self.reader.stop(NO_MEMORY)
            if marks[i].mark == PINNED and not append(&places.partners, &self.arena, marks[i].vertex):
                return self.reader.stop(NO_MEMORY)
        places.pins = places.partners.count
        places.free -= places.pins
        return True

    cdef bint record(
        self, Visit** path, int length, int phase, Entry* entry, bint taken, Visit* blocker
    ) noexcept nogil:
        """A step has the true weight, and not the merit."""
        cdef Entry unheld = entry[0]
        if first_is_held(path[0]):
            if not self.reader.weight(path[0].vertex, entry.vertex, &unheld.score):
                return False
            self.ranking.rank(path[0].key, &unheld, 1)
        return GreedyOracle.record(self, path, length, phase, &unheld, taken, blocker)

    cdef bint has_pair(self, vertex_t u, vertex_t v) noexcept nogil:
        """A marked pair need not be an edge."""
        cdef Mark mark = UNMARKED
        if self.reader.graph.has_marks and not self.reader.mark(u, v, &mark):
            return False
        return mark != UNMARKED or self.reader.edge(u, v)

    cdef bint edge(self, vertex_t u, vertex_t v, Answer* answer) noexcept nogil:
        """The pair's own mark, or a weight outside the limits, settles it for one probe."""
        cdef Mark mark = UNMARKED
        cdef double weight = 0
        if self.reader.graph.has_marks and not self.reader.mark(u, v, &mark):
            return False
        answer[0] = naming(mark == PINNED, NULL)
        if mark != UNMARKED:
            return self.reader.pay(1)
        if self.least_weight > -INFINITY or self.most_weight < INFINITY:
            if not self.reader.weight(u, v, &weight):
                return False
            if not self.least_weight <= weight <= self.most_weight:
                return self.reader.pay(1)
        return GreedyOracle.edge(self, u, v, answer)

    cdef bint vertex(self, vertex_t v, Answer* answer) noexcept nogil:
        cdef Visit* visit = self.visit(v)
        if not (self.settle(visit) and self.sort_pins(places_of(visit))):
            return False
        cdef Words* partners = &places_of(visit).partners
        if partners.count:
            answer[0] = Answer(True, partners.count, partners.items)
        else:
            answer[0] = naming(visit.choice != NULL, visit.choice)
        return True

    cdef bint sort_pins(self, Places* places) noexcept nogil:
        """Into label order."""
        cdef int64_t i
        if places.pins < 2:
            return True
        cdef Labelled* pins = <Labelled*>self.scratch(places.pins * sizeof(Labelled))
        if pins == NULL:
            return False
        for i in range(places.pins):
            pins[i].vertex = places.partners.items[i]
            if not self.reader.spelling(pins[i].vertex, &pins[i].label):
                return False
        qsort(pins, places.pins, sizeof(Labelled), compare_labels)
        for i in range(places.pins):
            places.partners.items[i] = pins[i].vertex
        return True
