"""What the HTTP service needs of the engine that the public handles lack, above all queries that never wait."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import accumulate
from typing import NamedTuple

from lca.algorithms.table import define
from lca.engine import arguments
from lca.engine.database import Database, engine_of
from lca.engine.queries.answers import Answerer, NotBriefError
from lca.engine.queries.reading_back.exporting import ExportStream, open_export
from lca.engine.state import GraphState, Question
from lca.engine.view import View
from lca.engine.view_notes import view_notes
from lca.errors import GraphNotFoundError, StoreUnavailableError
from lca.graphs.source import Capability
from lca.labels import Label, check_name, label
from lca.models import (
    EdgeAnswer,
    Explanation,
    GraphInfo,
    LoadOptions,
    VertexAnswer,
    ViewInfo,
)
from lca.models.loading import Preview
from lca.models.tables import Table


class SingleQuery(NamedTuple):
    """About the edge `u`, `v`, or without `u` about the vertex `v`."""

    graph: str
    view: str
    u: str | None
    v: str
    version: int | None
    budget: int | None

    @property
    def question(self) -> Question:
        return "vertex" if self.u is None else "edge"


AddedFields = tuple[str, ...]
"""The fields that a view's algorithm adds to an answer, such as "partner"."""
Answered = tuple[EdgeAnswer | VertexAnswer, AddedFields]


class StoreSummary(NamedTuple):
    """`last_edit` is in seconds since 1970, or 0 if no version has a time."""

    graphs: int
    edges: int
    size_bytes: int
    last_edit: float


class Backend:
    """A database, and the calls that the service needs beyond its public ones.

    A brief query is one that needs no solve and few probes. One that proves longer raises `NotBriefError`, uncounted.
    """

    def __init__(self, db: Database) -> None:
        self.db, self.engine = db, engine_of(db)

    def ask_without_waiting(self, query: SingleQuery) -> Answered | None:
        """A brief query, for the event loop. None if it would wait for a store, a lock, an index or a solve."""
        state = self.engine.state_without_waiting(query.graph)
        if state is None or (answerer := _prepared(state, query)) is None or not answerer.rows_in_process:
            return None
        try:
            return _ask(answerer, query, brief=True)
        except StoreUnavailableError:
            # A call that may wait opens the graph afresh.
            return None

    def ask_briefly(self, query: SingleQuery) -> Answered:
        """A brief query, which may wait for the store."""

        def read(state: GraphState) -> Answered:
            if not (state.view(query.view).definition.algorithm.local or _prepared(state, query)):
                raise NotBriefError
            return _ask(_prepare(state, query), query, brief=True)

        return self.engine.read(query.graph, read)

    def ask(self, query: SingleQuery) -> Answered:
        """A query of any length."""
        return self.engine.read(query.graph, lambda state: _ask(_prepare(state, query), query, brief=False))

    def explain(self, query: SingleQuery) -> tuple[Explanation, AddedFields]:
        labels = [query.v] if query.u is None else [query.u, query.v]
        explanation = self.view(query.graph, query.view).explain(*labels, version=query.version, budget=query.budget)
        shape = self.engine.state(query.graph).view(query.view).definition.algorithm.shape
        return explanation, shape.fields if query.u is None else ()

    def view(self, graph: str, view: str) -> View:
        """Does not read the store, so the view may not exist."""
        return View(self.engine, check_name(graph, "graph"), check_name(view, "view"))

    def define_view(
        self, graph: str, view: str, algorithm: object, parameters: dict[str, object]
    ) -> tuple[ViewInfo, bool]:
        """The view, and whether it is new."""
        self.engine.state(graph)
        definition = define(algorithm, parameters)
        is_new = self.engine.add_view(graph, view, definition)
        notes = view_notes(self.engine, graph, definition)
        return definition.info(view).model_copy(update={"notes": notes}), is_new

    def attach(self, graph: str, table: Table, reading: LoadOptions, replace: bool) -> GraphInfo:
        self.engine.attach_table(graph, table, reading, replace)
        return self.engine.state(graph).info()

    def preview(self, data: object, reading: LoadOptions) -> Preview:
        from lca.formats.preview import preview

        return preview(data, reading, self.db.settings)

    def open_export(self, graph: str, version: int | None) -> ExportStream:
        version = arguments.version(version)
        return self.engine.read(graph, lambda state: open_export(state, version))

    def have_more_edges(self, graph: str, vertices: Iterable[Label], most: int) -> bool:
        """Whether the degrees of these vertices add up to more than `most`. What is not a vertex has none."""

        def add_up(state: GraphState) -> bool:
            state.source().require(Capability.EDITS)
            with state.snapshot(state.manifest.version).oracle() as oracle:
                ids = (oracle.vertex(v) for v in vertices)
                return any(total > most for total in accumulate(oracle.degree(v) for v in ids if v is not None))

        return self.engine.read(graph, add_up)

    def summarize_store(self) -> StoreSummary:
        manifests = []
        for name in self.engine.names():
            with suppress(GraphNotFoundError):  # Another process has just deleted it.
                manifests.append(self.engine.state(name).manifest)
        last_edit = max((manifest.time or 0 for manifest in manifests), default=0)
        edges = sum(manifest.edges for manifest in manifests)
        return StoreSummary(len(manifests), edges, self.engine.store.size_bytes(), last_edit)


def _prepared(state: GraphState, query: SingleQuery) -> Answerer | None:
    is_latest = query.version is None or query.version == state.manifest.version
    return state.answerers.get((query.view, query.question)) if is_latest else None


def _prepare(state: GraphState, query: SingleQuery) -> Answerer:
    return state.answerer(query.view, query.question, arguments.version(query.version))


def _ask(answerer: Answerer, query: SingleQuery, brief: bool) -> Answered:
    v, (_, budget) = label(query.v), arguments.version_and_budget(None, query.budget)
    if query.u is None:
        return answerer.vertex(v, budget, brief), answerer.algorithm.shape.fields
    return answerer.edge(label(query.u), v, budget, brief), ()
