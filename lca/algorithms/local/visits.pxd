"""What one query knows about a vertex, and the cursor that gives its row in rank order."""

from libc.stdint cimport int64_t, uint64_t

from lca.kernel.entries cimport Entry, before, heapify, sift_down, vertex_t
from lca.graphs.oracle cimport NO_MEMORY
from lca.graphs.reader cimport Reader
from lca.kernel.memory cimport Arena, allocate
from lca.graphs.ranking cimport Ranking

cdef enum:
    # Most queries want only the first few entries of a row, and a scan finds those sooner than a heap.
    SCANS_BEFORE_HEAP = 3
    SHORT_POOL = 8

cdef enum Progress:
    UNSEEN
    UNREAD
    OPEN
    SETTLED
    HIDDEN
    GONE


cdef struct Visit:
    vertex_t vertex
    uint64_t key
    Progress progress
    int passes
    # Its partner or its pivot, once SETTLED.
    Visit* mate
    # The visit that needs this one's next decision. These links are the stack of the search.
    Visit* waiter
    # The entries read and not yet passed, the lowest first. Passed entries stay behind them, up to `length`.
    Entry* pool
    int64_t pooled, length
    # An index's part of the row is read from `at` up to `slots`, and has one entry in the pool: `streamed`.
    int64_t at, slots
    vertex_t streamed


cdef inline void bring_lowest(Visit* visit) noexcept nogil:
    cdef Entry* pool = visit.pool
    cdef int64_t i, lowest = 0
    if visit.pooled <= SHORT_POOL or visit.passes < SCANS_BEFORE_HEAP:
        for i in range(1, visit.pooled):
            lowest = i if before(&pool[i], &pool[lowest]) else lowest
        pool[0], pool[lowest] = pool[lowest], pool[0]
    elif visit.passes == SCANS_BEFORE_HEAP:
        heapify(pool, visit.pooled)
    else:
        sift_down(pool, visit.pooled, 0)


cdef inline int64_t stream_next(Visit* visit, Reader reader, Ranking ranking, Entry* entry) noexcept nogil:
    """Reads the index's next entry. Gives 1, or 0 at the end of the row, or -1 if the query must stop."""
    cdef int64_t count = 0
    while count == 0 and visit.at < visit.slots:
        count = 1
        if not reader.read(visit.vertex, visit.at, &count, entry):
            return -1
        visit.at += 1
    if count:
        ranking.rank(visit.key, entry, 1)
        visit.streamed = entry.vertex
    return count


cdef inline bint read_row(Visit* visit, Reader reader, Arena* arena, Ranking ranking) noexcept nogil:
    """Makes an UNREAD visit OPEN. Until then `at` is the size of the unranked part, and `length` the degree."""
    cdef int64_t streamed, count = visit.at, at_least = count - (visit.slots - visit.length)
    if at_least > reader.budget - reader.probes:
        return reader.pay(at_least)
    visit.pool = <Entry*>allocate(arena, (count + 1) * sizeof(Entry))
    if visit.pool == NULL:
        return reader.stop(NO_MEMORY)
    if count and not reader.read(visit.vertex, 0, &count, visit.pool):
        return False
    ranking.rank(visit.key, visit.pool, count)
    streamed = stream_next(visit, reader, ranking, &visit.pool[count])
    if streamed < 0:
        return False
    visit.progress, visit.pooled, visit.length = OPEN, count + streamed, count + streamed
    bring_lowest(visit)
    return True


cdef inline bint pass_lowest(Visit* visit, Reader reader, Ranking ranking) noexcept nogil:
    cdef Entry* pool = visit.pool
    cdef int64_t streamed = stream_next(visit, reader, ranking, pool) if pool.vertex == visit.streamed else 0
    if streamed == 0:
        visit.pooled -= 1
        pool[0], pool[visit.pooled] = pool[visit.pooled], pool[0]
    visit.passes += visit.passes <= SCANS_BEFORE_HEAP
    bring_lowest(visit)
    return streamed >= 0
