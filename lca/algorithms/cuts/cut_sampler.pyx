"""Draws one of the cuts of at most `limit` edges, with probability proportional to exp(-alpha * size).

This is the exponential mechanism, by the Gumbel-max trick: every cut gets the score -alpha * size + Gumbel noise, and
the highest score wins. The noise is hashed from the cut's side, so a cut keeps it when the graph is edited elsewhere.

Any side is a union of connected sides with no edge between them, and its size is the sum of theirs. So
`score_connected_sides` scores those that cut_sides.pyx lists, and `score_unions` scores their combinations. Sides that
overlap or touch need no weeding out: their symmetric difference is a cut no larger than the sum, and is scored anyway
at its true size, with the same noise.
"""

import numpy as np

from lca.errors import BudgetExceededError

cimport cython
from libc.math cimport INFINITY, log
from libc.stdint cimport int64_t, uint32_t, uint64_t

from lca.algorithms.cuts.cut_sides cimport ConnectedSides
from lca.algorithms.cuts.unit_flow cimport INSIDE
from lca.kernel.deadline cimport DeadlineTimer
from lca.kernel.ranks cimport mix, stream, vertex_rank

cdef enum:
    # The paper's largest cut has less than 11 times the minimum, so it is a union of at most 10 connected sides.
    MAX_SIDES_IN_A_UNION = 10

SIDE_DTYPE = np.dtype([("hash", np.uint64), ("size", np.uint32), ("start", np.uint32)])


cdef struct Side:
    # Enough of a connected side to score it, and to find it again.
    uint64_t hash   # The exclusive or of its vertices' hashes.
    uint32_t size   # The edges that leave it.
    uint32_t start  # The place, in the search order, of the vertex from which it grows.


cdef struct SideUnion:
    Side sides[MAX_SIDES_IN_A_UNION]  # Its connected sides.
    int count                         # How many there are.


cdef inline double gumbel(uint64_t noise) noexcept nogil:
    return -log(-log(((noise >> 12) + 0.5) / 2.0**52))


@cython.final
cdef class CutSampler:
    cdef object adjacency               # The graph, which is connected.
    cdef object order                   # The vertices, in the order in which sides grow from them.
    cdef object hashes                  # One for each vertex.
    cdef DeadlineTimer timer            # Counts the unions that are scored.
    cdef double alpha                   # What one more edge takes from a cut's score.
    cdef int64_t smallest               # The size of a minimum cut.
    cdef int64_t limit                  # The size of the largest cut that can be drawn.
    cdef readonly int64_t minimum_cuts  # How many cuts have the smallest size.
    cdef Side[::1] combinable           # The connected sides that are small enough to be in a union with another.
    cdef int64_t combinable_count       # How many there are.
    cdef uint64_t[::1] best_noise       # For each size, the largest so far. Only a larger one is worth a logarithm.
    cdef SideUnion current              # The cut that is being scored.
    cdef SideUnion best                 # The cut with the highest score so far.
    cdef double best_score              # That score.

    def __init__(self, adjacency, order, hashes, alpha, smallest, limit, deadline, memory=2**27):
        if not 1 <= smallest <= limit < (MAX_SIDES_IN_A_UNION + 1) * smallest:
            raise ValueError(f"cannot list the cuts from {smallest} to {limit} edges")
        self.adjacency, self.order, self.hashes, self.timer = adjacency, order, hashes, DeadlineTimer(deadline)
        self.alpha, self.smallest, self.limit, self.best_score = alpha, smallest, limit, -INFINITY
        self.best_noise = np.zeros(limit + 1, np.uint64)
        combinable = np.empty(memory // sizeof(Side) if limit >= 2 * smallest else 0, SIDE_DTYPE)
        self.combinable = combinable
        cdef ConnectedSides sides = self.connected_sides()
        with nogil:
            self.score_connected_sides(sides)
        combinable = combinable[:self.combinable_count]
        self.combinable = combinable[np.argsort(combinable["size"], kind="stable")]
        with nogil:
            self.score_unions(0, 0, 0, 0)

    cdef ConnectedSides connected_sides(self):
        return ConnectedSides(self.adjacency, self.order, self.hashes, self.limit, self.timer)

    cdef int score_connected_sides(self, ConnectedSides sides) except -1 nogil:
        cdef int64_t place
        cdef bint found
        cdef Side side
        for place in range(1, sides.rows.vertices):
            found = sides.start(place)
            while found:
                side = Side(sides.progress.hash, sides.value, place)
                self.current.sides[0] = side
                self.score(side.hash, side.size, 1)
                if side.size == self.smallest:
                    self.minimum_cuts += 1
                if side.size + self.smallest <= self.limit:
                    self.keep_for_unions(side)
                found = sides.advance()
        return 0

    cdef int keep_for_unions(self, Side side) except -1 nogil:
        if self.combinable_count == self.combinable.shape[0]:
            with gil:
                raise BudgetExceededError(
                    f"the graph has too many cuts of at most {self.limit} edges to list. A smaller epsilon needs fewer."
                )
        self.combinable[self.combinable_count] = side
        self.combinable_count += 1
        return 0

    cdef int score_unions(self, int64_t first, uint64_t hash, int64_t size, int count) except -1 nogil:
        """Score each way to add sides, from `first` on, to the `count` that the current cut has, of this hash and size.

        The sides are sorted by size, so the loop ends at the first that is too large.
        """
        cdef int64_t i = first
        cdef Side side
        while i < self.combinable_count and size + self.combinable[i].size <= self.limit:
            side = self.combinable[i]
            i += 1
            self.current.sides[count] = side
            self.score(hash ^ side.hash, size + side.size, count + 1)
            if size + 2 * side.size <= self.limit:
                self.score_unions(i, hash ^ side.hash, size + side.size, count + 1)
        return self.timer.spend(1 + i - first)

    cdef inline void score(self, uint64_t hash, int64_t size, int count) noexcept nogil:
        """Score the current cut's first `count` sides. Sides that cancel out have the noise 0, which never wins."""
        cdef uint64_t noise = mix(hash)
        cdef double score
        if noise > self.best_noise[size]:
            self.best_noise[size] = noise
            score = -self.alpha * (size - self.smallest) + gumbel(noise)
            if score > self.best_score:
                self.current.count = count
                self.best_score, self.best = score, self.current

    def drawn_side(self):
        # Only the hashes of the winner's sides were kept, so each is listed again to learn its vertices.
        inside = np.zeros(self.adjacency.vertices, bool)
        cdef ConnectedSides sides
        cdef int i
        for i in range(self.best.count):
            sides = self.connected_sides()
            with nogil:
                sides.start(self.best.sides[i].start)
                while sides.progress.hash != self.best.sides[i].hash and sides.advance():
                    pass
            inside ^= np.asarray(sides.side) == INSIDE
        return inside


def vertex_ranks(adjacency, uint64_t seed, uint64_t tag):
    result = np.empty(adjacency.vertices, np.uint64)
    cdef const uint64_t[::1] keys = adjacency.keys
    cdef uint64_t[::1] ranks = result
    cdef int64_t v
    with nogil:
        for v in range(keys.shape[0]):
            ranks[v] = vertex_rank(stream(seed, tag), keys[v])
    return result
