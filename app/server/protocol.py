"""uvicorn's HTTP/1.1, with the limits that it leaves out, and problem documents for what it cannot parse."""

import asyncio
import logging
from http import HTTPStatus
from typing import Any, cast

import httptools
from starlette.types import Scope
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from lca.errors import Error
from lca.kernel.deadline import Cancellation

from .responses.problems import PROBLEM, HeadTooLargeError, MalformedRequestError, problem_json
from .settings import ServerSettings

logger = logging.getLogger("lca.server")

MALFORMED = "the request is not valid HTTP. Percent-encode any spaces, and letters beyond ASCII, in the URL."


class LimitedHttpProtocol(HttpToolsProtocol):
    def __init__(self, settings: ServerSettings, **arguments: Any) -> None:
        super().__init__(**arguments)
        self._max_head_bytes = settings.max_head_bytes
        self._stall_time = settings.stall_time
        self._least_progress = max(1, settings.min_body_rate * settings.stall_time)
        self._cancellation = Cancellation()
        # What the parser has taken in since it last gave a whole head or a piece of a body.
        self._head_bytes = 0
        self._stall: asyncio.TimerHandle | None = None

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._close_when_idle()

    def connection_lost(self, exc: Exception | None) -> None:
        self._cancellation.cancel()
        self._stop_watching_reader()
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        self._head_bytes += len(data)
        try:
            self._parse(data)
            self._check_head(self._head_bytes)
        except HeadTooLargeError as error:
            self._refuse(error)
        except httptools.HttpParserError as error:
            cause = error.__context__
            self._refuse(cause if isinstance(cause, HeadTooLargeError) else MalformedRequestError(MALFORMED))

    def on_headers_complete(self) -> None:
        if self._head_bytes > self._max_head_bytes:
            self._check_head(len(self.url) + sum(len(name) + len(value) for name, value in self.headers))
        self._head_bytes = 0
        self._unset_keepalive_if_required()
        self._note("lca.cancellation", self._cancellation)
        super().on_headers_complete()

    def on_body(self, body: bytes) -> None:
        self._head_bytes = 0
        if self.cycle is not None and self.cycle.response_complete:
            # The rest of a refused body is let in, or its sender would never get to read the refusal.
            self._close_when_idle()
        super().on_body(body)

    def on_message_complete(self) -> None:
        super().on_message_complete()
        self._note("lca.body_is_whole", True)
        if not self.pipeline:
            # uvicorn may have paused at the body's last piece, and would then not see the client leave.
            self.flow.resume_reading()

    def _note(self, name: str, value: object) -> None:
        """Tells the application what ASGI has no word for."""
        cast("Scope", self.scope)[name] = value

    def _check_head(self, size: int) -> None:
        if size > self._max_head_bytes:
            raise HeadTooLargeError(
                f"the URL and headers are longer than the limit of {self._max_head_bytes:,} bytes (LCA_MAX_HEAD_BYTES)."
            )

    def _parse(self, data: bytes) -> None:
        """Java's client and `curl --http2` offer an upgrade. The parser then drops the body, so it starts again."""
        while True:
            try:
                self.parser.feed_data(data)
                return
            except httptools.HttpParserUpgrade as upgrade:
                data = self._head_without_upgrade() + data[upgrade.args[0] :]
                self.parser = httptools.HttpRequestParser(self)

    def _should_upgrade(self) -> bool:
        """Keeps uvicorn from starting a request that `_parse` will read again."""
        return True

    def _head_without_upgrade(self) -> bytes:
        headers = [b"%s: %s\r\n" % header for header in self.headers if header[0] != b"upgrade"]
        if len(headers) == len(self.headers):
            raise httptools.HttpParserError("CONNECT asks for a tunnel")
        version = self.parser.get_http_version().encode()
        return b"%s %s HTTP/%s\r\n%s\r\n" % (self.parser.get_method(), self.url, version, b"".join(headers))

    def _close_when_idle(self) -> None:
        """uvicorn starts this timer only after an answer, and any byte stops it. Here only a whole head does."""
        self._unset_keepalive_if_required()
        self.timeout_keep_alive_task = self.loop.call_later(self.timeout_keep_alive, self.timeout_keep_alive_handler)

    def _refuse(self, error: Error) -> None:
        logger.info("Refused a request: %s", error.detail)
        if not (self.cycle and self.cycle.response_started and not self.cycle.response_complete):
            body = problem_json(error)
            head = f"HTTP/1.1 {error.status} {HTTPStatus(error.status).phrase}\r\ncontent-type: {PROBLEM}\r\n"
            self.transport.write(f"{head}content-length: {len(body)}\r\nconnection: close\r\n\r\n".encode() + body)
        self.transport.close()

    def pause_writing(self) -> None:
        super().pause_writing()
        self._watch_reader()

    def resume_writing(self) -> None:
        self._stop_watching_reader()
        super().resume_writing()

    def _watch_reader(self, waiting_before: int | None = None) -> None:
        """An answer keeps its memory and its place in a pool, so it must not wait for its reader for ever."""
        waiting = self.transport.get_write_buffer_size()
        if waiting_before is not None and waiting_before - waiting < self._least_progress:
            logger.warning("Dropped a client that stopped reading its answer (LCA_STALL_TIME, LCA_MIN_BODY_RATE)")
            self.transport.abort()
        else:
            self._stall = self.loop.call_later(self._stall_time, self._watch_reader, waiting)

    def _stop_watching_reader(self) -> None:
        if self._stall is not None:
            self._stall.cancel()
