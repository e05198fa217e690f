"""A handle on a view. Each method checks its arguments, and makes one call of the engine."""

import time
from collections.abc import Callable, Generator, Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeVar, overload

from lca.columns import Column
from lca.engine import arguments, dask_frames
from lca.engine.core import Engine
from lca.engine.history.feed import read_feed
from lca.engine.ids.issuing import issue_ids
from lca.engine.pickling import EngineHandle
from lca.engine.queries import view_queries
from lca.engine.queries.reading_back import clusters, solution_pages, workloads
from lca.engine.queries.reading_back.exporting import as_loadable
from lca.engine.reviewing import evaluations, reviews
from lca.engine.state import GraphState
from lca.engine.sync import to_solution
from lca.engine.view_attributes import ViewAttributes
from lca.labels import Label, label
from lca.models import (
    Change,
    ClusterAnswer,
    Clusters,
    EdgeAnswer,
    EditResult,
    EstimateRequest,
    Evaluation,
    EvaluationRequest,
    Explanation,
    Feed,
    Hold,
    LoadOptions,
    Progress,
    Review,
    SensitivityReport,
    SensitivityRequest,
    SolutionEstimate,
    Stats,
    VertexAnswer,
    ViewInfo,
    Workloads,
    parse,
)
from lca.models.ids import IssuedIds, IssueRequest
from lca.models.reviews import REVIEW_PAIRS, TruthKind
from lca.models.workloads import WorkloadsRequest
from lca.results import Batch, Solution, check_batch

if TYPE_CHECKING:
    import dask.dataframe as dd

POLL_SECONDS = 0.05

T = TypeVar("T")


