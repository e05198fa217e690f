"""The graph oracle over rows that are kept elsewhere and fetched when a query finds them missing."""

import mmap
import threading

import numpy as np
import pyarrow as pa

from lca.kernel import ranks
from lca import columns

from libc.stdint cimport UINT32_MAX, int64_t, uint8_t, uint64_t
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy

from lca.kernel.entries cimport Entry, sort_falling, vertex_t
from lca.graphs.oracle cimport ABSENT, FAILED, MISSING, OK, GraphOracle, Row, Status
from lca.graphs.sources.packed cimport Packed, row_keys, row_text, row_weights, text_bytes, unpack_head, weighted
from lca.kernel.memory cimport acquire, prefetch, publish
from lca.graphs.ranking cimport Ranking
from lca.kernel.ranks cimport key_integer, label_key

cdef enum:
    FIRST_SLOTS = 64
    FIRST_BLOCK = 1 << 12
    LARGEST_BLOCK = 1 << 21
    # Larger blocks come straight from the system: malloc would keep what an emptied cache gives back.
    MAP_FROM = 1 << 16
    # How many look-ups a read from memory takes to arrive.
    AHEAD = 8


cdef struct Directory:
    # A hash table of rows, each of which holds its own key. `mask + 1` pointers follow.
    uint64_t mask


cdef inline void** slot_for(Directory* directory, uint64_t key, Packed** row) noexcept nogil:
    """The slot that has this key's row, or else the empty one where it would go."""
    cdef void** slots = <void**>(directory + 1)
    cdef uint64_t at = key & directory.mask
    while True:
        row[0] = <Packed*>acquire(&slots[at])
        if row[0] == NULL or row[0].key == key:
            return &slots[at]
        at = (at + 1) & directory.mask


def pack_row(label, neighbor_keys):
    text = label.encode() if isinstance(label, str) else b""
    cdef Packed head = Packed(label_key(label), len(neighbor_keys), 2 * len(text))
    return (<char*>&head)[:sizeof(Packed)] + neighbor_keys.tobytes() + text + bytes(-len(text) & 7)


