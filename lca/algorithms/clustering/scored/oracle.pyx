"""What the scored clusterings' oracles share: reading a vertex, and naming a cluster after its oldest member.

Each of them grows the group of the asked vertex, in its own way, until the group is a whole cluster.
"""

from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport qsort

from lca.algorithms.clustering.scored.groups cimport Member, leader_of
from lca.algorithms.local.oracle cimport Answer, SolutionOracle
from lca.algorithms.local.trace cimport TraceStep
from lca.graphs.oracle cimport FAILED, NO_MEMORY, OK, Attributes, MarkEntry, Row, Spelling, label_before
from lca.kernel.entries cimport Entry, sort_falling, vertex_t
from lca.kernel.memory cimport Words, allocate, append, empty_arena, shrink_arena
from lca.kernel.ranks cimport edge_rank

cdef enum:
    LONGEST_REUSED_ROW = 1 << 20  # In bytes.


cdef int compare_marks(const void* a, const void* b) noexcept nogil:
    cdef uint64_t first = (<const MarkEntry*>a).key, second = (<const MarkEntry*>b).key
    return (first > second) - (first < second)


cdef void put_in_order(Surroundings* around) noexcept nogil:
    """The best edge first. Stores give a row in different orders, and an explanation must not show that."""
    cdef Entry* edges = around.edges
    cdef int64_t i, last = around.edge_count - 1
    for i in range(around.edge_count):
        edges[i].rank = 0
    sort_falling(edges, around.edge_count)
    for i in range(around.edge_count // 2):
        edges[i], edges[last - i] = edges[last - i], edges[i]
    qsort(around.marks, around.mark_count, sizeof(MarkEntry), compare_marks)


cdef inline void* room_to_read(ClusterOracle oracle, size_t size) noexcept nogil:
    """NULL if the query must stop. A hub's row goes with the query's other memory, which is reserved and given back."""
    if size > LONGEST_REUSED_ROW:
        return oracle.scratch(size)
    cdef void* room = allocate(&oracle.last_read, size)
    if room == NULL:
        oracle.reader.stop(NO_MEMORY)
    return room


cdef class ClusterOracle(SolutionOracle):
    PROBES_PER_SOLVED_ITEM = 0.1

    def __dealloc__(self):
        shrink_arena(&self.last_read, 0)

    cdef Member* grow(self, Member* member) noexcept nogil:
        """Merges groups until that of this member is a whole cluster, and gives its leader."""
        self.reader.stop(FAILED)
        return NULL

    cdef bint note_boundary(self, Member* cluster, Member* noted) noexcept nogil:
        """For an explanation: adds a step for each group that the cluster did not take, but for the one `noted`."""
        return True

    cdef bint costs_alike(self, Member* group) noexcept nogil:
        """After one query from cold: whether those about all the members of its group would make as many probes."""
        return False

    cdef bint answered_alike(self, vertex_t v, bint with_probes, Words* keys) noexcept nogil:
        cdef Member* member = self.asked(v)
        cdef Member* group = leader_of(member)
        cdef bint all_alike = (self.reader.status == OK and not with_probes) or self.costs_alike(group)
        for _ in range(group.size if all_alike else 1):
            if not append(keys, &self.arena, member.key):
                return self.reader.stop(NO_MEMORY)
            member = member.next
        return True

    cdef bint has_pair(self, vertex_t u, vertex_t v) noexcept nogil:
        return True

    cdef bint edge(self, vertex_t u, vertex_t v, Answer* answer) noexcept nogil:
        cdef Member* first = self.cluster_of(u)
        cdef Member* second = NULL if first == NULL else self.cluster_of(v)
        if second == NULL:
            return False
        answer[0] = Answer(first == second, 0, NULL)
        if not self.explaining():
            return True
        return self.note_boundary(first, NULL) and (first == second or self.note_boundary(second, first))

    cdef bint vertex(self, vertex_t v, Answer* answer) noexcept nogil:
        cdef Member* cluster = self.cluster_of(v)
        if cluster == NULL:
            return False
        if cluster.is_gone:
            answer[0] = Answer(False, 0, NULL)
        else:
            answer[0] = Answer(cluster.oldest.vertex == v, 1, &cluster.oldest.vertex)
        return not self.explaining() or self.note_boundary(cluster, NULL)

    cdef bint members(self, vertex_t v, Words* members) noexcept nogil:
        """None for a vertex that is gone."""
        cdef Member* cluster = self.cluster_of(v)
        if cluster == NULL or cluster.is_gone:
            return cluster != NULL
        cdef Member* member = cluster.oldest
        for _ in range(cluster.size):
            member = member.next
            if not append(members, &self.arena, member.vertex):
                return self.reader.stop(NO_MEMORY)
        return True

    cdef Member* cluster_of(self, vertex_t v) noexcept nogil:
        """The leader of the whole cluster of v, with its `oldest` found."""
        cdef Member* member = self.asked(v)
        if member == NULL:
            return NULL
        cdef Member* cluster = leader_of(member)
        if cluster.oldest == NULL:
            cluster = self.grow(member)
            if cluster == NULL:
                return NULL
            cluster.oldest = self.oldest_in(cluster)
        return NULL if cluster.oldest == NULL else cluster

    cdef Member* oldest_in(self, Member* leader) noexcept nogil:
        """The member that arrived first, and among those the first in label order."""
        if leader.size == 1:
            return leader
        cdef Member* oldest = NULL
        cdef Member* member = leader
        cdef Spelling label, oldest_label = Spelling(NULL, 0, 0)
        for _ in range(leader.size):
            member = member.next
            if oldest != NULL and member.arrival > oldest.arrival:
                continue
            if not self.reader.spelling(member.vertex, &label):
                return NULL
            if oldest == NULL or member.arrival < oldest.arrival or label_before(&label, &oldest_label):
                oldest, oldest_label = member, label
        return oldest

    cdef bint read(self, Member* member, Surroundings* around) noexcept nogil:
        """One probe for the degree, and one for each edge and each mark."""
        cdef Attributes attributes
        cdef Row row
        if not self.reader.row(member.vertex, &row):
            return False
        member.is_read, member.is_gone = True, not row.exists
        around[0] = Surroundings(NULL, NULL, 0, 0)
        if member.is_gone:
            return True
        if not self.reader.attributes(member.vertex, &attributes):
            return False
        member.key, member.arrival = row.key, attributes.arrival
        # Take no memory for a row that the budget cannot pay for.
        if row.degree + attributes.marks > self.reader.budget - self.reader.probes:
            return self.reader.pay(row.degree + attributes.marks)
        empty_arena(&self.last_read)
        around.edges = <Entry*>room_to_read(self, (row.slots + 1) * sizeof(Entry))
        if around.edges == NULL:
            return False
        around.marks = <MarkEntry*>room_to_read(self, (attributes.mark_slots + 1) * sizeof(MarkEntry))
        if around.marks == NULL:
            return False
        around.edge_count = row.slots
        if row.slots and not self.read_edges(member.vertex, around):
            return False
        around.mark_count = attributes.mark_slots if attributes.marks else 0
        if attributes.marks and not self.reader.read_marks(member.vertex, &around.mark_count, around.marks):
            return False
        if self.explaining():
            put_in_order(around)
        return True

    cdef bint read_edges(self, vertex_t v, Surroundings* around) noexcept nogil:
        """`edge_count` comes in as the slots of the row."""
        return self.reader.read_weighted(v, 0, &around.edge_count, around.edges)

    cdef bint note(self, Member* near, vertex_t far, uint64_t far_key, bint joined, double weight) noexcept nogil:
        """For an explanation: adds the step that joined the groups of these two vertices, or declined to."""
        if not self.explaining():
            return True
        cdef uint64_t rank = edge_rank(self.ranking.stream, near.key, far_key)
        cdef TraceStep step = TraceStep(phase=1, length=2, blocked_at=2, taken=joined, rank=rank, score=weight)
        if self.trace.add_to_path(near.vertex) and self.trace.add_to_path(far) and self.trace.add_step(&step):
            return True
        return self.reader.stop(NO_MEMORY)
