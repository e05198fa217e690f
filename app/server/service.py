"""What one worker holds while it serves."""

import asyncio
import contextlib
import signal
import threading
from collections.abc import AsyncIterator, Iterator
from types import FrameType

from fastapi import Response

from lca.engine.database import Database
from lca.engine.serving import SingleQuery, ask_at_length, ask_briefly, watch_counts
from lca.store import open_store

from .metrics import Metrics
from .pools import Lanes
from .responses.answers import answer_json, respond
from .settings import ServerSettings


def open_database(settings: ServerSettings) -> Database:
    return Database(open_store(settings.store, settings), settings)


class Service:
    db: Database
    stopping: asyncio.Future[None]
    """Done once the server has been told to stop."""

    def __init__(self, db: Database | None, settings: ServerSettings, metrics: Metrics) -> None:
        self._given = db
        self.settings = settings
        self.metrics = metrics
        self.lanes = Lanes(settings)

    @contextlib.asynccontextmanager
    async def running(self, _app: object) -> AsyncIterator[None]:
        """The application's lifespan. A database that was given is left open for its owner."""
        self.stopping = asyncio.get_running_loop().create_future()
        with contextlib.ExitStack() as stack:
            self.db = stack.enter_context(open_database(self.settings)) if self._given is None else self._given
            watch_counts(self.db, self.metrics.count_queries)
            for lane in self.lanes:
                stack.callback(lane.close)
            if threading.current_thread() is threading.main_thread():
                stack.enter_context(self._noticing(signal.SIGTERM))
                stack.enter_context(self._noticing(signal.SIGINT))
            yield

    async def ask(self, query: SingleQuery) -> Response:
        """A query that proves long gives up its place, so that a crowd at one solve cannot keep brief ones out."""
        async with self.lanes.point.turn() as lane:
            answered = await lane.run(ask_briefly, self.db, query)
        if answered is None:
            async with self.lanes.long.turn() as lane:
                answered = await lane.run(ask_at_length, self.db, query)
        return respond(answer_json(*answered))

    @contextlib.contextmanager
    def _noticing(self, number: signal.Signals) -> Iterator[None]:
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
