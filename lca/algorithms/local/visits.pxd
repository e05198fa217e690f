"""What one query knows about a vertex, and the cursor that gives its row in the order of a ranking."""

from libc.stdint cimport int64_t, uint64_t

from lca.graphs.oracle cimport NO_MEMORY
from lca.graphs.ranking cimport Ranking
from lca.graphs.reader cimport Reader
from lca.kernel.entries cimport Entry, before, heapify, sift_down, vertex_t
from lca.kernel.memory cimport Arena, allocate

cdef enum:
    # Most queries want only the first few entries of a row, and a scan finds those sooner than a heap.
    SCANS_BEFORE_HEAP = 3
    SHORT_POOL = 8

cdef enum Progress:
    UNSEEN   # Only its id is known.
    UNREAD   # Its degree has been read, and its row has not.
    OPEN     # Its first entry that is not passed is `pool[0]`, unless `pooled` is 0.
    SETTLED  # The algorithm has its answer for the vertex.
    HIDDEN   # A filter hides it.
    GONE     # This version of the graph does not have it.


cdef struct Visit:
    # An algorithm may keep more state right behind this struct: see `SolutionOracle.visit_size`.
    vertex_t vertex
    uint64_t key
    Progress progress
    int passes           # How many entries were passed, counted until the pool has become a heap.
    Visit* choice        # The vertex that the algorithm last joined it to, or NULL.
    Visit* waiter        # The visit that needs this one's next decision. These links are the stack of the search.
    Visit* earlier       # The visit that the query made before this one.
    Entry* pool          # The entries read and not yet passed, with the passed ones behind them. NULL until OPEN.
    int64_t pooled       # How many are not yet passed.
    int64_t degree
    int64_t slots        # The positions in the row: see `Row`.
    int64_t next_ranked  # The first unread position of the part that the index keeps in order.
    vertex_t streamed    # The one entry of that part that is in the pool.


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
    while count == 0 and visit.next_ranked < visit.slots:
        count = 1
        if not ranking.read(reader, visit.vertex, visit.key, visit.degree, visit.next_ranked, &count, entry):
            return -1
        visit.next_ranked += 1
    if count:
        visit.streamed = entry.vertex
    return count


cdef inline bint read_row(Visit* visit, Reader reader, Arena* arena, Ranking ranking) noexcept nogil:
    """Makes an UNREAD visit OPEN: reads the part of the row that is in no order, and the first entry of the rest."""
    cdef int64_t streamed, count = visit.next_ranked, at_least = count - (visit.slots - visit.degree)
    if at_least > reader.budget - reader.probes:
        return reader.pay(at_least)
    visit.pool = <Entry*>allocate(arena, (count + 1) * sizeof(Entry))
    if visit.pool == NULL:
        return reader.stop(NO_MEMORY)
    if count and not ranking.read(reader, visit.vertex, visit.key, visit.degree, 0, &count, visit.pool):
        return False
    streamed = stream_next(visit, reader, ranking, &visit.pool[count])
    if streamed < 0:
        return False
    visit.progress, visit.pooled = OPEN, count + streamed
    bring_lowest(visit)
    return True


cdef inline bint pass_lowest(Visit* visit, Reader reader, Ranking ranking) noexcept nogil:
    """Moves on to the next entry of the row."""
    cdef Entry* pool = visit.pool
    cdef int64_t streamed = stream_next(visit, reader, ranking, pool) if pool.vertex == visit.streamed else 0
    if streamed == 0:
        visit.pooled -= 1
        pool[0], pool[visit.pooled] = pool[visit.pooled], pool[0]
    if visit.passes <= SCANS_BEFORE_HEAP:
        visit.passes += 1
    bring_lowest(visit)
    return streamed >= 0
