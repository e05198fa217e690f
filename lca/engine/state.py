"""A graph as one manifest describes it, with what this process has worked out about it so far."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal

from lca.algorithms.table import Definition, define
from lca.engine.history.cursors import Cursor, fingerprint
from lca.engine.history.frozen_differences import FrozenDifference
from lca.engine.history.repaired_views import RepairedView
from lca.engine.history.segments import Segment, Segments
from lca.engine.history.timelines import Log, Point
from lca.engine.queries.answers import Answerer
from lca.engine.queries.counting import QueryCounter
from lca.engine.queries.local_answers import LocalAnswerer
from lca.engine.queries.repaired_answers import RepairedAnswerer
from lca.engine.queries.solved_graphs import Solutions, SolvedGraph
from lca.engine.queries.whole_answers import WholeAnswerer
from lca.engine.shared_results import SharedResults
from lca.engine.unread_data import check_weights
from lca.errors import (
    UnsupportedError,
    VersionConflictError,
    VersionExpiredError,
    VersionNotFoundError,
    ViewNotFoundError,
)
from lca.graphs.edits.delta import Delta
from lca.graphs.snapshot import Snapshot
from lca.graphs.source import GraphSource
from lca.kernel.deadline import Deadline
from lca.labels import check_name, show
from lca.models import GraphInfo, Stats
from lca.settings import Settings, usable_cores
from lca.store.manifest import EditCounts, Manifest, StoredView, VersionSummary
from lca.store.protocol import Store

Question = Literal["edge", "vertex"]


@dataclass(frozen=True, eq=False)
class KnownView:
    """Lasts as long as the view, through every version."""

    id: str
    definition: Definition
    fingerprint: str

    @classmethod
    def of(cls, stored: StoredView) -> "KnownView":
        return cls(stored.id, define(stored.algorithm, stored.parameters), fingerprint(stored))


@dataclass(frozen=True)
class StoreContext:
    """What the graphs of one store share in this process."""

    store: Store
    settings: Settings
    counting: QueryCounter
    solutions: Solutions
    differences: SharedResults[FrozenDifference | str | None]
    on_open: Callable[[str], None]
    """Told a graph's name before one of its stored bases or indexes is opened."""


def graph_info(manifest: Manifest) -> GraphInfo:
    live = manifest.bases[-1].live
    return GraphInfo(
        name=manifest.name,
        vertices=None if live else manifest.vertices,
        edges=None if live else manifest.edges,
        version=manifest.version,
        cursor=str(Cursor(manifest.id, manifest.version, manifest.token)),
        oldest_version=manifest.oldest,
        views=sorted(manifest.views),
        load=None if manifest.load.format == "attached" else manifest.load,
    )


