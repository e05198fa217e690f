"""A view whose solver keeps its work, at one version: each answer is read from the kept state."""

import weakref
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from lca import columns
from lca.algorithms.repair import Repairable
from lca.engine.history.repaired_views import RepairedView
from lca.engine.history.timelines import Point, Timeline
from lca.engine.queries.answers import NO_EDGE, NO_VERTEX, OK, Answerer, Columns, NotBriefError
from lca.engine.queries.similar_labels import similar_in_snapshot
from lca.engine.queries.tally import Tally
from lca.engine.queries.whole_answers import WholeAnswerer
from lca.graphs.oracle import GraphOracle
from lca.graphs.snapshot import Snapshot
from lca.kernel.deadline import Deadline
from lca.labels import Label
from lca.models import EdgeAnswer, Explanation, VertexAnswer

T = TypeVar("T")

# Asking about one item of a batch takes about as long as making the whole solution takes for this many edges.
EDGES_PER_ITEM = 50


class RepairedAnswerer(Answerer):
    def __init__(self, view: RepairedView, point: Point, tally: Tally, seconds: float) -> None:
        super().__init__(view.definition, point.version, tally)
        self._view, self._point, self._seconds = view, point, seconds
        # It is weak, so that a timeline for which there is no more room is freed.
        self._last_used: Callable[[], Timeline | None] = lambda: None

    def _read(self, ask: Callable[[Repairable], T], brief: bool = False) -> T:
        """`ask` must be quick, and change nothing."""
        if (timeline := self._last_used()) is not None and timeline.lock.acquire(blocking=False):
            try:
                if timeline.token == self._point.token:
                    return ask(timeline.state)
            finally:
                timeline.lock.release()
        if brief:
            raise NotBriefError
        with self._view.at(self._point, Deadline(self._seconds)) as timeline:
            self._last_used = weakref.ref(timeline)
            return ask(timeline.state)

    def edge(self, u: Label, v: Label, budget: int | None, brief: bool = False) -> EdgeAnswer:
        if (member := self._read(lambda state: state.edge(u, v), brief)) is None:
            raise self._unknown(u, v, brief)
        self._tally.add(0, False)
        return EdgeAnswer(u, v, member, None, self.version)

    def vertex(self, v: Label, budget: int | None, brief: bool = False) -> VertexAnswer:
        if (partners := self._read(lambda state: state.partners(v), brief)) is None:
            raise self._unknown(None, v, brief)
        self._tally.add(0, False)
        answer = VertexAnswer(v, bool(partners), None, self.version, weights=[weight for _, weight in partners])
        self.algorithm.shape.fill_in(answer, [other for other, _ in partners])
        return answer

    def explain(self, u: Label | None, v: Label, budget: int | None) -> Explanation:
        if u is None:
            self.vertex(v, budget)
        else:
            self.edge(u, v, budget)
        deadline = Deadline(self._seconds)
        with self._view.at(self._point, deadline) as timeline:
            return timeline.state.explain(u, v, self.version, deadline)

    def _snapshot(self) -> Snapshot:
        return self._view.log.segment(self.version).snapshot(self.version)

    def _unknown(self, u: Label | None, v: Label, brief: bool) -> Exception:
        """The message comes from the graph's rows, which may have to be fetched."""
        if brief:
            raise NotBriefError
        with self._snapshot().oracle() as graph:
            graph.introduce([v] if u is None else [u, v])
            return self._not_found(graph, u, v)

    def _similar(self, graph: GraphOracle, v: Label, brief: bool) -> Label | None:
        return similar_in_snapshot(self._snapshot(), graph, v, brief)

    def _columns(self, asked: list[columns.Column], budget: int | None) -> Sequence[Columns]:
        count, deadline = len(asked[0]), Deadline(self._seconds)
        if count * EDGES_PER_ITEM >= self._snapshot().edges:
            whole = self._view.whole(self._point, deadline)
            return WholeAnswerer(self._view.definition, self.version, self._tally, whole).look_up(asked)
        labels = list(map(columns.to_labels, asked))
        with self._view.at(self._point, deadline) as timeline:
            members = list(map(timeline.state.edge, *labels)) if len(asked) == 2 else []
            partners = list(map(timeline.state.partners, *labels)) if len(asked) == 1 else [[]] * count
        found, absent = (members, NO_EDGE) if len(asked) == 2 else (partners, NO_VERTEX)
        named = [partner for each in partners for partner in each or ()]
        column = columns.column([other for other, _ in named])
        return [
            Columns(
                status=np.array([absent if each is None else OK for each in found], np.int8),
                member=np.array([bool(each) for each in found], bool),
                probes=np.zeros(count, np.int64),
                named_counts=np.array([len(each or ()) for each in partners], np.int64),
                named=column.cast(columns.TEXT) if self._snapshot().oracle().has_text else column,
                weights=np.array([weight for _, weight in named], np.float64),
            )
        ]
