"""The exponential mechanism over small cuts: the winner has the largest -alpha * size + Gumbel noise.

A side is a union of pieces with no edge between them, so its size is the sum of theirs. Pieces that do meet need no
weeding out: their symmetric difference is a cut no larger than that sum, which is entered anyway, with the same noise.
"""

import numpy as np

from lca.errors import BudgetExceededError

cimport cython
from libc.math cimport INFINITY, log
from libc.stdint cimport int64_t, uint32_t, uint64_t

from lca.kernel.ranks cimport mix, stream, vertex_rank
from lca.kernel.deadline cimport DeadlineTimer
from lca.algorithms.cuts.cut_sides cimport Pieces
from lca.algorithms.cuts.unit_flow cimport INSIDE

cdef enum:
    # The paper's largest cut has less than 11 times the minimum, so it has at most 10 pieces.
    MAX_PIECES_IN_A_CUT = 10

PIECE = np.dtype([("word", np.uint64), ("size", np.uint32), ("start", np.uint32)])


cdef struct Piece:
    uint64_t word
    uint32_t size, start


cdef struct Ticket:
    Piece pieces[MAX_PIECES_IN_A_CUT]
    int count


@cython.final
cdef class Lottery:
    """`records[size]` is the largest noise so far among cuts of that size. Only a new record can be a new winner."""

    cdef object adjacency, order, words
    cdef DeadlineTimer timer
    cdef double alpha, best_score
    cdef int64_t smallest, limit, kept_count
    cdef readonly int64_t minimum_cuts
    cdef uint64_t[::1] records
    cdef Piece[::1] kept
    cdef Ticket ticket, best

    def __init__(self, adjacency, order, words, alpha, smallest, limit, deadline, memory=2**27):
        if not 1 <= smallest <= limit < (MAX_PIECES_IN_A_CUT + 1) * smallest:
            raise ValueError(f"cannot list the cuts from {smallest} to {limit} edges")
        self.adjacency, self.order, self.words, self.timer = adjacency, order, words, DeadlineTimer(deadline)
        self.alpha, self.smallest, self.limit, self.best_score = alpha, smallest, limit, -INFINITY
        self.records = np.zeros(limit + 1, np.uint64)
        self.kept = kept = np.empty(memory // sizeof(Piece) if limit >= 2 * smallest else 0, PIECE)
        cdef Pieces pieces = self.new_pieces()
        with nogil:
            self.enter_pieces(pieces)
        kept = kept[:self.kept_count]
        self.kept = kept[np.argsort(kept["size"], kind="stable")]
        with nogil:
            self.enter_unions(0, 0, 0, 0)

    cdef Pieces new_pieces(self):
        return Pieces(self.adjacency, self.order, self.words, self.limit, self.timer)

    cdef int enter_pieces(self, Pieces pieces) except -1 nogil:
        cdef int64_t place
        cdef bint found
        for place in range(1, pieces.rows.vertices):
            found = pieces.start(place)
            while found:
                self.ticket.pieces[0] = Piece(pieces.now.word, pieces.value, place)
                self.enter(pieces.now.word, pieces.value, 1)
                self.minimum_cuts += pieces.value == self.smallest
                if pieces.value + self.smallest <= self.limit:
                    self.keep(self.ticket.pieces[0])
                found = pieces.advance()
        return 0

    cdef int keep(self, Piece piece) except -1 nogil:
        if self.kept_count == self.kept.shape[0]:
            with gil:
                raise BudgetExceededError(
                    f"the graph has too many cuts of at most {self.limit} edges to list. A smaller epsilon needs fewer."
                )
        self.kept[self.kept_count] = piece
        self.kept_count += 1
        return 0

    cdef int enter_unions(self, int64_t first, uint64_t word, int64_t size, int count) except -1 nogil:
        """Enter each way to add later pieces to the ticket's first `count`. Goes as deep as a cut has pieces."""
        cdef int64_t i = first
        cdef Piece piece
        while i < self.kept_count and size + self.kept[i].size <= self.limit:
            self.ticket.pieces[count] = piece = self.kept[i]
            i += 1
            self.enter(word ^ piece.word, size + piece.size, count + 1)
            if size + 2 * piece.size <= self.limit:
                self.enter_unions(i, word ^ piece.word, size + piece.size, count + 1)
        return self.timer.spend(1 + i - first)

    cdef inline void enter(self, uint64_t word, int64_t size, int count) noexcept nogil:
        """Pieces that cancel out have the word 0, whose noise is 0 and no record."""
        cdef uint64_t noise = mix(word)
        cdef double score
        if noise > self.records[size]:
            self.records[size] = noise
            score = -self.alpha * (size - self.smallest) - log(-log(((noise >> 12) + 0.5) / 2.0**52))
            if score > self.best_score:
                self.ticket.count = count
                self.best_score, self.best = score, self.ticket

    def winner(self):
        side = np.zeros(self.adjacency.vertices, bool)
        cdef Pieces pieces
        cdef int i
        for i in range(self.best.count):
            pieces = self.new_pieces()
            with nogil:
                pieces.start(self.best.pieces[i].start)
                while pieces.now.word != self.best.pieces[i].word and pieces.advance():
                    pass
            side ^= np.asarray(pieces.side) == INSIDE
        return side


def vertex_ranks(adjacency, uint64_t seed, uint64_t tag):
    cdef const uint64_t[::1] keys = adjacency.keys
    cdef uint64_t[::1] ranks = (result := np.empty(keys.shape[0], np.uint64))
    cdef int64_t v
    with nogil:
        for v in range(keys.shape[0]):
            ranks[v] = vertex_rank(stream(seed, tag), keys[v])
    return result
