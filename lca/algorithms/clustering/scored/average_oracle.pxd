from libc.stdint cimport int64_t, uint64_t

from lca.algorithms.clustering.scored.groups cimport Member
from lca.algorithms.clustering.scored.links cimport Bundle, Candidate, Group, Link
from lca.algorithms.clustering.scored.oracle cimport ClusterOracle
from lca.kernel.entries cimport Entry, vertex_t
from lca.kernel.memory cimport Words


cdef class AverageOracle(ClusterOracle):
    cdef int64_t threshold  # In billionths.
    cdef bytes prefixes     # The sides of `one_per_side`, each with its colon, one after another.

    cdef void set_threshold(self, double threshold) noexcept
    cdef int set_sides(self, tuple sides) except -1
    cdef bint side_of(self, vertex_t v, uint64_t* side) noexcept nogil
    cdef bint open(self, Member* member) noexcept nogil
    cdef bint add_surroundings(self, Member* member, Words* pinned) noexcept nogil
    cdef bint link(self, Member* u, Member* v, double weight, bint forbidden) noexcept nogil
    cdef bint excuse_weight(self, Member* member, Entry* edge) noexcept nogil
    cdef bint nearest(self, Group* group, Candidate* best) noexcept nogil
    cdef bint nearest_on_shortlist(self, Group* group, Candidate* best) noexcept nogil
    cdef bint make_shortlist(self, Group* group) noexcept nogil
    cdef bint afford(self, Group* group, Group* other, int64_t* spent) noexcept nogil
    cdef Group* merge(self, Group* group, Group* other) noexcept nogil
    cdef void shortlist_neighbors(self, Group* group, Link* link) noexcept nogil
    cdef bint note_bundle(self, Bundle* bundle, bint joined) noexcept nogil
