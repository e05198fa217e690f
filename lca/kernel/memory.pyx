"""The kernel's scratch memory: an arena, and a list and a hash table that live in one."""

import secrets

import numpy as np

from libc.stdint cimport uint8_t, uint64_t
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy, memset
from posix.mman cimport MAP_ANON, MAP_FAILED, MAP_PRIVATE, PROT_READ, PROT_WRITE, mmap, munmap


cdef extern from *:
    """
    #if EXACT_CHUNKS
    #include <sanitizer/asan_interface.h>
    #else
    #define ASAN_POISON_MEMORY_REGION(start, size)
    #endif
    """
    void forbid_access "ASAN_POISON_MEMORY_REGION"(void* start, size_t size) noexcept nogil

cdef enum:
    FIRST_CHUNK = 1 << 14
    LARGEST_STEP = 1 << 24
    # Larger chunks are mapped, so that freeing one gives it back. `malloc` would keep it for the same thread.
    LARGEST_MALLOC = 1 << 21
    # In an exact chunk, this many forbidden bytes lie between the header and the allocation.
    GAP = 32
    FIRST_TABLE_BITS = 5

table_salt = secrets.randbits(64) | 1


cdef inline bint is_mapped(size_t size) noexcept nogil:
    return size > LARGEST_MALLOC and not EXACT_CHUNKS


cdef Chunk* new_chunk(size_t size) noexcept nogil:
    if not is_mapped(size):
        return <Chunk*>malloc(size)
    cdef void* mapped = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0)
    return NULL if mapped == MAP_FAILED else <Chunk*>mapped


cdef void free_chunk(Chunk* chunk) noexcept nogil:
    if is_mapped(chunk.size):
        munmap(chunk, chunk.size)
    else:
        free(chunk)


cdef bint add_exact_chunk(Arena* arena, size_t size) noexcept nogil:
    """The arena counts the padding after the allocation, but the chunk does not have it."""
    cdef Chunk* chunk = <Chunk*>malloc(sizeof(Chunk) + GAP + size)
    if chunk == NULL:
        return False
    forbid_access(chunk + 1, GAP)
    chunk[0] = Chunk(arena.chunk, sizeof(Chunk) + GAP + aligned(size))
    arena.chunk, arena.free = chunk, aligned(size)
    return True


cdef bint grow_arena(Arena* arena, size_t size) noexcept nogil:
    if EXACT_CHUNKS:
        return add_exact_chunk(arena, size)
    cdef size_t step = FIRST_CHUNK if arena.chunk == NULL else min(2 * arena.chunk.size, <size_t>LARGEST_STEP)
    size = max(step, aligned(size) + 2 * sizeof(Chunk))
    cdef Chunk* chunk = new_chunk(size)
    if chunk == NULL:
        return False
    chunk[0] = Chunk(arena.chunk, size)
    arena.chunk, arena.free = chunk, size - sizeof(Chunk)
    return True


cdef void shrink_arena(Arena* arena, size_t keep) noexcept nogil:
    """Frees every chunk, but for the newest if it has at most `keep` bytes."""
    cdef Chunk* chunk = arena.chunk
    cdef Chunk* earlier
    arena[0] = Arena(NULL, 0, 0)
    if chunk != NULL and chunk.size <= keep and not EXACT_CHUNKS:
        arena.chunk, chunk = chunk, chunk.earlier
        arena.chunk.earlier = NULL
    while chunk != NULL:
        earlier = chunk.earlier
        free_chunk(chunk)
        chunk = earlier


cdef bint grow_words(Words* words, Arena* arena) noexcept nogil:
    cdef size_t capacity = 2 * words.capacity + 32
    cdef uint64_t* items = <uint64_t*>allocate(arena, capacity * sizeof(uint64_t))
    if items == NULL:
        return False
    if words.count:
        memcpy(items, words.items, words.count * sizeof(uint64_t))
    words.items, words.capacity = items, capacity
    return True


cdef object words_array(Words* words):
    return np.frombuffer((<char*>words.items)[:words.count * sizeof(uint64_t)], np.uint64)


cdef bint grow_table(Table* table, Arena* arena) noexcept nogil:
    cdef Slots* old = table.slots
    # A small table grows fourfold, since every query starts a new one.
    cdef int bits = FIRST_TABLE_BITS if old == NULL else 61 - old.shift + (2 if old.mask < 1 << 12 else 1)
    cdef uint64_t at, size = 1ULL << bits
    cdef Slots* slots = <Slots*>allocate(arena, sizeof(Slots) + size * (sizeof(Slot) + 1))
    if slots == NULL:
        return False
    slots[0] = Slots(size - 1, table_salt, 61 - bits, <uint8_t*>(slots + 1), <Slot*>(<uint8_t*>(slots + 1) + size))
    memset(slots.seen, 0, size * (sizeof(Slot) + 1))
    if old != NULL:
        for at in range(old.mask + 1):
            if old.slots[at].value != NULL:
                place(slots, old.slots[at].a, old.slots[at].b, old.slots[at].value)
    publish(<void**>&table.slots, slots)
    return True
