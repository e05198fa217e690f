"""What the HTTP service needs of the engine beyond the public methods."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from lca.algorithms.table import define
from lca.engine.arguments import optional_whole
from lca.engine.database import Database
from lca.engine.queries.answers import Answerer, NotBriefError
from lca.engine.queries.counting import Watcher
from lca.engine.queries.tally import bucket_bounds as bucket_bounds
from lca.engine.state import GraphState, Question
from lca.engine.view import View
from lca.engine.writes import definitions
from lca.errors import StoreUnavailableError
from lca.labels import check_name, label
from lca.models import EdgeAnswer, Edit, EditResult, VertexAnswer, ViewInfo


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


Answered = tuple[EdgeAnswer | VertexAnswer, str | None]
"""An answer, and the view's `answer_field`."""


def ask_at_once(db: Database, query: SingleQuery) -> Answered | None:
    """Never waits for a store, a lock, an index or a solve. Gives None instead, and counts nothing."""
    catalog = db._catalog(query.graph)
    if not catalog.store.rows_in_process or (state := catalog.current(query.graph)) is None:
        return None
    try:
        return None if (answerer := _prepared(state, query)) is None else _ask(answerer, query, True)
    except (NotBriefError, StoreUnavailableError):
        return None


def ask_briefly(db: Database, query: SingleQuery) -> Answered | None:
    """May wait for the store. Gives None, and counts nothing, if the answer needs a solve or many probes."""

    def read(state: GraphState) -> Answered | None:
        if not (state.view(query.view).definition.algorithm.local or _prepared(state, query)):
            return None
        try:
            return _ask(_prepare(state, query), query, True)
        except NotBriefError:
            return None

    return view_handle(db, query.graph, query.view)._read(read)


def ask_at_length(db: Database, query: SingleQuery) -> Answered:
    return view_handle(db, query.graph, query.view)._read(lambda state: _ask(_prepare(state, query), query, False))


def _prepared(state: GraphState, query: SingleQuery) -> Answerer | None:
    is_latest = query.version is None or query.version == state.record.version
    return state.answerers.get((query.view, query.question)) if is_latest else None


def _prepare(state: GraphState, query: SingleQuery) -> Answerer:
    return state.answerer(query.view, query.question, optional_whole("version", query.version, 0))


def _ask(answerer: Answerer, query: SingleQuery, brief: bool) -> Answered:
    v, budget = label(query.v), optional_whole("budget", query.budget, 1)
    if query.u is None:
        return answerer.vertex(v, budget, brief), answerer.algorithm.extra
    return answerer.edge(label(query.u), v, budget, brief), None


def view_handle(db: Database, graph: str, view: str) -> View:
    """Does not read the store, so the view may not exist."""
    return View(db, check_name(graph, "graph"), check_name(view, "view"))


def answer_field(view: View) -> Literal["partner", "cluster"] | None:
    """The field that the view adds to an answer about a vertex."""
    return view._read(lambda state: state.view(view.name).definition.algorithm.extra)


def define_view(
    db: Database, graph: str, view: str, algorithm: object, parameters: Mapping[str, object]
) -> tuple[ViewInfo, bool]:
    """The view, and whether it is new."""
    db.graph(graph)
    definition = define(algorithm, parameters)
    return definition.info(view), definitions.add_view(db._catalog(graph), graph, view, definition)


def apply_edit(db: Database, graph: str, edit: Edit, key: str | None) -> EditResult:
    return db.graph(graph)._apply(edit, key)


def check_health(db: Database) -> None:
    db._stored.store.check()


def flush_counts(db: Database) -> None:
    db._stored.counting.flush()
    db._attached.counting.flush()


def watch_counts(db: Database, watcher: Watcher) -> None:
    db._stored.counting.watcher = db._attached.counting.watcher = watcher
