"""An assignment that is kept from version to version: a network, and the labels of its vertices."""

import numpy as np

from lca.algorithms.matching.assignment.explanations import AssignmentExplainer
from lca.algorithms.matching.assignment.names import Names
from lca.algorithms.matching.assignment.network import MOST_NEED, MOST_PLACES, PRICE
from lca.algorithms.matching.assignment.optimal import Prices, SolvedAssignment, most_visits, solved_network
from lca.algorithms.matching.assignment.parameters import Assignment
from lca.algorithms.matching.assignment.problem import Problem
from lca.algorithms.matching.assignment.repairs import mend, write_delta
from lca.algorithms.repair import Move, Repair, Repairable
from lca.graphs.adjacency import Adjacency, pair_codes
from lca.graphs.edits.delta import Delta
from lca.kernel import ranks
from lca.kernel.deadline import Deadline
from lca.labels import Label, edge
from lca.models import Explanation

BYTES_PER_REPAIR, BYTES_PER_MOVE = 500, 300
# Removed vertices keep their numbers, and moved rows their old room. So a state that has doubled is solved afresh.
SMALL_BYTES = 2**20


class KeptAssignment(Repairable):
    def __init__(self, adjacency: Adjacency, given: Assignment, deadline: Deadline, hint: Prices | None = None) -> None:
        self._given, self._names = given, Names(adjacency)
        self._network = solved_network(Problem.of(adjacency, given, deadline), deadline, hint)
        self._most_visits, self._most_bytes = most_visits(adjacency), 2 * self.nbytes + SMALL_BYTES

    @property
    def nbytes(self) -> int:
        return self._network.nbytes + self._names.nbytes

    def repair(self, delta: Delta, deadline: Deadline) -> Repair | None:
        if self.nbytes > self._most_bytes:
            return None
        network, label, moves = self._network, self._names.label, None
        for v in delta.add_vertices:
            if self._names.number(v) is None:
                self._names.add(v, network.add_number(ranks.key(v), *self._places(v, None)))
        network.open_journal()
        try:
            write_delta(network, delta, self._names.number, self._places, deadline)
            if mend(network, deadline, self._most_visits):
                moves = [Move(edge(label(u), label(v)), before, after) for u, v, before, after in network.moves()]
        finally:
            journal = network.close_journal()
            if moves is None:
                network.swap(journal)
        if moves is None:
            return None
        return Repair(moves, journal, BYTES_PER_REPAIR + BYTES_PER_MOVE * len(moves) + sum(map(len, journal)))

    def _places(self, v: Label, own_capacity: int | None) -> tuple[int, int]:
        """Its capacity and its minimum, as a network counts them."""
        capacity = self._given.capacity_of(v) if own_capacity is None else own_capacity
        return min(capacity, MOST_PLACES), min(self._given.minimum_of(v), capacity, MOST_NEED)

    def swap(self, repair: Repair) -> None:
        self._network.swap(repair.journal)

    def solved(self, adjacency: Adjacency, deadline: Deadline) -> SolvedAssignment:
        numbers, chosen = self._names.numbers_of(adjacency), self._network.chosen_pairs()
        in_adjacency = np.zeros(self._network.size, np.int64)
        in_adjacency[numbers] = np.arange(len(numbers))
        us, vs = in_adjacency[chosen >> 32], in_adjacency[chosen & 0xFFFFFFFF]
        chosen = pair_codes(np.minimum(us, vs), np.maximum(us, vs))
        return SolvedAssignment.of(adjacency, self._given, chosen, self._network.prices()[numbers], deadline)

    def hint(self, adjacency: Adjacency) -> Prices:
        """The price of each vertex that both versions have, and 0 for the others."""
        return np.append(self._network.prices(), np.zeros(1, PRICE))[self._names.numbers_of(adjacency)]

    def _vertex(self, v: Label) -> int | None:
        number = self._names.number(v)
        return number if number is not None and self._network.exists(number) else None

    def edge(self, u: Label, v: Label) -> bool | None:
        first, second = self._names.number(u), self._names.number(v)
        pair = None if first is None or second is None else self._network.pair(first, second)
        return None if pair is None else pair.member

    def partners(self, v: Label) -> list[tuple[Label, float]] | None:
        number = self._vertex(v)
        return None if number is None else self._names.partners(*self._network.partners(number))

    def explain(self, u: Label | None, v: Label, version: int, deadline: Deadline) -> Explanation:
        return AssignmentExplainer(self._network, self._names, self._given, deadline).explanation(u, v, version)
