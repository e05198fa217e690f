"""What every request passes on its way in and out: access, the shortcut, metrics and the log. Plain ASGI, for speed."""

import asyncio
import logging
from contextlib import AsyncExitStack
from time import perf_counter

from fastapi import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from lca.errors import StoreUnavailableError

from .access import Access
from .responses.problems import as_error, problem_response
from .responses.security_headers import CROSS_ORIGIN_HEADERS, with_security_headers
from .service import Service
from .shortcut import edited_graph, parse_single_query

logger = logging.getLogger("lca.server")

JSON_TYPE = (b"content-type", b"application/json")
LARGE_ANSWER_BYTES = 2**18
LOGGED_ROUTES = {
    *("load_graph", "delete_graph", "create_view", "delete_view", "compact"),
    *("sync", "revert", "hold", "load_records", "issue_ids", "adopt_ids"),
}


class ServiceMiddleware:
    """Notes in a request's scope `lca.may_write` and `lca.key_name`, and `lca.status` once the answer has begun."""

    def __init__(self, app: ASGIApp, service: Service) -> None:
        self._app = app
        self._service = service
        self._access = Access(service.settings)
        self._log_all = service.settings.access_log

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        began = perf_counter()
        if scope["method"] == "HEAD":
            scope, send = {**scope, "method": "GET", "lca.method": "HEAD"}, _without_body(send)
        try:
            scope["lca.may_write"], scope["lca.key_name"] = self._access.admit(scope)
            if (query := parse_single_query(scope)) is not None:
                await self._send_answer(await self._service.ask(query, scope), scope, send, began)
            elif (graph := edited_graph(scope)) is not None:
                async with AsyncExitStack() as held:
                    answer = await self._service.editor.edit(Request(scope, receive), graph, held)
                    await self._send_answer(answer, scope, send, began)
            else:
                await self._app(scope, receive, self._recording(scope, send, began))
        except (Exception, asyncio.CancelledError) as exception:
            if (error := self._failure(exception)) is None:
                raise
            if "lca.status" in scope:
                self._break_off(scope, error)
            else:
                await problem_response(Request(scope), error)(scope, receive, self._recording(scope, send, began))

    def _break_off(self, scope: Scope, exception: Exception) -> None:
        """The server closes a connection whose answer is left unfinished, so a part cannot pass for the whole."""
        error = as_error(Request(scope), exception)
        self._service.metrics.count_error(error.code)
        logger.warning("Broke off the answer to %s. %s: %s", _printable_path(scope), error.code, error.detail)

    def _failure(self, exception: BaseException) -> Exception | None:
        """What to tell the client. The server cancels the requests that outlast its shutdown."""
        if isinstance(exception, Exception):
            return exception
        if self._service.stopping.done():
            return StoreUnavailableError("the service stopped before this request ended (LCA_SHUTDOWN_TIME).")
        return None

    async def _send_answer(self, body: bytes, scope: Scope, send: Send, began: float) -> None:
        scope["lca.status"], seconds = 200, perf_counter() - began
        self._service.metrics.count_request(scope["lca.route"], seconds)
        if self._log_all:
            _log(scope, 200, seconds)
        headers = [(b"content-length", b"%d" % len(body)), JSON_TYPE, *CROSS_ORIGIN_HEADERS]
        await send({"type": "http.response.start", "status": 200, "headers": headers})
        await _send_last({"type": "http.response.body", "body": body}, send)

    def _recording(self, scope: Scope, send: Send, began: float) -> Send:
        """A `send` that also counts and logs the answer, and adds the security headers."""

        async def record_and_send(message: Message) -> None:
            if message["type"] == "http.response.start":
                scope["lca.status"] = message["status"]
                self._record(scope, message["status"], perf_counter() - began)
                await send({**message, "headers": with_security_headers(message["headers"])})
            elif message.get("more_body"):
                await send(message)
            else:
                await _send_last(message, send)

        return record_and_send

    def _record(self, scope: Scope, status: int, seconds: float) -> None:
        route = scope.get("lca.route") or getattr(scope.get("route"), "name", "")
        self._service.metrics.count_request(route, seconds)
        if error := scope.get("lca.error"):
            self._service.metrics.count_error(error.code)
        if self._log_all or status >= 500 or route in LOGGED_ROUTES:
            _log(scope, status, seconds)


async def _send_last(message: Message, send: Send) -> None:
    if len(message.get("body", b"")) > LARGE_ANSWER_BYTES:
        # The second message waits for the reader, so the request keeps its place while it holds the memory.
        await send({**message, "more_body": True})
        await send({"type": "http.response.body"})
    else:
        await send(message)


def _without_body(send: Send) -> Send:
    """For HEAD. The answer ends with its headers, which a stream takes for the client's leaving, and so stops."""

    async def send_head(message: Message) -> None:
        if message["type"] == "http.response.start":
            await send(message)
            await send({"type": "http.response.body"})

    return send_head


def _printable_path(scope: Scope) -> str:
    return str(scope["path"][:200].encode("unicode_escape").decode())


def _log(scope: Scope, status: int, seconds: float) -> None:
    """Neither headers nor the query are logged: they hold keys and labels."""
    error = scope.get("lca.error")
    cause = "" if error is None else f" {error.code}: {error.detail}" if status >= 500 else f" {error.code}"
    client = scope["client"][0] if scope.get("client") else "-"
    method = scope.get("lca.method", scope["method"])
    path = _printable_path(scope)
    level = logging.WARNING if status >= 500 else logging.INFO
    logger.log(level, "%s %s %s %d %.1f ms%s", client, method, path, status, seconds * 1000, cause)
