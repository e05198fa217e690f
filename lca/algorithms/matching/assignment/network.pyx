"""A graph that can be edited, with an assignment on it and the prices that prove it the best.

Each vertex has a price, which is its dual variable. An edge gains what costs.pxd says, and so does a place that meets
a need. The assignment is the best one when these hold (Ahuja, Magnanti and Orlin, "Network Flows", section 9.3):

1. A chosen edge gains at least its ends' prices together, and any other candidate at most that.
2. No vertex is *wanting*: it has an empty place, and a price above minus that place's gain.
3. No vertex is *overfull*: it has more edges than places, or a price below minus its last filled place's gain.

Without minimums, 2 and 3 say that a vertex with room has a price of 0 at most, and one with an edge of 0 at least.
All who change a network keep to rule 1, and shortest_paths.pyx then restores the other two. No rule names the sides,
so those of a component can change places at any time.

While a journal is open, each vertex and pair is saved before its first change. `swap` exchanges what a journal holds
with what the network holds, so one call undoes the changes and the next makes them again.
"""

from collections import namedtuple

import numpy as np

cimport cython
from libc.math cimport NAN, isnan, llrint
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memmove

from lca.algorithms.matching.assignment.costs cimport Cost, unbounded, zero
from lca.algorithms.matching.assignment.growing cimport prefer_huge_pages, reserve
from lca.graphs.oracle cimport PINNED, UNMARKED
from lca.graphs.rows cimport Rows, degree, rows_of
from lca.kernel.deadline cimport DeadlineTimer
from lca.kernel.memory cimport allocate, shrink_arena
from lca.kernel.pairs cimport first_of, pair, second_of
from lca.kernel.ranks cimport EDGE_TAG, edge_rank, stream

cdef enum:
    SPARE_ROOM = 4  # The fewest free entries in a row that is new, or has just moved.

# Larger numbers count as these. No row in memory is longer than the first, and costs.pxd has room for the second.
MOST_PLACES, MOST_NEED = 2**30, 2**26

PRICE = np.dtype([("bytes", np.void, sizeof(Cost))])

Journal = namedtuple("Journal", ["vertices", "pairs"])
Pair = namedtuple("Pair", ["other", "weight", "mark", "held", "member"])


cdef inline int64_t position(const HalfEdges* row, uint32_t head) noexcept nogil:
    """Of the first entry whose head is not below this one."""
    cdef int64_t at = 0, count = row.count, step
    while count > 1:
        step = count >> 1
        at += step if row.first[at + step - 1].head < head else 0
        count -= step
    return at + <int>(count == 1 and row.first[at].head < head)


cdef object as_pair(const HalfEdge* edge):
    return Pair(edge.head, None if isnan(edge.weight) else edge.weight, edge.mark, edge.held != 0, is_member(edge))


cdef object weight_in_solution(const HalfEdge* edge):
    if not is_member(edge):
        return None
    return 0.0 if isnan(edge.weight) else edge.weight


