from libc.stdint cimport uint8_t, uint64_t


cdef extern from *:
    """
    #define acquire(address) __atomic_load_n(address, __ATOMIC_ACQUIRE)
    #define publish(address, value) __atomic_store_n(address, value, __ATOMIC_RELEASE)
    /* Without the empty statement, GCC drops each call of a function that does nothing but prefetch. */
    #define prefetch(address) do { __builtin_prefetch(address); __asm__ volatile(""); } while (0)
    #ifndef EXACT_CHUNKS
    #define EXACT_CHUNKS 0
    #endif
    """
    # `make sanitize` sets this. Each allocation then has a chunk of its own, whose ends AddressSanitizer can watch.
    const bint EXACT_CHUNKS
    void* acquire(void** address) noexcept nogil
    void publish(void** address, void* value) noexcept nogil
    void prefetch(const void* address) noexcept nogil


cdef struct Chunk:
    Chunk* earlier
    size_t size


cdef struct Arena:
    # Memory that is handed out in order and taken back all at once. Zeroed, it is empty.
    Chunk* chunk
    size_t free
    size_t used


cdef bint grow_arena(Arena* arena, size_t size) noexcept nogil
cdef void shrink_arena(Arena* arena, size_t keep) noexcept nogil


cdef inline size_t aligned(size_t size) noexcept nogil:
    return (size + 7) & ~(<size_t>7)


cdef inline void* allocate(Arena* arena, size_t size) noexcept nogil:
    """NULL when there is no memory."""
    if (aligned(size) >= arena.free or EXACT_CHUNKS) and not grow_arena(arena, size):
        return NULL
    cdef void* start = <char*>arena.chunk + arena.chunk.size - arena.free
    arena.free -= aligned(size)
    arena.used += aligned(size)
    return start


cdef inline void empty_arena(Arena* arena) noexcept nogil:
    """Keeps a chunk of modest size, so that the next query allocates nothing."""
    if arena.chunk != NULL:
        if arena.chunk.earlier != NULL or arena.chunk.size > 1 << 24 or EXACT_CHUNKS:
            shrink_arena(arena, 1 << 24)
        arena.free = 0 if arena.chunk == NULL else arena.chunk.size - sizeof(Chunk)
        arena.used = 0


cdef struct Words:
    # A list that grows inside an arena. Zeroed, it is empty.
    uint64_t* items
    size_t count, capacity


cdef bint grow_words(Words* words, Arena* arena) noexcept nogil
cdef object words_array(Words* words)


cdef inline bint append(Words* words, Arena* arena, uint64_t item) noexcept nogil:
    """False when there is no memory."""
    if words.count == words.capacity and not grow_words(words, arena):
        return False
    words.items[words.count] = item
    words.count += 1
    return True


# Odd, and drawn when the process starts. Users choose the labels, and so the keys, that tables hold: without a salt
# they could choose keys that all want one slot. So no answer may depend on the order of a table's slots.
cdef uint64_t table_salt


cdef struct Slot:
    uint64_t a, b
    void* value


cdef struct Slots:
    # `seen` has 8 bits for each slot. Most searches for what is not there end at it, without a cache miss.
    uint64_t mask
    uint64_t salt  # A copy of `table_salt`, which would cost a search one more read from memory.
    int shift
    uint8_t* seen
    Slot* slots


cdef struct Table:
    # From a pair of words to a pointer, inside an arena. Zeroed, it is empty.
    # One thread may write while others read: nothing is moved or freed, and a value is published last.
    Slots* slots
    uint64_t count


cdef bint grow_table(Table* table, Arena* arena) noexcept nogil


cdef inline uint64_t scatter(Slots* slots, uint64_t a, uint64_t b) noexcept nogil:
    """A slot's number times 8, plus a bit of `seen`."""
    return ((a + b * slots.salt) ^ slots.salt) * 0x9E3779B97F4A7C15ULL >> slots.shift


cdef inline void* lookup(Table* table, uint64_t a, uint64_t b) noexcept nogil:
    cdef Slots* slots = <Slots*>acquire(<void**>&table.slots)
    if slots == NULL:
        return NULL
    cdef uint64_t at = scatter(slots, a, b)
    cdef void* value
    if not slots.seen[at >> 3] >> (at & 7) & 1:
        return NULL
    at >>= 3
    while True:
        value = acquire(&slots.slots[at].value)
        if value == NULL or (slots.slots[at].a == a and slots.slots[at].b == b):
            return value
        at = (at + 1) & slots.mask


cdef inline void prefetch_pair(Table* table, uint64_t a, uint64_t b, int step) noexcept nogil:
    """Brings from memory what `lookup` will read: its bit at step 0, and its slot at step 1."""
    cdef Slots* slots = <Slots*>acquire(<void**>&table.slots)
    if slots == NULL:
        return
    cdef uint64_t at = scatter(slots, a, b)
    if step == 0:
        prefetch(&slots.seen[at >> 3])
    elif slots.seen[at >> 3] >> (at & 7) & 1:
        prefetch(&slots.slots[at >> 3])


cdef inline bint place(Slots* slots, uint64_t a, uint64_t b, void* value) noexcept nogil:
    """Whether the pair is new."""
    cdef uint64_t at = scatter(slots, a, b)
    slots.seen[at >> 3] |= 1 << (at & 7)
    at >>= 3
    while slots.slots[at].value != NULL and (slots.slots[at].a != a or slots.slots[at].b != b):
        at = (at + 1) & slots.mask
    cdef bint is_new = slots.slots[at].value == NULL
    slots.slots[at].a, slots.slots[at].b = a, b
    publish(&slots.slots[at].value, value)
    return is_new


cdef inline bint store(Table* table, Arena* arena, uint64_t a, uint64_t b, void* value) noexcept nogil:
    """False when there is no memory."""
    if (table.slots == NULL or 2 * table.count > table.slots.mask) and not grow_table(table, arena):
        return False
    table.count += place(table.slots, a, b, value)
    return True
