"""Rankings: the orders in which algorithms go through a row, and in which an index keeps it."""

from libc.stdint cimport int64_t, uint64_t

from lca.graphs.reader cimport Reader
from lca.kernel.entries cimport Entry, vertex_t
from lca.kernel.ranks cimport EDGE_TAG, VERTEX_TAG, edge_rank, stream, vertex_rank


cdef class Ranking:
    def __init__(self, uint64_t seed):
        self.reseed(seed)

    def __eq__(self, other):
        return type(other) is type(self) and other.seed == self.seed

    def __hash__(self):
        return hash((self.name, self.seed))

    def __repr__(self):
        return f"{type(self).__name__}({self.seed})"

    def __reduce__(self):
        return type(self), (self.seed,)

    def with_seed(self, seed):
        return type(self)(seed)

    cdef void reseed(self, uint64_t seed) noexcept nogil:
        """Only for a copy that no other thread reads and no dictionary holds."""
        self.seed = seed

    cdef void rank(self, uint64_t own_key, Entry* entries, int64_t count) noexcept nogil:
        """Fills in the fields by which `before` compares the entries of one row."""

    cdef bint read(
        self, Reader reader, vertex_t v, uint64_t key, int64_t degree, int64_t start, int64_t* count, Entry* entries
    ) noexcept nogil:
        """Reads part of the row of v, which has this key and degree, and ranks it. False if the query must stop."""
        if not reader.read(v, start, count, entries):
            return False
        self.rank(key, entries, count[0])
        return True


cdef class EdgeRanking(Ranking):
    name = "edges"

    cdef void reseed(self, uint64_t seed) noexcept nogil:
        self.seed, self.stream = seed, stream(seed, EDGE_TAG)

    cdef void rank(self, uint64_t own_key, Entry* entries, int64_t count) noexcept nogil:
        cdef uint64_t ranks = self.stream
        cdef int64_t i
        for i in range(count):
            entries[i].rank, entries[i].score = edge_rank(ranks, own_key, entries[i].key), 0


cdef class VertexRanking(Ranking):
    name = "vertices"

    cdef void reseed(self, uint64_t seed) noexcept nogil:
        self.seed, self.stream = seed, stream(seed, VERTEX_TAG)

    cdef void rank(self, uint64_t own_key, Entry* entries, int64_t count) noexcept nogil:
        cdef uint64_t ranks = self.stream
        cdef int64_t i
        for i in range(count):
            entries[i].rank, entries[i].score = vertex_rank(ranks, entries[i].key), 0


cdef class WeightRanking(EdgeRanking):
    def __cinit__(self):
        self.reads_weights = True

    cdef void rank(self, uint64_t own_key, Entry* entries, int64_t count) noexcept nogil:
        cdef uint64_t ranks = self.stream
        cdef int64_t i
        for i in range(count):
            entries[i].rank = edge_rank(ranks, own_key, entries[i].key)
            entries[i].score *= self.sign

    cdef bint read(
        self, Reader reader, vertex_t v, uint64_t key, int64_t degree, int64_t start, int64_t* count, Entry* entries
    ) noexcept nogil:
        if not reader.read_weighted(v, start, count, entries):
            return False
        WeightRanking.rank(self, key, entries, count[0])
        return True


cdef class HighWeightRanking(WeightRanking):
    name = "weights-high"

    def __cinit__(self):
        self.sign = 1


cdef class LowWeightRanking(WeightRanking):
    name = "weights-low"

    def __cinit__(self):
        self.sign = -1


cdef class DegreeRanking(EdgeRanking):
    """An edge's score is minus the sum of its ends' classes. Within one row, the neighbour's class alone tells."""

    name = "degrees"

    def __cinit__(self):
        self.reads_degrees = True

    cdef void rank(self, uint64_t own_key, Entry* entries, int64_t count) noexcept nogil:
        cdef uint64_t ranks = self.stream
        cdef int64_t i
        for i in range(count):
            entries[i].rank = edge_rank(ranks, own_key, entries[i].key)
            entries[i].score = -degree_class(<int64_t>entries[i].score)

    cdef bint read(
        self, Reader reader, vertex_t v, uint64_t key, int64_t degree, int64_t start, int64_t* count, Entry* entries
    ) noexcept nogil:
        cdef int64_t i
        if not (reader.read(v, start, count, entries) and reader.read_degrees(entries, count[0])):
            return False
        self.rank(key, entries, count[0])
        for i in range(count[0]):
            entries[i].score -= degree_class(degree)
        return True


RANKINGS = {
    kind.name: kind for kind in (EdgeRanking, VertexRanking, HighWeightRanking, LowWeightRanking, DegreeRanking)
}
