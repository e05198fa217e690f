"""The closest calls of a whole average clustering: how far a mean between two groups lies from the threshold.

Each cluster's last merge is one call, and so is each two clusters that share an edge and may merge. The heaviest edge
between the two groups stands for the call, and among equals the one of lowest rank.

One pass over the rows bounds the margins of each cluster's calls. The clusters are then taken one at a time, while a
heap keeps the closest calls so far, and the bounds rule most of them out. For the others, the edges to each
neighbouring cluster are added up, or the cluster is merged again from its own edges, which alone ordered its merges.
"""

import numpy as np

from lca.algorithms.close_calls import CloseCall, closest

cimport cython
from libc.math cimport INFINITY, llrint, rint
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from lca.algorithms.clustering.scored.average_solver cimport WithinComponents
from lca.algorithms.clustering.scored.groups cimport Member, leader_of
from lca.algorithms.clustering.scored.links cimport BILLION, Bundle, total_t
from lca.algorithms.clustering.scored.summaries cimport (
    Summary,
    empty_summary,
    least_inner_mean,
    most_outer_mean,
    note_inner_edge,
)
from lca.graphs.oracle cimport FORBIDDEN
from lca.graphs.rows cimport NOBODY, Rows, degree, entry_of
from lca.kernel.deadline cimport DeadlineTimer
from lca.kernel.memory cimport prefetch
from lca.kernel.pairs cimport first_of, pair, second_of
from lca.kernel.ranks cimport edge_rank

cdef enum:
    AHEAD = 8  # How many vertices ahead a summary is prefetched.
    SLACK = 2  # The billionths by which a bound is loosened, since it is worked out from unrounded weights.


cdef struct Between:
    # The edges between two groups.
    total_t total   # In billionths.
    double weight   # Of the heaviest, or minus infinity if there is none.
    uint32_t u, v   # The ends of the heaviest.
    uint32_t other  # For two clusters: the name of the one that is not being scanned.
    bint barred     # Whether a forbidden pair lies between them.


cdef struct Call:
    double billionths  # The margin, rounded.
    uint64_t ends      # The smaller first.
    double margin, weight
    bint merged


ctypedef Call HeapItem


cdef inline bint heap_order(const Call* a, const Call* b) noexcept nogil:
    """The widest call comes first, since it is the next to be dropped."""
    return a.billionths > b.billionths or (a.billionths == b.billionths and a.ends > b.ends)


include "lca/kernel/heap.pxi"


