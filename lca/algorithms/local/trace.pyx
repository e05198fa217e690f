"""The record of one query: its dependencies and, for an explanation, its steps.

What a trace reads for itself is not the query's doing, and is not counted as probes. A method that returns a flag
gives False when there is no memory, or when the reader has stopped.
"""

import numpy as np

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint64_t
from libc.string cimport memcpy

from lca.graphs.oracle cimport NO_MEMORY, Row
from lca.graphs.ranking cimport Ranking
from lca.graphs.reader cimport Reader
from lca.kernel.entries cimport Entry, heapify, sift_down, vertex_t
from lca.kernel.memory cimport Table, Words, allocate, append, empty_arena, lookup, shrink_arena, store, words_array

STEP_TYPE = np.dtype(
    [("phase", "i8"), ("length", "i8"), ("blocked_at", "i8"), ("taken", "i8"), ("rank", "u8"), ("score", "f8")]
)


@cython.final
cdef class Trace:
    def __init__(self, bint keeps_steps=False, int64_t removals=INT64_MAX):
        self.keeps_steps, self.removals = keeps_steps, removals

    def __dealloc__(self):
        shrink_arena(&self.arena, 0)

    cdef void clear(self) noexcept nogil:
        empty_arena(&self.arena)
        self.edges = self.witnessed = Table(NULL, 0)
        self.step_words = self.path_vertices = self.hidden_vertices = Words(NULL, 0, 0)
        self.surcharge = self.decisive = 0

    cdef bint depend(self, vertex_t u, vertex_t v, bint decisive) noexcept nogil:
        """Removing any edges that are not `decisive` must leave the answer as it is."""
        # A decisive edge is told by the address that the table holds for it.
        cdef void* kind = <void*>&self.decisive if decisive else <void*>&self.edges
        cdef void* known = lookup(&self.edges, min(u, v), max(u, v))
        if known == kind or known == &self.decisive:
            return True
        self.decisive += decisive
        return store(&self.edges, &self.arena, min(u, v), max(u, v), kind)

    cdef bint add_to_path(self, vertex_t v) noexcept nogil:
        """The next vertex of the step that `add_step` will close."""
        return not self.keeps_steps or append(&self.path_vertices, &self.arena, v)

    cdef bint add_step(self, TraceStep* step) noexcept nogil:
        cdef uint64_t word
        cdef size_t at
        if not self.keeps_steps:
            return True
        for at in range(sizeof(TraceStep) // sizeof(word)):
            memcpy(&word, <uint64_t*>step + at, sizeof(word))
            if not append(&self.step_words, &self.arena, word):
                return False
        return True

    cdef int64_t read_all(self, Reader reader, Ranking ranking, vertex_t v, Entry** entries) noexcept nogil:
        """The row of v, ranked, or without a ranking with the neighbours' degrees. Gives its length, or -1."""
        cdef int64_t count = 0, probes = reader.probes, budget = reader.budget
        cdef Row row
        reader.budget = INT64_MAX
        cdef bint done = reader.row(v, &row)
        if done:
            entries[0], count = <Entry*>allocate(&self.arena, (row.slots + 1) * sizeof(Entry)), row.slots
            if entries[0] == NULL:
                done = reader.stop(NO_MEMORY)
            elif ranking is None:
                done = reader.read(v, 0, &count, entries[0]) and reader.read_degrees(entries[0], count)
            else:
                done = ranking.read(reader, v, row.key, row.degree, 0, &count, entries[0])
        reader.probes, reader.budget = probes, budget
        return count if done else -1

    cdef int64_t degrees_around(self, Reader reader, vertex_t v, Entry** entries) noexcept nogil:
        return self.read_all(reader, None, v, entries)

    cdef int64_t lowest(self, Reader reader, Ranking ranking, vertex_t v, int64_t most, Entry** entries) noexcept nogil:
        """Up to `most` of the first entries of a row, with the very first last. Gives their number, or -1."""
        cdef Entry* heap = NULL
        cdef int64_t i, count = self.read_all(reader, ranking, v, &heap)
        if count < 0:
            return -1
        heapify(heap, count)
        most = min(most, count)
        for i in reversed(range(count - most, count)):
            heap[0], heap[i] = heap[i], heap[0]
            sift_down(heap, i, 0)
        entries[0] = heap + count - most
        return most

    cdef bint witness(self, Reader reader, Ranking ranking, vertex_t v, int64_t count, bint decisive) noexcept nogil:
        """The query relied on v having at least `count` edges, so that many of them are dependencies."""
        cdef bint is_new = lookup(&self.witnessed, v, False) == NULL and lookup(&self.witnessed, v, True) == NULL
        cdef Entry* entries = NULL
        cdef int64_t i
        if count == 0 or not (is_new or (decisive and lookup(&self.witnessed, v, True) == NULL)):
            return True
        if not store(&self.witnessed, &self.arena, v, decisive, &self.witnessed):
            return reader.stop(NO_MEMORY)
        if is_new:
            self.surcharge += count - 1  # The probe that read the degree has paid for one.
        count = self.lowest(reader, ranking, v, count, &entries)
        for i in range(count):
            if not self.depend(v, entries[i].vertex, decisive):
                return reader.stop(NO_MEMORY)
        return count >= 0

    def steps(self):
        return words_array(&self.step_words).view(STEP_TYPE)

    def paths(self):
        return words_array(&self.path_vertices)

    def hidden(self):
        return words_array(&self.hidden_vertices)

    def dependencies(self):
        cdef Words ends = Words(NULL, 0, 0)
        cdef uint64_t at
        if self.edges.count:
            for at in range(self.edges.slots.mask + 1):
                if self.edges.slots.slots[at].value != NULL and not (
                    append(&ends, &self.arena, self.edges.slots.slots[at].a)
                    and append(&ends, &self.arena, self.edges.slots.slots[at].b)
                ):
                    raise MemoryError
        return words_array(&ends).reshape(-1, 2)
