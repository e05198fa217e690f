"""What one worker holds while it serves."""

import asyncio
import contextlib
import signal
import threading
from collections.abc import AsyncIterator, Iterator
from contextlib import AbstractAsyncContextManager
from types import FrameType

from starlette.types import Scope

from lca.engine.database import Database
from lca.engine.queries.answers import NotBriefError
from lca.engine.serving import Backend, SingleQuery
from lca.labels import show
from lca.store import open_store

from .callers import cancellation_of
from .metrics import Metrics
from .responses.answers import answer_json
from .responses.events import Feeds
from .scheduling.editing import Editor
from .scheduling.pools import Place, Threads, WorkerPool, WorkerPools
from .settings import ServerSettings


def open_database(settings: ServerSettings) -> Database:
    return Database(open_store(settings.store, settings), settings)


class Service:
    backend: Backend
    editor: Editor
    feeds: Feeds
    stopping: asyncio.Future[None]
    """Done once the server has been told to stop."""

    def __init__(self, db: Database | None, settings: ServerSettings, metrics: Metrics) -> None:
        self._given = db
        self.settings = settings
        self.metrics = metrics
        self.pools = WorkerPools(settings, metrics.count_queued_writes)

    @contextlib.asynccontextmanager
    async def running(self, _app: object) -> AsyncIterator[None]:
        """The application's lifespan. A database that was given is left open for its owner."""
        self.stopping = asyncio.get_running_loop().create_future()
        with contextlib.ExitStack() as stack:
            db = stack.enter_context(open_database(self.settings)) if self._given is None else self._given
            self.backend = Backend(db)
            self.backend.engine.watch_counts(self.metrics.count_queries)
            self.editor = Editor(self.backend, self.pools, self.settings, self.metrics)
            self.feeds = Feeds(self.pools.followers.threads, self.metrics, self.settings.keep_alive_time, self.stopping)
            for threads in self.threads():
                stack.callback(threads.close)
            if threading.current_thread() is threading.main_thread():
                stack.enter_context(self._stopping_on(signal.SIGTERM))
                stack.enter_context(self._stopping_on(signal.SIGINT))
            yield

    def threads(self) -> list[Threads]:
        return [*self.pools.threads(), *self.editor.waiting.threads()]

    def readers_place(self, pool: WorkerPool, graph: str | None, scope: Scope) -> AbstractAsyncContextManager[Place]:
        """The readers of attached tables share a part of the pool, so that a database that hangs stops no others."""
        database = graph and self.backend.engine.database_of(graph)
        return pool.place(cancellation_of(scope), awaits=f"the database {show(database)}" if database else None)

    async def ask(self, query: SingleQuery, scope: Scope) -> bytes:
        """The answer as JSON. A query is tried briefly: on the event loop if that needs no wait, or else in a thread.

        One that proves long starts again in another pool, so that a crowd at one solve cannot keep brief ones out.
        """
        backend, pools = self.backend, self.pools
        try:
            if (answered := backend.ask_without_waiting(query)) is None:
                async with self.readers_place(pools.brief_queries, query.graph, scope) as place:
                    answered = await place.run(backend.ask_briefly, query)
        except NotBriefError:
            async with self.readers_place(pools.long_queries, query.graph, scope) as place:
                answered = await place.run(backend.ask, query)
        return answer_json(*answered)

    @contextlib.contextmanager
    def _stopping_on(self, number: signal.Signals) -> Iterator[None]:
        """uvicorn ends the lifespan only after the last answer, so an endless stream must hear of the signal itself."""
        servers_handler = signal.getsignal(number)
        if not callable(servers_handler):
            yield
            return

        def notice(number: int, frame: FrameType | None) -> None:
            self.stopping.get_loop().call_soon_threadsafe(self._stop)
            servers_handler(number, frame)

        signal.signal(number, notice)
        try:
            yield
        finally:
            signal.signal(number, servers_handler)

    def _stop(self) -> None:
        if not self.stopping.done():
            self.stopping.set_result(None)
