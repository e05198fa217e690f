"""The record of one query: its dependencies and, for an explanation, its steps.

What a trace reads for itself is not the query's doing, and is not counted as probes.
"""

cimport cython
from libc.math cimport ceil
from libc.stdint cimport int64_t, uint64_t

from lca.kernel.entries cimport Entry, heapify, sift_down, vertex_t
from lca.graphs.oracle cimport NO_MEMORY, OK, Row, Status
from lca.graphs.reader cimport Reader
from lca.algorithms.local.visits cimport Visit
from lca.kernel.memory cimport Table, Words, allocate, append, empty_arena, shrink_arena, store, words_array
from lca.graphs.ranking cimport Ranking

cdef enum:
    STEP_FIELDS = 4


@cython.final
cdef class Trace:
    def __init__(self, int longest_path=0):
        self.longest_path = longest_path

    def __dealloc__(self):
        shrink_arena(&self.arena, 0)

    cdef void clear(self) noexcept nogil:
        empty_arena(&self.arena)
        self.edges = Table(NULL, 0)
        self.step_words = self.hidden_vertices = Words(NULL, 0, 0)

    cdef bint depend(self, vertex_t u, vertex_t v) noexcept nogil:
        return store(&self.edges, &self.arena, min(u, v), max(u, v), &self.edges)

    cdef bint step(self, Visit** path, int length, uint64_t rank, bint member, Visit* blocker) noexcept nogil:
        """False when there is no memory."""
        cdef bint kept = True
        cdef int i, blocked_at = length
        for i in range(length):
            kept &= i == 0 or self.depend(path[i - 1].vertex, path[i].vertex)
            blocked_at = i if path[i] == blocker else blocked_at
        cdef uint64_t[STEP_FIELDS] fields = [length, rank, member, blocked_at]
        for i in range(STEP_FIELDS if self.longest_path else 0):
            kept &= append(&self.step_words, &self.arena, fields[i])
        for i in range(self.longest_path):
            kept &= append(&self.step_words, &self.arena, path[min(i, length - 1)].vertex)
        return kept

    cdef int64_t lowest(self, Reader reader, vertex_t v, Ranking ranking, int64_t most, Entry** entries) noexcept nogil:
        """Up to `most` entries of a row that the query opened, falling in rank. Gives their number, or -1."""
        cdef Row row
        cdef Status status = reader.graph.row(v, &row)
        cdef int64_t i, count = row.slots if status == OK else 0
        cdef Entry* heap = <Entry*>allocate(&self.arena, (count + 1) * sizeof(Entry))
        if status == OK:
            status = NO_MEMORY if heap == NULL else reader.graph.read(v, 0, &count, heap)
        if not (reader.work(count) if status == OK else reader.stop(status)):
            return -1
        ranking.rank(row.key, heap, count)
        heapify(heap, count)
        most = min(most, count)
        for i in reversed(range(count - most, count)):
            heap[0], heap[i] = heap[i], heap[0]
            sift_down(heap, i, 0)
        entries[0] = heap + count - most
        return most

    cdef bint witness(self, Reader reader, Ranking ranking, double threshold) noexcept nogil:
        """Adds enough edges of each hidden vertex to keep it hidden."""
        cdef Entry* entries = NULL
        cdef int64_t i, count
        cdef size_t at
        cdef vertex_t v
        for at in range(self.hidden_vertices.count if threshold > 0 else 0):
            v = self.hidden_vertices.items[at]
            count = self.lowest(reader, v, ranking, <int64_t>ceil(threshold), &entries)
            if count < 0:
                return False
            for i in range(count):
                if not self.depend(v, entries[i].vertex):
                    return reader.stop(NO_MEMORY)
        return True

    def steps(self):
        return words_array(&self.step_words).reshape(-1, STEP_FIELDS + self.longest_path)

    def hidden(self):
        return words_array(&self.hidden_vertices)

    def dependencies(self):
        cdef Words ends = Words(NULL, 0, 0)
        cdef uint64_t at
        for at in range(self.edges.slots.mask + 1 if self.edges.count else 0):
            if self.edges.slots.slots[at].value != NULL and not (
                append(&ends, &self.arena, self.edges.slots.slots[at].a)
                and append(&ends, &self.arena, self.edges.slots.slots[at].b)
            ):
                raise MemoryError
        return words_array(&ends).reshape(-1, 2)
