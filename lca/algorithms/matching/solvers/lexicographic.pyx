"""The maximum matching that comes first as a sorted list of sorted pairs.

Varma and Yoshida, "Average Sensitivity of Graph Algorithms", section 6.1. Removing an edge outside this matching never
changes it.

Start from any maximum matching, take the edges in order (`settle`), and keep each one that an alternating path can
bring in (`make_room`). Most edges need no search. Keeping an edge only narrows the choice of maximum matchings, so what
the Gallai-Edmonds decomposition and the strong components rule out stays ruled out. They are found again whenever the
searches that failed have cost as much as finding them did.
"""

from lca.algorithms.matching.solved import Matching

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t

from lca.algorithms.matching.solvers.maximum cimport MISSABLE, REMOVED, EdmondsSearch, ScanQueue
from lca.algorithms.matching.solvers.strong_components cimport StrongComponents
from lca.graphs.rows cimport NOBODY, degree
from lca.kernel.deadline cimport DeadlineTimer


cdef inline bint is_empty(const ScanQueue* queue) noexcept nogil:
    return queue.head == queue.tail


@cython.final
cdef class LexicographicSearch(EdmondsSearch):
    cdef int64_t work_until_refresh          # What failed searches may cost before the decomposition is found again.
    cdef StrongComponents strong_components  # Divides the PAIRED vertices.

    def __init__(self, adjacency, partner, timer):
        super().__init__(adjacency, partner, timer)
        self.strong_components = StrongComponents(self.rows.vertices)

    cdef int settle_all(self) except -1 nogil:
        cdef int64_t u
        for u in range(self.rows.vertices):
            if self.part[u] != REMOVED:
                self.settle(u)
        return 0

    cdef int settle(self, uint32_t u) except -1 nogil:
        """Match u to its first neighbour that a maximum matching allows, and take both out of the graph."""
        cdef int64_t i
        cdef uint32_t v
        self.timer.spend(1 + degree(&self.rows, u))
        for i in range(self.rows.offsets[u], self.rows.offsets[u + 1]):
            if self.work_until_refresh <= 0:
                self.work_until_refresh = self.maximize()
                self.work_until_refresh += self.strong_components.label(self)
            v = self.rows.neighbors[i]
            if self.may_be_matched(u, v) and (self.partner[u] == v or self.make_room(u, v)):
                self.partner[u], self.partner[v], self.part[v] = v, u, REMOVED
                break
        self.part[u] = REMOVED
        return 0

    cdef int make_room(self, uint32_t u, uint32_t v) except -1 nogil:
        """Take u and v from their partners, if the rest of the matching can then be one pair short of the maximum."""
        cdef uint32_t left = self.partner[u], right = self.partner[v]
        cdef uint8_t u_part = self.part[u], v_part = self.part[v]
        if left == NOBODY or right == NOBODY:
            self.partner[right if left == NOBODY else left] = NOBODY
            return True
        self.partner[left] = self.partner[right] = NOBODY
        self.part[u] = self.part[v] = REMOVED
        cdef bint found = self.augment_either(left, right, u_part == MISSABLE, v_part == MISSABLE)
        self.clear()
        if not found:
            self.partner[left], self.partner[right] = u, v
            self.part[u], self.part[v] = u_part, v_part
        return found

    cdef int augment_either(self, uint32_t left, uint32_t right, bint left_alone, bint right_alone) except -1 nogil:
        """Flip an augmenting path from one of two free vertices. The trees grow in step, so a small one ends it early.

        A vertex can have such a path alone, to some third vertex, only if its former partner is missable.
        """
        cdef ScanQueue a = self.empty_queue(0), b = self.empty_queue(1)
        cdef bint left_goes_next
        self.plant(left, &a)
        self.plant(right, &b)
        while (not is_empty(&a) or right_alone) and (not is_empty(&b) or left_alone):
            if is_empty(&a) and is_empty(&b):
                break
            left_goes_next = is_empty(&b) or (not is_empty(&a) and a.work <= b.work)
            if self.scan_next(&a if left_goes_next else &b):
                return True
        self.work_until_refresh -= a.work + b.work
        # A tree that stopped only because the other was in its way is cheaper to grow again than to wait for.
        if is_empty(&a) and not is_empty(&b):
            return a.touched_other_tree and self.augment_from(left)
        if is_empty(&b) and not is_empty(&a):
            return b.touched_other_tree and self.augment_from(right)
        return False

    cdef int augment_from(self, uint32_t root) except -1 nogil:
        cdef ScanQueue tree = self.empty_queue(0)
        self.clear()
        self.plant(root, &tree)
        while not is_empty(&tree):
            if self.scan_next(&tree):
                return True
        self.work_until_refresh -= tree.work
        return False


def lexicographic_matching(adjacency, maximum, deadline):
    partner = maximum.partner.copy()
    cdef LexicographicSearch search = LexicographicSearch(adjacency, partner, DeadlineTimer(deadline))
    with nogil:
        search.settle_all()
    return Matching(partner)
