"""What one version changed in each view: found by a walk or a repair, and else by solving both versions.

An edit finds its brief differences itself. Any other is found once in a process, and shared among the editor, retries
and every follower of the feed.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from lca.algorithms.local.differences import walk_between, walk_difference
from lca.algorithms.local.spec import OracleSpec
from lca.engine.history.frozen_differences import FrozenDifference, freeze, thaw
from lca.engine.history.repaired_views import RepairedView
from lca.engine.history.segments import Segment
from lca.engine.history.timelines import Log
from lca.engine.queries.solved_graphs import SolvedGraph, compare
from lca.engine.queries.solving_instead import probes_of_solving
from lca.engine.state import GraphState, KnownView, StoreContext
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
from lca.graphs.edits.overlay import Touched
from lca.graphs.edits.patched import patched
from lca.graphs.snapshot import Snapshot
from lca.graphs.source import Capability
from lca.kernel.deadline import Deadline
from lca.labels import show
from lca.models import Difference
from lca.store.protocol import BaseGoneError

# Past this many probes for each edge of the graph, solving it twice is the quicker way.
PROBES_PER_EDGE = 30
LEAST_ALLOWANCE, MOST_ALLOWANCE = 10**6, 2**62
# Beyond the probes of solving, a walk among clusters has these for each item, and for each unit of the log's cost.
PROBES_PER_ITEM, PROBES_PER_LOG_COST = 1000, 10
# An item of a delta takes a walk about as long as solving twice takes for this many edges of the graph, or reading
# this much of the log's cost. Below the least items, the choice matters little.
EDGES_PER_ITEM, LOG_COST_PER_ITEM, LEAST_ITEMS_SOLVED = 100, 4, 2000

Outcome = Difference | str | None
"""A view's difference, or the reason why the new version has no solution, or None if neither was found."""

NO_SOLUTION = (UnsupportedError, VertexNotFoundError)
"""How a solver refuses a graph, such as one with an odd cycle, or one without a vertex that the view names."""
UNSOLVABLE = (*NO_SOLUTION, BudgetExceededError, TooLargeError, MemoryError)
"""A view that fails in one of these ways has an incomplete difference, and the edit stands."""
UNREADABLE = (BaseGoneError, GraphNotFoundError, StoreUnavailableError, TooLargeError, MemoryError)
"""The ways in which a committed version can fail to be read."""


def no_difference(view: KnownView | None, *, complete: bool) -> Difference:
    if view is None:
        return Difference(added=[], removed=[], complete=complete)
    shape = view.definition.algorithm.shape
    empty = shape.difference([], [])
    if not complete:
        return empty.model_copy(update={"complete": False})
    return empty.model_copy(update={"weight_change": 0.0}) if shape.scored else empty


class Findings(NamedTuple):
    """The difference of each view, by its name, and what the editor should be told about any that is incomplete."""

    changes: dict[str, Difference]
    notes: list[str]


