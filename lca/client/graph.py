"""The calls of a graph, described once for both clients. The docstrings are those of `lca.Graph`."""

import uuid
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, Generic, TypeVar

import httpx

from lca.client import pages, record_calls, wire
from lca.client.calls import Call, Next
from lca.client.methods import remote, remote_attribute, remote_in_thread, remote_in_thread_if_large
from lca.client.paths import graph_path, view_path
from lca.client.uploads import is_sent_as_it_is, prepare_table_upload, prepare_upload
from lca.engine import arguments
from lca.formats.destinations import Destination, File
from lca.labels import Label, label
from lca.models import (
    DecisionFilter,
    Decisions,
    EditResult,
    FoundVertices,
    GraphInfo,
    History,
    LoadOptions,
    LoadReport,
    NeighborAnswer,
    Neighbors,
    Progress,
    Revert,
    Sample,
    SyncOptions,
    ViewInfo,
    parse,
)
from lca.models.ids import AdoptedIds, Entity, Ids
from lca.models.listing import Listing
from lca.models.records import Record, RecordsOptions, RecordsResult
from lca.results import Export, Solution

ViewT = TypeVar("ViewT")


def _info_field(graph: "GraphCalls[Any]", name: str) -> Call[Any]:
    return Call("GET", graph._path, lambda response: getattr(wire.model_reader(GraphInfo)(response), name))


def key_header(given: str | None) -> dict[str, str]:
    """Every attempt carries the same key, so a retry gets the first answer and changes nothing."""
    return {"Idempotency-Key": arguments.idempotency_key(given) or uuid.uuid4().hex}


