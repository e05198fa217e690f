from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from lca.algorithms.clustering.scored.groups cimport Member
from lca.algorithms.local.oracle cimport SolutionOracle
from lca.graphs.oracle cimport NO_MEMORY, MarkEntry
from lca.kernel.entries cimport Entry, vertex_t
from lca.kernel.memory cimport Arena, lookup, store

cdef enum:
    MEMBER_KEY = 1  # The memo's second key for a `Member`.


cdef struct Surroundings:
    # What one vertex is tied to. It lasts until the next vertex is read.
    Entry* edges  # With the weight in `score`.
    MarkEntry* marks
    int64_t edge_count, mark_count


cdef class ClusterOracle(SolutionOracle):
    cdef size_t member_size  # Of a `Member` and the algorithm's own state behind it, which starts zeroed.
    cdef Arena last_read     # Holds the `Surroundings`.

    # An algorithm overrides these.
    cdef Member* grow(self, Member* member) noexcept nogil
    cdef bint note_boundary(self, Member* cluster, Member* noted) noexcept nogil
    cdef bint costs_alike(self, Member* group) noexcept nogil

    cdef Member* cluster_of(self, vertex_t v) noexcept nogil
    cdef Member* oldest_in(self, Member* leader) noexcept nogil
    cdef bint read(self, Member* member, Surroundings* around) noexcept nogil
    cdef bint read_edges(self, vertex_t v, Surroundings* around) noexcept nogil
    cdef bint note(self, Member* near, vertex_t far, uint64_t far_key, bint joined, double weight) noexcept nogil

    cdef inline Member* asked(self, vertex_t v) noexcept nogil:
        """Reads nothing. A vertex that is met for the first time is a group of its own."""
        cdef Member* member = <Member*>lookup(&self.memo, v, MEMBER_KEY)
        if member != NULL:
            return member
        member = <Member*>self.scratch(self.member_size)
        if member == NULL:
            return NULL
        if not store(&self.memo, &self.arena, v, MEMBER_KEY, member):
            self.reader.stop(NO_MEMORY)
            return NULL
        memset(member, 0, self.member_size)
        member.vertex, member.parent, member.next, member.size = v, member, member, 1
        return member

    cdef inline Member* met(self, vertex_t v, uint64_t key) noexcept nogil:
        """As `asked`, for the other end of an edge or a mark, whose key comes with it."""
        cdef Member* member = self.asked(v)
        if member != NULL:
            member.key = key
        return member

    cdef inline bint explaining(self) noexcept nogil:
        return self.trace is not None and self.trace.keeps_steps
