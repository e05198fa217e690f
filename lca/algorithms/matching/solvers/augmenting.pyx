"""Phase i takes the augmenting paths of 2i - 1 edges in rank order, and flips each that touches no earlier one.

A phase leaves no augmenting path of its length or less (Hopcroft and Karp), so its paths are the shortest that
remain. Flipping some of them leaves exactly those that they do not touch. A phase with more paths than fit in memory
can therefore flip the lowest-ranked, and search again.
"""

import numpy as np

from lca.algorithms.matching.solvers.greedy import greedy_partners

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from lca.kernel.ranks cimport mix, stream
from lca.algorithms.matching.solvers.levels cimport Levels
from lca.kernel.lists cimport END
from lca.kernel.deadline cimport DeadlineTimer
from lca.graphs.rows cimport NOBODY
from lca.kernel.pairs cimport first_of, second_of
from lca.algorithms.matching.solvers.lowest_paths cimport Shortlist

# A small graph gets a small list: a few paths for each vertex are enough to settle most of a phase.
cdef int64_t BYTES_PER_VERTEX = 1024


cdef struct Half:
    # One side of a path, from the middle edge out to a free vertex. Its vertex i is `start[i * step]`.
    uint32_t* start
    int step
    int64_t length
    int64_t depth
    int64_t* links


@cython.final
cdef class Round:
    """Lists the shortest augmenting paths once, and flips the lowest-ranked."""

    cdef Levels levels
    cdef DeadlineTimer timer
    cdef Shortlist shortlist
    cdef uint64_t ranks
    cdef uint32_t[::1] path
    cdef int64_t[::1] links
    cdef uint8_t[::1] taken

    def __init__(self, Levels levels, uint64_t seed, int64_t phase, int64_t memory):
        self.levels, self.timer, self.ranks = levels, levels.timer, stream(seed, phase)
        self.shortlist = Shortlist(levels.adjacency.keys, 2 * phase, memory, levels.timer)
        self.path, self.links = np.empty(2 * phase, np.uint32), np.empty(2 * phase, np.int64)
        self.taken = np.zeros(levels.rows.vertices, np.uint8)

    cdef int list_paths(self) except -1 nogil:
        cdef uint64_t middle = 0
        cdef Half left, right
        while self.levels.middles.pop(0, &middle):
            self.taken[first_of(middle)] = self.taken[second_of(middle)] = True
            left = self.half(first_of(middle), self.levels.even[first_of(middle)], -1)
            while self.advance(&left):
                right = self.half(second_of(middle), left.length + 1, 1)
                while self.advance(&right):
                    self.offer()
            self.taken[first_of(middle)] = self.taken[second_of(middle)] = False
        return 0

    cdef Half half(self, uint32_t v, int64_t place, int step) noexcept nogil:
        self.path[place] = v
        return Half(&self.path[place], step, self.levels.even[v], -1, &self.links[place])

    cdef int advance(self, Half* half) except -1 nogil:
        """Move on to the half's next alternating path that avoids the taken vertices. False when there is none.

        At an even depth the half stands on a vertex, steps to its partner, and tries the partner's tight edges.
        """
        cdef int64_t link, here
        cdef uint32_t w
        if half.depth < 0:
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
                self.taken[w] = True
                if half.depth == half.length:
                    return True
                self.enter(half)

    cdef inline bint can_follow(self, uint32_t w, int64_t edges_left) noexcept nogil:
        """While paths are listed, `taken` marks one end of each matched edge on the path."""
        if self.levels.even[w] > edges_left or self.taken[w]:
            return False
        if self.levels.partner[w] == NOBODY:
            return edges_left == 0
        return not self.taken[self.levels.partner[w]]

    cdef inline void enter(self, Half* half) noexcept nogil:
        cdef int64_t here = half.depth * half.step
        cdef uint32_t partner = self.levels.partner[half.start[here]]
        half.start[here + half.step] = partner
        half.links[here] = self.levels.tight.heads[partner]

    cdef inline void retreat(self, Half* half) noexcept nogil:
        self.taken[half.start[half.depth * half.step]] = False
        half.depth -= 2

    cdef int offer(self) except -1 nogil:
        cdef const uint64_t* keys = self.levels.rows.keys
        cdef int64_t i, last = self.path.shape[0] - 1
        cdef int step = 1 if keys[self.path[0]] < keys[self.path[last]] else -1
        cdef const uint32_t* start = &self.path[0 if step == 1 else last]
        cdef uint64_t rank = self.ranks
        self.timer.spend(last)
        for i in range(last + 1):
            rank = mix(rank ^ keys[start[i * step]])
        return self.shortlist.offer(rank, start, step)

    cdef int flip_paths(self) except -1 nogil:
        cdef int64_t place, i, length = self.path.shape[0]
        cdef const uint32_t* path
        self.shortlist.sort()
        for place in range(self.shortlist.count):
            self.timer.spend(length)
            path = self.shortlist.path(place)
            for i in range(length):
                if self.taken[path[i]]:
                    break
            else:
                for i in range(length):
                    self.taken[path[i]] = True
                    self.levels.partner[path[i]] = path[i ^ 1]
        return 0


def augmented_partners(adjacency, seed, phases, deadline, memory=2**27):
    partner = greedy_partners(adjacency, seed, deadline)
    phases = min(phases, adjacency.vertices // 2)
    if phases < 2:
        return partner
    memory = min(memory, BYTES_PER_VERTEX * adjacency.vertices)
    cdef Levels levels = Levels(adjacency, partner, DeadlineTimer(deadline), phases)
    cdef Round paths
    cdef int64_t phase
    while True:
        with nogil:
            phase = levels.search()
        if not phase:
            return partner
        paths = Round(levels, seed, phase, memory)
        with nogil:
            paths.list_paths()
            paths.flip_paths()
        if phase == phases and not paths.shortlist.overflowed:
            return partner
        paths = None
