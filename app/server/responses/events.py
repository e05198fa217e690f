"""A view's feed as server-sent events.

FastAPI encodes the events. Its generator routes cannot serve them: such a route cannot also answer with plain JSON,
cannot refuse a wrong cursor with a status, and sends its keep-alive comments at a fixed interval.
"""

import asyncio
import time
from collections.abc import AsyncIterator

from fastapi import Request
from fastapi.sse import EventSourceResponse, format_sse_event

from lca.engine.view import View

from ..service import Service
from .problems import as_error, problem_json

# An edit may come through any worker of any server, so the store is asked. At the head, that costs next to nothing.
POLL_SECONDS = 0.2
# An error that comes this soon is an HTTP status. After that the stream begins, and an error is an event.
FIRST_READ_SECONDS = 2
COMMENT = format_sse_event(comment="keep-alive")
# X-Accel-Buffering tells nginx to pass each event on at once.
HEADERS = {"Cache-Control": "no-cache", "X-Accel-Buffering": "no"}


class Follower:
    """One client's place in a feed."""

    def __init__(self, service: Service, view: View, since: str) -> None:
        self._service = service
        self._view = view
        self._since = since
        self._last_id: str | None = None

    async def respond(self, request: Request) -> EventSourceResponse:
        reading = self._service.pools.followers.run(self._read)
        await asyncio.wait([reading], timeout=FIRST_READ_SECONDS)
        if reading.done():
            reading.result()
        return EventSourceResponse(self._stream(request, reading), headers=HEADERS)

    def _read(self) -> bytes:
        """The events since the last call."""
        feed = self._view.changes(self._last_id or self._since)
        events = [format_sse_event(data_str=change.model_dump_json(), id=change.cursor) for change in feed]
        # Edits that leave the view alone still expire versions. A bare id moves the point to resume from past them.
        if feed.cursor != (feed.changes[-1].cursor if feed.changes else self._last_id):
            events.append(format_sse_event(id=feed.cursor))
        self._last_id = feed.cursor
        return b"".join(events)

    async def _stream(self, request: Request, reading: asyncio.Future[bytes]) -> AsyncIterator[bytes]:
        """Until the client goes, the server stops, or the feed fails."""
        service = self._service
        # Some browsers report a stream as open only once a byte of it has come, so the first comment is due at once.
        comment_due = time.monotonic()
        try:
            while not service.stopping.done():
                await asyncio.wait([reading], timeout=POLL_SECONDS)
                finished = reading.done()
                events = reading.result() if finished else b""
                if events or time.monotonic() >= comment_due:
                    yield events or COMMENT
                    comment_due = time.monotonic() + service.settings.keep_alive_time
                if finished:
                    await asyncio.sleep(POLL_SECONDS)
                    reading = service.pools.followers.run(self._read)
        except Exception as exception:
            error = as_error(request, exception)
            service.metrics.count_error(error.code)
            yield format_sse_event(event="error", data_str=problem_json(error).decode())
        finally:
            reading.cancel()
