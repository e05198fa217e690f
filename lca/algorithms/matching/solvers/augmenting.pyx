"""Phase i takes the augmenting paths of 2i - 1 edges in rank order, and flips each that touches no earlier one.

This is the greedy augmenting paths algorithm of Varma and Yoshida, "Average Sensitivity of Graph Algorithms", section
6.3. The ranks are those of the augmenting oracle, so the two give the same matching. Phase 1 is greedy.pyx. After it:

1. `LevelSearch.search` finds the next phase that has a path, and the edges that its paths can use.
2. `PathRound.list_paths` lists those paths. Each is a middle edge and two halves, which end at free vertices:

       free --- a === u --- v === b --- free         === is matched, and u --- v is the middle edge

3. `PathRound.flip_paths` takes them in rank order.

A phase leaves no augmenting path of its length or less (Hopcroft and Karp), so its paths are the shortest that
remain. Flipping some of them leaves exactly those that they do not touch. A phase with more paths than fit in memory
can therefore flip the lowest-ranked, and search again: it then takes several rounds.
"""

import numpy as np

from lca.algorithms.matching.solvers.edge_orders import DegreeOrder, EdgeOrder
from lca.algorithms.matching.solvers.greedy import greedy_partners

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from lca.algorithms.matching.solvers.levels cimport LevelSearch
from lca.algorithms.matching.solvers.lowest_paths cimport LowestPaths
from lca.graphs.rows cimport NOBODY
from lca.kernel.deadline cimport DeadlineTimer
from lca.kernel.lists cimport END
from lca.kernel.pairs cimport first_of, second_of
from lca.kernel.ranks cimport mix, stream

# A small graph gets a small list: a few paths for each vertex are enough to settle most of a phase.
cdef int64_t BYTES_PER_VERTEX = 1024

cdef enum:
    NOT_STARTED = -1


cdef struct HalfPath:
    # One side of a path, from the middle edge out to a free vertex, and the depth-first search that lists its choices.
    uint32_t* start  # Its end of the middle edge, within the whole path. Its vertex i is `start[i * step]`.
    int step         # -1 for the left half, and 1 for the right.
    int64_t length   # The edges that it must have.
    int64_t depth    # The edges that it has so far, or NOT_STARTED.
    int64_t* links   # Beside `start`: for each even depth, the next tight edge to try.


