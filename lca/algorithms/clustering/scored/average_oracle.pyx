"""Average linkage down to a threshold, by the chain of nearest neighbours (Benzécri, 1982; Juan, 1982).

The definition starts from the groups that pins join, and merges the two with the best mean weight for as long as that
reaches the threshold. A merge never brings a third group closer than the nearer of its two parts was. So two groups
that are each other's nearest can merge at once, and a group with nothing in reach is final:

    chain = [the group of v]
    while (other := nearest(chain[-1])) is not None:
        if other is the one before it in the chain:
            merge the two, and take them off the chain; if it is then empty, start it with their union
        else:
            chain.append(other)

The chain is kept in each group's `waiter`. A vertex is read only when it is about to enter the chain. Until then it
counts as a group of one. If pins make it part of a larger group, that is no closer than its closest member, so the
nearest group is never overlooked. Its side, too, is known only once it is read, and can only rule it out.

`nearest` scans a group's links. A hub would be scanned once for every neighbour that merges with another, so a long
list that is scanned often gets a shortlist: a heap of candidates, each as close as its group is now, or closer.
"""

from lca.errors import UnsupportedError
from lca.labels import show

from cpython.object cimport PyObject
from libc.math cimport NAN, fabs, llrint
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memchr, memcmp

from lca.algorithms.clustering.scored.groups cimport Member, leader_of, unite
from lca.algorithms.clustering.scored.links cimport (
    BILLION,
    Bundle,
    Candidate,
    Group,
    Link,
    Shortlist,
    append_links,
    closer,
    drop_closest,
    group_of,
    measure,
    push_candidate,
    tidy,
    total_t,
)
from lca.algorithms.clustering.scored.oracle cimport ClusterOracle, Surroundings
from lca.graphs.oracle cimport FAILED, FORBIDDEN, NO_MEMORY, OK, UNMARKED, Mark, Spelling
from lca.kernel.entries cimport Entry, vertex_t
from lca.kernel.memory cimport Slots, Words, append
from lca.kernel.ranks cimport edge_rank


cdef extern from "Python.h":
    const char* PyBytes_AS_STRING(PyObject* string) noexcept nogil
    Py_ssize_t PyBytes_GET_SIZE(PyObject* string) noexcept nogil

cdef enum:
    LONG_LIST = 32
    SCANS_BEFORE_SHORTLIST = 8


cdef inline bint is_close(Group* group, Candidate* candidate, int64_t threshold) noexcept nogil:
    cdef total_t needed = <total_t>threshold * group.member.size * candidate.size
    return candidate.bundle.total >= needed and not candidate.bundle.forbidden


cdef inline bint in_reach(Group* group, Candidate* candidate, int64_t threshold) noexcept nogil:
    """Whether the two may merge. Sharing a side of `one_per_side` counts as a forbidden pair does."""
    if not is_close(group, candidate, threshold):
        return False
    return group.sides == 0 or not group.sides & group_of(candidate.bundle.far).sides


cdef inline Candidate candidate_at(Link* link) noexcept nogil:
    """The link must be in a list that has just been tidied."""
    return Candidate(link.bundle, leader_of(link.bundle.far).size)


