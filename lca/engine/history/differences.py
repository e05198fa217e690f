"""What one delta changes in each view: found by a walk where that finishes, and else by solving both versions."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cached_property

from lca.algorithms.local.differences import walk_difference
from lca.engine.queries.solved_graphs import SolvedGraph, compare
from lca.engine.state import GraphState, KnownView
from lca.errors import BudgetExceededError, TooLargeError, UnsupportedError, VertexNotFoundError
from lca.graphs.adjacency import Adjacency
from lca.graphs.edits.delta import Delta
from lca.graphs.edits.patched import patched
from lca.kernel.deadline import Deadline
from lca.models import Difference

# Past this many probes for each edge of the graph, solving it twice is the quicker way.
PROBES_PER_EDGE = 30
LEAST_ALLOWANCE, MOST_ALLOWANCE = 10**6, 2**62

UNSOLVABLE = (BudgetExceededError, TooLargeError, UnsupportedError, VertexNotFoundError)
"""A view that fails in one of these ways has an incomplete difference, and the edit stands."""


def no_difference(*, complete: bool) -> Difference:
    return Difference(added=[], removed=[], complete=complete)


class Transition:
    """From a version to the next. `token` names the next, unless it will never exist."""

    def __init__(self, state: GraphState, version: int, delta: Delta, token: str | None) -> None:
        self._state, self._version, self._delta, self._token = state, version, delta, token
        self._snapshot = state.snapshot(version)
        self._deadline = Deadline(state.settings.time_limit)

    def differences(self, views: Mapping[str, KnownView]) -> dict[str, Difference]:
        """The views share one time limit. All the walks come first, and each leaves time for the others."""
        if not len(self._delta):
            return {name: no_difference(complete=True) for name in views}
        walked = {name: self._walk(view, len(views) - at) for at, (name, view) in enumerate(views.items())}
        return {name: walked[name] or self._solve_both(view) for name, view in views.items()}

    def _walk(self, view: KnownView, views_left: int) -> Difference | None:
        if (spec := view.definition.oracle_spec) is None:
            return None
        allowance = min(LEAST_ALLOWANCE + PROBES_PER_EDGE * self._snapshot.edges, MOST_ALLOWANCE)
        share = Deadline(self._deadline.remaining / (views_left + 1))
        with self._snapshot.oracle(spec.index_ranking) as graph:
            return walk_difference(spec, graph, self._delta, allowance, share)

    def _solve_both(self, view: KnownView) -> Difference:
        with suppress(*UNSOLVABLE):
            self._deadline.check()
            before = self._whole(view, self._state.token(self._version), lambda: self._before)
            return compare(before, self._whole(view, self._token, lambda: self._after))
        return no_difference(complete=False)

    def _whole(self, view: KnownView, token: str | None, adjacency: Callable[[], Adjacency]) -> SolvedGraph:
        def solve() -> SolvedGraph:
            return SolvedGraph.solve(view.definition, adjacency(), self._deadline)

        if token is None or view.definition.algorithm.local:
            return solve()
        return view.solutions.get(token, solve, self._deadline)

    @cached_property
    def _before(self) -> Adjacency:
        return self._snapshot.adjacency()

    @cached_property
    def _after(self) -> Adjacency:
        return patched(self._before, self._delta)


def logged_differences(state: GraphState, version: int, views: Mapping[str, KnownView]) -> dict[str, Difference]:
    """Of the edit that made this version."""
    segment = state.segment(version - 1)
    return Transition(state, version - 1, segment.delta(version), segment.token(version)).differences(views)
