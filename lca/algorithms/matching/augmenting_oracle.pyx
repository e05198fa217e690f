"""The matching oracle of Yoshida, Yamamoto and Ito (2009).

Phase 1 is the greedy matching. Phase i takes the augmenting paths of 2i - 1 edges in a random order, and flips each one
that shares no vertex with a path that it has flipped. In phase 2, with = for a matched edge:

    before:  a - b = c - d      a and d are free after phase 1
    after:   a = b - c = d

Their oracle for phase i has three steps, and each asks the oracle for phase i - 1:

    1. List the augmenting paths through a vertex.                  `queue_at`, `list_paths`, `extend`
    2. Decide whether a path is in the greedy set of disjoint ones:
       it is, unless an earlier path that it meets is.              `choose`, `earliest_rival`, `learn_more`
    3. Flip the matching along the path that was taken.             `advance`

Calls nest only along one path, and from a phase to an earlier one, so their depth does not depend on the graph.
The recursion of step 2 can be as long as the graph, and is kept in `waiter` links, as in the greedy oracle.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t

from lca.algorithms.local.oracle cimport Answer, naming
from lca.algorithms.local.visits cimport GONE, HIDDEN, UNSEEN, Visit
from lca.algorithms.matching.greedy_oracle cimport MAX_PHASES, GreedyOracle, TakenPath
from lca.algorithms.matching.paths cimport Path, fill_path, meld, path_before, path_size, without_lowest
from lca.graphs.oracle cimport OVER_MEMORY
from lca.kernel.entries cimport Entry, sort_falling, vertex_t
from lca.kernel.ranks cimport edge_rank, stream

cdef enum:
    # A few rows can hold a great many paths, so probes alone do not bound the memory.
    FREE_BYTES = 1 << 26
    BYTES_PER_PROBE = 128
    PREFETCH_AHEAD = 4


cdef struct PathQueue:
    # The paths of one phase through a free vertex, a matched pair, or the edge asked about.
    Path* undecided    # A heap, with the earliest on top.
    Path* taken        # The one that the phase flips, once it is known.
    PathQueue* waiter  # The queue whose earliest path needs this one's next decision.


cdef struct Phase:
    PathQueue* queue  # NULL until the paths through the vertex are listed.
    Visit* partner    # After the phase.


cdef struct Phases:
    # Follows each visit in memory, with room for as many phases as the view has.
    Visit** neighbors       # NULL until a path goes on from the vertex.
    int known               # The last phase whose partner has been found.
    Phase[MAX_PHASES] each  # `each[i - 1]` is for phase i.


cdef struct Search:
    # A path that is being completed in every way.
    Visit* path[2 * MAX_PHASES]
    int phase
    uint64_t stream   # Ranks the paths of that phase.
    PathQueue* queue  # Gets the complete paths.


cdef inline Phases* phases_of(Visit* v) noexcept nogil:
    return <Phases*>(v + 1)


cdef inline Phase* in_phase(Visit* v, int phase) noexcept nogil:
    return &phases_of(v).each[phase - 1]


cdef inline bint unavailable(Visit* v, int phase) noexcept nogil:
    """Whether v is already known not to be free after this phase. A matched vertex stays matched."""
    cdef int known = min(phases_of(v).known, phase)
    return v.choice != NULL or v.progress in (HIDDEN, GONE) or (known > 0 and in_phase(v, known).partner != NULL)


cdef inline bint on_path(Search* search, int low, int high, Visit* v) noexcept nogil:
    cdef int i
    for i in range(low, high + 1):
        if search.path[i] == v:
            return True
    return False


cdef inline Visit* known_blocker(Path* path, int phase) noexcept nogil:
    """A vertex that rules the path out, by what has been decided so far."""
    cdef PathQueue* queue
    cdef int i
    for i in range(2 * phase):
        queue = in_phase(path.visits[i], phase).queue
        if queue != NULL and queue.taken != NULL:
            return path.visits[i]
        if i in (0, 2 * phase - 1) and unavailable(path.visits[i], phase - 1):
            return path.visits[i]
    return NULL


cdef inline PathQueue* earliest_rival(Path* path, int phase) noexcept nogil:
    """The queue on the path with the earliest undecided path that comes before it."""
    cdef Path* lowest = path
    cdef PathQueue* rival = NULL
    cdef PathQueue* queue
    cdef int i
    for i in range(2 * phase):
        queue = in_phase(path.visits[i], phase).queue
        if queue != NULL and queue.undecided != NULL and path_before(queue.undecided, lowest, 2 * phase):
            lowest, rival = queue.undecided, queue
    return rival


cdef void sort_by_falling_rank(Entry* entries, int64_t count) noexcept nogil:
    """A row from an index in the random order needs only turning round."""
    cdef bint rising = True
    cdef int64_t i
    for i in range(count):
        entries[i].score = 0
        rising = rising and (i == 0 or entries[i - 1].rank < entries[i].rank)
    if not rising:
        sort_falling(entries, count)
        return
    for i in range(count // 2):
        entries[i], entries[count - 1 - i] = entries[count - 1 - i], entries[i]


@cython.final
cdef class AugmentingOracle(GreedyOracle):
    PROBES_PER_SOLVED_ITEM = 5.0

    cdef int configure(self, object spec) except -1:
        self.phases = spec.parameters.phase_count
        self.visit_size = sizeof(Visit) + sizeof(Phases) - (MAX_PHASES - self.phases) * sizeof(Phase)
        return 0

    cdef bint edge(self, vertex_t u, vertex_t v, Answer* answer) noexcept nogil:
        cdef int phase = self.phases
        if phase == 1:
            return GreedyOracle.edge(self, u, v, answer)
        cdef Visit* a = self.seen(self.visit(u))
        cdef Visit* b = NULL if a == NULL else self.seen(self.visit(v))
        cdef PathQueue through = PathQueue(NULL, NULL, NULL)
        answer[0] = naming(False, NULL)
        if b == NULL or HIDDEN in (a.progress, b.progress):
            return b != NULL
        if b.key < a.key:
            a, b = b, a
        if not self.advance(a, phase - 1):
            return False
        if in_phase(a, phase - 1).partner == b:
            if not self.advance(a, phase):
                return False
            answer.member = in_phase(a, phase).partner == b
            return True
        if not (self.advance(b, phase - 1) and self.list_paths(&through, a, b, phase) and self.choose(&through, phase)):
            return False
        answer.member = through.taken != NULL
        return True

    cdef bint vertex_after(self, vertex_t v, int phase, Answer* answer) noexcept nogil:
        cdef Visit* visit = self.visit(v)
        if visit == NULL or not self.advance(visit, phase):
            return False
        cdef Visit* partner = in_phase(visit, phase).partner
        answer[0] = naming(partner != NULL, partner)
        return True

    cdef bint taken_path(self, vertex_t v, int phase, TakenPath* path) noexcept nogil:
        if phase == 1:
            return GreedyOracle.taken_path(self, v, phase, path)
        cdef Visit* visit = self.visit(v)
        cdef int i
        if visit == NULL or not self.advance(visit, phase):
            return False
        cdef PathQueue* queue = in_phase(visit, phase).queue
        path.length = 0 if queue == NULL or queue.taken == NULL else 2 * phase
        for i in range(path.length):
            path.vertices[i] = queue.taken.visits[i].vertex
        return True

    cdef bint advance(self, Visit* v, int until) noexcept nogil:
        """Finds the partner of v after each phase up to `until`."""
        cdef PathQueue* queue
        cdef int i, phase
        if phases_of(v).known == 0:
            if not self.settle(v):
                return False
            in_phase(v, 1).partner = v.choice
            phases_of(v).known = self.phases if v.progress in (HIDDEN, GONE) else 1
        for phase in range(phases_of(v).known + 1, until + 1):
            queue = self.queue_at(v, phase)
            if queue == NULL or not self.choose(queue, phase):
                return False
            in_phase(v, phase).partner, phases_of(v).known = in_phase(v, phase - 1).partner, phase
            if queue.taken != NULL:
                for i in range(2 * phase):
                    if queue.taken.visits[i] == v:
                        in_phase(v, phase).partner = queue.taken.visits[i ^ 1]
        return True

    cdef bint test_free(self, Visit* v, int phase) noexcept nogil:
        """Learns enough for `unavailable` to be the whole truth, from the earliest phase up."""
        while phases_of(v).known < phase and not unavailable(v, phase):
            if not self.advance(v, phases_of(v).known + 1):
                return False
        return True

    cdef bint choose(self, PathQueue* queue, int phase) noexcept nogil:
        """Decides the queue's paths in increasing rank, until one is taken or none is left."""
        cdef PathQueue* first = queue
        cdef PathQueue* rival
        cdef Visit* blocker
        cdef Path* path
        cdef Entry place
        cdef int i, learned, length = 2 * phase
        while first.taken == NULL and first.undecided != NULL:
            path = queue.undecided
            if not self.reader.work(length):
                return False
            blocker = known_blocker(path, phase)
            if blocker == NULL:
                rival = earliest_rival(path, phase)
                if rival != NULL:
                    rival.waiter, queue = queue, rival
                    continue
                learned = self.learn_more(path, phase)
                if learned < 0:
                    return False
                if learned > 0:
                    continue
                queue.taken = path
                for i in range(length):
                    in_phase(path.visits[i], phase).queue.taken = path
            if self.trace is not None:
                place = Entry(0, 0, path.rank, 0)
                if not self.record(path.visits, length, phase, &place, blocker == NULL, blocker):
                    return False
            queue.undecided = without_lowest(path, length)
            queue = first if queue == first else queue.waiter
        return True

    cdef int learn_more(self, Path* path, int phase) noexcept nogil:
        """Finds out one more thing that could rule the path out. Gives 1, or 0 if there is none, or -1 to stop."""
        cdef Visit* v
        cdef int i
        for i in range(2):
            v = path.visits[i * (2 * phase - 1)]
            if phases_of(v).known < phase - 1:
                return 1 if self.test_free(v, phase - 1) else -1
        for i in range(2 * phase):
            if in_phase(path.visits[i], phase).queue == NULL:
                return 1 if self.queue_at(path.visits[i], phase) != NULL else -1
        return 0

    cdef PathQueue* queue_at(self, Visit* v, int phase) noexcept nogil:
        """Every path of this phase through v also goes through its partner, so the two share a queue."""
        cdef PathQueue* queue = in_phase(v, phase).queue
        if queue != NULL:
            return queue
        if not self.advance(v, phase - 1):
            return NULL
        cdef Visit* partner = in_phase(v, phase - 1).partner
        queue = <PathQueue*>self.scratch(sizeof(PathQueue))
        if queue == NULL:
            return NULL
        queue[0] = PathQueue(NULL, NULL, NULL)
        in_phase(v, phase).queue = queue
        if partner != NULL:
            in_phase(partner, phase).queue = queue
            if partner.key < v.key:
                v, partner = partner, v
        return queue if self.list_paths(queue, v, partner, phase) else NULL

    cdef bint list_paths(self, PathQueue* queue, Visit* a, Visit* b, int phase) noexcept nogil:
        """Lists the paths through a free vertex `a` if `b` is NULL, and otherwise through the edge from a to b."""
        cdef Search search
        cdef Visit* core[4]
        cdef int i, low, size = 0, length = 2 * phase
        cdef bint starts = b == NULL, ends = False
        search.phase, search.stream, search.queue = phase, stream(self.ranking.seed, phase), queue
        core[:] = [NULL, a, b, NULL]
        if b != NULL and not (self.advance(a, phase - 1) and self.advance(b, phase - 1)):
            return False
        if b != NULL and in_phase(a, phase - 1).partner != b:
            core[0], core[3] = in_phase(a, phase - 1).partner, in_phase(b, phase - 1).partner
            starts, ends = core[0] == NULL, core[3] == NULL
        for i in range(4):
            if core[i] != NULL:
                core[size] = core[i]
                size += 1
        for low in range(length - size + 1):
            # A free vertex is an end of the path, and a matched pair starts at an odd position.
            if (low == 0 if starts else low % 2 == 1) and ends == (low + size == length):
                for i in range(size):
                    search.path[low + i] = core[i]
                if not self.extend(&search, low, low + size - 1):
                    return False
        return True

    cdef bint extend(self, Search* search, int low, int high) noexcept nogil:
        """Completes the path from `low` to `high` in every way, the shorter side first.

        Whether the very last vertex is free is left until the path's turn comes.
        """
        cdef int left = low, right = 2 * search.phase - 1 - high, previous = search.phase - 1
        if left == right == 0:
            return self.add_path(search)
        cdef bint leftward = left > 0 and (right == 0 or left <= right)
        cdef int tip = low if leftward else high, way = -1 if leftward else 1
        cdef int size = 1 if (left if leftward else right) == 1 else 2
        cdef Visit** neighbors = self.neighbors(search.path[tip])
        cdef Visit* w
        cdef int64_t i
        if neighbors == NULL or not self.reader.work(search.path[tip].degree):
            return False
        for i in range(search.path[tip].degree):
            w = neighbors[i]
            if size == 2 or (left and right):
                self.prefetch_after(neighbors + i, search.path[tip].degree - i)
            if on_path(search, low, high, w):
                continue
            if size == 2:
                if phases_of(w).known < previous and not self.advance(w, previous):
                    return False
                if in_phase(w, previous).partner == NULL:
                    continue
                search.path[tip + 2 * way] = in_phase(w, previous).partner
            else:
                if left and right and not self.test_free(w, previous):
                    return False
                if unavailable(w, previous):
                    continue
            search.path[tip + way] = w
            if not self.extend(search, low - size * leftward, high + size * (not leftward)):
                return False
        return True

    cdef inline void prefetch_after(self, Visit** neighbors, int64_t count) noexcept nogil:
        """For a loop that is about to settle each of these in turn."""
        cdef int step, ahead
        for step in range(2):
            ahead = PREFETCH_AHEAD >> step
            if ahead < count and neighbors[ahead].progress == UNSEEN:
                self.reader.graph.prefetch_row(neighbors[ahead].vertex, step)

    cdef bint add_path(self, Search* search) noexcept nogil:
        cdef int length = 2 * search.phase
        if (<int64_t>self.arena.used - FREE_BYTES) // BYTES_PER_PROBE > self.reader.budget:
            return self.reader.stop(OVER_MEMORY)
        cdef Path* path = <Path*>self.scratch(path_size(length))
        if path == NULL:
            return False
        fill_path(path, search.path, length, search.stream)
        search.queue.undecided = meld(search.queue.undecided, path, length)
        return True

    cdef Visit** neighbors(self, Visit* v) noexcept nogil:
        """For a vertex that phase 1 has settled. Sorted by rank, so that the order of a stored row has no effect."""
        cdef Visit** neighbors = phases_of(v).neighbors
        cdef int64_t i
        if neighbors != NULL:
            return neighbors
        neighbors = phases_of(v).neighbors = <Visit**>self.scratch((v.degree + 1) * sizeof(Visit*))
        if neighbors == NULL:
            return NULL
        if v.streamed != v.vertex and not self.read_again(v):
            return NULL
        sort_by_falling_rank(v.pool, v.degree)
        for i in range(v.degree):
            neighbors[i] = self.visit(v.pool[i].vertex)
            if neighbors[i] == NULL:
                return NULL
            neighbors[i].key = v.pool[i].key
        return neighbors

    cdef bint read_again(self, Visit* v) noexcept nogil:
        """An index gave phase 1 the row an entry at a time, and none was kept. The later phases need it whole."""
        cdef int64_t i, count = v.slots
        if v.degree > self.reader.budget - self.reader.probes:
            return self.reader.pay(v.degree)
        v.pool = <Entry*>self.scratch((count + 1) * sizeof(Entry))
        if v.pool == NULL or not self.reader.read(v.vertex, 0, &count, v.pool):
            return False
        self.probes_repeated += count
        for i in range(count):
            v.pool[i].rank = edge_rank(self.ranking.stream, v.key, v.pool[i].key)
        return True
