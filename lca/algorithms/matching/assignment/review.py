"""The chosen pairs of an assignment that have the smallest margins.

A search for one pair's margin stops at a bound, and is short if that is low. So the bound starts low, rises until
enough pairs are under it, and then falls with each pair that displaces another.
"""

import heapq
from functools import cached_property

import numpy as np

from lca.algorithms.close_calls import CloseCall
from lca.algorithms.matching.assignment.forcing import flips_if_forced, loss_of
from lca.algorithms.matching.assignment.margins import NO_MARGIN, Losses
from lca.algorithms.matching.assignment.network import Network
from lca.algorithms.matching.assignment.optimal import SolvedAssignment
from lca.algorithms.matching.assignment.parameters import Assignment
from lca.algorithms.matching.assignment.problem import Problem
from lca.algorithms.matching.solvers.entries import find_entries
from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline

# The first bound would do if the margins were spread evenly over this share of the weights' range.
LIKELY_SPREAD = 1 / 16
BOUND_GROWTH = 4
# A longer search gives way to a repair, which works from both ends of the pair. A repair reads each row anew,
# and these searches read it once for all, so the limit is this many visits for each entry of an average row.
VISITS_PER_ENTRY, LEAST_VISITS = 100, 1000


def closest_calls(
    adjacency: Adjacency, given: Assignment, solved: SolvedAssignment, limit: int, deadline: Deadline
) -> list[CloseCall]:
    if not len(solved.chosen):
        return []
    problem = Problem.of(adjacency, given, deadline)
    margins, weight_range = _Margins(problem, solved, deadline), 1e9 * np.ptp(problem.candidates.entry_weights())
    bound = 1 + int(weight_range * LIKELY_SPREAD * limit / len(solved.chosen))
    while len(found := margins.smallest(limit, bound)) < limit and bound < NO_MARGIN:
        bound = bound * BOUND_GROWTH if bound < weight_range else NO_MARGIN
    return [margins.close_call(at, units) for units, at in found]


class _Margins:
    """Of the chosen pairs, in units. A pair is known by its position in label order."""

    def __init__(self, problem: Problem, solved: SolvedAssignment, deadline: Deadline) -> None:
        self._problem, self._solved, self._deadline, chosen = problem, solved, deadline, np.sort(solved.chosen)
        self._us, self._vs = (chosen >> 32).astype(np.uint32), chosen.astype(np.uint32)
        self._entry_weights = problem.adjacency.entry_weights()
        self._weights = self._entry_weights[find_entries(problem.adjacency, self._us, self._vs)]
        self._to_limit = problem.given.room_to_worsen(self._weights)
        self._limit_units = np.minimum(np.rint(np.minimum(self._to_limit, NO_MARGIN) * 1e9), NO_MARGIN)
        visits = max(VISITS_PER_ENTRY * 2 * problem.adjacency.edges // problem.adjacency.vertices, LEAST_VISITS)
        self._losses = Losses(
            _restored(problem, solved, deadline), self._us, self._vs, self._limit_units, visits, deadline
        )
        self._repairs: dict[int, tuple[int, list[tuple[int, int]]]] = {}

    @cached_property
    def _network(self) -> Network:
        """For repairs."""
        return _restored(self._problem, self._solved, self._deadline)

    def smallest(self, limit: int, bound: int) -> list[tuple[int, int]]:
        """The margins and positions of the first `limit` pairs that are under the bound, in order."""
        kept: list[tuple[int, int]] = []  # A heap of both negated, so the last in the order is on top.
        at = -1
        while (found := self._losses.first_below(at + 1, bound)) is not None:
            at, searched = found
            if (units := self._repair(at)[0] if searched is None else searched) < bound:
                (heapq.heapreplace if len(kept) == limit else heapq.heappush)(kept, (-units, -at))
                bound = -kept[0][0] if len(kept) == limit else bound
        return sorted((-units, -at) for units, at in kept)

    def close_call(self, at: int, units: int) -> CloseCall:
        u, v, is_at_limit = int(self._us[at]), int(self._vs[at]), units == self._limit_units[at]
        entering = None if at in self._repairs else self._losses.entering(at, NO_MARGIN if is_at_limit else units + 1)
        if entering is None:
            _, entering = self._repair(at)
        instead = sorted({(min(a, b), max(a, b), self._weight(a, b)) for a, b in entering if {a, b} & {u, v}})
        margin = float(self._to_limit[at]) if is_at_limit else units / 1e9
        return CloseCall(u, v, float(self._weights[at]), True, margin, instead)

    def _weight(self, u: int, v: int) -> float:
        (entry,) = find_entries(self._problem.adjacency, np.array([u], np.uint32), np.array([v], np.uint32))
        return float(self._entry_weights[entry])

    def _repair(self, at: int) -> tuple[int, list[tuple[int, int]]]:
        """The pair's margin, and the pairs that would be chosen if it were forbidden."""
        if at not in self._repairs:
            flips = flips_if_forced(self._network, int(self._us[at]), int(self._vs[at]), True, self._deadline)
            loss = loss_of(flips, self._network, self._problem.given)
            margin = min(loss.merit if loss.is_of_merit else NO_MARGIN, int(self._limit_units[at]))
            self._repairs[at] = margin, [(flip.u, flip.v) for flip in flips if not flip.member]
        return self._repairs[at]


def _restored(problem: Problem, solved: SolvedAssignment, deadline: Deadline) -> Network:
    network = problem.network(deadline)
    network.choose(solved.chosen)
    network.set_prices(solved.prices)
    return network
