"""Writes a delta into a network, and makes its assignment the best again.

Each changed edge is given up or taken as rule 1 of network.pyx demands. That leaves a few vertices wanting or overfull,
and shortest_paths.pyx mends those. The network's journal must be open, since it tells what has changed.
"""

import numpy as np

from lca.algorithms.matching.assignment.parameters import LARGEST_WEIGHT

from libc.math cimport NAN, fabs
from libc.stdint cimport int64_t, uint32_t

from lca.algorithms.matching.assignment.costs cimport Cost, minus, negated, plus, positive
from lca.algorithms.matching.assignment.network cimport HalfEdge, Network, SavedPair, Vertex
from lca.algorithms.matching.assignment.regions cimport separate_sides
from lca.algorithms.matching.assignment.shortest_paths cimport Searcher
from lca.graphs.oracle cimport PINNED
from lca.kernel.deadline cimport DeadlineTimer


cdef enum:
    # A repair keeps the GIL for this many visits, because taking it back could cost more than they do.
    BRIEF_VISITS = 2000


def write_delta(Network network not None, delta, number, places_of, deadline):
    cdef DeadlineTimer timer = DeadlineTimer(deadline)
    cdef HalfEdge edge
    cdef uint32_t u, w
    for exists, labels in (True, delta.add_vertices), (False, delta.remove_vertices):
        for v in labels:
            network.changing(number(v)).exists = exists
    for v, _, capacity in delta.capacities:
        places, need = places_of(v, capacity)
        set_places(network, number(v), places, need)
    for a, b in delta.remove:
        set_weight(network, number(a), number(b), NAN)
    for weighted in delta.add, delta.reweigh:
        for a, b, weight in weighted:
            u, w = number(a), number(b)
            timer.spend(network.steps_to_add(u) + network.steps_to_add(w))
            set_weight(network, u, w, weight)
    for a, b, _, mark in delta.marks:
        u, w = number(a), number(b)
        timer.spend(network.steps_to_add(u) + network.steps_to_add(w))
        set_mark(network, u, w, mark)
    for held, pairs in (False, delta.release), (True, delta.hold):
        for a, b in pairs:
            u = number(a)
            edge = network.read(u, number(b))
            edge.held = held
            network.write(u, edge)


cdef int set_weight(Network network, uint32_t u, uint32_t v, double weight) except -1:
    cdef HalfEdge edge = network.read(u, v)
    edge.weight = weight
    return network.write(u, edge)


cpdef int set_mark(Network network, uint32_t u, uint32_t v, int mark) except -1:
    cdef HalfEdge edge = network.read(u, v)
    cdef int more_pins = <int>(mark == PINNED) - <int>(edge.mark == PINNED)
    cdef Vertex* vertex
    cdef uint32_t end
    for end in u, v:
        vertex = network.changing(end)
        vertex.places -= more_pins
        vertex.need -= more_pins
    edge.mark = mark
    return network.write(u, edge)


cdef int set_places(Network network, uint32_t v, int capacity, int minimum) except -1:
    cdef Vertex* vertex = network.changing(v)
    cdef int64_t i, pins = 0
    for i in range(network.rows[v].count):
        pins += network.rows[v].first[i].mark == PINNED
    vertex.places, vertex.need = capacity - pins, minimum - pins
    return 0


def mend(Network network not None, deadline, double most_visits):
    cdef Searcher searcher = Searcher(network, deadline, min(most_visits, BRIEF_VISITS))
    cdef int64_t i
    for i in range(network.pairs_saved):
        if not follow_prices(network, network.saved_pairs[i], searcher):
            return False
    cdef uint32_t[::1] roots = np.empty(network.vertices_saved, np.uint32)
    for i in range(network.vertices_saved):
        roots[i] = network.saved_vertices[i].number
    if roots.shape[0] <= BRIEF_VISITS and searcher.mend(&roots[0], roots.shape[0]):
        return True
    searcher.visits_left = most_visits
    return searcher.mend_all(roots)


cdef int follow_prices(Network network, SavedPair changed, Searcher searcher) except -1:
    """Restore rule 1 for one pair. False if it is a candidate that is too heavy, or that closes an odd cycle."""
    cdef uint32_t u = changed.tail, v = changed.edge.head
    cdef HalfEdge edge = network.read(u, v)
    searcher.timer.spend(1)
    if not network.is_candidate(&edge):
        if edge.chosen:
            network.flip(u, v)
        return True
    if fabs(edge.weight) > LARGEST_WEIGHT or not separate_sides(network, u, v, searcher.timer):
        return False
    cdef Cost surplus = minus(network.gain(u, &edge), plus(network.vertices[u].price, network.vertices[v].price))
    cdef Vertex* idle
    if not positive(negated(surplus) if edge.chosen else surplus):
        return True
    if network.vertices[u].taken and network.vertices[v].taken:
        network.flip(u, v)
    else:
        # The price of a vertex with no chosen edge may rise freely, and then one search serves all its new edges.
        idle = network.changing(v if network.vertices[u].taken else u)
        idle.price = plus(idle.price, surplus)
    return True