class GraphState:
    """`earlier` is the state that this one follows. What it had opened and worked out is taken over."""

    def __init__(self, context: StoreContext, manifest: Manifest, earlier: "GraphState | None") -> None:
        self.manifest, self.context, self._counter = manifest, context, context.counting
        self.last_used = time.monotonic()
        self.store, self.settings = context.store, context.settings
        self._views: dict[str, KnownView] = {}
        self._local_views: dict[str, KnownView] | None = None
        if earlier is not None and earlier.manifest.id == manifest.id:
            self._segments: Segments = earlier._segments
            if manifest.bases is not earlier.manifest.bases:
                self._segments.keep_only(manifest.bases)
            kept = {view.id for view in manifest.views.values()}
            self._views = {view_id: view for view_id, view in earlier._views.copy().items() if view_id in kept}
            if manifest.views is earlier.manifest.views:
                self._local_views = earlier._local_views
        else:
            self._segments = Segments(context.store, context.settings, context.on_open)
        self.answerers: dict[tuple[str, Question], Answerer] = {}
        """For the latest version. One that is here has nothing left to prepare."""

    def info(self) -> GraphInfo:
        return graph_info(self.manifest)

    def stats(self, view: str) -> Stats:
        return self._counter.stats(self.manifest.name, self.view(view).id)

    def view(self, name: str) -> KnownView:
        if (stored := self.manifest.views.get(check_name(name, "view"))) is None:
            others = ", ".join(sorted(self.manifest.views)[:10]) or "none"
            raise ViewNotFoundError(f"the graph {show(self.manifest.name)} has no view {show(name)}. It has {others}.")
        return self._views.get(stored.id) or self._views.setdefault(stored.id, KnownView.of(stored))

    def answering(self, name: str) -> KnownView:
        """A view that is asked for its solution. It refuses while a replace has left its weights unread."""
        view = self.view(name)
        check_weights(view.definition, self.manifest.load)
        return view

    @property
    def local_views(self) -> dict[str, KnownView]:
        if self._local_views is None:
            views = {name: self.view(name) for name in sorted(self.manifest.views)}
            self._local_views = {name: view for name, view in views.items() if view.definition.algorithm.local}
        return self._local_views

    def readable(self, version: int | None) -> int:
        """This version, or the latest."""
        manifest = self.manifest
        if version is None:
            return manifest.version
        if version > manifest.version:
            raise VersionNotFoundError(
                f"the graph {show(manifest.name)} has no version {show(version)}. The latest is {manifest.version}."
            )
        if version < manifest.oldest:
            raise VersionExpiredError(
                f"version {version} of the graph {show(manifest.name)} has expired. The oldest is {manifest.oldest}: "
                "older ones go with a replace, a compaction, or past LCA_KEEP_VERSIONS and LCA_KEEP_TIME. "
                "Read the solution again."
            )
        return version

    def check_history(self, cursor: Cursor, name: str, advice: str) -> None:
        """Refuses a cursor of another history. One whose version has expired passes. `name` is for the message."""
        manifest = self.manifest
        if (
            cursor.graph != manifest.id
            or cursor.version > manifest.version
            or (cursor.version >= manifest.oldest and cursor.token != self.token(cursor.version))
        ):
            raise VersionConflictError(
                f"{name} belongs to another history of {show(manifest.name)}: the graph was deleted or restored. "
                f"{advice}"
            )

    def segment(self, version: int) -> Segment:
        return self._segments.segment(self.manifest, version)

    def snapshot(self, version: int) -> Snapshot:
        return self.segment(version).snapshot(version)

    def source(self) -> GraphSource:
        """Of the latest version."""
        return self.segment(self.manifest.version).source

    def token(self, version: int) -> str:
        return self.manifest.token if version == self.manifest.version else self.segment(version).token(version)

    def summary(self, version: int) -> VersionSummary:
        """Of a kept version. Format 1 recorded no time, and no counts for a version whose entry it freed."""
        first = self.manifest.bases[0]
        if version > first.version:
            return self.segment(version - 1).summary(version)
        was_loaded = version in (0, self.manifest.replaced)
        counts = EditCounts(edges_added=first.edges, vertices_added=first.vertices) if was_loaded else EditCounts()
        return first.summary or VersionSummary(None, counts)

    def logged(self, version: int) -> Delta | bytes:
        """What made a version after the oldest: its delta, or the excerpt of one that was too large for the log."""
        return self.segment(version - 1).logged(version)

    def cursor(self, version: int, view: KnownView | None = None) -> str:
        return str(Cursor(self.manifest.id, version, self.token(version), view.fingerprint if view else None))

    def log(self) -> Log:
        return Log(self.manifest.oldest, partial(self._segments.segment, self.manifest))

    def repaired(self, view: KnownView) -> RepairedView | None:
        """None unless the view's solver keeps its work."""
        if view.definition.algorithm.keeper is None:
            return None
        return RepairedView(view.id, view.definition, self.context.solutions, self.log())

    def whole(self, view: KnownView, version: int, deadline: Deadline) -> SolvedGraph:
        """A local view's solution is not kept: its answers do not need it."""
        check_weights(view.definition, self.manifest.load)

        def solve() -> SolvedGraph:
            segment = self.segment(version)
            graph = segment.snapshot(version).adjacency() if segment.base.live else segment.whole(version)
            return SolvedGraph.solve(view.definition, graph, deadline)

        if view.definition.algorithm.local:
            return solve()
        if (repaired := self.repaired(view)) is not None:
            return repaired.whole(Point(version, self.token(version)), deadline)
        return self.context.solutions.get((view.id, self.token(version)), solve, deadline)

    def answerer(self, name: str, question: Question, version: int | None) -> Answerer:
        if version is not None and version != self.manifest.version:
            return self._answerer(name, question, version)
        if (answerer := self.answerers.get((name, question))) is None:
            answerer = self.answerers[name, question] = self._answerer(name, question, None)
            if isinstance(answerer, WholeAnswerer):
                let_go = partial(self.answerers.pop, (name, question), None)
                self.context.solutions.kept.when_dropped((self.view(name).id, self.manifest.token), let_go)
        return answerer

    def _answerer(self, name: str, question: Question, version: int | None) -> Answerer:
        view, seconds = self.answering(name), self.settings.time_limit
        algorithm, version = view.definition.algorithm, self.readable(version)
        if getattr(algorithm, question) is None:
            asked, other = ("an edge", "a vertex") if question == "edge" else ("a vertex", "an edge")
            raise UnsupportedError(f"{algorithm.name} does not answer for {asked}. Ask about {other}.")
        tally = self._counter.tally(self.manifest.name, view.id, algorithm.name)
        if (repaired := self.repaired(view)) is not None:
            return RepairedAnswerer(repaired, Point(version, self.token(version)), tally, seconds)
        if not algorithm.local:
            return WholeAnswerer(view.definition, version, tally, self.whole(view, version, Deadline(seconds)))
        if (spec := view.definition.oracle_spec) is not None:
            self.segment(version).expect_index(spec.index_ranking)
        threads = self.settings.threads or usable_cores()
        return LocalAnswerer(view.definition, version, tally, self.snapshot(version), seconds, threads)
