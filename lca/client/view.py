"""The calls of a view, described once for both clients. The docstrings are those of `lca.View`."""

from abc import abstractmethod
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal

import httpx
import pyarrow as pa

from lca.client import pages, wire
from lca.client.calls import Call
from lca.client.endpoint import Endpoint
from lca.client.evaluating import evaluation_call
from lca.client.events import Follower
from lca.client.graph import key_header
from lca.client.methods import remote, remote_in_thread, remote_in_thread_if_large
from lca.client.paths import graph_path, view_path
from lca.engine import arguments, dask_frames
from lca.engine.view_attributes import ViewAttributes
from lca.labels import Label, label
from lca.models import (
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


def _options(version: int | None, budget: int | None = None) -> dict[str, Label | None]:
    version, budget = arguments.version_and_budget(version, budget)
    return {"version": version, "budget": budget}


class ViewCalls(ViewAttributes):
    """A view never changes, so the fields of its `info()` are attributes that cost no request."""

    def __init__(self, graph: str, info: ViewInfo) -> None:
        self._graph, self.name = graph, info.name
        self._known_info, self._notes = info, info.notes
        self._path = view_path(graph, info.name)

    def _info(self) -> ViewInfo:
        return self._known_info

    @abstractmethod
    def _for_tasks(self) -> object:
        """The same view, blocking, and with connections that outlast the client's."""

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name!r}: {self.algorithm}>"

    @remote
    def info(self) -> Call[ViewInfo]:
        return Call("GET", self._path, wire.model_reader(ViewInfo))

    @remote
    def delete(self) -> Call[None]:
        return Call("DELETE", self._path, wire.read_no_content, repeatable=False)

    @remote
    def edge(self, u: Label, v: Label, *, version: int | None = None, budget: int | None = None) -> Call[EdgeAnswer]:
        parameters = {"u": label(u), "v": label(v)} | _options(version, budget)
        return Call("GET", f"{self._path}/edge", wire.model_reader(EdgeAnswer), parameters)

    @remote
    def vertex(self, v: Label, *, version: int | None = None, budget: int | None = None) -> Call[VertexAnswer]:
        return Call(
            "GET", f"{self._path}/vertex", wire.model_reader(VertexAnswer), {"v": label(v)} | _options(version, budget)
        )

    @remote
    def cluster(self, v: Label, *, version: int | None = None, budget: int | None = None) -> Call[ClusterAnswer]:
        parameters = {"v": label(v)} | _options(version, budget)
        return Call("GET", f"{self._path}/cluster", wire.model_reader(ClusterAnswer), parameters)

    @remote
    def issue_ids(
        self, *, if_version: int | str | None = None, dry_run: bool = False, idempotency_key: str | None = None
    ) -> Call[IssuedIds]:
        body = arguments.write(IssueRequest, if_version=if_version, dry_run=dry_run).model_dump_json().encode()
        headers = wire.SENDS_JSON | key_header(idempotency_key)
        return Call("POST", f"{self._path}/ids", wire.model_reader(IssuedIds), {}, headers, body, long=True)

    @remote
    def clusters(
        self, min_size: int = 1, *, version: int | None = None, limit: int | None = None, after: str | None = None
    ) -> Call[Clusters]:
        asked = {"min_size": arguments.whole_number("min_size", min_size, 1)}
        page = arguments.page(version, limit, after)
        return pages.listing(f"{self._path}/clusters", Clusters, "clusters", asked, page)

    @remote
    def workloads(
        self,
        side: str | None = None,
        *,
        short: bool = False,
        version: int | None = None,
        limit: int | None = None,
        after: str | None = None,
    ) -> Call[Workloads]:
        asked, page = WorkloadsRequest.of(side, short), arguments.page(version, limit, after)
        return pages.listing(
            f"{self._path}/workloads", Workloads, "workloads", asked.model_dump(exclude_none=True), page
        )

    @remote
    def explain(
        self, u: Label, v: Label | None = None, *, version: int | None = None, budget: int | None = None
    ) -> Call[Explanation]:
        asked = {"v": label(u)} if v is None else {"u": label(u), "v": label(v)}
        return Call("GET", f"{self._path}/explain", wire.model_reader(Explanation), asked | _options(version, budget))

    @remote_in_thread_if_large
    def edges(
        self, us: Any, vs: Any, *, version: int | None = None, budget: int | None = None, strict: bool = True
    ) -> Call[Batch]:
        return self._batch("edges", _options(version, budget), strict, u=us, v=vs)

    @remote_in_thread_if_large
    def vertices(
        self, vs: Any, *, version: int | None = None, budget: int | None = None, strict: bool = True
    ) -> Call[Batch]:
        return self._batch("vertices", _options(version, budget), strict, v=vs)

    def _batch(self, route: str, options: dict[str, Label | None], strict: bool, **labels: Any) -> Call[Batch]:
        asked = arguments.batch(**labels)

        def read(response: httpx.Response) -> Batch:
            batch = Batch(wire.read_table(response))
            return check_batch(batch, *asked) if strict else batch

        body = wire.write_table(pa.Table.from_arrays(asked, names=list(labels)))
        return Call("POST", f"{self._path}/{route}", read, options, wire.SENDS_AND_TAKES_ARROW, body)

    @remote
    def solution(
        self,
        *,
        version: int | None = None,
        limit: int | None = None,
        after: str | None = None,
        part: int | None = None,
        parts: int | None = None,
    ) -> Call[Solution]:
        page, (part, parts) = arguments.page(version, limit, after), arguments.part_of(part, parts)
        parameters = page._asdict() | {"part": part, "parts": parts}
        return Call("GET", f"{self._path}/solution", _read_solution, parameters, wire.TAKES_ARROW, long=True)

    @remote
    def to_dask(self, parts: int = dask_frames.DEFAULT_PARTS, *, version: int | None = None) -> Call["dd.DataFrame"]:
        parts = dask_frames.check_parts(parts)

        def read(response: httpx.Response) -> "dd.DataFrame":
            return dask_frames.solution_frame(self._for_tasks(), _read_solution(response), parts)

        return Call(
            "GET", f"{self._path}/solution", read, _options(version) | {"limit": 1}, wire.TAKES_ARROW, long=True
        )

    @remote
    def estimate(
        self, *, samples: int | Literal["all"] = 1000, confidence: float = 0.95, version: int | None = None
    ) -> Call[SolutionEstimate]:
        body = parse(EstimateRequest, {"samples": samples, "confidence": confidence}).model_dump_json().encode()
        read = wire.model_reader(SolutionEstimate)
        return Call("POST", f"{self._path}/estimate", read, _options(version), wire.SENDS_JSON, body)

    @remote
    def sensitivity(
        self,
        *,
        samples: int | Literal["all"] = 1000,
        seeds: Iterable[int] | None = None,
        removals: int = 1,
        confidence: float = 0.95,
    ) -> Call[SensitivityReport]:
        fields = {"samples": samples, "seeds": seeds, "removals": removals, "confidence": confidence}
        body = parse(SensitivityRequest, fields).model_dump_json().encode()
        return Call(
            "POST", f"{self._path}/sensitivity", wire.model_reader(SensitivityReport), {}, wire.SENDS_JSON, body
        )

    @remote
    def review(self, limit: int = REVIEW_PAIRS, *, version: int | None = None) -> Call[Review]:
        parameters = {"limit": arguments.whole_number("limit", limit, 1), "version": arguments.version(version)}
        return Call("GET", f"{self._path}/review", wire.model_reader(Review), parameters, long=True)

    @remote_in_thread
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
    ) -> Call[Evaluation]:
        request = arguments.write(EvaluationRequest, truth=truth, thresholds=thresholds)
        reading, version = parse(LoadOptions, options), arguments.version(version)
        return evaluation_call(graph_path(self._graph), self._path, data, reading, request, version, progress)

    @remote
    def hold(
        self,
        *,
        by: str | None = None,
        comment: str | None = None,
        if_version: int | str | None = None,
        dry_run: bool = False,
        views: Iterable[str] | None = None,
        idempotency_key: str | None = None,
    ) -> Call[EditResult]:
        hold = arguments.write(Hold, by=by, comment=comment, if_version=if_version, dry_run=dry_run, views=views)
        headers, body = wire.SENDS_JSON | key_header(idempotency_key), hold.model_dump_json().encode()
        return Call("POST", f"{self._path}/hold", wire.model_reader(EditResult), {}, headers, body, long=True)

    @remote
    def stats(self) -> Call[Stats]:
        return Call("GET", f"{self._path}/stats", wire.model_reader(Stats))

    @remote
    def _feed(self, since: int | str) -> Call[Feed]:
        return Call(
            "GET",
            f"{self._path}/changes",
            wire.model_reader(Feed),
            {"since": arguments.version_or_cursor("since", since)},
        )

    def _follower(self, endpoint: Endpoint, since: int | str) -> Follower:
        return Follower(endpoint, f"{self._path}/changes", arguments.version_or_cursor("since", since))


def _read_solution(response: httpx.Response) -> Solution:
    return Solution(wire.read_table(response))