class GraphCalls(ABC, Generic[ViewT]):
    name: str
    vertices = remote_attribute[int | None](_info_field)
    edges = remote_attribute[int | None](_info_field)
    version = remote_attribute[int](_info_field)
    cursor = remote_attribute[str](_info_field)
    views = remote_attribute[list[str]](_info_field)
    load = remote_attribute[LoadReport | None](_info_field)

    def __init__(self, name: str) -> None:
        self.name = name
        self._path = graph_path(name)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name!r}>"

    @abstractmethod
    def _make_handle(self, info: ViewInfo) -> ViewT: ...

    def _read_view(self, response: httpx.Response) -> ViewT:
        return self._make_handle(wire.model_reader(ViewInfo)(response))

    @remote
    def info(self) -> Call[GraphInfo]:
        return Call("GET", self._path, wire.model_reader(GraphInfo))

    @remote
    def neighbor(self, v: Label, i: int, *, version: int | None = None) -> Call[NeighborAnswer]:
        parameters = {
            "v": label(v),
            "i": arguments.whole_number("i", i, 0),
            "version": arguments.version(version),
        }
        return Call("GET", f"{self._path}/neighbor", wire.model_reader(NeighborAnswer), parameters)

    @remote
    def neighbors(
        self, v: Label, *, version: int | None = None, limit: int | None = None, after: str | None = None
    ) -> Call[Neighbors]:
        asked, page = {"v": label(v)}, arguments.page(version, limit, after)
        return pages.listing(f"{self._path}/neighbors", Neighbors, "neighbors", asked, page)

    @remote
    def find(
        self, prefix: Label = "", *, version: int | None = None, limit: int | None = None, after: str | None = None
    ) -> Call[FoundVertices]:
        asked, page = {"prefix": arguments.prefix(prefix)}, arguments.page(version, limit, after)
        return pages.listing(f"{self._path}/vertices", FoundVertices, "vertices", asked, page)

    @remote
    def export(self, *, version: int | None = None) -> Call[Export]:
        parameters = {"version": arguments.version(version), "whole": True}
        return Call("GET", f"{self._path}/export", wire.read_export, parameters, wire.TAKES_ARROW, long=True)

    @remote
    def export_to(self, file: File, format: str | None = None, *, version: int | None = None) -> Call[str]:
        destination = Destination(file, format)
        parameters = {"version": arguments.version(version), "format": destination.format}
        return Call("GET", f"{self._path}/export", wire.read_cursor, parameters, long=True, destination=destination)

    @remote
    def sample(self) -> Call[Sample]:
        return Call("GET", f"{self._path}/sample", wire.model_reader(Sample))

    @remote
    def view(self, name: str = "matching") -> Call[ViewT]:
        return Call("GET", view_path(self.name, name), self._read_view)

    @remote
    def list_views(self) -> Call[list[ViewInfo]]:
        return Call("GET", f"{self._path}/views", wire.list_reader(ViewInfo, "views"))

    @remote
    def create_view(self, /, name: str, algorithm: str, **params: Any) -> Call[ViewT]:
        body = wire.write_fields({"algorithm": algorithm, **params})
        return Call("PUT", view_path(self.name, name), self._read_view, {}, wire.SENDS_JSON, body, long=True)

    @remote
    def delete_view(self, name: str) -> Call[None]:
        return Call("DELETE", view_path(self.name, name), wire.read_no_content, repeatable=False)

    @remote
    def delete(self) -> Call[None]:
        return Call("DELETE", self._path, wire.read_no_content, repeatable=False)

    @remote_in_thread_if_large
    def edit(
        self,
        *,
        add: Iterable[Any] = (),
        update: Iterable[Any] = (),
        remove: Iterable[Any] = (),
        add_vertices: Iterable[Label] = (),
        remove_vertices: Iterable[Label] = (),
        remove_edges_of: Iterable[Label] = (),
        pin: Iterable[Any] = (),
        forbid: Iterable[Any] = (),
        unmark: Iterable[Any] = (),
        capacities: Mapping[Any, int | None] | Iterable[Any] = (),
        add_missing: bool = False,
        hold: Iterable[Any] = (),
        release: Iterable[Any] = (),
        bipartite: bool = False,
        by: str | None = None,
        comment: str | None = None,
        unchanged_since: int | str | None = None,
        if_version: int | str | None = None,
        dry_run: bool = False,
        views: Iterable[str] | None = None,
        idempotency_key: str | None = None,
    ) -> Call[EditResult]:
        fields = {
            "add": add,
            "update": update,
            "remove": remove,
            "add_vertices": add_vertices,
            "remove_vertices": remove_vertices,
            "remove_edges_of": remove_edges_of,
            "pin": pin,
            "forbid": forbid,
            "unmark": unmark,
            "capacities": capacities,
            "add_missing": add_missing,
            "hold": hold,
            "release": release,
            "bipartite": bipartite,
            "by": by,
            "comment": comment,
            "unchanged_since": unchanged_since,
            "if_version": if_version,
            "dry_run": dry_run,
            "views": views,
        }
        headers = wire.SENDS_JSON | key_header(idempotency_key)

        def send(last: LoadReport | None) -> Call[EditResult]:
            notes: list[str] = []
            body = arguments.edit(fields, last, notes).model_dump_json(exclude_defaults=True).encode()

            def read(response: httpx.Response) -> EditResult:
                return arguments.with_notes(wire.model_reader(EditResult)(response), notes)

            return Call("POST", f"{self._path}/edits", read, {}, headers, body, long=True)

        return self._with_last_load(send) if arguments.has_table_of_pairs(fields) else send(None)

    @remote_in_thread
    def sync(
        self,
        /,
        data: Any,
        *,
        keep_vertices: bool = False,
        allow_empty: bool = False,
        by: str | None = None,
        comment: str | None = None,
        if_version: int | str | None = None,
        dry_run: bool = False,
        views: Iterable[str] | None = None,
        idempotency_key: str | None = None,
        progress: Progress | None = None,
        **options: Any,
    ) -> Call[EditResult]:
        terms = arguments.write(
            SyncOptions,
            keep_vertices=keep_vertices,
            allow_empty=allow_empty,
            by=by,
            comment=comment,
            if_version=if_version,
            dry_run=dry_run,
            views=views,
        )
        reading, key = parse(LoadOptions, options), key_header(idempotency_key)
        query = wire.write_query(terms)

        def upload(last: LoadReport | None) -> Call[EditResult]:
            body, sent = prepare_upload(data, reading, progress, last)
            parameters, read = sent.model_dump(mode="json") | query, wire.model_reader(EditResult)
            return Call("POST", f"{self._path}/sync", read, parameters, body.headers | key, body, long=True)

        return upload(None) if is_sent_as_it_is(data) else self._with_last_load(upload)

    def _with_last_load(self, describe: Callable[[LoadReport | None], Call[EditResult]]) -> Call[EditResult]:
        """The columns of data in memory are chosen in the client, which must first ask how the graph was last read."""

        def read_last_load(response: httpx.Response) -> Next[EditResult]:
            return Next(partial(describe, wire.model_reader(GraphInfo)(response).load))

        return Call("GET", self._path, read_last_load)

    @remote_in_thread
    def load_records(
        self,
        /,
        data: Any,
        *,
        id: int | str | None = None,
        side: str | None = None,
        remove_missing: bool = False,
        allow_empty: bool = False,
        by: str | None = None,
        comment: str | None = None,
        if_version: int | str | None = None,
        dry_run: bool = False,
        views: Iterable[str] | None = None,
        idempotency_key: str | None = None,
        progress: Progress | None = None,
        **options: Any,
    ) -> Call[RecordsResult]:
        terms = arguments.write(
            RecordsOptions,
            id=id,
            side=side,
            remove_missing=remove_missing,
            allow_empty=allow_empty,
            by=by,
            comment=comment,
            if_version=if_version,
            dry_run=dry_run,
            views=views,
        )
        reading, key = parse(LoadOptions, options), key_header(idempotency_key)
        return record_calls.load(self._path, data, reading, terms, key, progress)

    @remote_in_thread_if_large
    def records(self, labels: Any) -> Call[list[Record | None]]:
        return record_calls.look_up(self._path, *arguments.batch(labels=labels))

    @remote_in_thread
    def write_workbook(self, answer: Solution | Listing[Any], file: File) -> Call[None]:
        return record_calls.write_workbook(self._path, answer, Destination(file, None))

    @remote
    def revert(
        self,
        version: int | str,
        *,
        keep_decisions: bool = False,
        by: str | None = None,
        comment: str | None = None,
        if_version: int | str | None = None,
        dry_run: bool = False,
        views: Iterable[str] | None = None,
        idempotency_key: str | None = None,
    ) -> Call[EditResult]:
        version = arguments.version_or_cursor("version", version)
        revert = arguments.write(
            Revert,
            version=version,
            keep_decisions=keep_decisions,
            by=by,
            comment=comment,
            if_version=if_version,
            dry_run=dry_run,
            views=views,
        )
        headers, body = (
            wire.SENDS_JSON | key_header(idempotency_key),
            revert.model_dump_json(exclude_defaults=True).encode(),
        )
        return Call("POST", f"{self._path}/revert", wire.model_reader(EditResult), {}, headers, body, long=True)

    @remote
    def history(self, *, since: int | str | None = None, limit: int | None = None) -> Call[History]:
        return pages.history(f"{self._path}/history", *arguments.history_range(since, limit))

    @remote
    def decisions(
        self, v: Label | None = None, *, in_force: bool = False, limit: int | None = None, after: str | None = None
    ) -> Call[Decisions]:
        asked = parse(DecisionFilter, {"v": v, "in_force": in_force}).model_dump(exclude_defaults=True)
        page = arguments.page(None, limit, after)
        return pages.listing(f"{self._path}/decisions", Decisions, "decisions", asked, page)

    @remote
    def ids(self, *, retired: bool = False, limit: int | None = None, after: str | None = None) -> Call[Ids]:
        asked = {"retired": arguments.flag("retired", retired)}
        return pages.listing(f"{self._path}/ids", Ids, "ids", asked, arguments.page(None, limit, after))

    @remote
    def entity(self, *, v: Label | None = None, id: Label | None = None) -> Call[Entity]:
        v, id = arguments.vertex_or_id(v, id)
        return Call("GET", f"{self._path}/entity", wire.model_reader(Entity), {"v": v, "id": id})

    @remote_in_thread
    def adopt_ids(
        self,
        /,
        data: Any,
        *,
        replace: bool = False,
        idempotency_key: str | None = None,
        progress: Progress | None = None,
        **options: Any,
    ) -> Call[AdoptedIds]:
        replace, key = arguments.flag("replace", replace), key_header(idempotency_key)
        body, sent = prepare_table_upload(data, parse(LoadOptions, options), progress)
        parameters = sent.model_dump(mode="json") | {"replace": replace}
        read = wire.model_reader(AdoptedIds)
        return Call("PUT", f"{self._path}/ids", read, parameters, body.headers | key, body, long=True)

    @remote
    def compact(self, keep: int = 1) -> Call[GraphInfo]:
        body = wire.write_fields({"keep": arguments.whole_number("keep", keep, 1)})
        return Call("POST", f"{self._path}/compact", wire.model_reader(GraphInfo), {}, wire.SENDS_JSON, body, long=True)