cdef class AverageOracle(ClusterOracle):
    def __cinit__(self):
        self.member_size, self.prefixes = sizeof(Group), b""

    cdef int configure(self, object spec) except -1:
        self.set_threshold(spec.parameters.threshold)
        return self.set_sides(spec.parameters.sides())

    cdef void set_threshold(self, double threshold) noexcept:
        # No mean is above a billion, so all higher thresholds are alike.
        self.threshold = llrint(min(threshold, 2.0 * BILLION) * BILLION)

    cdef int set_sides(self, tuple sides) except -1:
        self.prefixes = "".join([f"{side}:" for side in sides]).encode()
        return 0

    cdef bint side_of(self, vertex_t v, uint64_t* side) noexcept nogil:
        """The bit of its side, or 0 if that is not listed. False if the query must stop."""
        cdef const char* prefix = PyBytes_AS_STRING(<PyObject*>self.prefixes)
        cdef const char* end = prefix + PyBytes_GET_SIZE(<PyObject*>self.prefixes)
        cdef Spelling label = Spelling(NULL, 0, 0)
        cdef int64_t length
        if prefix < end and not self.reader.spelling(v, &label):
            return False
        side[0] = 1
        while label.text != NULL and prefix < end:
            length = <const char*>memchr(prefix, c':', end - prefix) + 1 - prefix
            if length <= label.length and memcmp(prefix, label.text, length) == 0:
                return True
            prefix, side[0] = prefix + length, side[0] << 1
        side[0] = 0
        return True

    cdef Member* grow(self, Member* member) noexcept nogil:
        if not self.open(member):
            return NULL
        cdef Group* top = group_of(member)
        cdef Group* other
        cdef Group* below
        cdef Candidate best
        top.waiter = NULL
        while self.nearest(top, &best):
            # Any other group in the chain has the one before it in reach, so this is the first.
            if best.size == 0:
                return &top.member
            if not self.open(best.bundle.far):
                return NULL
            other = group_of(best.bundle.far)
            if other.member.size != best.size or other.sides & top.sides:
                continue  # It has turned out to be pinned to others, or to share a side.
            if other != top.waiter:
                other.waiter, top = top, other
                continue
            if not self.note_bundle(&best.bundle, True):
                return NULL
            below = other.waiter
            top = self.merge(top, other)
            if below == NULL:
                top.waiter = NULL
            else:
                top = below
        return NULL

    cdef bint costs_alike(self, Member* group) noexcept nogil:
        """If no edge that leaves a cluster reaches the threshold, no chain leaves it, so each reads just its rows."""
        cdef Slots* met = self.memo.slots
        cdef Group* vertex
        cdef uint64_t at
        if self.reader.status != OK:
            return False
        for at in range(met.mask + 1):
            vertex = <Group*>met.slots[at].value
            if vertex != NULL and (vertex.member.is_read or vertex.attracts) and leader_of(&vertex.member) != group:
                return False
        return True

    cdef bint open(self, Member* member) noexcept nogil:
        """Reads the vertex, unless that is done, and all that pins join it to."""
        if member.is_read:
            return True
        cdef Words pinned = Words(NULL, 0, 0)
        while self.add_surroundings(member, &pinned):
            if pinned.count == 0:
                return True
            pinned.count -= 1
            member = self.asked(pinned.items[pinned.count])
        return False

    cdef bint add_surroundings(self, Member* member, Words* pinned) noexcept nogil:
        """Reads one vertex, and appends those that its pins bring in. A pair is linked when its first end is read."""
        cdef Surroundings around
        cdef Member* other
        cdef uint64_t side = 0
        cdef int64_t i
        if not (self.read(member, &around) and (member.is_gone or self.side_of(member.vertex, &side))):
            return False
        group_of(member).sides |= side
        for i in range(around.mark_count):
            other = self.met(around.marks[i].vertex, around.marks[i].key)
            if other == NULL:
                return False
            if around.marks[i].mark == FORBIDDEN:
                if not (other.is_read or self.link(member, other, 0, True)):
                    return False
            elif leader_of(other) != leader_of(member):
                self.merge(group_of(member), group_of(other))
                if not append(pinned, &self.arena, other.vertex):
                    return self.reader.stop(NO_MEMORY)
                if not self.note(member, other.vertex, other.key, True, NAN):
                    return False
        for i in range(around.edge_count):
            other = self.met(around.edges[i].vertex, around.edges[i].key)
            if other == NULL:
                return False
            if not (other.is_read or self.link(member, other, around.edges[i].score, False)):
                return False
        return True

    cdef bint read(self, Member* member, Surroundings* around) noexcept nogil:
        cdef Entry* edge
        cdef int64_t i
        if not ClusterOracle.read(self, member, around):
            return False
        for i in range(around.edge_count):
            edge = &around.edges[i]
            if fabs(edge.score) > BILLION and not self.excuse_weight(member, edge):
                return False
            if self.trace is not None and not self.trace.depend(member.vertex, edge.vertex, edge.score < 0):
                return self.reader.stop(NO_MEMORY)
        return True

    cdef bint excuse_weight(self, Member* member, Entry* edge) noexcept nogil:
        """A weight that is too large to add stops the query, unless a mark has made it irrelevant."""
        cdef Mark mark
        if not self.reader.mark(member.vertex, edge.vertex, &mark):
            return False
        if mark != UNMARKED:
            edge.score = 0
            return True
        with gil:
            try:
                u, v = self.reader.graph.label(member.vertex), self.reader.graph.label(edge.vertex)
                raise UnsupportedError(
                    f"the edge from {show(u)} to {show(v)} has the weight {edge.score!r}, and average-clustering can "
                    "only add weights from -1e9 to 1e9. Scale the weights down."
                )
            except BaseException as error:
                self.reader.error = error
        return self.reader.stop(FAILED)

    cdef bint link(self, Member* u, Member* v, double weight, bint forbidden) noexcept nogil:
        """Gives the group of each a link to the other."""
        cdef Link* links = <Link*>self.scratch(2 * sizeof(Link))
        if links == NULL:
            return False
        cdef int64_t billionths = llrint(weight * BILLION)
        cdef uint64_t rank = edge_rank(self.ranking.stream, u.key, v.key)
        (<Group*>v).attracts |= billionths >= self.threshold
        links[0] = Link(Bundle(billionths, u, v, rank, forbidden), NULL)
        links[1] = Link(Bundle(billionths, v, u, rank, forbidden), NULL)
        append_links(group_of(u), &links[0], &links[0], 1)
        append_links(group_of(v), &links[1], &links[1], 1)
        return True

    cdef bint nearest(self, Group* group, Candidate* best) noexcept nogil:
        """The closest group in reach. Its size is 0 if there is none."""
        if group.shortlisted and self.nearest_on_shortlist(group, best):
            return self.reader.work(1)
        cdef Candidate candidate
        if not self.reader.work(1 + group.link_count):
            return False
        tidy(group)
        best.size = 0
        cdef Link* link = group.first_link
        while link != NULL:
            candidate = candidate_at(link)
            if in_reach(group, &candidate, self.threshold) and (best.size == 0 or closer(&candidate, best)):
                best[0] = candidate
            link = link.next
        group.scans += group.link_count > LONG_LIST
        return group.scans < SCANS_BEFORE_SHORTLIST or self.make_shortlist(group)

    cdef bint make_shortlist(self, Group* group) noexcept nogil:
        """From a list that has just been tidied. There is room to spare for the neighbours that merges bring."""
        cdef Shortlist* heap = group.shortlist
        cdef Candidate candidate
        if heap == NULL or 2 * heap.capacity < 3 * group.link_count:
            heap = <Shortlist*>self.scratch(sizeof(Shortlist) + 2 * group.link_count * sizeof(Candidate))
            if heap == NULL:
                return False
            heap.candidates, heap.capacity = <Candidate*>(heap + 1), 2 * group.link_count
        group.shortlist, group.shortlisted, group.scans, heap.count = heap, True, 0, 0
        cdef Link* link = group.first_link
        while link != NULL:
            candidate = candidate_at(link)
            if in_reach(group, &candidate, self.threshold):
                push_candidate(heap, &candidate)
            link = link.next
        return True

    cdef bint nearest_on_shortlist(self, Group* group, Candidate* best) noexcept nogil:
        """Measures the first candidate again until one is as close as it was. False once a scan would be cheaper."""
        cdef Shortlist* heap = group.shortlist
        cdef int64_t spent = 0
        cdef Group* other
        while heap.count and is_close(group, &heap.candidates[0], self.threshold):
            other = group_of(heap.candidates[0].bundle.far)
            if other == group:
                drop_closest(heap)
                continue
            if not self.afford(group, other, &spent):
                return False
            best[0] = measure(group, other)
            if in_reach(group, best, self.threshold) and not closer(&heap.candidates[0], best):
                return True
            drop_closest(heap)
            if in_reach(group, best, self.threshold):
                push_candidate(heap, best)
        best.size = 0
        return True

    cdef bint afford(self, Group* group, Group* other, int64_t* spent) noexcept nogil:
        """Whether measuring from the other's list is still cheaper than a scan. If not, the shortlist is given up."""
        spent[0] += other.link_count
        self.reader.timer.steps_left -= other.link_count
        group.shortlisted = spent[0] < group.link_count
        return group.shortlisted

    cdef Group* merge(self, Group* group, Group* other) noexcept nogil:
        """The group with the longer list leads, and so keeps its shortlist."""
        if group.link_count < other.link_count:
            group, other = other, group
        append_links(group, other.first_link, other.last_link, other.link_count)
        unite(&group.member, &other.member)
        group.sides |= other.sides
        if group.shortlisted:
            self.shortlist_neighbors(group, other.first_link)
        return group

    cdef void shortlist_neighbors(self, Group* group, Link* link) noexcept nogil:
        """The links from this one on are new to the group, so the groups that they lead to may have come closer."""
        cdef Shortlist* heap = group.shortlist
        cdef Candidate candidate
        cdef int64_t spent = 0
        cdef Group* other
        while link != NULL:
            other, link = group_of(link.bundle.far), link.next
            if other == group:
                continue
            if heap.count == heap.capacity or not self.afford(group, other, &spent):
                group.shortlisted = False
                return
            candidate = measure(group, other)
            if in_reach(group, &candidate, self.threshold):
                push_candidate(heap, &candidate)

    cdef bint witness(self) noexcept nogil:
        """Marks the edges inside groups as decisive. Losing another edge can only lower a mean that lost anyway."""
        cdef Slots* edges = self.trace.edges.slots
        cdef uint64_t at, u, v
        if edges == NULL:
            return True
        for at in range(edges.mask + 1):
            u, v = edges.slots[at].a, edges.slots[at].b
            if edges.slots[at].value != NULL and leader_of(self.asked(u)) == leader_of(self.asked(v)):
                if not self.trace.depend(u, v, True):
                    return self.reader.stop(NO_MEMORY)
        return True

    cdef bint note_boundary(self, Member* cluster, Member* noted) noexcept nogil:
        tidy(<Group*>cluster)
        cdef Link* link = (<Group*>cluster).first_link
        while link != NULL:
            if leader_of(link.bundle.far) != noted and not self.note_bundle(&link.bundle, False):
                return False
            link = link.next
        return True

    cdef bint note_bundle(self, Bundle* bundle, bint joined) noexcept nogil:
        """The bundle holds all the edges between two groups, and the step's weight is their mean."""
        cdef double pairs = <double>leader_of(bundle.near).size * leader_of(bundle.far).size
        cdef double mean = <double>bundle.total / (pairs * BILLION)
        return self.note(bundle.near, bundle.far.vertex, bundle.far.key, joined, mean)
