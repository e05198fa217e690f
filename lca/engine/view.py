"""A handle on a view. It holds only the names, so every call sees the latest state."""

import time
from collections.abc import Callable, Generator, Iterable
from typing import TYPE_CHECKING, Any, Literal, TypeVar, overload

from lca.engine import arguments
from lca.engine.arguments import optional_whole
from lca.engine.attached import refusal
from lca.engine.history.feed import read_feed
from lca.engine.queries.local_answers import LocalAnswerer
from lca.engine.state import GraphState, Question
from lca.engine.writes import definitions
from lca.errors import TooLargeError, UnsupportedError
from lca.kernel.deadline import Deadline
from lca.labels import Label, label
from lca.models import (
    Change,
    ClusterAnswer,
    EdgeAnswer,
    Explanation,
    Feed,
    SensitivityReport,
    SensitivityRequest,
    Stats,
    VertexAnswer,
    ViewInfo,
    parse,
)
from lca.results import Batch, Solution, check_batch

if TYPE_CHECKING:
    from lca.engine.database import Database

POLL_SECONDS = 0.05

T = TypeVar("T")


def _options(version: int | None, budget: int | None) -> tuple[int | None, int | None]:
    if version is None and budget is None:
        return None, None
    return optional_whole("version", version, 0), optional_whole("budget", budget, 1)


