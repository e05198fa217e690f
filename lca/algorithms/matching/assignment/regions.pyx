"""What breadth-first searches of a network reach: a vertex's component, and the rivals of one that is short."""

from collections import namedtuple

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint32_t
from libc.stdlib cimport free

from lca.algorithms.matching.assignment.growing cimport reserve
from lca.algorithms.matching.assignment.network cimport HalfEdge, Network, Vertex, is_member
from lca.kernel.deadline cimport DeadlineTimer

Shortage = namedtuple("Shortage", ["rivals", "need", "candidates", "supply", "pinned", "pairs"])

cdef enum:
    FIRST_TRY = 16  # Vertices.


@cython.final
cdef class Region:
    """Its vertices are `settled` until `clear`, which every user must call."""

    cdef Network network
    cdef DeadlineTimer timer
    cdef uint32_t* members
    cdef int64_t size, room

    def __init__(self, Network network not None, DeadlineTimer timer not None):
        self.network, self.timer = network, timer

    def __dealloc__(self):
        free(self.members)

    cdef int add(self, uint32_t v) except -1 nogil:
        if not self.network.vertices[v].settled:
            reserve(&self.members, &self.room, self.size + 1, sizeof(uint32_t))
            self.members[self.size] = v
            self.size += 1
            self.network.vertices[v].settled = True
        return 0

    cdef int grow(self, uint32_t start, bint alternating, int64_t most) except -1 nogil:
        """Along the candidates that join the two sides. False if it passes `most` vertices.

        An alternating path leaves the start's side by edges that are not chosen, and comes back by chosen ones.
        """
        cdef Vertex* vertices = self.network.vertices
        cdef HalfEdge* edge
        cdef int64_t i, done = 0
        cdef uint32_t v
        self.add(start)
        while done < self.size <= most:
            v = self.members[done]
            done += 1
            self.timer.spend(1 + self.network.rows[v].count)
            for i in range(self.network.rows[v].count):
                edge = &self.network.rows[v].first[i]
                if self.network.is_candidate(edge) and vertices[edge.head].side != vertices[v].side:
                    if not alternating or edge.chosen == (vertices[v].side != vertices[start].side):
                        self.add(edge.head)
        return done == self.size

    cdef list chosen_pairs(self, int side, int64_t most):
        """The first of those at its vertices on one side."""
        cdef HalfEdge* row
        cdef int64_t at, i
        pairs = []
        for at in range(self.size):
            if len(pairs) < most and self.network.vertices[self.members[at]].side == side:
                row = self.network.rows[self.members[at]].first
                for i in range(self.network.rows[self.members[at]].count):
                    if row[i].chosen:
                        pairs.append((self.members[at], row[i].head))
        return pairs[:most]

    cdef void clear(self) noexcept nogil:
        while self.size:
            self.size -= 1
            self.network.vertices[self.members[self.size]].settled = False


cdef int separate_sides(Network network, uint32_t u, uint32_t v, DeadlineTimer timer) except -1:
    """Put the ends of a new candidate on different sides, by turning the smaller of their components round.

    False if they are in one component, so that the edge closes an odd cycle.
    """
    if network.vertices[u].side != network.vertices[v].side:
        return True
    cdef Region component = Region(network, timer)
    cdef int64_t i, size, most = FIRST_TRY
    cdef bint joined
    try:
        while not component.grow(u, False, most) and not network.vertices[v].settled:
            component.clear()
            u, v, most = v, u, 2 * most
        joined, size = network.vertices[v].settled, component.size
    finally:
        component.clear()
    if joined:
        return False
    for i in range(size):
        network.changing(component.members[i]).side ^= 1
    return True


def component_pairs(Network network not None, uint32_t v, int64_t most, deadline):
    cdef Region component = Region(network, DeadlineTimer(deadline))
    try:
        if component.grow(v, False, 2 * most) and len(pairs := component.chosen_pairs(0, most + 1)) <= most:
            return pairs
        return None
    finally:
        component.clear()


def shortage_at(Network network not None, uint32_t v, int64_t most_pairs, deadline):
    """Every candidate that an alternating path reaches is full, or v could have had a partner more. All the partners
    of those are reached too. Any other candidate of the rivals has already chosen every edge that it shares with them.
    """
    cdef Region region = Region(network, DeadlineTimer(deadline))
    cdef int64_t at, i, reached, rivals = 0, need = 0, supply = 0
    cdef bint pinned = False
    cdef Vertex* vertex
    cdef HalfEdge* row
    try:
        with nogil:
            region.grow(v, True, INT64_MAX)
            reached = region.size
            for at in range(reached):
                vertex, row = &network.vertices[region.members[at]], network.rows[region.members[at]].first
                if vertex.side == network.vertices[v].side:
                    rivals, need, supply = rivals + 1, need + vertex.need, supply + vertex.taken
                    for i in range(network.rows[region.members[at]].count):
                        pinned |= is_member(&row[i]) and not row[i].chosen
                        if row[i].chosen:
                            region.add(row[i].head)
        pairs = region.chosen_pairs(network.vertices[v].side, most_pairs)
        return Shortage(rivals, need, region.size - rivals, supply, pinned, pairs)
    finally:
        region.clear()
