"""The matching oracle of Yoshida, Yamamoto and Ito.

Phase 1 is the greedy matching. Phase i flips an augmenting path of 2i - 1 edges unless a lower-ranked one that shares
a vertex is flipped, and asks phase i - 1 which paths are augmenting. Calls nest only along one path and from one phase
to an earlier one, so their depth does not depend on the graph: a chain of falling ranks is kept in `waiter` links.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t

from lca.kernel.entries cimport sort_falling, vertex_t
from lca.graphs.oracle cimport OVER_MEMORY
from lca.algorithms.matching.greedy_oracle cimport GreedyOracle
from lca.algorithms.local.oracle cimport MAX_PHASES, Answer, TakenPath
from lca.algorithms.matching.paths cimport Path, fill_path, meld, path_before, path_size, without_lowest
from lca.algorithms.local.visits cimport GONE, HIDDEN, Visit
from lca.kernel.ranks cimport stream

cdef enum:
    # A few rows can hold a great many paths, so probes alone do not bound the memory.
    FREE_BYTES = 1 << 26
    BYTES_PER_PROBE = 128


cdef struct PathQueue:
    # The paths of one phase through a free vertex, a matched pair, or the edge asked about.
    Path* undecided
    Path* taken
    PathQueue* waiter


cdef struct Phase:
    PathQueue* standing
    Visit* partner


cdef struct History:
    # Follows each visit in memory. `after[i - 1]` is for phase i, and holds a partner once i <= `known`.
    Visit** neighbors
    int known
    Phase[MAX_PHASES] after


cdef struct Search:
    Visit* path[2 * MAX_PHASES]
    int phase
    uint64_t stream
    PathQueue* standing


cdef inline History* history(Visit* v) noexcept nogil:
    return <History*>(v + 1)


cdef inline Phase* at(Visit* v, int phase) noexcept nogil:
    return &history(v).after[phase - 1]


cdef inline bint unavailable(Visit* v, int phase) noexcept nogil:
    """Whether v is already known not to be free after this phase. A matched vertex stays matched."""
    cdef int known = min(history(v).known, phase)
    return v.mate != NULL or v.progress in (HIDDEN, GONE) or (known > 0 and at(v, known).partner != NULL)


cdef inline bint on_path(Search* search, int low, int high, Visit* v) noexcept nogil:
    cdef int i
    for i in range(low, high + 1):
        if search.path[i] == v:
            return True
    return False


cdef inline Visit* known_blocker(Path* path, int phase) noexcept nogil:
    """A vertex that rules the path out, by what has been decided so far."""
    cdef PathQueue* standing
    cdef int i
    for i in range(2 * phase):
        standing = at(path.visits[i], phase).standing
        if standing != NULL and standing.taken != NULL:
            return path.visits[i]
        if i in (0, 2 * phase - 1) and unavailable(path.visits[i], phase - 1):
            return path.visits[i]
    return NULL


cdef inline PathQueue* lowest_rival(Path* path, int phase) noexcept nogil:
    """The standing on the path with the lowest undecided path that comes before it."""
    cdef Path* lowest = path
    cdef PathQueue* rival = NULL
    cdef PathQueue* standing
    cdef int i
    for i in range(2 * phase):
        standing = at(path.visits[i], phase).standing
        if standing != NULL and standing.undecided != NULL and path_before(standing.undecided, lowest, 2 * phase):
            lowest, rival = standing.undecided, standing
    return rival


@cython.final
cdef class AugmentingOracle(GreedyOracle):
    cdef void configure(self, uint64_t seed, int phases) noexcept nogil:
        GreedyOracle.configure(self, seed, phases)
        self.visit_size = sizeof(Visit) + sizeof(History) - (MAX_PHASES - phases) * sizeof(Phase)

    cdef bint edge(self, vertex_t u, vertex_t v, Answer* answer) noexcept nogil:
        cdef int phase = self.phases
        if phase == 1:
            return GreedyOracle.edge(self, u, v, answer)
        cdef Visit* a = self.seen(self.visit(u))
        cdef Visit* b = NULL if a == NULL else self.seen(self.visit(v))
        cdef PathQueue through = PathQueue(NULL, NULL, NULL)
        answer[0] = Answer(False, False, 0)
        if b == NULL or HIDDEN in (a.progress, b.progress):
            return b != NULL
        if b.key < a.key:
            a, b = b, a
        if not self.advance(a, phase - 1):
            return False
        if at(a, phase - 1).partner == b:
            if not self.advance(a, phase):
                return False
            answer.member = at(a, phase).partner == b
            return True
        if not (self.advance(b, phase - 1) and self.list_paths(&through, a, b, phase) and self.choose(&through, phase)):
            return False
        answer.member = through.taken != NULL
        return True

    cdef bint vertex(self, vertex_t v, int phase, Answer* answer) noexcept nogil:
        cdef Visit* visit = self.visit(v)
        if visit == NULL or not self.advance(visit, phase):
            return False
        visit = at(visit, phase).partner
        answer[0] = Answer(False, False, 0) if visit == NULL else Answer(True, True, visit.vertex)
        return True

    cdef bint cover(self, vertex_t v, int phase, TakenPath* cover) noexcept nogil:
        if phase == 1:
            return GreedyOracle.cover(self, v, phase, cover)
        cdef Visit* visit = self.visit(v)
        cdef int i
        if visit == NULL or not self.advance(visit, phase):
            return False
        cdef PathQueue* standing = at(visit, phase).standing
        cover.length = 0 if standing == NULL or standing.taken == NULL else 2 * phase
        for i in range(cover.length):
            cover.path[i] = standing.taken.visits[i].vertex
        return True

    cdef bint advance(self, Visit* v, int until) noexcept nogil:
        """Finds the partner of v after each phase up to `until`."""
        cdef PathQueue* standing
        cdef int i, phase
        if history(v).known == 0:
            if not self.settle(v):
                return False
            at(v, 1).partner = v.mate
            history(v).known = self.phases if v.progress in (HIDDEN, GONE) else 1
        for phase in range(history(v).known + 1, until + 1):
            standing = self.standing(v, phase)
            if standing == NULL or not self.choose(standing, phase):
                return False
            at(v, phase).partner, history(v).known = at(v, phase - 1).partner, phase
            for i in range(0 if standing.taken == NULL else 2 * phase):
                if standing.taken.visits[i] == v:
                    at(v, phase).partner = standing.taken.visits[i ^ 1]
        return True

    cdef bint test_free(self, Visit* v, int phase) noexcept nogil:
        """Learns enough for `unavailable` to be the whole truth, from the earliest phase up."""
        while history(v).known < phase and not unavailable(v, phase):
            if not self.advance(v, history(v).known + 1):
                return False
        return True

    cdef bint choose(self, PathQueue* standing, int phase) noexcept nogil:
        """Decides the standing's paths in increasing rank, until one is taken or none is left."""
        cdef PathQueue* first = standing
        cdef PathQueue* rival
        cdef Visit* blocker
        cdef Path* path
        cdef int i, length = 2 * phase
        while first.taken == NULL and first.undecided != NULL:
            path = standing.undecided
            if not self.reader.work(length):
                return False
            blocker = known_blocker(path, phase)
            if blocker == NULL:
                rival = lowest_rival(path, phase)
                if rival != NULL:
                    rival.waiter, standing = standing, rival
                    continue
                i = self.learn_more(path, phase)
                if i < 0:
                    return False
                if i > 0:
                    continue
                standing.taken = path
                for i in range(length):
                    at(path.visits[i], phase).standing.taken = path
            if not self.note(path.visits, length, path.rank, blocker == NULL, blocker):
                return False
            standing.undecided = without_lowest(path, length)
            standing = first if standing == first else standing.waiter
        return True

    cdef int learn_more(self, Path* path, int phase) noexcept nogil:
        """Finds out one more thing that could rule the path out. Gives 1, or 0 if there is none, or -1 to stop."""
        cdef Visit* v
        cdef int i
        for i in range(2):
            v = path.visits[i * (2 * phase - 1)]
            if history(v).known < phase - 1:
                return 1 if self.test_free(v, phase - 1) else -1
        for i in range(2 * phase):
            if at(path.visits[i], phase).standing == NULL:
                return 1 if self.standing(path.visits[i], phase) != NULL else -1
        return 0

    cdef PathQueue* standing(self, Visit* v, int phase) noexcept nogil:
        """Every path of this phase through v also goes through its partner, so the two share a standing."""
        cdef PathQueue* standing = at(v, phase).standing
        if standing != NULL:
            return standing
        if not self.advance(v, phase - 1):
            return NULL
        cdef Visit* partner = at(v, phase - 1).partner
        standing = <PathQueue*>self.scratch(sizeof(PathQueue))
        if standing == NULL:
            return NULL
        standing[0] = PathQueue(NULL, NULL, NULL)
        at(v, phase).standing = standing
        if partner != NULL:
            at(partner, phase).standing = standing
            if partner.key < v.key:
                v, partner = partner, v
        return standing if self.list_paths(standing, v, partner, phase) else NULL

    cdef bint list_paths(self, PathQueue* standing, Visit* a, Visit* b, int phase) noexcept nogil:
        """Lists the paths through a free vertex `a` if `b` is NULL, and otherwise through the edge from a to b."""
        cdef Search search
        cdef Visit* core[4]
        cdef int i, low, size = 0, length = 2 * phase
        cdef bint starts = b == NULL, ends = False
        search.phase, search.stream, search.standing = phase, stream(self.seed, phase), standing
        core[:] = [NULL, a, b, NULL]
        if b != NULL and not (self.advance(a, phase - 1) and self.advance(b, phase - 1)):
            return False
        if b != NULL and at(a, phase - 1).partner != b:
            core[0], core[3] = at(a, phase - 1).partner, at(b, phase - 1).partner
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
        cdef int left = low, right = 2 * search.phase - 1 - high, before = search.phase - 1
        if left == right == 0:
            return self.add_path(search)
        cdef bint leftward = left > 0 and (right == 0 or left <= right)
        cdef int tip = low if leftward else high, way = -1 if leftward else 1
        cdef int size = 1 if (left if leftward else right) == 1 else 2
        cdef Visit** neighbors = self.neighbors(search.path[tip])
        cdef Visit* w
        cdef int64_t i
        if neighbors == NULL or not self.reader.work(search.path[tip].length):
            return False
        for i in range(search.path[tip].length):
            w = neighbors[i]
            if on_path(search, low, high, w):
                continue
            if size == 2:
                if history(w).known < before and not self.advance(w, before):
                    return False
                if at(w, before).partner == NULL:
                    continue
                search.path[tip + 2 * way] = at(w, before).partner
            else:
                if left and right and not self.test_free(w, before):
                    return False
                if unavailable(w, before):
                    continue
            search.path[tip + way] = w
            if not self.extend(search, low - size * leftward, high + size * (not leftward)):
                return False
        return True

    cdef bint add_path(self, Search* search) noexcept nogil:
        cdef int length = 2 * search.phase
        if (<int64_t>self.arena.used - FREE_BYTES) // BYTES_PER_PROBE > self.reader.budget:
            return self.reader.stop(OVER_MEMORY)
        cdef Path* path = <Path*>self.scratch(path_size(length))
        if path == NULL:
            return False
        fill_path(path, search.path, length, search.stream)
        search.standing.undecided = meld(search.standing.undecided, path, length)
        return True

    cdef Visit** neighbors(self, Visit* v) noexcept nogil:
        """For a vertex that phase 1 has settled. Sorted by rank, so that the order of a stored row has no effect."""
        cdef Visit** neighbors = history(v).neighbors
        cdef int64_t i
        if neighbors != NULL:
            return neighbors
        neighbors = history(v).neighbors = <Visit**>self.scratch((v.length + 1) * sizeof(Visit*))
        sort_falling(v.pool, v.length)
        for i in range(0 if neighbors == NULL else v.length):
            neighbors[i] = self.visit(v.pool[i].vertex)
            if neighbors[i] == NULL:
                return NULL
            neighbors[i].key = v.pool[i].key
        return neighbors
