"""The calls of a graph, described once for both clients."""

import uuid
from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any, Generic, TypeVar

import httpx

from lca.client import wire
from lca.client.calls import Call, remote, remote_attribute, slow_remote
from lca.client.paths import graph_path, view_path
from lca.engine import arguments
from lca.labels import Label, label
from lca.models import EditResult, GraphInfo, LoadReport, NeighborAnswer, Sample, ViewInfo

ViewT = TypeVar("ViewT")


def _info_field(graph: "GraphCalls[Any]", name: str) -> Call[Any]:
    return Call("GET", graph._path, lambda response: getattr(wire.one(GraphInfo)(response), name))


class GraphCalls(ABC, Generic[ViewT]):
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
    def _handle(self, info: ViewInfo) -> ViewT: ...

    def _read_view(self, response: httpx.Response) -> ViewT:
        return self._handle(wire.one(ViewInfo)(response))

    @remote
    def info(self) -> Call[GraphInfo]:
        """The graph's size, version, views and load report, all as of one moment."""
        return Call("GET", self._path, wire.one(GraphInfo))

    @remote
    def neighbor(self, v: Label, i: int, *, version: int | None = None) -> Call[NeighborAnswer]:
        """The degree of `v` and its neighbour number `i`, counted from 0. `neighbor` is None past the end."""
        parameters = {
            "v": label(v),
            "i": arguments.whole_number("i", i, 0),
            "version": arguments.optional_whole("version", version, 0),
        }
        return Call("GET", f"{self._path}/neighbor", wire.one(NeighborAnswer), parameters)

    @remote
    def sample(self) -> Call[Sample]:
        """An edge picked at random, to have something to ask about."""
        return Call("GET", f"{self._path}/sample", wire.one(Sample))

    @remote
    def view(self, name: str = "matching") -> Call[ViewT]:
        """The view of this name."""
        return Call("GET", view_path(self.name, name), self._read_view)

    @remote
    def list_views(self) -> Call[list[ViewInfo]]:
        """Every view, with its algorithm and parameters."""
        return Call("GET", f"{self._path}/views", wire.many(ViewInfo, "views"))

    @remote
    def create_view(self, /, name: str, algorithm: str, **params: Any) -> Call[ViewT]:
        """Name an algorithm, its parameters and a seed. Creating the same view again is no error."""
        body = wire.write_fields({"algorithm": algorithm, **params})
        return Call("PUT", view_path(self.name, name), self._read_view, {}, wire.SENDS_JSON, body, long=True)

    @remote
    def delete_view(self, name: str) -> Call[None]:
        """Delete a view and its counts."""
        return Call("DELETE", view_path(self.name, name), wire.nothing, repeatable=False)

    @remote
    def delete(self) -> Call[None]:
        """Delete the graph, with its views and its history."""
        return Call("DELETE", self._path, wire.nothing, repeatable=False)

    @slow_remote
    def edit(
        self,
        *,
        add: Iterable[Any] = (),
        remove: Iterable[Any] = (),
        add_vertices: Iterable[Label] = (),
        remove_vertices: Iterable[Label] = (),
        if_version: int | str | None = None,
        dry_run: bool = False,
        views: Iterable[str] | None = None,
        idempotency_key: str | None = None,
    ) -> Call[EditResult]:
        """Make the next version, all or nothing, and learn what entered and left each view's solution."""
        edit = arguments.edit(
            add=add,
            remove=remove,
            add_vertices=add_vertices,
            remove_vertices=remove_vertices,
            if_version=if_version,
            dry_run=dry_run,
            views=views,
        )
        # Every attempt carries the same key, so a retry gets the first answer and edits nothing.
        headers = wire.SENDS_JSON | {"Idempotency-Key": arguments.idempotency_key(idempotency_key) or uuid.uuid4().hex}
        body = edit.model_dump_json(exclude_defaults=True).encode()
        return Call("POST", f"{self._path}/edits", wire.one(EditResult), {}, headers, body, long=True)

    @remote
    def compact(self, keep: int = 1) -> Call[GraphInfo]:
        """Expire all but the last `keep` versions, and erase what only they held."""
        body = wire.write_fields({"keep": arguments.whole_number("keep", keep, 1)})
        return Call("POST", f"{self._path}/compact", wire.one(GraphInfo), {}, wire.SENDS_JSON, body, long=True)
