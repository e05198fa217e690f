"""The client whose methods are coroutines."""

from collections.abc import AsyncIterator, Awaitable
from typing import Any, Literal, Self, overload

from lca.client.blocking import RemoteView
from lca.client.database import DatabaseCalls
from lca.client.endpoint import PATIENCE_SECONDS, Endpoint
from lca.client.graph import GraphCalls
from lca.client.methods import Awaiting
from lca.client.senders import AsyncSender, sender_for_tasks
from lca.client.view import ViewCalls
from lca.engine.database import Database
from lca.engine.graph import Graph
from lca.engine.view import View
from lca.models import Change, Feed, Preview, Progress, ViewInfo


class AsyncView(ViewCalls, Awaiting, mirrors=View):
    """A `View` on a service, for asyncio. Await its methods, but not its attributes. Made by an `AsyncGraph`."""

    def __init__(self, sender: AsyncSender, graph: str, info: ViewInfo) -> None:
        super().__init__(graph, info)
        self._sender = sender

    def _for_tasks(self) -> RemoteView:
        return RemoteView(sender_for_tasks(self._sender.endpoint), self._graph, self._known_info)

    @overload
    def changes(self, since: int | str = 0, *, follow: Literal[False] = False) -> Awaitable[Feed]: ...
    @overload
    def changes(self, since: int | str = 0, *, follow: Literal[True]) -> AsyncIterator[Change]: ...
    def changes(self, since: int | str = 0, *, follow: bool = False) -> Awaitable[Feed] | AsyncIterator[Change]:
        return self._sender.follow(self._follower(self._sender.endpoint, since)) if follow else self._feed(since)


class AsyncGraph(GraphCalls[AsyncView], Awaiting, mirrors=Graph):
    """A `Graph` on a service, for asyncio. Await its methods, and its attributes but `name`. Made by `AsyncClient`."""

    def __init__(self, sender: AsyncSender, name: str) -> None:
        super().__init__(name)
        self._sender = sender

    def _make_handle(self, info: ViewInfo) -> AsyncView:
        return AsyncView(self._sender, self.name, info)


class AsyncClient(DatabaseCalls[AsyncGraph], Awaiting, mirrors=Database):
    """`Client` for asyncio, with the same arguments. Safe to share between tasks, loops and threads.

    The examples are those of `Client`: put `await` before whatever asks the service.
    """

    def __init__(
        self, url: str, *, api_key: str | None = None, timeout: float | None = None, patience: float = PATIENCE_SECONDS
    ) -> None:
        self._sender = AsyncSender(Endpoint(url, api_key, timeout, patience))

    def __repr__(self) -> str:
        return f"<AsyncClient of {self._sender.endpoint.address}>"

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self.close()

    async def close(self) -> None:
        await self._sender.close()

    @overload
    async def create_graph(
        self,
        /,
        name: str,
        data: Any,
        *,
        replace: bool = False,
        progress: Progress | None = None,
        preview: Literal[False] = False,
        **options: Any,
    ) -> AsyncGraph: ...
    @overload
    async def create_graph(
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
    async def create_graph(
        self,
        /,
        name: str,
        data: Any,
        *,
        replace: bool = False,
        progress: Progress | None = None,
        preview: bool = False,
        **options: Any,
    ) -> AsyncGraph | Preview:
        if preview:
            return await self._preview(name, data, progress, options)
        return await self._load(name, data, replace, progress, options)

    def _make_handle(self, name: str) -> AsyncGraph:
        return AsyncGraph(self._sender, name)
