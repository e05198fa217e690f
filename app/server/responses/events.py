"""A view's feed as server-sent events.

FastAPI encodes the events. Its generator routes cannot serve them: such a route cannot also answer with plain JSON,
cannot refuse a wrong cursor with a status, and sends its keep-alive comments at a fixed interval.
"""

import asyncio
import contextlib
import time
from collections.abc import AsyncIterator, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from fastapi import Request
from fastapi.sse import EventSourceResponse, format_sse_event

from lca.engine.view import View
from lca.kernel.deadline import Cancellation

from ..metrics import Metrics
from ..scheduling.pools import Place, Threads
from .problems import as_error, problem_json

# An edit may come through any worker of any server, so the store is asked. At the head, that costs next to nothing.
POLL_SECONDS = 0.2
# An error that comes this soon is an HTTP status. After that the stream begins, and an error is an event.
FIRST_READ_SECONDS = 2
COMMENT = format_sse_event(comment="keep-alive")
# X-Accel-Buffering tells nginx to pass each event on at once.
HEADERS = {"Cache-Control": "no-cache", "X-Accel-Buffering": "no"}


class Events(NamedTuple):
    """A stretch of a feed, encoded, and the cursor at its end."""

    encoded: bytes
    cursor: str


@dataclass
class _SharedRead:
    task: asyncio.Task[Events]
    cancellation: Cancellation
    followers: int = 0


class Feeds:
    """The open streams of one worker. Those at one cursor share the polls, the differences and the encoded events."""

    def __init__(self, threads: Threads, metrics: Metrics, keep_alive_time: float, stopping: asyncio.Future[None]):
        self._threads = threads
        self._metrics = metrics
        self._keep_alive_time = keep_alive_time
        self._stopping = stopping
        self._reads: dict[tuple[str, str, str], _SharedRead] = {}

    async def follow(self, request: Request, place: Place, graph: str, view: View, since: str) -> EventSourceResponse:
        first = place.run(_read, view, since, None)
        # A client that leaves at once never looks at the outcome.
        first.add_done_callback(_ignore_outcome)
        await asyncio.wait([first], timeout=FIRST_READ_SECONDS)
        if first.done():
            first.result()
        return EventSourceResponse(self._stream(request, graph, view, first), headers=HEADERS)

    async def _stream(
        self, request: Request, graph: str, view: View, first: asyncio.Future[Events]
    ) -> AsyncIterator[bytes]:
        """Until the client goes, the server stops, or the feed fails."""
        if not first.done():
            # Some browsers report a stream as open only once a byte of it has come.
            yield COMMENT
        awaited: contextlib.AbstractContextManager[asyncio.Future[Events]] = contextlib.nullcontext(first)
        try:
            while True:
                with awaited as reading:
                    while not await self._is_over(reading):
                        yield COMMENT
                if self._stopping.done():
                    return
                events = reading.result()
                yield events.encoded
                awaited = self._next_events(graph, view, events.cursor)
        except Exception as exception:
            error = as_error(request, exception)
            self._metrics.count_error(error.code)
            yield format_sse_event(event="error", data_str=problem_json(error).decode())

    async def _is_over(self, reading: asyncio.Future[Events]) -> bool:
        """False if a comment is due first."""
        awaited: list[asyncio.Future[Events] | asyncio.Future[None]] = [reading, self._stopping]
        done, _ = await asyncio.wait(awaited, timeout=self._keep_alive_time, return_when=asyncio.FIRST_COMPLETED)
        return bool(done)

    @contextlib.contextmanager
    def _next_events(self, graph: str, view: View, cursor: str) -> Iterator[asyncio.Future[Events]]:
        """The read stops when the last follower that waits for it has left."""
        key = graph, view.name, cursor
        if (read := self._reads.get(key)) is None:
            cancellation = Cancellation()
            task = asyncio.create_task(_poll(Place(self._threads, cancellation), view, cursor))
            task.add_done_callback(_ignore_outcome)
            read = self._reads[key] = _SharedRead(task, cancellation)
        read.followers += 1
        try:
            yield read.task
        finally:
            read.followers -= 1
            if not read.followers:
                del self._reads[key]
                read.cancellation.cancel()
                read.task.cancel()


async def _poll(place: Place, view: View, cursor: str) -> Events:
    while True:
        # All polls fall on the same ticks, so that followers at different cursors reach the same one.
        await asyncio.sleep(POLL_SECONDS - time.monotonic() % POLL_SECONDS)
        if (events := await place.run(_read, view, cursor, cursor)).encoded:
            return events


def _read(view: View, since: str, last_id: str | None) -> Events:
    feed = view.changes(since)
    events = [format_sse_event(data_str=change.model_dump_json(), id=change.cursor) for change in feed]
    # Edits that leave the view alone still expire versions. A bare id moves the point to resume from past them.
    if feed.cursor != (feed.changes[-1].cursor if feed.changes else last_id):
        events.append(format_sse_event(id=feed.cursor))
    return Events(b"".join(events), feed.cursor)


def _ignore_outcome(reading: asyncio.Future[Events]) -> None:
    """asyncio would log an exception that nobody has asked for."""
    if not reading.cancelled():
        reading.exception()