cdef class FetchedGraph(GraphOracle):
    """One thread adds rows while others read: nothing is moved or freed, and a row is published when it is whole."""

    cdef object source, adding
    cdef list blocks
    cdef char* unused
    cdef size_t unused_bytes, held_bytes, count
    cdef Directory* directory
    cdef bint indexed
    cdef Ranking ranking

    def __cinit__(self):
        self.blocks, self.adding = [], threading.Lock()
        self.directory = self.new_directory(FIRST_SLOTS)

    def __init__(self, source, bint has_text, ranking=None):
        self.source, self.has_text = source, has_text
        if ranking is not None:
            self.indexed, self.ranking = True, ranking

    @property
    def size(self):
        cdef size_t slots = self.directory.mask + 1
        # A directory that is about to double counts already, so that a cache can be emptied before the jump.
        return self.held_bytes + (2 * slots * sizeof(void*) if 16 * self.count > 7 * slots else 0)

    cdef char* new_block(self, size_t size) except NULL:
        cdef uint8_t[::1] block
        try:
            block = mmap.mmap(-1, size, mmap.MAP_PRIVATE) if size >= MAP_FROM else bytearray(size)
        except OSError:
            raise MemoryError from None
        self.blocks.append(block)
        self.held_bytes += size
        return <char*>&block[0]

    cdef Directory* new_directory(self, size_t slots) except NULL:
        cdef Directory* directory = <Directory*>self.new_block(sizeof(Directory) + slots * sizeof(void*))
        directory.mask = slots - 1
        return directory

    cdef Packed* new_row(self, size_t size) except NULL:
        cdef size_t step = min(max(self.held_bytes // 8, <size_t>FIRST_BLOCK), <size_t>LARGEST_BLOCK) // 8 * 8
        if size > self.unused_bytes:
            if 4 * size > step:
                return <Packed*>self.new_block(size)
            self.unused = self.new_block(step)
            self.unused_bytes = step
        self.unused += size
        self.unused_bytes -= size
        return <Packed*>(self.unused - size)

    cdef int enter(self, Packed* row) except -1:
        cdef Directory* old = self.directory
        cdef Directory* larger
        cdef Packed* held
        cdef Packed* moving
        cdef uint64_t at
        if 2 * self.count > old.mask:
            larger = self.new_directory(2 * (old.mask + 1))
            with nogil:
                for at in range(old.mask + 1):
                    moving = (<Packed**>(old + 1))[at]
                    if moving != NULL:
                        slot_for(larger, moving.key, &held)[0] = moving
            publish(<void**>&self.directory, larger)
        publish(slot_for(self.directory, row.key, &held), row)
        self.count += 1
        return 0

    cdef inline Status get(self, vertex_t v, Packed** row) noexcept nogil:
        """FAILED for a key that is known to be no vertex, which is marked by a degree that no vertex has."""
        slot_for(<Directory*>acquire(<void**>&self.directory), v, row)
        return MISSING if row[0] == NULL else FAILED if row[0].degree == UINT32_MAX else OK

    cdef Status find(self, uint64_t key, bint is_text, vertex_t* vertex) noexcept nogil:
        cdef Packed* row
        cdef Status status = self.get(key, &row)
        vertex[0] = key
        return ABSENT if status == FAILED or (status == OK and is_text != (text_bytes(row) > 0)) else status

    cdef Status row(self, vertex_t v, Row* row) noexcept nogil:
        cdef Packed* packed
        cdef Status status = self.get(v, &packed)
        if status == OK:
            row[0] = Row(v, packed.degree, packed.degree, 0 if self.indexed else packed.degree, True, False)
        return status

    cdef Status read(self, vertex_t v, int64_t start, int64_t* count, Entry* entries) noexcept nogil:
        cdef Packed* row
        cdef Status status = self.get(v, &row)
        cdef int64_t i
        if status == OK:
            for i in range(count[0]):
                entries[i].vertex = entries[i].key = row_keys(row)[start + i]
        return status

    cdef Status edge(self, vertex_t u, vertex_t v, double* weight) noexcept nogil:
        cdef Packed* row
        cdef Packed* other
        cdef Status status = self.get(u, &row)
        cdef int64_t i
        if status != OK:
            return status
        if self.get(v, &other) == OK and other.degree < row.degree:
            row, v = other, u
        for i in range(row.degree):
            if row_keys(row)[i] == v:
                if weight != NULL:
                    weight[0] = row_weights(row)[i] if weighted(row) else 1
                return OK
        return ABSENT

    cdef void prefetch_row(self, vertex_t v, int step) noexcept nogil:
        cdef Directory* directory = <Directory*>acquire(<void**>&self.directory)
        cdef void** slot = <void**>(directory + 1) + (v & directory.mask)
        prefetch(acquire(slot) if step else <void*>slot)

    cdef vertex_t identify(self, uint64_t key, bint is_text) except? 0:
        return key

    def fetch(self, const uint64_t[:] vertices):
        cdef Py_ssize_t i
        cdef Packed* row
        cdef set wanted = set()
        for i in range(vertices.shape[0]):
            if i + 2 * AHEAD < vertices.shape[0]:
                self.prefetch_row(vertices[i + 2 * AHEAD], 0)
                self.prefetch_row(vertices[i + AHEAD], 1)
            if self.get(vertices[i], &row) == MISSING:
                wanted.add(vertices[i])
        if not wanted:
            return
        for rows in self.source.rows(np.fromiter(wanted, np.uint64, len(wanted))):
            with self.adding:
                self.keep(rows, wanted)
        with self.adding:
            for key in wanted:
                if self.get(key, &row) == MISSING:
                    row = self.new_row(sizeof(Packed))
                    row[0] = Packed(key, UINT32_MAX, 0)
                    self.enter(row)

    cdef int keep(self, bytes rows, set wanted) except -1:
        cdef size_t size, at = 0, end = len(rows)
        cdef Packed head
        cdef Packed* row
        while at < end:
            size = unpack_head(<const char*>rows + at, end - at, &head)
            if head.key in wanted and self.get(head.key, &row) == MISSING:
                row = self.new_row(size)
                memcpy(row, <const char*>rows + at, size)
                if self.indexed:
                    self.put_in_order(row)
                self.enter(row)
                wanted.remove(head.key)
            at += size
        return 0

    cdef int put_in_order(self, Packed* row) except -1:
        cdef Entry* entries = <Entry*>malloc((<size_t>row.degree + 1) * sizeof(Entry))
        cdef int64_t i
        if entries == NULL:
            raise MemoryError
        # An id is the key here, which leaves `vertex` free to carry the weight along.
        for i in range(row.degree):
            entries[i].vertex, entries[i].key = row_keys(row)[row.degree + i] if weighted(row) else 0, row_keys(row)[i]
        self.ranking.rank(row.key, entries, row.degree)
        sort_falling(entries, row.degree)
        for i in range(row.degree):
            row_keys(row)[row.degree - 1 - i] = entries[i].key
            if weighted(row):
                row_keys(row)[2 * <int64_t>row.degree - 1 - i] = entries[i].vertex
        free(entries)
        return 0

    cpdef object label(self, vertex_t vertex):
        cdef Packed* row
        if not self.has_text:
            return key_integer(vertex)
        self.fetched_row(vertex)
        self.get(vertex, &row)
        return row_text(row)[:text_bytes(row)].decode("utf-8") if text_bytes(row) else key_integer(vertex)

    def labels(self, vertices):
        if not self.has_text:
            return pa.array(ranks.key_integers(vertices))
        self.fetch(vertices)
        return pa.array([str(self.label(vertex)) for vertex in vertices.tolist()], columns.TEXT)

    def some_vertex(self, random):
        cdef bytes rows = self.source.some_rows(random)
        cdef size_t at = 0
        cdef Packed head
        found = []
        while at < <size_t>len(rows):
            at += unpack_head(<const char*>rows + at, len(rows) - at, &head)
            if head.degree:
                found.append(head.key)
        return found[random.integers(len(found))] if found else None
