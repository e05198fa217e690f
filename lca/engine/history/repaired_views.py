"""A view whose solver keeps its work: its state at any version, its whole solutions and its differences.

The process keeps two timelines for the view at most, each under the token of the version that it is at. A version that
neither can reach is solved, from the hint of one of them, and starts a new timeline.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial

from lca.algorithms.repair import Repair, net_difference
from lca.algorithms.table import Definition
from lca.engine.history.timelines import Log, Point, Timeline, most_items
from lca.engine.queries.solved_graphs import Solutions, SolvedGraph, compare
from lca.errors import UnsupportedError
from lca.graphs.adjacency import Adjacency
from lca.graphs.edits.delta import Delta
from lca.kernel.deadline import Deadline
from lca.models import Difference


@dataclass(frozen=True)
class RepairedView:
    """A handle, which costs nothing to make."""

    view_id: str
    definition: Definition
    solutions: Solutions
    log: Log

    @contextmanager
    def at(self, point: Point, deadline: Deadline, graph: Callable[[], Adjacency] | None = None) -> Iterator[Timeline]:
        """A timeline at this version, locked. `graph` gives the whole of a version that the log cannot yet give."""
        timelines = self._timelines(point)
        while True:
            for timeline in timelines:
                with timeline.locked(deadline):
                    if timeline.token == point.token or self._move(timeline, point, deadline) is not None:
                        yield timeline
                        return
            deadline.check()
            solve = partial(self._solve, point, graph or partial(self._graph, point.version), timelines, deadline)
            timelines = [self.solutions.get((self.view_id, point.token), solve, deadline)]

    def whole(self, point: Point, deadline: Deadline, graph: Callable[[], Adjacency] | None = None) -> SolvedGraph:
        for timeline in self._timelines(point):
            if (kept := timeline.whole)[0] == point.token:
                return kept[1]
        # Making the graph whole takes long, so that comes before the lock.
        adjacency = (graph() if graph else self._graph(point.version)).verified()
        with self.at(point, deadline, lambda: adjacency) as timeline:
            if timeline.whole[0] != point.token:
                solved = timeline.state.solved(adjacency, deadline)
                timeline.keep_whole(point.token, SolvedGraph(self.definition.algorithm.shape, adjacency, solved))
                self._file(timeline, point.token)
            return timeline.whole[1]

    def between(self, first: int, last: int, deadline: Deadline) -> Difference:
        """The difference from one version to any later one."""
        then, now = self.log.point(first), self.log.point(last)
        with self.at(then, deadline) as timeline:
            if (repairs := self._move(timeline, now, deadline)) is not None:
                return net_difference(repairs)
        return compare(self.whole(then, deadline), self.whole(now, deadline))

    def after(
        self, version: int, delta: Delta | None, token: str | None, graph: Callable[[], Adjacency], deadline: Deadline
    ) -> Difference | None:
        """The difference that the version after this one makes, which `token` names. A dry run has no token.

        `graph` gives the whole of that version, and `delta` what leads to it, unless only `graph` knows. Raises
        `UnsupportedError` if it has no solution, and gives None if only the one before it had none.
        """
        before, made, old = self.log.point(version), None if token is None else Point(version + 1, token), None
        with suppress(UnsupportedError):
            if delta is not None and (repairs := self._repairs(before, delta, made, deadline)) is not None:
                return net_difference(repairs)
            old = self.whole(before, deadline)
        if made is None:
            _, new = self._solve(Point(version + 1, ""), graph, self._timelines(before), deadline).whole
        else:
            new = self.whole(made, deadline, graph)
        return None if old is None else compare(old, new)

    def _repairs(self, before: Point, delta: Delta, made: Point | None, deadline: Deadline) -> list[Repair] | None:
        if len(delta) > most_items(self.log.segment(before.version).base.edges):
            return None
        with self.at(before, deadline) as timeline:
            if made is not None:
                return self._move(timeline, made, deadline, delta)
            if (repair := timeline.state.repair(delta, deadline)) is None:
                return None
            timeline.state.swap(repair)
            return [repair]

    def _timelines(self, point: Point) -> list[Timeline]:
        """One that is at this version comes first, and then the one that was last used."""
        kept = [each for each in self.solutions.kept.of_view(self.view_id) if isinstance(each, Timeline)]
        return sorted(kept, key=lambda timeline: timeline.token != point.token)

    def _move(
        self, timeline: Timeline, to: Point, deadline: Deadline, delta: Delta | None = None
    ) -> list[Repair] | None:
        def delta_from(start: Point) -> Delta | None:
            return self.log.delta(start, to) if delta is None else delta

        try:
            return timeline.move(to, delta_from, deadline)
        finally:
            self._file(timeline, timeline.token)

    def _file(self, timeline: Timeline, token: str | None) -> None:
        self.solutions.kept.refile(timeline, None if token is None else (self.view_id, token))

    def _graph(self, version: int) -> Adjacency:
        segment = self.log.segment(version)
        return segment.snapshot(version).adjacency() if segment.base.live else segment.whole(version)

    def _solve(
        self, point: Point, graph: Callable[[], Adjacency], others: list[Timeline], deadline: Deadline
    ) -> Timeline:
        algorithm, adjacency, hint = self.definition.algorithm, graph().verified(), None
        assert algorithm.keeper is not None
        if others:
            with others[0].locked(deadline):
                hint = others[0].state.hint(adjacency)
        state = algorithm.keeper(adjacency, self.definition.parameters, deadline, hint)
        return Timeline(state, point, SolvedGraph(algorithm.shape, adjacency, state.solved(adjacency, deadline)))