class Transition:
    """From `version`, which `segment` holds, to the next. It keeps both readable for as long as it lasts.

    `token` names the next version, unless that will never exist. `step` is what leads to it: a delta, which may still
    be encoded, or else the whole next graph, which may still be in the store. `touched` is what the delta touched in
    the segment's overlay, if the caller knows. With it, a walk need not apply the delta again. `earlier` has the
    versions before the segment's, from which a kept solution may have to be repaired.
    """

    def __init__(
        self,
        context: StoreContext,
        segment: Segment,
        version: int,
        token: str | None,
        step: Delta | bytes | Adjacency | Snapshot,
        touched: Touched | None,
        earlier: Log,
    ) -> None:
        self._context, self._segment, self._version, self._token = context, segment, version, token
        self._step, self._touched, self._log = step, touched, earlier._replace(latest=segment)
        self._snapshot = segment.snapshot(version)
        self._whole_before: Adjacency | None = None
        self._whole_after: Adjacency | None = None

    @classmethod
    def logged(cls, state: GraphState, version: int) -> "Transition":
        """To a version that was committed."""
        segment = state.segment(version - 1)
        step = state.snapshot(version) if segment.is_abridged(version) else segment.encoded(version)
        return cls(state.context, segment, version - 1, segment.token(version), step, None, state.log())

    @classmethod
    def proposed(cls, state: GraphState, step: Delta | Adjacency) -> "Transition":
        """From the latest version to that of a dry run."""
        version = state.manifest.version
        return cls(state.context, state.segment(version), version, None, step, None, state.log())

    def differences(self, views: Mapping[str, KnownView], waited: float = 0) -> Findings:
        """The views share one time limit, of which `waited` seconds have gone.

        All the walks come first, and each leaves time for the others.
        """
        limit = self._context.settings.time_limit
        deadline, is_last_word = Deadline(limit - waited), len(views) == 1 and waited < limit / 10
        found: dict[str, Outcome] = {}
        for at, (name, view) in enumerate(views.items()):
            share = Deadline(deadline.remaining / (len(views) - at + 1))
            found[name] = self._once(view, partial(self._walk, view, share), deadline)
        for name, view in views.items():
            if found[name] is None:
                found[name] = self._once(view, partial(self._solve, view, deadline, is_last_word), deadline)
        changes = {
            name: outcome if isinstance(outcome, Difference) else no_difference(views[name], complete=False)
            for name, outcome in found.items()
        }
        has = "would have" if self._token is None else "now has"
        notes = [
            f"The view {show(name)} {has} no solution: {why}" for name, why in found.items() if isinstance(why, str)
        ]
        return Findings(changes, notes)

    def _once(self, view: KnownView, find: Callable[[], Outcome], deadline: Deadline) -> Outcome:
        if self._token is None:
            return find()

        def find_frozen() -> FrozenDifference | str | None:
            return freeze(found) if isinstance(found := find(), Difference) else found

        with suppress(BudgetExceededError):
            frozen = self._context.differences.get((view.id, self._token), find_frozen, deadline)
            return thaw(frozen) if isinstance(frozen, tuple) else frozen
        return None

    def _delta(self) -> Delta | None:
        """It is decoded only by the thread that finds a difference, and not by those that wait for it."""
        if isinstance(self._step, bytes):
            self._step = Delta.decode(self._step)
        return self._step if isinstance(self._step, Delta) else None

    def _walk(self, view: KnownView, deadline: Deadline) -> Difference | None:
        if (delta := self._delta()) is None:
            return None
        if not (items := items_read_by(view, delta)):
            return no_difference(view, complete=True)
        if (spec := view.definition.oracle_spec) is None or self._solving_is_quicker(items):
            return None
        segment, version = self._segment, self._version
        limits = self._allowance(spec, items), deadline, segment.source.fetches_in_bulk
        with suppress(MemoryError), segment.rows(spec.index_ranking) as rows:
            if self._touched is None:
                return walk_difference(spec, self._snapshot.oracle(spec.index_ranking), delta, *limits)
            return walk_between(spec, segment.at(version, rows), segment.at(version + 1, rows), self._touched, *limits)
        return None

    def _allowance(self, spec: OracleSpec, items: int) -> int:
        """A walk searches a large cluster in both versions, which is far slower than solving them."""
        if spec.shape.element == "cluster":
            solving = probes_of_solving(spec, self._snapshot, self._context.settings)
            if solving is not None:
                return solving + PROBES_PER_ITEM * items + PROBES_PER_LOG_COST * self._segment.cost
        return min(LEAST_ALLOWANCE + PROBES_PER_EDGE * self._snapshot.edges, MOST_ALLOWANCE)

    def _solving_is_quicker(self, items: int) -> bool:
        if items < LEAST_ITEMS_SOLVED:
            return False
        try:
            self._snapshot.source.require(Capability.WHOLE_READ)
        except TooLargeError:
            return False
        log_cost = 0 if self._segment.last_whole else self._segment.cost - items
        return items > self._snapshot.edges / EDGES_PER_ITEM + log_cost / LOG_COST_PER_ITEM

    def _solve(self, view: KnownView, deadline: Deadline, is_last_word: bool) -> Outcome:
        try:
            deadline.check()
            if view.definition.algorithm.keeper is None:
                found = self._solve_both(view, deadline)
            else:
                repaired = RepairedView(view.id, view.definition, self._context.solutions, self._log)
                found = repaired.after(self._version, self._delta(), self._token, self._after, deadline)
        except NO_SOLUTION as refusal:
            return refusal.detail
        except UNSOLVABLE:
            # With the whole time limit to itself, the view would fail again for whoever asks next.
            return no_difference(view, complete=False) if is_last_word else None
        return found or no_difference(view, complete=False)

    def _solve_both(self, view: KnownView, deadline: Deadline) -> Difference | None:
        """None if only the version before has no solution."""
        before = None
        with suppress(*NO_SOLUTION):
            before = self._solved(view, self._segment.token(self._version), self._before, deadline)
        after = self._solved(view, self._token, self._after, deadline)
        return None if before is None else compare(before, after)

    def _solved(
        self, view: KnownView, token: str | None, graph: Callable[[], Adjacency], deadline: Deadline
    ) -> SolvedGraph:
        def solve() -> SolvedGraph:
            return SolvedGraph.solve(view.definition, graph(), deadline)

        if token is None or view.definition.algorithm.local:
            return solve()
        return self._context.solutions.get((view.id, token), solve, deadline)

    def _before(self) -> Adjacency:
        if self._whole_before is None:
            self._whole_before = self._segment.whole(self._version)
        return self._whole_before

    def _after(self) -> Adjacency:
        if self._whole_after is None:
            self._whole_after = self._make_after()
        return self._whole_after

    def _make_after(self) -> Adjacency:
        if isinstance(self._step, Adjacency):
            return self._step
        if isinstance(self._step, Snapshot):
            return self._step.adjacency()
        after = patched(self._before(), self._delta() or Delta(), self._snapshot.source.workspace)
        if self._token is not None and self._segment.awaits_base:
            self._segment.last_whole = self._version + 1, after
        return after


def items_read_by(view: KnownView, delta: Delta) -> int:
    """How many of the delta's items can matter to the view. Most views ignore which edges are held."""
    holds = len(delta.hold) + len(delta.release)
    return len(delta) - holds if holds and not view.definition.parameters.reads_holds() else len(delta)