@cython.final
cdef class Reviewer(WithinComponents):
    """Its components are the clusters."""

    cdef DeadlineTimer timer
    cdef Summary* summaries           # For each name, of its cluster.
    cdef uint32_t[::1] next_member    # For each vertex, the next of its cluster, or NOBODY.
    cdef const uint8_t[::1] marked    # For each entry, whether its pair has a mark. Empty if none has.
    cdef const uint32_t[::1] forbidden_starts, forbidden  # Each vertex's forbidden partners. Empty if there are none.
    cdef const uint64_t[::1] sides    # For each name, the sides of `one_per_side` in its cluster. Empty with none.
    cdef Call* calls                  # A heap of the closest so far.
    cdef int64_t count, limit
    cdef Between* neighbors           # Those of the cluster that is being scanned.
    cdef int64_t neighbor_count
    cdef uint32_t[::1] place          # For each name, 1 more than its place in `neighbors`, or 0.
    cdef int64_t merging_size         # Of the cluster that is being merged again.

    cdef int summarize(self) except -1 nogil:
        cdef const uint32_t* cluster = &self.component[0]
        cdef Rows rows = self.rows
        cdef int64_t v, at
        cdef uint32_t name, other
        cdef double heaviest_outer
        cdef Summary* summary
        for v in range(rows.vertices):
            self.summaries[v] = empty_summary()
        for v in range(rows.vertices):
            self.timer.spend(1 + degree(&rows, v))
            prefetch(&self.summaries[cluster[min(v + AHEAD, rows.vertices - 1)]])
            name, heaviest_outer = cluster[v], 0
            summary = &self.summaries[name]
            for at in range(rows.offsets[v], rows.offsets[v + 1]):
                prefetch(&cluster[rows.neighbors[min(at + 4 * AHEAD, 2 * rows.edges - 1)]])
                if self.is_marked(at):
                    continue
                other = cluster[rows.neighbors[at]]
                heaviest_outer = max(heaviest_outer, self.weight_at(at) * (other > name))
                if (other == name) & (rows.neighbors[at] < v):
                    note_inner_edge(summary, self.weight_at(at))
            self.next_member[v], summary.first_member = summary.first_member, v
            summary.outer_total += heaviest_outer
            summary.size += 1
        return 0

    cdef int review(self, uint32_t name) except -1 nogil:
        """Looks closer only if one of the cluster's calls might be kept."""
        cdef Summary* summary = &self.summaries[name]
        if self.may_keep(self.threshold - most_outer_mean(summary) * BILLION):
            self.offer_neighbors(name)
        if summary.inner_edges and self.may_keep(least_inner_mean(summary) * BILLION - self.threshold):
            self.offer_last_merge(name)
        return 0

    cdef inline double weight_at(self, int64_t at) noexcept nogil:
        return self.weights[at] if self.weights.shape[0] else 1

    cdef inline bint is_marked(self, int64_t at) noexcept nogil:
        return self.marked.shape[0] > 0 and self.marked[at]

    cdef inline bint may_keep(self, double least_billionths) noexcept nogil:
        if self.count < self.limit:
            return True
        return least_billionths <= (self.calls[0].billionths + SLACK) * (1 + 1e-9) + self.threshold * 1e-9

    cdef int offer_neighbors(self, uint32_t name) except -1 nogil:
        """Two clusters are offered from the one whose name comes first."""
        cdef int64_t i, at
        cdef uint32_t other, v = self.summaries[name].first_member
        cdef Between* between
        self.neighbor_count = 0
        while v != NOBODY:
            self.timer.spend(1 + degree(&self.rows, v))
            for at in range(self.rows.offsets[v], self.rows.offsets[v + 1]):
                other = self.component[self.rows.neighbors[at]]
                if other > name and not self.is_marked(at):
                    self.add_edge(self.neighbor(other), v, at)
            if self.forbidden.shape[0]:
                for at in range(self.forbidden_starts[v], self.forbidden_starts[v + 1]):
                    self.neighbor(self.component[self.forbidden[at]]).barred = True
            v = self.next_member[v]
        for i in range(self.neighbor_count):
            between = &self.neighbors[i]
            self.place[between.other] = 0
            if not (between.barred or (self.sides.shape[0] and self.sides[name] & self.sides[between.other])):
                self.offer(between, self.summaries[name].size, self.summaries[between.other].size, False)
        return 0

    cdef inline Between* neighbor(self, uint32_t name) noexcept nogil:
        if self.place[name] == 0:
            self.neighbors[self.neighbor_count] = Between(0, -INFINITY, 0, 0, name, False)
            self.neighbor_count += 1
            self.place[name] = self.neighbor_count
        return &self.neighbors[self.place[name] - 1]

    cdef inline void add_edge(self, Between* between, uint32_t v, int64_t at) noexcept nogil:
        cdef double weight = self.weight_at(at)
        cdef uint32_t w = self.rows.neighbors[at]
        between.total += llrint(weight * BILLION)
        if weight > between.weight or (weight == between.weight and self.rank(v, w) < self.rank(between.u, between.v)):
            between.weight, between.u, between.v = weight, v, w

    cdef inline uint64_t rank(self, uint32_t u, uint32_t v) noexcept nogil:
        return edge_rank(self.ranking.stream, self.rows.keys[u], self.rows.keys[v])

    cdef int offer_last_merge(self, uint32_t name) except -1 nogil:
        self.merging_size = self.summaries[name].size
        self.forget()
        if self.cluster_of(name) == NULL:
            with gil:
                raise self.reader.exception()
        return 0

    cdef bint note_bundle(self, Bundle* bundle, bint joined) noexcept nogil:
        """The chain calls this just before each merge."""
        cdef Member* group = leader_of(bundle.near)
        cdef Member* other = leader_of(bundle.far)
        if group.size + other.size < self.merging_size:
            return True
        cdef Between between = Between(0, -INFINITY, 0, 0, 0, False)
        cdef Member* member = group
        cdef int64_t at
        cdef uint32_t v, w
        for _ in range(group.size):
            member, v = member.next, member.vertex
            for at in range(self.rows.offsets[v], self.rows.offsets[v + 1]):
                w = self.rows.neighbors[at]
                if self.component[w] == self.component[v] and leader_of(self.asked(w)) == other:
                    self.add_edge(&between, v, at)
        self.offer(&between, group.size, other.size, True)
        return True

    cdef void offer(self, Between* between, int64_t size, int64_t other_size, bint merged) noexcept nogil:
        cdef total_t pairs = <total_t>size * other_size
        cdef total_t excess = between.total - pairs * self.threshold
        cdef double margin = <double>(excess if excess > 0 else -excess) / <double>pairs / BILLION
        cdef uint64_t ends = pair(min(between.u, between.v), max(between.u, between.v))
        cdef Call call = Call(rint(margin * BILLION), ends, margin, between.weight, merged)
        if self.count < self.limit:
            self.calls[self.count] = call
            sift_up(self.calls, self.count)
            self.count += 1
        elif heap_order(&self.calls[0], &call):
            self.calls[0] = call
            sift_down(self.calls, self.count, 0)


