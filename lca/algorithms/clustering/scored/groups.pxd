"""The vertices that one query has met, in groups that only ever merge: a union-find forest."""

from libc.stdint cimport int64_t, uint64_t

from lca.kernel.entries cimport vertex_t


cdef struct Member:
    # An algorithm keeps its own state right behind this struct: see `ClusterOracle.member_size`.
    vertex_t vertex
    uint64_t key      # Known once it is read, or met as a neighbour.
    int64_t arrival   # Known once it is read.
    Member* parent    # Leads to the member that stands for the group, its leader. The leader's is itself.
    Member* next      # The members of a group form a ring.
    bint is_read      # Whether its edges and marks have been read.
    bint is_gone      # This version of the graph does not have it. Known once it is read.
    # Only a leader's are kept current.
    int64_t size
    Member* oldest    # NULL until the group has proved to be a whole cluster.


cdef inline Member* leader_of(Member* member) noexcept nogil:
    """Halves the path on the way."""
    while member.parent != member:
        member.parent = member.parent.parent
        member = member.parent
    return member


cdef inline void unite(Member* leader, Member* other) noexcept nogil:
    """Takes the leaders of two groups. The first leads both afterwards."""
    other.parent = leader
    leader.size += other.size
    leader.next, other.next = other.next, leader.next
