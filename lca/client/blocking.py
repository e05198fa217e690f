"""The client whose methods wait for their answer."""

from collections.abc import Iterator
from typing import Any, Literal, Self, overload

from lca.client.database import DatabaseCalls
from lca.client.endpoint import PATIENCE_SECONDS, Endpoint
from lca.client.graph import GraphCalls
from lca.client.methods import Blocking
from lca.client.senders import Sender, sender_for_tasks
from lca.client.view import ViewCalls
from lca.engine.database import Database
from lca.engine.graph import Graph
from lca.engine.view import View
from lca.models import Change, Feed, Preview, Progress, ViewInfo


class RemoteView(ViewCalls, Blocking, mirrors=View):
    """A `View` on a service. Made by a `RemoteGraph`. Its attributes cost no request."""

    def __init__(self, sender: Sender, graph: str, info: ViewInfo) -> None:
        super().__init__(graph, info)
        self._sender = sender

    def _for_tasks(self) -> "RemoteView":
        return RemoteView(sender_for_tasks(self._sender.endpoint), self._graph, self._known_info)

    @overload
    def changes(self, since: int | str = 0, *, follow: Literal[False] = False) -> Feed: ...
    @overload
    def changes(self, since: int | str = 0, *, follow: Literal[True]) -> Iterator[Change]: ...
    def changes(self, since: int | str = 0, *, follow: bool = False) -> Feed | Iterator[Change]:
        return self._sender.follow(self._follower(self._sender.endpoint, since)) if follow else self._feed(since)


class RemoteGraph(GraphCalls[RemoteView], Blocking, mirrors=Graph):
    """A `Graph` on a service. Made by a `Client`. Each attribute but `name` is a request."""

    def __init__(self, sender: Sender, name: str) -> None:
        super().__init__(name)
        self._sender = sender

    def _make_handle(self, info: ViewInfo) -> RemoteView:
        return RemoteView(self._sender, self.name, info)


class Client(DatabaseCalls[RemoteGraph], Blocking, mirrors=Database):
    """A service, with the methods, results and errors of `lca.open`. A context manager, safe to share between threads.

    In the examples, `db` is a client of an empty service, such as `lca.Client("http://127.0.0.1:8000")`. Any call may
    also raise `UnauthorizedError`, `ForbiddenError`, `OverloadedError` or `StoreUnavailableError`.

    A client, and its graphs and views, can be pickled. The pickle holds the address and the key.

    Args:
        url: The service's address, without /v1.
        api_key: One of the service's keys, if it has any.
        timeout: The longest silence, in seconds, before a call gives up. By default 300, or 7,200 for long work.
        patience: The seconds for which a call tries again after its first failure. 0 turns retries off.

    Raises:
        InvalidRequestError: An argument is wrong. The service is not reached until the first call.
    """

    def __init__(
        self, url: str, *, api_key: str | None = None, timeout: float | None = None, patience: float = PATIENCE_SECONDS
    ) -> None:
        self._sender = Sender(Endpoint(url, api_key, timeout, patience))

    def __repr__(self) -> str:
        return f"<Client of {self._sender.endpoint.address}>"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._sender.close()

    @overload
    def create_graph(
        self,
        /,
        name: str,
        data: Any,
        *,
        replace: bool = False,
        progress: Progress | None = None,
        preview: Literal[False] = False,
        **options: Any,
    ) -> RemoteGraph: ...
    @overload
    def create_graph(
        self,
        /,
        name: str,
        data: Any,
        *,
        replace: bool = False,
        progress: Progress | None = None,
        preview: Literal[True],
        **options: Any,
    ) -> Preview: ...
    def create_graph(
        self,
        /,
        name: str,
        data: Any,
        *,
        replace: bool = False,
        progress: Progress | None = None,
        preview: bool = False,
        **options: Any,
    ) -> RemoteGraph | Preview:
        if preview:
            return self._preview(name, data, progress, options)
        return self._load(name, data, replace, progress, options)

    def _make_handle(self, name: str) -> RemoteGraph:
        return RemoteGraph(self._sender, name)
