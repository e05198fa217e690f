"""How a difference spreads among scored clusters.

It starts at the vertices that the edit touches, and goes on to all the members of their clusters, in either version.
The rest of the graph is then a union of clusters in both versions, with the same edges, so it cannot differ. An edge
that makes no difference to its version's clusters does not count as touched.
"""

cimport cython
from libc.stdint cimport int64_t

from lca.algorithms.clustering.scored.components_oracle cimport ComponentsOracle
from lca.algorithms.local.oracle cimport Answer, SolutionOracle
from lca.algorithms.local.walk cimport Edits, Walk
from lca.graphs.oracle cimport FAILED, Attributes, MarkEntry, Row
from lca.kernel.entries cimport vertex_t
from lca.kernel.memory cimport Words, allocate, lookup, store

cdef enum Version:
    # The second key in `reached` under which the name of a vertex's cluster is kept.
    BEFORE = 1
    AFTER = 2


cdef class ClusterWalk(Walk):
    cdef bint spread(self, Edits* edits) noexcept nogil:
        cdef Answer before, after
        cdef vertex_t v
        if not self.start(edits):
            return False
        while self.take_pending(&v):
            if not (self.look_up(self.before, BEFORE, v, &before) and self.look_up(self.after, AFTER, v, &after)):
                return False
            if not self.compare(v, &before, &after):
                return False
        return True

    cdef bint start(self, Edits* edits) noexcept nogil:
        """Each algorithm reaches those of the touched vertices where its clusters may differ."""
        return self.before.reader.stop(FAILED)

    cdef bint look_up(self, SolutionOracle oracle, Version version, vertex_t v, Answer* answer) noexcept nogil:
        """The oracle is asked once for each cluster, so it may forget a large one at once."""
        if lookup(&self.reached, v, version) == NULL and not self.reach_cluster(oracle, version, v):
            return False
        cdef vertex_t* name = <vertex_t*>lookup(&self.reached, v, version)
        answer[0] = Answer(False, 0, NULL) if name == NULL else Answer(name[0] == v, 1, name)
        return True

    cdef bint reach_cluster(self, SolutionOracle oracle, Version version, vertex_t v) noexcept nogil:
        cdef Words members = Words(NULL, 0, 0)
        cdef size_t at
        if not (self.begin(oracle) and oracle.members(v, &members)):
            return False
        if members.count == 0:
            return True
        cdef vertex_t* name = <vertex_t*>allocate(&self.arena, sizeof(vertex_t))
        if name == NULL:
            return self.out_of_memory()
        name[0] = members.items[members.count - 1]
        for at in range(members.count):
            if not store(&self.reached, &self.arena, members.items[at], version, name):
                return self.out_of_memory()
        return self.reach_all(members.items, members.count)


@cython.final
cdef class AverageWalk(ClusterWalk):
    """Passes over an edge between two clusters, unless its weight is negative.

    Without it, a mean that lost anyway is only lower. So the version that has the edge would have the same clusters.
    """

    cdef bint start(self, Edits* edits) noexcept nogil:
        return (
            self.reach_all(edits.vertices, edits.vertex_count)
            and self.start_at_edges(self.before, BEFORE, edits.removed, edits.removed_ends)
            and self.start_at_edges(self.after, AFTER, edits.added, edits.added_ends)
        )

    cdef bint start_at_edges(
        self, SolutionOracle oracle, Version version, const vertex_t* ends, size_t count
    ) noexcept nogil:
        """`oracle` is on the version that has the edges. Finding one end's cluster reaches the other if it is there."""
        cdef Answer answer
        cdef double weight = 1
        cdef vertex_t u, v
        cdef size_t at
        for at in range(0, count, 2):
            u, v = ends[at], ends[at + 1]
            if not (self.begin(oracle) and oracle.reader.weight(u, v, &weight)):
                return False
            if weight < 0:
                if not (self.reach(u) and self.reach(v)):
                    return False
            # The cluster of an end that is reached already must be found anyway.
            elif not self.look_up(oracle, version, u if lookup(&self.reached, v, 0) == NULL else v, &answer):
                return False
        return True


@cython.final
cdef class ComponentsWalk(ClusterWalk):
    """Starts only where two vertices are connected in one version alone, which spares it most giant components."""

    cdef ComponentsOracle old, new  # `before` and `after`.

    def __init__(self, ComponentsOracle before not None, ComponentsOracle after not None):
        super().__init__(before, after)
        self.old, self.new = before, after

    cdef bint start(self, Edits* edits) noexcept nogil:
        cdef size_t at
        for at in range(edits.vertex_count):
            if not self.start_at_vertex(edits.vertices[at]):
                return False
        for at in range(0, edits.removed_ends, 2):
            if not self.start_at_edge(self.old, edits.removed[at], edits.removed[at + 1]):
                return False
        for at in range(0, edits.added_ends, 2):
            if not self.start_at_edge(self.new, edits.added[at], edits.added[at + 1]):
                return False
        return True

    cdef bint start_at_vertex(self, vertex_t v) noexcept nogil:
        """A vertex that came, went or has another arrival is reached. Of any other, only the marks can matter."""
        cdef Attributes before, after
        cdef Row old_row, new_row
        if not (self.begin(self.old) and self.old.reader.row(v, &old_row)):
            return False
        if not (self.begin(self.new) and self.new.reader.row(v, &new_row)):
            return False
        if not (old_row.exists and new_row.exists):
            return self.reach(v)
        if not (self.old.reader.attributes(v, &before) and self.new.reader.attributes(v, &after)):
            return False
        if before.arrival != after.arrival:
            return self.reach(v)
        return self.start_at_marks(self.old, v, &before) and self.start_at_marks(self.new, v, &after)

    cdef bint start_at_marks(self, ComponentsOracle oracle, vertex_t v, Attributes* attributes) noexcept nogil:
        cdef int64_t i, count = attributes.mark_slots
        if attributes.marks == 0:
            return True
        cdef MarkEntry* marks = <MarkEntry*>allocate(&self.arena, attributes.mark_slots * sizeof(MarkEntry))
        if marks == NULL:
            return self.out_of_memory()
        if not (self.begin(oracle) and oracle.reader.read_marks(v, &count, marks)):
            return False
        for i in range(count):
            if not self.start_at_pair(v, marks[i].vertex):
                return False
        return True

    cdef bint start_at_edge(self, ComponentsOracle oracle, vertex_t u, vertex_t v) noexcept nogil:
        """`oracle` is on a version that has the edge. If it is too light there, it connects nothing."""
        cdef double weight = 1
        if not (self.begin(oracle) and oracle.reader.weight(u, v, &weight)):
            return False
        return weight < oracle.min_weight or self.start_at_pair(u, v)

    cdef bint start_at_pair(self, vertex_t u, vertex_t v) noexcept nogil:
        cdef bint before, after
        if not (self.begin(self.old) and self.old.connected(u, v, &before)):
            return False
        if not (self.begin(self.new) and self.new.connected(u, v, &after)):
            return False
        return before == after or (self.reach(u) and self.reach(v))
