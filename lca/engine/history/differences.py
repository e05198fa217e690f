"""What one version changed in each view: found by a walk where that finishes, and else by solving both versions.

A process finds each difference once, and shares it among the editor, retries and every follower of the feed.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import TypeVar

from lca.algorithms.local.differences import walk_between, walk_difference
from lca.engine.history.frozen_differences import FrozenDifference, freeze, thaw
from lca.engine.history.segments import Segment
from lca.engine.queries.solved_graphs import SolvedGraph, compare
from lca.engine.state import GraphState, KnownView
from lca.errors import (
    BudgetExceededError,
    GraphNotFoundError,
    StoreUnavailableError,
    TooLargeError,
    UnsupportedError,
    VertexNotFoundError,
)
from lca.graphs.adjacency import Adjacency
from lca.graphs.edits.delta import Delta
from lca.graphs.edits.edited import EditedGraph
from lca.graphs.edits.overlay import Touched
from lca.graphs.edits.patched import patched
from lca.graphs.source import Capability
from lca.kernel.deadline import Deadline
from lca.models import Difference
from lca.store.protocol import BaseGoneError

# Past this many probes for each edge of the graph, solving it twice is the quicker way.
PROBES_PER_EDGE = 30
LEAST_ALLOWANCE, MOST_ALLOWANCE = 10**6, 2**62
# An item of a delta takes a walk about as long as solving twice takes for this many edges of the graph, or reading
# this much of the log's cost. Below the least items, the choice matters little.
EDGES_PER_ITEM, LOG_COST_PER_ITEM, LEAST_ITEMS_SOLVED = 100, 4, 2000
# A brief walk takes about as long as handing the work to another thread and back a few times.
BRIEF_ALLOWANCE, BRIEF_ITEMS = 20_000, 64

T = TypeVar("T")

UNSOLVABLE = (BudgetExceededError, TooLargeError, UnsupportedError, VertexNotFoundError, MemoryError)
"""A view that fails in one of these ways has an incomplete difference, and the edit stands."""
UNREADABLE = (BaseGoneError, GraphNotFoundError, StoreUnavailableError, TooLargeError, MemoryError)
"""The ways in which a committed version can fail to be read."""


def no_difference(view: KnownView | None, *, complete: bool) -> Difference:
    empty = (
        view.definition.algorithm.shape.difference([], []) if view else Difference(added=[], removed=[], complete=True)
    )
    return empty if complete else empty.model_copy(update={"complete": False})


def _at_most_once(compute: Callable[[], T]) -> Callable[[], T]:
    """Before Python 3.12, `cached_property` would hold one lock for every graph while it computes."""
    computed: list[T] = []

    def value() -> T:
        if not computed:
            computed.append(compute())
        return computed[0]

    return value


class Transition:
    """From `version`, which `segment` holds, to the next. It keeps both readable for as long as it lasts.

    `token` names the next, unless that will never exist. `delta` gives what leads to it, or None where only
    `whole_after` knows.
    """

    def __init__(
        self,
        state: GraphState,
        segment: Segment,
        version: int,
        token: str | None,
        delta: Callable[[], Delta | None],
        whole_after: Callable[[], Adjacency] | None,
    ) -> None:
        self._context, self._segment, self._version, self._token = state.context, segment, version, token
        self._snapshot = segment.snapshot(version)
        self._delta, self._before = _at_most_once(delta), _at_most_once(partial(segment.whole, version))
        self._whole_after = None if whole_after is None else _at_most_once(whole_after)
        self.touched: Touched | None = None
        """What the delta touched in the segment's overlay. With it, a walk need not apply the delta again."""

    @classmethod
    def logged(
        cls, state: GraphState, version: int, segment: Segment | None = None, delta: Delta | None = None
    ) -> "Transition":
        """To a version that was committed. Its writer has the `segment` before it and the `delta` at hand."""
        if segment is None or segment.version < version:
            segment = state.segment(version - 1)
        token = segment.token(version)
        if segment.is_abridged(version):
            return cls(state, segment, version - 1, token, lambda: None, state.snapshot(version).adjacency)
        read_delta = partial(segment.delta, version) if delta is None else lambda: delta
        return cls(state, segment, version - 1, token, read_delta, None)

    @classmethod
    def proposed(cls, state: GraphState, delta: Delta | None, graph: Adjacency | None) -> "Transition":
        """From the latest version to that of a dry run."""
        version = state.manifest.version
        return cls(
            state, state.segment(version), version, None, lambda: delta, None if graph is None else lambda: graph
        )

    def brief_differences(self, views: Mapping[str, KnownView]) -> dict[str, Difference] | None:
        """None unless short walks find them all. It waits for no other thread."""
        if (delta := self._delta()) is None or len(delta) > BRIEF_ITEMS or self._token is None:
            return None
        found, kept, deadline = {}, self._context.differences, Deadline(self._context.settings.time_limit)
        for name, view in views.items():
            if (frozen := kept.peek((view.id, self._token))) is not None:
                found[name] = thaw(frozen)
            elif (difference := self._walk(view, deadline, BRIEF_ALLOWANCE)) is not None:
                kept.put((view.id, self._token), freeze(difference))
                found[name] = difference
            else:
                return None
        return found

    def differences(self, views: Mapping[str, KnownView], waited: float = 0) -> dict[str, Difference]:
        """The views share one time limit, of which `waited` seconds have gone.

        All the walks come first, and each leaves time for the others.
        """
        limit = self._context.settings.time_limit
        deadline, is_last_word = Deadline(limit - waited), len(views) == 1 and waited < limit / 10
        allowance = min(LEAST_ALLOWANCE + PROBES_PER_EDGE * self._snapshot.edges, MOST_ALLOWANCE)

        def walk(view: KnownView, views_left: int) -> Difference | None:
            return self._walk(view, Deadline(deadline.remaining / (views_left + 1)), allowance)

        def solve_both(view: KnownView) -> Difference | None:
            with suppress(*UNSOLVABLE):
                return self._solve_both(view, deadline)
            # With the whole time limit to itself, the view would fail again for whoever asks next.
            return no_difference(view, complete=False) if is_last_word else None

        found = {
            name: self._once(view, partial(walk, view, len(views) - at), deadline)
            for at, (name, view) in enumerate(views.items())
        }
        for name, view in views.items():
            found[name] = found[name] or self._once(view, partial(solve_both, view), deadline)
        return {name: found[name] or no_difference(view, complete=False) for name, view in views.items()}

    def _once(self, view: KnownView, find: Callable[[], Difference | None], deadline: Deadline) -> Difference | None:
        if self._token is None:
            return find()

        def find_frozen() -> FrozenDifference | None:
            difference = find()
            return None if difference is None else freeze(difference)

        with suppress(BudgetExceededError):
            frozen = self._context.differences.get((view.id, self._token), find_frozen, deadline)
            return None if frozen is None else thaw(frozen)
        return None

    def _walk(self, view: KnownView, deadline: Deadline, allowance: int) -> Difference | None:
        if (delta := self._delta()) is not None and not len(delta):
            return no_difference(view, complete=True)
        if (spec := view.definition.oracle_spec) is None or delta is None or self._solving_is_quicker(delta):
            return None
        self._segment.expect_index(spec.index_ranking)
        snapshot, ranking = self._snapshot, spec.index_ranking
        limits = allowance, deadline, snapshot.source.fetches_in_bulk
        with suppress(MemoryError):
            if self.touched is None:
                with snapshot.oracle(ranking) as graph:
                    return walk_difference(spec, graph, delta, *limits)
            base, overlay, depth = self._segment.layers(self._version, ranking)
            with base:
                before, after = EditedGraph(base, overlay, depth), EditedGraph(base, overlay, depth + 1)
                return walk_between(spec, before, after, self.touched, *limits)
        return None

    def _solving_is_quicker(self, delta: Delta) -> bool:
        if (items := len(delta)) < LEAST_ITEMS_SOLVED:
            return False
        try:
            self._snapshot.source.require(Capability.WHOLE_READ)
        except TooLargeError:
            return False
        log_cost = 0 if self._segment.last_whole else self._segment.cost - items
        return items > self._snapshot.edges / EDGES_PER_ITEM + log_cost / LOG_COST_PER_ITEM

    def _solve_both(self, view: KnownView, deadline: Deadline) -> Difference:
        def whole(token: str | None, adjacency: Callable[[], Adjacency]) -> SolvedGraph:
            def solve() -> SolvedGraph:
                return SolvedGraph.solve(view.definition, adjacency(), deadline)

            if token is None or view.definition.algorithm.local:
                return solve()
            return self._context.solutions.get((view.id, token), solve, deadline)

        deadline.check()
        before = whole(self._segment.token(self._version), self._before)
        return compare(before, whole(self._token, self._after))

    def _after(self) -> Adjacency:
        if self._whole_after is None:
            after = patched(self._before(), self._delta() or Delta(), self._snapshot.source.workspace)
            self._whole_after = lambda: after
            if self._token is not None and self._segment.awaits_base:
                self._segment.last_whole = self._version + 1, after
        return self._whole_after()