class View(EngineHandle, ViewAttributes):
    """An algorithm, its parameters and a seed, on one graph. Made by a graph.

    It holds only the names, so each call sees the graph's latest version, and raises `ViewNotFoundError` once the view
    is deleted. A `version` that is yet to come raises `VersionNotFoundError`, and one that is no longer kept
    `VersionExpiredError`. In the examples, `db` is an empty database, such as `lca.open(":memory:")`.

    Attributes:
        name: The view's name. Each parameter of its algorithm is an attribute too, such as `budget` or `phases`.
    """

    def __init__(self, engine: Engine, graph: str, name: str, notes: Sequence[str] = ()) -> None:
        self._engine, self._graph, self.name, self._notes = engine, graph, name, notes

    def __repr__(self) -> str:
        return f"<View {self.name!r} of {self._graph!r}>"

    def _graph_name(self) -> str:
        return self._graph

    def _read(self, work: Callable[[GraphState], T]) -> T:
        return self._engine.read(self._graph, work)

    def _info(self) -> ViewInfo:
        return self._engine.state(self._graph).view(self.name).definition.info(self.name)

    def info(self) -> ViewInfo:
        """Describe the view.

        Returns:
            Its algorithm, seed and guarantee, and its parameters with their defaults filled in.

        Raises:
            GraphNotFoundError, ViewNotFoundError: The graph or the view has been deleted.

        Example:
            >>> info = db.create_graph("g", [(1, 2)]).create_view("better", "augmenting-matching").info()
            >>> info.algorithm, info.seed, info.phases
            ('augmenting-matching', 0, 2)
        """
        return self._info()

    def delete(self) -> None:
        """Delete the view and its counts.

        Raises:
            GraphNotFoundError, ViewNotFoundError: The graph or the view has been deleted.

        Example:
            >>> graph = db.create_graph("g", [(1, 2)])
            >>> graph.view().delete()
            >>> graph.views
            []
        """
        self._engine.remove_view(self._graph, self.name)

    def edge(self, u: Label, v: Label, *, version: int | None = None, budget: int | None = None) -> EdgeAnswer:
        """Ask whether an edge is in the solution. For a clustering, that is whether its ends share a cluster.

        Args:
            u: One end.
            v: The other end.
            version: An earlier version to ask about. By default, the latest.
            budget: The most probes for this query, if that is less than the view's budget.

        Returns:
            The answer, which is true if its `member` is.

        Raises:
            EdgeNotFoundError: The pair is not an edge.
            BudgetExceededError: The query passed its budget or the time limit.
            UnsupportedError: The algorithm answers only for vertices.

        Example:
            >>> view = db.create_graph("g", [("ana", "ben"), ("ben", "cai"), ("cai", "dev")]).view()
            >>> view.edge("ana", "ben").member, view.edge("ben", "cai").member
            (True, False)
        """
        u, v, (version, budget) = label(u), label(v), arguments.version_and_budget(version, budget)
        return self._read(lambda state: state.answerer(self.name, "edge", version).edge(u, v, budget))

    def vertex(self, v: Label, *, version: int | None = None, budget: int | None = None) -> VertexAnswer:
        """Ask whether a vertex is in the solution, and for its partner or its cluster.

        Args:
            v: The vertex.
            version: An earlier version to ask about. By default, the latest.
            budget: The most probes for this query, if that is less than the view's budget.

        Returns:
            The answer, which is true if its `member` is. A matching sets `partner`, and a clustering `cluster`.

        Raises:
            VertexNotFoundError: `v` is not a vertex.
            BudgetExceededError: The query passed its budget or the time limit.
            UnsupportedError: The algorithm answers only for edges.

        Example:
            >>> view = db.create_graph("g", [("ana", "ben"), ("cai", "dev")]).view()
            >>> view.vertex("dev").partner
            'cai'
        """
        v, (version, budget) = label(v), arguments.version_and_budget(version, budget)
        return self._read(lambda state: state.answerer(self.name, "vertex", version).vertex(v, budget))

    def cluster(self, v: Label, *, version: int | None = None, budget: int | None = None) -> ClusterAnswer:
        """Ask for the cluster of a vertex, with all its members.

        Args:
            v: The vertex.
            version: An earlier version to ask about. By default, the latest.
            budget: The most probes for this query, if that is less than the view's budget.

        Returns:
            The name of the `cluster`, and its `members` in label order.

        Raises:
            VertexNotFoundError: `v` is not a vertex.
            BudgetExceededError: The query passed its budget or the time limit.
            UnsupportedError: The view is not a clustering.

        Example:
            >>> graph = db.create_graph("g", [(1, 2), (2, 3), (1, 3), (4, 5)])
            >>> graph.create_view("groups", "pivot-clustering").cluster(2).members
            [1, 2, 3]
        """
        v, (version, budget) = label(v), arguments.version_and_budget(version, budget)
        return self._read(lambda state: view_queries.cluster(state, self.name, v, version, budget))

    def issue_ids(
        self, *, if_version: int | str | None = None, dry_run: bool = False, idempotency_key: str | None = None
    ) -> IssuedIds:
        """Give each cluster of the latest version a lasting id, and learn what changed since the graph's last issue.

        An id goes with most of its vertices, a retired id leads to its successor, and undoing a vertex's latest merge
        gives its old id back. An issue is atomic, and makes no version. It costs what changed, if the last issue was
        from the same view and its version is still kept.

        Args:
            if_version: Only if the graph is at this version or cursor.
            dry_run: Give the same answer, and store nothing.
            idempotency_key: A retry with the same key gets the first answer, and changes nothing.

        Returns:
            The vertices that were `assigned` an id or `removed`, the ids that were `retired` or `revived`, and the
            table's `revision` with the `previous` one.

        Raises:
            BudgetExceededError: Solving passed the time limit.
            UnsupportedError: The view is not a clustering, or the graph is attached.
            VersionConflictError: The graph is not at `if_version`.

        Example:
            >>> graph = db.create_graph("g", [("ann", "anna"), ("bo", "bob")])
            >>> people = graph.create_view("people", "components")
            >>> people.issue_ids().assigned
            [('ann', 1), ('anna', 1), ('bo', 2), ('bob', 2)]
            >>> result = graph.edit(add=[("anna", "bo")])
            >>> people.issue_ids().retired
            [(2, 1)]
        """
        request = arguments.write(IssueRequest, if_version=if_version, dry_run=dry_run)
        return issue_ids(self._engine, self._graph, self.name, request, idempotency_key)

    def clusters(
        self, min_size: int = 1, *, version: int | None = None, limit: int | None = None, after: str | None = None
    ) -> Clusters:
        """List the clusters, with their members.

        Args:
            min_size: Leave out the clusters with fewer members. 2 leaves out the vertices that are alone.
            version: An earlier version to ask about. By default, the latest.
            limit: The most clusters to give. By default, all: a client follows the pages.
            after: The `next` of the page before. The answer is then of that page's version.

        Returns:
            The `clusters` in order of name, each with its name as `cluster`, and its `members` in label order.

        Raises:
            BudgetExceededError: Finding them passed the time limit.
            UnsupportedError: The view is not a clustering, or the graph is attached.

        Example:
            >>> graph = db.create_graph("g", [(1, 2), (2, 3), (1, 3), (4, 5)])
            >>> [cluster.members for cluster in graph.create_view("groups", "pivot-clustering").clusters(min_size=3)]
            [[1, 2, 3]]
        """
        min_size, page = arguments.whole_number("min_size", min_size, 1), arguments.page(version, limit, after)
        return self._read(lambda state: clusters.clusters(state, self.name, min_size, page))

    def workloads(
        self,
        side: str | None = None,
        *,
        short: bool = False,
        version: int | None = None,
        limit: int | None = None,
        after: str | None = None,
    ) -> Workloads:
        """List how many partners each vertex has in a scored matching, beside its minimum and its capacity.

        Args:
            side: Only the vertices on this side, such as "left".
            short: Only the vertices that have fewer partners than their minimum.
            version: An earlier version to ask about. By default, the latest.
            limit: The most vertices to give. By default, all: a client follows the pages.
            after: The `next` of the page before. The answer is then of that page's version.

        Returns:
            The `workloads` in label order, each with `v`, `count`, `minimum`, `capacity`, `weight` and `best`.

        Raises:
            BudgetExceededError: Solving passed the time limit.
            InvalidRequestError: No vertex is on that side.
            UnsupportedError: The view is not a scored matching, or the graph is attached.

        Example:
            >>> graph = db.create_graph("g", [("ana", "p1", 3), ("ana", "p2", 2)])
            >>> plan = graph.create_view("plan", "optimal-assignment", minimum=1)
            >>> [(each.v, each.count) for each in plan.workloads(short=True)]
            [('p2', 0)]
        """
        asked, page = WorkloadsRequest.of(side, short), arguments.page(version, limit, after)
        return self._read(lambda state: workloads.workloads(state, self.name, asked, page))

    def explain(
        self, u: Label, v: Label | None = None, *, version: int | None = None, budget: int | None = None
    ) -> Explanation:
        """Ask why an edge or a vertex is in the solution, or is not.

        Args:
            u: The vertex, or one end of the edge.
            v: The other end of the edge. Leave it out to ask about the vertex `u`.
            version: An earlier version to ask about. By default, the latest.
            budget: The most probes for this query, if that is less than the view's budget.

        Returns:
            The answer, with its `reason` in words, the `steps` that decided it, and its `dependencies`.

        Raises:
            EdgeNotFoundError, VertexNotFoundError: The graph has no such edge or vertex.
            BudgetExceededError: The query passed its budget or the time limit.
            UnsupportedError: The view has no explanations, or does not answer for this kind of element. The local
                views have them, and so has `optimal-assignment`.

        Example:
            >>> why = db.create_graph("g", [("ana", "ben")]).view().explain("ana")
            >>> why.partner, why.dependencies
            ('ben', [('ana', 'ben')])
        """
        first, last = (None, label(u)) if v is None else (label(u), label(v))
        version, budget = arguments.version_and_budget(version, budget)
        return self._read(lambda state: view_queries.explain(state, self.name, first, last, version, budget))

    def edges(
        self, us: Any, vs: Any, *, version: int | None = None, budget: int | None = None, strict: bool = True
    ) -> Batch:
        """Ask about many edges, at one version.

        Args:
            us: One end of each edge, as a list, an array or a column of a data frame.
            vs: The other ends.
            version: An earlier version to ask about. By default, the latest.
            budget: The most probes for each item, if that is less than the view's budget.
            strict: Raise the error of the first item that failed. If false, its `status` holds the error's code.

        Returns:
            The answers as columns, in the order asked.

        Raises:
            EdgeNotFoundError, BudgetExceededError: An item failed, and `strict` is true.
            TooLargeError: The batch has more items than the setting `max_batch_items`.
            UnsupportedError: The algorithm answers only for vertices.

        Example:
            >>> view = db.create_graph("g", [(1, 2), (3, 4)]).view()
            >>> batch = view.edges([1, 1], [2, 3], strict=False)
            >>> batch.member.tolist(), batch.status.tolist()
            ([True, None], ['ok', 'edge-not-found'])
        """
        return self._batch(arguments.batch(u=us, v=vs), version, budget, strict)

    def vertices(self, vs: Any, *, version: int | None = None, budget: int | None = None, strict: bool = True) -> Batch:
        """Ask about many vertices, at one version.

        Args:
            vs: The vertices, as a list, an array or a column of a data frame.
            version: An earlier version to ask about. By default, the latest.
            budget: The most probes for each item, if that is less than the view's budget.
            strict: Raise the error of the first item that failed. If false, its `status` holds the error's code.

        Returns:
            The answers as columns, in the order asked. A matching has `partner`, and a clustering `cluster`.

        Raises:
            VertexNotFoundError, BudgetExceededError: An item failed, and `strict` is true.
            TooLargeError: The batch has more items than the setting `max_batch_items`.
            UnsupportedError: The algorithm answers only for edges.

        Example:
            >>> db.create_graph("g", [(1, 2), (3, 4)]).view().vertices([4, 1]).partner.tolist()
            [3, 2]
        """
        return self._batch(arguments.batch(v=vs), version, budget, strict)

    def _batch(self, asked: list[Column], version: int | None, budget: int | None, strict: bool) -> Batch:
        version, budget = arguments.version_and_budget(version, budget)
        batch = self._read(lambda state: view_queries.batch(state, self.name, asked, version, budget))
        return check_batch(batch, *asked) if strict else batch

    def solution(
        self,
        *,
        version: int | None = None,
        limit: int | None = None,
        after: str | None = None,
        part: int | None = None,
        parts: int | None = None,
    ) -> Solution:
        """Give the whole solution, a page of it, or a part. The result agrees with every single answer.

        Args:
            version: An earlier version to ask about. By default, the latest.
            limit: The most elements to give. By default, all.
            after: The `next` of the page before. The answer is then of that page's version.
            part: Which of the `parts` to give, counted from 0. Give every part the same `version`.
            parts: Into how many disjoint shares of about equal size to cut the solution. A local view finds one share
                without solving the rest, so that many processes can each take some.

        Returns:
            The elements, sorted, and the `cursor` from which `changes` goes on. A scored matching has their `weight`.

        Raises:
            BudgetExceededError: Solving passed the time limit.
            TooLargeError: The graph is a torus with more edges than the setting `max_computed_edges`.
            UnsupportedError: The graph is an attached function, or an attached table and this is a page or a part.

        Example:
            >>> view = db.create_graph("g", [(3, 4), (2, 1)]).view()
            >>> view.solution().elements, (4, 3) in view.solution()
            ([(1, 2), (3, 4)], True)
            >>> view.solution(after=view.solution(limit=1).next).elements
            [(3, 4)]
        """
        page, (part, parts) = arguments.page(version, limit, after), arguments.part_of(part, parts)
        return self._read(lambda state: solution_pages.solution(state, self.name, page, part, parts))

    def to_dask(self, parts: int = dask_frames.DEFAULT_PARTS, *, version: int | None = None) -> "dd.DataFrame":
        """Give the solution as a lazy Dask data frame. Each task opens the store or the service, and finds one part.

        Every task answers at the version that is the latest now, so the frame must be computed while that is kept.

        Args:
            parts: The number of partitions. Each is sorted, and they are in no order among themselves.
            version: An earlier version to ask about. By default, the latest.

        Returns:
            A frame with the columns of `Solution.to_pandas`.

        Raises:
            UnsupportedError: Dask is not installed (`pip install lca[dask]`), or the graph is attached.

        Example:
            >>> frame = db.create_graph("g", [(1, 2), (3, 4)]).view().to_dask(parts=4)
            >>> frame.npartitions, list(frame.columns)
            (4, ['u', 'v'])
        """
        parts = dask_frames.check_parts(parts)
        return dask_frames.solution_frame(self, self.solution(version=version, limit=1), parts)

    def estimate(
        self, *, samples: int | Literal["all"] = 1000, confidence: float = 0.95, version: int | None = None
    ) -> SolutionEstimate:
        """Estimate the size and the weight of the solution from random vertices, without solving it.

        It adds nothing to `stats`. For a view that is not local, it solves, and is exact.

        Args:
            samples: How many vertices to ask about, or "all".
            confidence: The confidence of each interval.
            version: An earlier version to ask about. By default, the latest.

        Returns:
            The number of pairs, vertices or clusters as `size`, and for a scored matching its `weight`.

        Raises:
            BudgetExceededError: The estimate passed the time limit. A sample over its budget only widens the interval.
            TooLargeError: `samples` is more than the setting `max_batch_items`.
            UnsupportedError: The graph is an attached function.

        Example:
            >>> estimate = db.create_graph("g", [(1, 2), (3, 4)]).view().estimate(samples="all")
            >>> estimate.size.value, estimate.exact
            (2.0, True)
        """
        request = parse(EstimateRequest, {"samples": samples, "confidence": confidence})
        version = arguments.version(version)
        return self._read(lambda state: view_queries.estimate(state, self.name, request, version))

    def sensitivity(
        self,
        *,
        samples: int | Literal["all"] = 1000,
        seeds: Iterable[int] | None = None,
        removals: int = 1,
        confidence: float = 0.95,
    ) -> SensitivityReport:
        """Measure how far the solution moves when random edges go, and bound it from counted probes.

        Nothing that is stored changes.

        Args:
            samples: How many queries and removals to draw, or "all" for every edge with every seed.
            seeds: The seeds to average over. By default each sample draws its own. For this view's own figures,
                pass `[view.seed]`.
            removals: How many distinct edges go at once.
            confidence: The confidence of each interval.

        Returns:
            The mean number of elements that enter or leave, as `measured`, and the bounds on it.

        Raises:
            BudgetExceededError: The report passed the time limit.
            TooLargeError: `samples` or `removals` is more than the setting `max_batch_items`.
            UnsupportedError: The graph is an attached function.

        Example:
            >>> view = db.create_graph("g", [(1, 2), (3, 4)]).view()
            >>> report = view.sensitivity(samples="all", seeds=[view.seed])
            >>> report.measured.value, report.exact
            (1.0, True)
        """
        fields = {"samples": samples, "seeds": seeds, "removals": removals, "confidence": confidence}
        request = parse(SensitivityRequest, fields)
        return self._read(lambda state: view_queries.sensitivity(state, self.name, request))

    def review(self, limit: int = REVIEW_PAIRS, *, version: int | None = None) -> Review:
        """List the answers that are nearest to flipping, for a person to check. It reads the whole graph.

        A marked pair is never listed, so pinning or forbidding a pair takes it off the list.

        Args:
            limit: The most pairs to give.
            version: An earlier version to ask about. By default, the latest.

        Returns:
            The `pairs`, the smallest `margin` first. In a matching they are chosen pairs, each with what would be
            chosen `instead`. In `average-clustering` they stand for merges that were only just made or declined.

        Raises:
            BudgetExceededError: Solving passed the time limit.
            TooLargeError: There are more such pairs than the setting `max_batch_items`, and `limit` allows them.
            UnsupportedError: The view is neither a scored matching nor `average-clustering`.

        Example:
            >>> graph = db.create_graph("g", [("a", "x", 0.75), ("a", "y", 0.5), ("b", "z", 1)])
            >>> (pair,) = graph.create_view("links", "weighted-matching").review()
            >>> pair.u, pair.v, pair.margin, pair.instead
            ('a', 'x', 0.25, [('a', 'y', 0.5)])
        """
        limit, version = arguments.whole_number("limit", limit, 1), arguments.version(version)
        return self._read(lambda state: reviews.review(state, self.name, limit, version))

    def evaluate(
        self,
        /,
        data: Any,
        *,
        truth: TruthKind = "matches",
        thresholds: Iterable[float] | None = None,
        version: int | None = None,
        progress: Progress | None = None,
        **options: Any,
    ) -> Evaluation:
        """Score a scored view against labelled data, at its own threshold and at others. Nothing is stored.

        Two vertices count as found if they are partners, or share a cluster.

        Args:
            data: Anything that `create_graph` takes. For "entities", a table of two columns, or a mapping.
            truth: What a row is. With "matches" it is a true pair, and any other pair is false. With "labels" it is a
                pair with 1 or 0 as its weight, and no other pair counts. With "entities" it is a full label and a
                name for its entity, and only the pairs of listed vertices count.
            thresholds: At most 100 values to try for `min_weight`, for `max_weight` where low weights are preferred,
                or for `threshold`. By default, about 20 across the weights.
            version: An earlier version to ask about. By default, the latest.
            progress: Called with the stage, how much of it is done, and the total if that is known.
            **options: How to read the data, as for `create_graph`. `bipartite` is the graph's by default.

        Returns:
            The precision, recall and F1 of the view as it is, as `own`, of each threshold, as `sweep`, and the `best`.

        Raises:
            InvalidFileError: The data cannot be read as this kind of truth.
            BudgetExceededError: Solving passed the time limit.
            UnsupportedError: The view does not read weights.

        Example:
            >>> graph = db.create_graph("g", [("a", "x", 0.9), ("b", "y", 0.3)])
            >>> found = graph.create_view("links", "weighted-matching").evaluate([("a", "x")], thresholds=[0.2, 0.5])
            >>> found.own.precision, found.best.threshold, found.best.f1
            (0.5, 0.5, 1.0)
        """
        request = arguments.write(EvaluationRequest, truth=truth, thresholds=thresholds)
        data, reading, version = as_loadable(data), parse(LoadOptions, options), arguments.version(version)
        return evaluations.evaluate(self._engine, self._graph, self.name, data, reading, request, version, progress)

    def hold(
        self,
        *,
        by: str | None = None,
        comment: str | None = None,
        if_version: int | str | None = None,
        dry_run: bool = False,
        views: Iterable[str] | None = None,
        idempotency_key: str | None = None,
    ) -> EditResult:
        """Make the graph's held edges equal to this view's solution, less its pins, as one version of any size.

        Call it when people have been told the solution. A view with a `switching_cost` then moves a pair only to gain
        more than that. This view's solution stays as it is.

        Args:
            by: Accepted as in any write. A hold makes no decision, so it is not stored.
            comment: As `by`.
            if_version: A version or a cursor, such as that of the solution that was published.
            dry_run: Give the same answer, and store nothing.
            views: The views to give a difference for. By default, every local one.
            idempotency_key: As for an edit.

        Returns:
            The same as an edit: the `version`, `holds_changed`, and in `changes` each view's `Difference`.

        Raises:
            VersionConflictError: The graph is not at `if_version`.
            UnsupportedError: The view's solution is not made of edges, or the graph is attached.

        Example:
            >>> graph = db.create_graph("g", [(1, 2, 0.8), (2, 3, 0.7)])
            >>> view = graph.create_view("steady", "weighted-matching", switching_cost=0.2)
            >>> view.hold().holds_changed
            1
            >>> graph.edit(update=[(2, 3, 0.9)]).changes["steady"].added
            []
        """
        hold = arguments.write(Hold, by=by, comment=comment, if_version=if_version, dry_run=dry_run, views=views)
        return to_solution.hold(self._engine, self._graph, self.name, hold, idempotency_key)

    def stats(self) -> Stats:
        """Count the view's queries and their probes.

        Returns:
            The counts of every process that uses the store. Those of other processes arrive within a second.

        Raises:
            GraphNotFoundError, ViewNotFoundError: The graph or the view has been deleted.

        Example:
            >>> view = db.create_graph("g", [(1, 2), (3, 4)]).view()
            >>> batch = view.vertices([1, 2, 3])
            >>> view.stats().queries
            3
        """
        return self._read(lambda state: state.stats(self.name))

    @overload
    def changes(self, since: int | str = 0, *, follow: Literal[False] = False) -> Feed: ...
    @overload
    def changes(self, since: int | str = 0, *, follow: Literal[True]) -> Generator[Change, None, None]: ...
    def changes(self, since: int | str = 0, *, follow: bool = False) -> Feed | Generator[Change, None, None]:
        """Read what entered and left the solution after a version.

        Args:
            since: A version, or the cursor of a solution, an edit or an earlier feed. Store cursors, not numbers.
            follow: Wait for each new change, without end.

        Returns:
            A `Feed`, with a `Change` for each version that changed the solution. A long one stops early: go on from
            its `cursor`. With `follow`, an iterator of changes, which an `AsyncClient` reads with `async for`.

        Raises:
            VersionExpiredError: That version is no longer kept. Read the solution again.
            VersionConflictError: The cursor belongs to another history, or to a view with another definition.

        Example:
            >>> graph = db.create_graph("g", [(1, 2)])
            >>> cursor = graph.view().solution().cursor
            >>> result = graph.edit(add=[(3, 4)])
            >>> [(change.version, change.added) for change in graph.view().changes(since=cursor)]
            [(1, [(3, 4)])]
        """
        start = arguments.version_or_cursor("since", since)
        feed = self._read(lambda state: read_feed(state, self.name, start))
        return self._follow(feed) if follow else feed

    def _follow(self, feed: Feed) -> Generator[Change, None, None]:
        while True:
            yield from feed
            if not feed.changes:
                time.sleep(POLL_SECONDS)
            feed = self.changes(feed.cursor)
