"""The chosen pairs of an assignment that have the smallest margins."""

import heapq

import numpy as np

from lca.algorithms.close_calls import CloseCall, WeightedPair
from lca.algorithms.matching.assignment.forcing import flips_if_forced
from lca.algorithms.matching.assignment.margins import NO_MARGIN, Losses
from lca.algorithms.matching.assignment.network import Network
from lca.algorithms.matching.assignment.optimal import SolvedAssignment
from lca.algorithms.matching.assignment.parameters import Assignment
from lca.algorithms.matching.assignment.problem import Problem
from lca.algorithms.matching.solvers.entries import find_entries
from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline


class _Closest:
    """The `limit` smallest margins so far. Each is known by its pair's position in label order."""

    def __init__(self, limit: int) -> None:
        self._limit = limit
        self._kept: list[tuple[int, int]] = []  # A heap of negated units and positions, so the largest is on top.

    @property
    def bound(self) -> int:
        """A later pair is kept only if it has fewer units."""
        return -self._kept[0][0] if len(self._kept) == self._limit else NO_MARGIN

    def add(self, units: int, position: int) -> None:
        if units < self.bound:
            (heapq.heapreplace if len(self._kept) == self._limit else heapq.heappush)(self._kept, (-units, -position))

    def in_order(self) -> list[tuple[int, int]]:
        return sorted((-units, -position) for units, position in self._kept)


def closest_calls(
    adjacency: Adjacency, given: Assignment, solved: SolvedAssignment, limit: int, deadline: Deadline
) -> list[CloseCall]:
    network, chosen = Problem.of(adjacency, given, deadline).network(), np.sort(solved.chosen)
    network.choose(chosen)
    network.set_prices(solved.prices)
    us, vs = (chosen >> 32).astype(np.uint32), chosen.astype(np.uint32)
    weights = adjacency.entry_weights()[find_entries(adjacency, us, vs)]
    to_limit = np.asarray(given.room_to_worsen(weights))
    limit_units = np.minimum(np.rint(np.minimum(to_limit, NO_MARGIN) * 1e9), NO_MARGIN)
    closest, losses, at = _Closest(limit), Losses(network, us, vs, limit_units, deadline), 0
    while (found := losses.first_below(at, closest.bound)) is not None:
        at, units = found
        closest.add(units, at)
        at += 1
    losses.close()
    calls = []
    for units, at in closest.in_order():
        u, v, margin = int(us[at]), int(vs[at]), float(to_limit[at]) if units == limit_units[at] else units / 1e9
        calls.append(CloseCall(u, v, float(weights[at]), True, margin, _instead(network, u, v, deadline)))
    return calls


def _instead(network: Network, u: int, v: int, deadline: Deadline) -> list[WeightedPair]:
    flips = flips_if_forced(network, u, v, True, deadline)
    return sorted((min(a, b), max(a, b), weight) for a, b, weight, member in flips if not member and {a, b} & {u, v})