class View:
    """Made by a `Graph`. The fields of `info()` are also attributes.

    `version` asks about an earlier version, and `budget` lowers the most probes for one query.
    """

    def __init__(self, db: "Database", graph: str, name: str) -> None:
        self._db, self._graph, self.name = db, graph, name

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in (fields := dict(self.info())):
            raise AttributeError(f"a view has no attribute {name!r}")
        return fields[name]

    def __repr__(self) -> str:
        return f"<View {self.name!r} of {self._graph!r}>"

    def _read(self, work: Callable[[GraphState], T]) -> T:
        return self._db._catalog(self._graph).read(self._graph, work)

    def info(self) -> ViewInfo:
        """The view's algorithm, seed, guarantee and parameters."""
        return self._read(lambda state: state.view(self.name).definition.info(self.name))

    def delete(self) -> None:
        """Delete the view and its counts."""
        definitions.remove_view(self._db._catalog(self._graph), self._graph, self.name)

    def edge(self, u: Label, v: Label, *, version: int | None = None, budget: int | None = None) -> EdgeAnswer:
        """Whether an edge is in the solution."""
        u, v, (version, budget) = label(u), label(v), _options(version, budget)
        return self._read(lambda state: state.answerer(self.name, "edge", version).edge(u, v, budget))

    def vertex(self, v: Label, *, version: int | None = None, budget: int | None = None) -> VertexAnswer:
        """Whether a vertex is in the solution, with its `partner` or `cluster`."""
        v, (version, budget) = label(v), _options(version, budget)
        return self._read(lambda state: state.answerer(self.name, "vertex", version).vertex(v, budget))

    def cluster(self, v: Label, *, version: int | None = None, budget: int | None = None) -> ClusterAnswer:
        """The cluster of a vertex, with all its members."""
        v, (version, budget) = label(v), _options(version, budget)

        def read(state: GraphState) -> ClusterAnswer:
            if (algorithm := state.view(self.name).definition.algorithm).element != "cluster":
                raise UnsupportedError(f"{algorithm.name} has no clusters. Make a view with pivot-clustering.")
            return self._local(state, "vertex", version).cluster(v, budget)

        return self._read(read)

    def explain(
        self, u: Label, v: Label | None = None, *, version: int | None = None, budget: int | None = None
    ) -> Explanation:
        """Why the edge `u`, `v`, or the vertex `u`, is in or out."""
        first, second = (None, label(u)) if v is None else (label(u), label(v))
        question: Question = "vertex" if v is None else "edge"
        version, budget = _options(version, budget)
        return self._read(lambda state: self._local(state, question, version).explain(first, second, budget))

    def _local(self, state: GraphState, question: Question, version: int | None) -> LocalAnswerer:
        if not (algorithm := state.view(self.name).definition.algorithm).local:
            raise UnsupportedError(f"{algorithm.name} solves the whole graph, so its answers have no steps to explain.")
        answerer = state.answerer(self.name, question, version)
        assert isinstance(answerer, LocalAnswerer)
        return answerer

    def edges(
        self, us: Any, vs: Any, *, version: int | None = None, budget: int | None = None, strict: bool = True
    ) -> Batch:
        """Many edges at one version. Raises at the first item that failed, unless `strict` is false."""
        return self._batch("edge", *_options(version, budget), strict, u=us, v=vs)

    def vertices(self, vs: Any, *, version: int | None = None, budget: int | None = None, strict: bool = True) -> Batch:
        """Many vertices at one version. Raises at the first item that failed, unless `strict` is false."""
        return self._batch("vertex", *_options(version, budget), strict, v=vs)

    def _batch(self, question: Question, version: int | None, budget: int | None, strict: bool, **labels: Any) -> Batch:
        asked = arguments.batch(**labels)
        self._check_count(len(asked[0]), "the batch has {} items")
        batch = self._read(lambda state: state.answerer(self.name, question, version).batch(asked, budget))
        return check_batch(batch, *asked) if strict else batch

    def _check_count(self, count: int, phrase: str) -> None:
        if count > (most := self._db.settings.max_batch_items):
            raise TooLargeError(f"{phrase.format(f'{count:,}')}, and the limit is {most:,} (LCA_MAX_BATCH_ITEMS).")

    def solution(self, *, version: int | None = None) -> Solution:
        """Every element, sorted."""
        version = optional_whole("version", version, 0)

        def read(state: GraphState) -> Solution:
            view, at = state.view(self.name), state.readable(version)
            table = state.whole(view, at, Deadline(state.settings.time_limit)).table()
            return Solution(table.replace_schema_metadata({"version": str(at), "cursor": state.cursor(at, view)}))

        return self._read(read)

    def sensitivity(
        self,
        *,
        samples: int | Literal["all"] = 1000,
        seeds: Iterable[int] | None = None,
        removals: int = 1,
        confidence: float = 0.95,
    ) -> SensitivityReport:
        """How far the solution moves when random edges go: measured, and bounded from counted probes."""
        from lca.sensitivity.report import view_report

        fields = {"samples": samples, "seeds": seeds, "removals": removals, "confidence": confidence}
        request = parse(SensitivityRequest, fields)
        if request.samples != "all":
            self._check_count(request.samples, "the report asks for {} samples")
        self._check_count(request.removals, "the report removes {} edges at once")

        def read(state: GraphState) -> SensitivityReport:
            if state.catalog.attached:
                raise refusal("sensitivity report")
            definition, version = state.view(self.name).definition, state.record.version
            deadline = Deadline(state.settings.time_limit)
            return view_report(definition, state.snapshot(version), request, deadline, version)

        return self._read(read)

    def stats(self) -> Stats:
        """The queries and probes of every process that uses the store. Those of others arrive within a second."""
        return self._read(lambda state: state.catalog.counting.stats(self._graph, state.view(self.name).id))

    @overload
    def changes(self, since: int | str = 0, *, follow: Literal[False] = False) -> Feed: ...
    @overload
    def changes(self, since: int | str = 0, *, follow: Literal[True]) -> Generator[Change, None, None]: ...
    def changes(self, since: int | str = 0, *, follow: bool = False) -> Feed | Generator[Change, None, None]:
        """What entered and left the solution after a version or a cursor. With `follow`, it waits for more."""
        start = arguments.point("since", since)
        feed = self._read(lambda state: read_feed(state, self.name, start))
        return self._follow(feed) if follow else feed

    def _follow(self, feed: Feed) -> Generator[Change, None, None]:
        while True:
            yield from feed
            if not feed.changes:
                time.sleep(POLL_SECONDS)
            feed = self.changes(feed.cursor)