@cython.final
cdef class PathRound:
    """Lists the shortest augmenting paths once, and flips the lowest-ranked."""

    cdef LevelSearch levels    # The matching, and the edges that its shortest augmenting paths can use.
    cdef DeadlineTimer timer   # Counts the steps along paths.
    cdef LowestPaths lowest    # The lowest-ranked paths so far.
    cdef uint64_t path_stream  # The randomness from which this phase's ranks are hashed.
    cdef uint32_t[::1] path    # The vertices of the path that is being listed.
    cdef int64_t[::1] links    # The memory of both halves' `links`.
    cdef uint8_t[::1] on_path  # For each vertex, whether it is on `path` and is the end of its pair nearer the middle.
    cdef uint8_t[::1] flipped  # For each vertex, whether a path through it was flipped in this round.

    def __init__(self, LevelSearch levels, uint64_t seed, int64_t phase, int64_t memory):
        self.levels, self.timer, self.path_stream = levels, levels.timer, stream(seed, phase)
        self.lowest = LowestPaths(levels.adjacency.keys, 2 * phase, memory, levels.timer)
        self.path, self.links = np.empty(2 * phase, np.uint32), np.empty(2 * phase, np.int64)
        self.on_path, self.flipped = np.zeros((2, levels.rows.vertices), np.uint8)

    cdef int list_paths(self) except -1 nogil:
        cdef uint64_t middle = 0
        cdef HalfPath left, right
        while self.levels.middles.pop(0, &middle):
            self.on_path[first_of(middle)] = self.on_path[second_of(middle)] = True
            left = self.half(first_of(middle), self.levels.even[first_of(middle)], -1)
            while self.advance(&left):
                right = self.half(second_of(middle), left.length + 1, 1)
                while self.advance(&right):
                    self.offer()
            self.on_path[first_of(middle)] = self.on_path[second_of(middle)] = False
        return 0

    cdef HalfPath half(self, uint32_t v, int64_t place, int step) noexcept nogil:
        self.path[place] = v
        return HalfPath(&self.path[place], step, self.levels.even[v], NOT_STARTED, &self.links[place])

    cdef int advance(self, HalfPath* half) except -1 nogil:
        """Move on to the half's next alternating path that avoids the rest of the path. False when there is none.

        At an even depth the half stands on a vertex, steps to its partner, and tries the partner's tight edges.
        """
        cdef int64_t link, here
        cdef uint32_t w
        if half.depth == NOT_STARTED:
            half.depth = 0
            if half.length == 0:
                return True
            self.enter(half)
        elif half.length == 0:
            return False
        else:
            self.retreat(half)
        while True:
            self.timer.spend(1)
            here = half.depth * half.step
            link = half.links[here]
            if link == END:
                if half.depth == 0:
                    return False
                self.retreat(half)
                continue
            w, half.links[here] = self.levels.tight.links[link].value, self.levels.tight.links[link].next
            if self.can_follow(w, half.length - half.depth - 2):
                half.depth += 2
                half.start[half.depth * half.step] = w
                self.on_path[w] = True
                if half.depth == half.length:
                    return True
                self.enter(half)

    cdef inline bint can_follow(self, uint32_t w, int64_t edges_left) noexcept nogil:
        """Whether the half can go on to w, and still reach a free vertex by exactly `edges_left` more edges."""
        if self.levels.even[w] > edges_left or self.on_path[w]:
            return False
        if self.levels.partner[w] == NOBODY:
            return edges_left == 0
        return not self.on_path[self.levels.partner[w]]

    cdef inline void enter(self, HalfPath* half) noexcept nogil:
        cdef int64_t here = half.depth * half.step
        cdef uint32_t partner = self.levels.partner[half.start[here]]
        half.start[here + half.step] = partner
        half.links[here] = self.levels.tight.heads[partner]

    cdef inline void retreat(self, HalfPath* half) noexcept nogil:
        self.on_path[half.start[half.depth * half.step]] = False
        half.depth -= 2

    cdef int offer(self) except -1 nogil:
        """Rank the finished path, from the end that has the smaller key, and hand it to `lowest`."""
        cdef const uint64_t* keys = self.levels.rows.keys
        cdef int64_t i, last = self.path.shape[0] - 1
        cdef int step = 1 if keys[self.path[0]] < keys[self.path[last]] else -1
        cdef const uint32_t* start = &self.path[0 if step == 1 else last]
        cdef uint64_t rank = self.path_stream
        self.timer.spend(last)
        for i in range(last + 1):
            rank = mix(rank ^ keys[start[i * step]])
        return self.lowest.offer(rank, start, step)

    cdef int flip_paths(self) except -1 nogil:
        cdef int64_t place, i, length = self.path.shape[0]
        cdef const uint32_t* path
        cdef uint32_t u, v
        self.lowest.sort()
        for place in range(self.lowest.count):
            self.timer.spend(length)
            path = self.lowest.path(place)
            for i in range(length):
                if self.flipped[path[i]]:
                    break
            else:
                for i in range(0, length, 2):
                    u, v = path[i], path[i + 1]
                    self.flipped[u] = self.flipped[v] = True
                    self.levels.partner[u], self.levels.partner[v] = v, u
        return 0


def augmented_partners(adjacency, seed, phases, deadline, memory=2**27, by_degree=False):
    first_order = DegreeOrder(adjacency, seed) if by_degree else EdgeOrder(adjacency, seed)
    partner = greedy_partners(first_order, deadline)
    phases = min(phases, adjacency.vertices // 2)
    if phases < 2:
        return partner
    memory = min(memory, BYTES_PER_VERTEX * adjacency.vertices)
    cdef LevelSearch levels = LevelSearch(adjacency, partner, DeadlineTimer(deadline), phases)
    cdef PathRound paths
    cdef int64_t phase
    while True:
        with nogil:
            phase = levels.search()
        if not phase:
            return partner
        paths = PathRound(levels, seed, phase, memory)
        with nogil:
            paths.list_paths()
            paths.flip_paths()
        if phase == phases and not paths.lowest.overflowed:
            return partner
        paths = None  # Frees this round's paths before the next round takes memory for its own.
