"""A graph as one record describes it, with what this process has worked out about it so far."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from lca.algorithms.table import Definition, define
from lca.engine.history.cursors import Cursor, fingerprint
from lca.engine.history.segments import Segment, Segments
from lca.engine.queries.answers import Answerer
from lca.engine.queries.counting import QueryCounter
from lca.engine.queries.local_answers import LocalAnswerer
from lca.engine.queries.solved_graphs import Solutions, SolvedGraph
from lca.engine.queries.whole_answers import WholeAnswerer
from lca.errors import (
    UnsupportedError,
    VersionExpiredError,
    VersionNotFoundError,
    ViewNotFoundError,
)
from lca.graphs.snapshot import Snapshot
from lca.graphs.source import GraphSource
from lca.kernel.deadline import Deadline
from lca.labels import check_name, show
from lca.models import GraphInfo, Stats
from lca.settings import Settings
from lca.store.protocol import GraphRecord, Store, ViewRecord

Question = Literal["edge", "vertex"]


@dataclass(frozen=True, eq=False)
class KnownView:
    """Lasts as long as the view, through every version."""

    id: str
    definition: Definition
    fingerprint: str
    solutions: Solutions = field(default_factory=Solutions)

    @classmethod
    def of(cls, record: ViewRecord) -> "KnownView":
        return cls(record.id, define(record.algorithm, record.parameters), fingerprint(record))


@dataclass(frozen=True)
class StoreContext:
    """What the graphs of one store share in this process."""

    store: Store
    settings: Settings
    counting: QueryCounter
    on_open: Callable[[str], None]
    """Told a graph's name before one of its stored bases is opened."""


class GraphState:
    """`earlier` is the state that this one follows. What it had opened and worked out is taken over."""

    def __init__(self, context: StoreContext, record: GraphRecord, earlier: "GraphState | None") -> None:
        self.record, self._counter = record, context.counting
        self.store, self.settings = context.store, context.settings
        self._views: dict[str, KnownView] = {}
        if earlier is not None and earlier.record.id == record.id:
            self._segments: Segments = earlier._segments
            self._segments.keep_only(record.bases)
            kept = {view.id for view in record.views.values()}
            self._views = {view_id: view for view_id, view in earlier._views.copy().items() if view_id in kept}
        else:
            self._segments = Segments(context.store, context.settings, context.on_open)
        self.answerers: dict[tuple[str, Question], Answerer] = {}
        """For the latest version. One that is here has nothing left to prepare."""

    def info(self) -> GraphInfo:
        record, live = self.record, self.record.bases[-1].live
        return GraphInfo(
            name=record.name,
            vertices=None if live else record.vertices,
            edges=None if live else record.edges,
            version=record.version,
            cursor=self.cursor(record.version),
            oldest_version=record.oldest,
            views=sorted(record.views),
            load=None if live else record.load,
        )

    def stats(self, view: str) -> Stats:
        return self._counter.stats(self.record.name, self.view(view).id)

    def view(self, name: str) -> KnownView:
        if (record := self.record.views.get(check_name(name, "view"))) is None:
            others = ", ".join(sorted(self.record.views)[:10]) or "none"
            raise ViewNotFoundError(f"the graph {show(self.record.name)} has no view {show(name)}. It has {others}.")
        return self._views.get(record.id) or self._views.setdefault(record.id, KnownView.of(record))

    def readable(self, version: int | None) -> int:
        """This version, or the latest."""
        record = self.record
        if version is None:
            return record.version
        if version > record.version:
            raise VersionNotFoundError(
                f"the graph {show(record.name)} has no version {show(version)}. The latest is {record.version}."
            )
        if version < record.oldest:
            raise VersionExpiredError(
                f"version {version} of the graph {show(record.name)} has expired. The oldest is {record.oldest}: "
                "older ones go with a replace, a compaction, or past LCA_KEEP_VERSIONS. Read the solution again."
            )
        return version

    def segment(self, version: int) -> Segment:
        return self._segments.segment(self.record, version)

    def snapshot(self, version: int) -> Snapshot:
        return self.segment(version).snapshot(version)

    def source(self) -> GraphSource:
        """Of the latest version."""
        return self.segment(self.record.version).source

    def token(self, version: int) -> str:
        return self.record.token if version == self.record.version else self.segment(version).token(version)

    def cursor(self, version: int, view: KnownView | None = None) -> str:
        return str(Cursor(self.record.id, version, self.token(version), view.fingerprint if view else None))

    def whole(self, view: KnownView, version: int, deadline: Deadline) -> SolvedGraph:
        """A local view's solution is not kept: its answers do not need it."""

        def solve() -> SolvedGraph:
            return SolvedGraph.solve(view.definition, self.snapshot(version).adjacency(), deadline)

        return solve() if view.definition.algorithm.local else view.solutions.get(self.token(version), solve, deadline)

    def answerer(self, name: str, question: Question, version: int | None) -> Answerer:
        if version is not None and version != self.record.version:
            return self._answerer(name, question, version)
        if (answerer := self.answerers.get((name, question))) is None:
            answerer = self.answerers[name, question] = self._answerer(name, question, None)
        return answerer

    def _answerer(self, name: str, question: Question, version: int | None) -> Answerer:
        view, seconds = self.view(name), self.settings.time_limit
        algorithm, version = view.definition.algorithm, self.readable(version)
        if getattr(algorithm, question) is None:
            asked, other = ("an edge", "a vertex") if question == "edge" else ("a vertex", "an edge")
            raise UnsupportedError(f"{algorithm.name} does not answer for {asked}. Ask about {other}.")
        tally = self._counter.tally(self.record.name, view.id, algorithm.name)
        if not algorithm.local:
            return WholeAnswerer(view.definition, version, tally, self.whole(view, version, Deadline(seconds)))
        return LocalAnswerer(view.definition, version, tally, self.snapshot(version), seconds)