cdef void read_marks(Reviewer reviewer, adjacency) except *:
    cdef Rows rows = reviewer.rows
    cdef const uint32_t[::1] owners = adjacency.mark_owners, others = adjacency.mark_others
    cdef uint8_t[::1] marked = np.zeros(2 * rows.edges if owners.shape[0] else 0, np.uint8)
    cdef int64_t i, at
    for i in range(owners.shape[0]):
        at = entry_of(&rows, owners[i], others[i])
        if degree(&rows, owners[i]) and rows.neighbors[at] == others[i]:
            marked[at] = True
    is_forbidden = adjacency.mark_kinds == FORBIDDEN
    vertices = np.arange(rows.vertices + 1 if is_forbidden.any() else 0, dtype=np.uint32)
    reviewer.marked, reviewer.forbidden = marked, adjacency.mark_others[is_forbidden]
    reviewer.forbidden_starts = adjacency.mark_owners[is_forbidden].searchsorted(vertices).astype(np.uint32)


def closest_merges(adjacency, cluster, given, limit, deadline):
    if not adjacency.edges:
        return []
    cdef Reviewer reviewer = Reviewer(adjacency, cluster, given, deadline)
    reviewer.timer, reviewer.limit = DeadlineTimer(deadline), min(limit, adjacency.edges)
    read_marks(reviewer, adjacency)
    reviewer.sides, _ = reviewer.gather_sides()
    cdef uint8_t[::1] calls = np.empty(reviewer.limit * sizeof(Call), np.uint8)
    cdef uint8_t[::1] neighbors = np.empty(adjacency.vertices * sizeof(Between), np.uint8)
    reviewer.calls, reviewer.neighbors = <Call*>&calls[0], <Between*>&neighbors[0]
    cdef uint8_t[::1] summaries = np.empty(adjacency.vertices * sizeof(Summary), np.uint8)
    reviewer.summaries, reviewer.next_member = <Summary*>&summaries[0], np.empty(adjacency.vertices, np.uint32)
    reviewer.place = np.zeros(adjacency.vertices, np.uint32)
    cdef int64_t i, name
    with nogil:
        reviewer.summarize()
        for name in range(reviewer.rows.vertices):
            if reviewer.component[name] == name:
                reviewer.review(name)
    cdef Call call
    found = []
    for i in range(reviewer.count):
        call = reviewer.calls[i]
        found.append(CloseCall(first_of(call.ends), second_of(call.ends), call.weight, call.merged, call.margin))
    return closest(found, limit)