@cython.final
cdef class Network:
    def __init__(self, adjacency, given, const int64_t[::1] places, const int64_t[::1] needs, sides, deadline):
        self.least_weight, self.most_weight = given.limits()
        self.units_per_weight = 1e9 if given.prefer == "high" else -1e9
        self.held_units, self.most_pairs = llrint(1e9 * given.switching_cost), given.wants_most_pairs()
        self.switching_cost, self.ranks = given.switching_cost, stream(given.seed, EDGE_TAG)
        cdef Rows rows = rows_of(adjacency)
        cdef const uint8_t[::1] side = sides.view(np.uint8)
        cdef int64_t v
        reserve(&self.vertices, &self.vertex_room, rows.vertices, sizeof(Vertex))
        reserve(&self.rows, &self.row_room, rows.vertices, sizeof(HalfEdges))
        self.size = rows.vertices
        for v in range(rows.vertices):
            self.vertices[v] = Vertex(zero(), rows.keys[v], NULL, 0, 0, places[v], needs[v], side[v], True, 0, 0)
        self.copy_rows(adjacency, DeadlineTimer(deadline))

    def __dealloc__(self):
        free(self.vertices)
        free(self.rows)
        free(self.saved_vertices)
        free(self.saved_pairs)
        shrink_arena(&self.arena, 0)

    cdef int copy_rows(self, adjacency, DeadlineTimer timer) except -1:
        cdef Rows rows = rows_of(adjacency)
        cdef const double[::1] weights = adjacency.entry_weights()
        cdef const uint32_t[::1] owners = adjacency.mark_owners, others = adjacency.mark_others
        cdef const uint8_t[::1] marks = adjacency.mark_kinds
        cdef const uint32_t[:] held_us, held_vs
        held_us, held_vs = adjacency.held()
        cdef HalfEdge* entries = self.new_entries(2 * rows.edges)
        cdef int64_t v, i
        with nogil:
            for i in range(2 * rows.edges):
                entries[i] = HalfEdge(weights[i], rows.neighbors[i], UNMARKED, False, False, False)
            for v in range(rows.vertices):
                self.rows[v] = HalfEdges(entries + rows.offsets[v], degree(&rows, v), degree(&rows, v))
            for i in range(marks.shape[0]):
                timer.spend(self.steps_to_add(owners[i]))
                self.find_or_add(owners[i], others[i]).mark = marks[i]
            for i in range(held_us.shape[0]):
                # A graph that lacks some entries still lists their holds.
                if self.find(held_us[i], held_vs[i]) != NULL:
                    self.find(held_us[i], held_vs[i]).held = True
                    self.find(held_vs[i], held_us[i]).held = True
        return 0

    cdef HalfEdge* new_entries(self, int64_t count) except NULL nogil:
        cdef void* entries = allocate(&self.arena, count * sizeof(HalfEdge))
        if entries == NULL:
            with gil:
                raise MemoryError
        prefer_huge_pages(entries, count * sizeof(HalfEdge))
        return <HalfEdge*>entries

    cdef HalfEdge* find(self, uint32_t tail, uint32_t head) noexcept nogil:
        """NULL if the row lacks it."""
        cdef HalfEdges* row = &self.rows[tail]
        cdef int64_t at = position(row, head)
        return &row.first[at] if at < row.count and row.first[at].head == head else NULL

    cdef HalfEdge* find_or_add(self, uint32_t tail, uint32_t head) except NULL nogil:
        cdef HalfEdge* edge = self.find(tail, head)
        if edge != NULL:
            return edge
        cdef HalfEdges* row = &self.rows[tail]
        if row.count == row.room:
            self.make_room(row)
        edge = row.first + position(row, head)
        memmove(edge + 1, edge, (row.first + row.count - edge) * sizeof(HalfEdge))
        row.count += 1
        edge[0] = HalfEdge(NAN, head, UNMARKED, False, False, False)
        return edge

    cdef int make_room(self, HalfEdges* row) except -1 nogil:
        """Drop the pairs that have gone, and move the row if that frees little."""
        cdef int64_t i, kept = 0
        for i in range(row.count):
            if not isnan(row.first[i].weight) or row.first[i].mark != UNMARKED or row.first[i].saved:
                row.first[kept] = row.first[i]
                kept += 1
        row.count = kept
        cdef int64_t room = kept + kept // 2 + SPARE_ROOM
        if 8 * kept >= 7 * <int64_t>row.room:
            row.first = <HalfEdge*>memmove(self.new_entries(room), row.first, kept * sizeof(HalfEdge))
            row.room = room
        return 0

    cdef HalfEdge read(self, uint32_t tail, uint32_t head) noexcept nogil:
        cdef HalfEdge* edge = self.find(tail, head)
        return HalfEdge(NAN, head, UNMARKED, False, False, False) if edge == NULL else edge[0]

    cdef int write(self, uint32_t tail, HalfEdge edge) except -1 nogil:
        """Into both rows. The ends are left as they are."""
        cdef HalfEdge* here = self.find_or_add(tail, edge.head)
        cdef HalfEdge* there = self.find_or_add(edge.head, tail)
        self.save_pair(here, there)
        edge.saved = self.journaling
        here[0] = there[0] = edge
        there.head = tail
        return 0

    cdef int flip(self, uint32_t u, uint32_t v) except -1 nogil:
        """Choose the edge if it is not chosen, and else give it up."""
        cdef HalfEdge* here = self.find(u, v)
        cdef HalfEdge* there = self.find(v, u)
        self.save_pair(here, there)
        here.chosen = there.chosen = not here.chosen
        self.changing(u).taken += 1 if here.chosen else -1
        self.changing(v).taken += 1 if here.chosen else -1
        return 0

    cdef int save_pair(self, HalfEdge* here, HalfEdge* there) except -1 nogil:
        if self.journaling and not here.saved:
            reserve(&self.saved_pairs, &self.saved_pair_room, self.pairs_saved + 1, sizeof(SavedPair))
            self.saved_pairs[self.pairs_saved] = SavedPair(here[0], there.head)
            self.pairs_saved += 1
            here.saved = there.saved = True
        return 0

    cdef Vertex* changing(self, uint32_t v) except NULL nogil:
        """The vertex, for one who is about to change it."""
        cdef Vertex* vertex = &self.vertices[v]
        if self.journaling and not vertex.saved:
            reserve(&self.saved_vertices, &self.saved_vertex_room, self.vertices_saved + 1, sizeof(SavedVertex))
            self.saved_vertices[self.vertices_saved] = SavedVertex(vertex[0], v)
            self.vertices_saved += 1
            vertex.saved = True
        return vertex

    def add_number(self, uint64_t key, int places, int need):
        reserve(&self.vertices, &self.vertex_room, self.size + 1, sizeof(Vertex))
        reserve(&self.rows, &self.row_room, self.size + 1, sizeof(HalfEdges))
        self.vertices[self.size] = Vertex(unbounded(), key, NULL, 0, 0, places, need, 0, False, False, False)
        self.rows[self.size] = HalfEdges(self.new_entries(SPARE_ROOM), 0, SPARE_ROOM)
        self.size += 1
        return self.size - 1

    def open_journal(self):
        self.journaling, self.vertices_saved, self.pairs_saved = True, 0, 0

    def close_journal(self):
        cdef SavedPair* saved
        cdef int64_t i
        self.journaling = False
        for i in range(self.vertices_saved):
            self.vertices[self.saved_vertices[i].number].saved = False
        for i in range(self.pairs_saved):
            saved = &self.saved_pairs[i]
            self.find(saved.tail, saved.edge.head).saved = self.find(saved.edge.head, saved.tail).saved = False
        return Journal(
            bytearray((<char*>self.saved_vertices)[:self.vertices_saved * sizeof(SavedVertex)]),
            bytearray((<char*>self.saved_pairs)[:self.pairs_saved * sizeof(SavedPair)]),
        )

    def swap(self, journal):
        cdef Py_ssize_t i
        cdef SavedVertex vertex
        cdef SavedPair saved
        cdef HalfEdge present
        cdef char* at = journal.vertices
        # A bytearray promises no alignment, so each item is copied out and back.
        for i in range(0, len(journal.vertices), sizeof(SavedVertex)):
            memmove(&vertex, at + i, sizeof(SavedVertex))
            vertex.vertex, self.vertices[vertex.number] = self.vertices[vertex.number], vertex.vertex
            memmove(at + i, &vertex, sizeof(SavedVertex))
        at = journal.pairs
        for i in range(0, len(journal.pairs), sizeof(SavedPair)):
            memmove(&saved, at + i, sizeof(SavedPair))
            present = self.read(saved.tail, saved.edge.head)
            self.write(saved.tail, saved.edge)
            saved.edge = present
            memmove(at + i, &saved, sizeof(SavedPair))

    def moves(self):
        cdef SavedPair* saved
        cdef int64_t i
        moves = []
        for i in range(self.pairs_saved):
            saved = &self.saved_pairs[i]
            before, after = weight_in_solution(&saved.edge), weight_in_solution(self.find(saved.tail, saved.edge.head))
            if before != after:
                moves.append((saved.tail, saved.edge.head, before, after))
        return moves

    @property
    def nbytes(self):
        return self.arena.used + self.size * (sizeof(Vertex) + sizeof(HalfEdges))

    def exists(self, uint32_t v):
        return self.vertices[v].exists != 0

    def places(self, uint32_t v):
        return self.vertices[v].places

    def need(self, uint32_t v):
        return self.vertices[v].need

    def taken(self, uint32_t v):
        return self.vertices[v].taken

    def pair(self, uint32_t u, uint32_t v):
        cdef HalfEdge edge = self.read(u, v)
        return None if isnan(edge.weight) and edge.mark == UNMARKED else as_pair(&edge)

    def pairs(self, uint32_t v):
        cdef HalfEdges row = self.rows[v]
        cdef int64_t i
        return [as_pair(&row.first[i]) for i in range(row.count) if not isnan(row.first[i].weight) or row.first[i].mark]

    def partners(self, uint32_t v):
        cdef HalfEdge* edge
        cdef int64_t i
        cdef double merit
        pins, chosen = [], []
        for i in range(self.rows[v].count):
            edge = &self.rows[v].first[i]
            if edge.mark == PINNED:
                pins.append((edge.head, weight_in_solution(edge)))
            elif edge.chosen:
                merit = (edge.weight if self.units_per_weight > 0 else -edge.weight) + edge.held * self.switching_cost
                rank = edge_rank(self.ranks, self.vertices[v].key, self.vertices[edge.head].key)
                chosen.append((-merit, rank, edge.head, edge.weight))
        chosen.sort()
        return pins, [partner[2:] for partner in chosen]

    def chosen_pairs(self):
        cdef int64_t v, i, count = 0
        for v in range(self.size):
            count += self.vertices[v].taken
        cdef uint64_t[::1] pairs = (result := np.empty(count // 2, np.uint64))
        cdef HalfEdge* row
        count = 0
        with nogil:
            for v in range(self.size):
                row = self.rows[v].first
                for i in range(position(&self.rows[v], v), self.rows[v].count):
                    if row[i].chosen:
                        pairs[count] = pair(v, row[i].head)
                        count += 1
        return result

    def prices(self):
        cdef uint8_t[::1] result = np.empty(self.size * sizeof(Cost), np.uint8)
        cdef int64_t v
        for v in range(self.size):
            (<Cost*>&result[0])[v] = self.vertices[v].price
        return np.asarray(result).view(PRICE)

    def set_prices(self, prices):
        cdef const uint8_t[::1] given = prices.view(np.uint8)
        cdef int64_t v
        for v in range(self.size):
            self.vertices[v].price = (<const Cost*>&given[0])[v]

    def choose(self, const uint64_t[::1] pairs):
        cdef int64_t i
        with nogil:
            for i in range(pairs.shape[0]):
                self.flip(first_of(pairs[i]), second_of(pairs[i]))
