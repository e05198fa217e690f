"""The maximum matching that comes first as a sorted list of sorted pairs.

Start from any maximum matching, take the edges in order, and keep each one that an alternating path can bring in.
Keeping an edge only narrows the choice of maximum matchings, so what the Gallai-Edmonds decomposition and the strong
components rule out stays ruled out.
"""

from lca.algorithms.solved import Matching

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t

from lca.algorithms.matching.solvers.maximum cimport GONE, MISSABLE, Edmonds, Queue
from lca.kernel.deadline cimport DeadlineTimer
from lca.graphs.rows cimport NOBODY, degree
from lca.algorithms.matching.solvers.strong_components cimport StrongComponents


@cython.final
cdef class Lexicographic(Edmonds):
    """`patience` is the work that failed searches may take before the decomposition is worth finding again."""

    cdef int64_t patience
    cdef StrongComponents strong

    def __init__(self, adjacency, partner, timer):
        super().__init__(adjacency, partner, timer)
        self.strong = StrongComponents(self.rows.vertices)

    cdef int settle_all(self) except -1 nogil:
        cdef int64_t u
        for u in range(self.rows.vertices):
            if self.part[u] != GONE:
                self.settle(u)
        return 0

    cdef int settle(self, uint32_t u) except -1 nogil:
        """Match u to its first neighbour that a maximum matching allows, and take both out of the graph."""
        cdef int64_t i
        cdef uint32_t v
        self.timer.spend(1 + degree(&self.rows, u))
        for i in range(self.rows.offsets[u], self.rows.offsets[u + 1]):
            if self.patience <= 0:
                self.patience = self.maximize()
                self.patience += self.strong.label(self)
            v = self.rows.neighbors[i]
            if self.usable(u, v) and (self.partner[u] == v or self.release(u, v)):
                self.partner[u], self.partner[v], self.part[v] = v, u, GONE
                break
        self.part[u] = GONE
        return 0

    cdef int release(self, uint32_t u, uint32_t v) except -1 nogil:
        """Take u and v from their partners, if the rest of the matching can then be one pair short of the maximum."""
        cdef uint32_t left = self.partner[u], right = self.partner[v]
        cdef uint8_t u_part = self.part[u], v_part = self.part[v]
        if left == NOBODY or right == NOBODY:
            self.partner[min(left, right)] = NOBODY
            return True
        self.partner[left] = self.partner[right] = NOBODY
        self.part[u] = self.part[v] = GONE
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
        cdef Queue a = self.empty_queue(0), b = self.empty_queue(1)
        self.plant(left, &a)
        self.plant(right, &b)
        while (a.head < a.tail or right_alone) and (b.head < b.tail or left_alone):
            if a.head == a.tail and b.head == b.tail:
                break
            if self.scan_next(&a if b.head == b.tail or (a.head < a.tail and a.work <= b.work) else &b):
                return True
        self.patience -= a.work + b.work
        # A tree that stopped only because the other was in its way is cheaper to grow again than to wait for.
        if a.head == a.tail and b.head < b.tail:
            return a.touched_other_tree and self.augment_from(left)
        if b.head == b.tail and a.head < a.tail:
            return b.touched_other_tree and self.augment_from(right)
        return False

    cdef int augment_from(self, uint32_t root) except -1 nogil:
        cdef Queue tree = self.empty_queue(0)
        self.clear()
        self.plant(root, &tree)
        while tree.head < tree.tail:
            if self.scan_next(&tree):
                return True
        self.patience -= tree.work
        return False


def lexicographic_matching(adjacency, maximum, deadline):
    partner = maximum.partner.copy()
    cdef Lexicographic search = Lexicographic(adjacency, partner, DeadlineTimer(deadline))
    with nogil:
        search.settle_all()
    return Matching(partner)
