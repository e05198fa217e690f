"""The calls of a database, described once for both clients. The docstrings are those of `lca.Database`."""

from abc import ABC, abstractmethod
from typing import Any, Generic, TypeVar

import httpx

from lca.client import wire
from lca.client.calls import Call
from lca.client.methods import remote, remote_in_thread
from lca.client.paths import ALGORITHMS, GRAPHS, graph_path
from lca.client.uploads import prepare_upload, table_upload
from lca.errors import UnsupportedError
from lca.models import AlgorithmInfo, GraphInfo, LoadOptions, Preview, Progress, Table, parse

GraphT = TypeVar("GraphT")


class DatabaseCalls(ABC, Generic[GraphT]):
    @abstractmethod
    def _make_handle(self, name: str) -> GraphT: ...

    def _read_graph(self, response: httpx.Response) -> GraphT:
        return self._make_handle(wire.model_reader(GraphInfo)(response).name)

    @remote
    def graphs(self) -> Call[list[GraphInfo]]:
        return Call("GET", GRAPHS, wire.list_reader(GraphInfo, "graphs"))

    @remote
    def graph(self, name: str) -> Call[GraphT]:
        return Call("GET", graph_path(name), self._read_graph)

    @remote_in_thread
    def _load(
        self, name: str, data: Any, replace: bool, progress: Progress | None, options: dict[str, Any]
    ) -> Call[GraphT]:
        path = graph_path(name)
        upload, checked = prepare_upload(data, parse(LoadOptions, options), progress)
        parameters = checked.model_dump(mode="json") | {"replace": bool(replace)}
        return Call("PUT", path, self._read_graph, parameters, upload.headers, upload, repeatable=False, long=True)

    @remote_in_thread
    def _preview(self, name: str, data: Any, progress: Progress | None, options: dict[str, Any]) -> Call[Preview]:
        path = graph_path(name)
        upload, checked = prepare_upload(data, parse(LoadOptions, options), progress)
        parameters = checked.model_dump(mode="json") | {"preview": True}
        return Call("PUT", path, wire.model_reader(Preview), parameters, upload.headers, upload, long=True)

    @remote
    def attach_graph(self, /, name: str, neighbors: Table, *, replace: bool = False, **options: Any) -> Call[GraphT]:
        if not isinstance(neighbors, Table):
            raise UnsupportedError(
                "a service cannot call a function of yours. Give a Table, or attach it to lca.open(':memory:')."
            )
        path, upload = graph_path(name), table_upload(neighbors, None, attach=True)
        parameters = parse(LoadOptions, options).model_dump(mode="json") | {"replace": bool(replace)}
        return Call("PUT", path, self._read_graph, parameters, upload.headers, upload, repeatable=False, long=True)

    @remote
    def delete_graph(self, name: str) -> Call[None]:
        return Call("DELETE", graph_path(name), wire.read_no_content, repeatable=False)

    @remote
    def algorithms(self) -> Call[list[AlgorithmInfo]]:
        return Call("GET", ALGORITHMS, wire.list_reader(AlgorithmInfo, "algorithms"))
