"""Builds an index: the rows of a graph, each in the order of a ranking."""

from collections import namedtuple

import numpy as np

from lca.graphs.workspace import UNBOUNDED

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from lca.graphs.ranking cimport Ranking
from lca.graphs.rows cimport Rows, degree, rows_of
from lca.kernel.deadline cimport Deadline, DeadlineTimer
from lca.kernel.entries cimport Entry
from lca.kernel.memory cimport prefetch
from lca.kernel.sorting cimport Sorter

Index = namedtuple("Index", ["ranking", "neighbors", "weights", "checksums"], defaults=[None])

cdef enum:
    # How many entries a read from memory takes to arrive.
    AHEAD = 24

cdef enum Field:
    # What `before` compares, in turn.
    SCORE
    RANK
    KEY


cdef inline uint64_t sort_key(const Entry* entry, Field field) noexcept nogil:
    """A number that is lower for the entry that comes first by this field."""
    if field != SCORE:
        return entry.rank if field == RANK else entry.key
    cdef double score = entry.score + 0.0  # Minus zero becomes zero.
    cdef uint64_t bits
    memcpy(&bits, &score, 8)
    return bits if bits >> 63 else ~bits ^ (1ULL << 63)


@cython.final
cdef class RowSorter:
    """Puts one row after another in order. `sorter.items[i].value` is then the place of the row's i-th entry."""

    cdef Rows rows
    cdef const double[::1] weights
    cdef Ranking ranking
    cdef bint reads_weights, reads_degrees
    cdef Sorter sorter
    cdef uint8_t[::1] room  # For `entries`.
    cdef Entry* entries

    def __init__(self, adjacency, Ranking ranking, int64_t longest_row):
        self.rows, self.weights, self.ranking = rows_of(adjacency), adjacency.weights, ranking
        self.reads_weights = ranking.reads_weights and len(self.weights) > 0
        self.reads_degrees = ranking.reads_degrees
        self.sorter = Sorter(longest_row, DeadlineTimer(Deadline()))
        self.room = np.empty(sizeof(Entry) * (longest_row + 1), np.uint8)
        self.entries = <Entry*>&self.room[0]

    cdef int sort_row(self, int64_t v) except -1 nogil:
        cdef const Rows* rows = &self.rows
        cdef int64_t i, start = rows.offsets[v], count = degree(rows, v), last = 2 * rows.edges - 1
        cdef uint32_t neighbor, coming
        for i in range(count):
            neighbor, coming = rows.neighbors[start + i], rows.neighbors[min(start + i + AHEAD, last)]
            prefetch(&rows.keys[coming])
            self.entries[i].vertex, self.entries[i].key = neighbor, rows.keys[neighbor]
            if self.reads_degrees:
                prefetch(&rows.offsets[coming])
                self.entries[i].score = degree(rows, neighbor)
            else:
                self.entries[i].score = self.weights[start + i] if self.reads_weights else 1
            self.sorter.items[i].value = i
        self.ranking.rank(rows.keys[v], self.entries, count)
        return self.sort_by(SCORE if self.reads_weights or self.reads_degrees else RANK, 0, count)

    cdef int sort_by(self, Field field, int64_t start, int64_t end) except -1 nogil:
        """Sorts a stretch by one field, and each run of ties by the next."""
        cdef int64_t i, tie_end
        for i in range(start, end):
            self.sorter.items[i].order = sort_key(&self.entries[self.sorter.items[i].value], field)
        self.sorter.sort(start, end)
        while field != KEY and start + 1 < end:
            if self.sorter.items[start].order != self.sorter.items[start + 1].order:
                start += 1
                continue
            tie_end = self.sorter.end_of_tie(start, end)
            self.sort_by(<Field>(field + 1), start, tie_end)
            start = tie_end
        return 0


def build_index(adjacency, Ranking ranking not None, workspace=UNBOUNDED):
    cdef RowSorter row = RowSorter(adjacency, ranking, adjacency.verified().degrees().max(initial=0))
    cdef int64_t i, v, place, at = 0, size = len(adjacency.neighbors), weighed = size if row.reads_weights else 0
    index = Index(ranking, workspace.empty(size, np.uint32), workspace.empty(weighed, np.float64))
    cdef uint32_t[::1] neighbors = index.neighbors
    cdef double[::1] weights = index.weights
    with nogil:
        for v in range(row.rows.vertices):
            row.sort_row(v)
            for i in range(degree(&row.rows, v)):
                place = row.rows.offsets[v] + row.sorter.items[i].value
                neighbors[at] = row.rows.neighbors[place]
                if row.reads_weights:
                    weights[at] = row.weights[place]
                at += 1
    return index
