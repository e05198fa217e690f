"""What every request passes on its way in and out: access, the shortcut, metrics and the log. Plain ASGI, for speed."""

import asyncio
import logging
from functools import partial
from time import perf_counter

from fastapi import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from lca.engine.serving import SingleQuery, ask_at_once
from lca.errors import StoreUnavailableError

from .access import Access
from .responses.answers import answer_json
from .responses.problems import problem_response
from .responses.security_headers import GUARDS, guarded
from .service import Service
from .shortcut import plain_query

logger = logging.getLogger("lca.server")

JSON_TYPE = (b"content-type", b"application/json")
LARGE_ANSWER_BYTES = 2**18
LOGGED_ROUTES = {"load_graph", "delete_graph", "create_view", "delete_view", "compact"}


class Front:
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
        try:
            scope["lca.may_write"] = self._access.admit(scope)
            query = plain_query(scope)
            answered = query and ask_at_once(self._service.db, query)
        except Exception as error:
            await self._pass_on(problem_response(Request(scope), error), scope, receive, send, began)
            return
        if not answered:
            await self._pass_on(partial(self._ask, query) if query else self._app, scope, receive, send, began)
            return
        body = answer_json(*answered)
        self._service.metrics.count_request(scope["lca.route"], perf_counter() - began)
        if self._log_all:
            _log(scope, 200, perf_counter() - began)
        headers = [(b"content-length", b"%d" % len(body)), JSON_TYPE, *GUARDS]
        await send({"type": "http.response.start", "status": 200, "headers": headers})
        await send({"type": "http.response.body", "body": body})

    async def _ask(self, query: SingleQuery, scope: Scope, receive: Receive, send: Send) -> None:
        response = await self._service.ask(query)
        await response(scope, receive, send)

    async def _pass_on(self, app: ASGIApp, scope: Scope, receive: Receive, send: Send, began: float) -> None:
        started = False

        async def watch(message: Message) -> None:
            nonlocal started
            if message["type"] == "http.response.start":
                started = True
                self._record(scope, message["status"], perf_counter() - began)
                await send({**message, "headers": guarded(message["headers"])})
            elif len(message.get("body", b"")) > LARGE_ANSWER_BYTES and not message.get("more_body"):
                # The second message waits for the reader, so the request keeps its turn while it holds the memory.
                await send({**message, "more_body": True})
                await send({"type": "http.response.body"})
            else:
                await send(message)

        try:
            await app(scope, receive, watch)
        except asyncio.CancelledError:
            if started or not self._service.stopping.done():
                raise
            stopped = StoreUnavailableError("the service stopped before this request ended (LCA_SHUTDOWN_TIME).")
            await problem_response(Request(scope), stopped)(scope, receive, watch)
        except Exception as error:
            if started:
                raise
            await problem_response(Request(scope), error)(scope, receive, watch)

    def _record(self, scope: Scope, status: int, seconds: float) -> None:
        route = scope.get("lca.route") or getattr(scope.get("route"), "name", "")
        self._service.metrics.count_request(route, seconds)
        if error := scope.get("lca.error"):
            self._service.metrics.count_error(error.code)
        if self._log_all or status >= 500 or route in LOGGED_ROUTES:
            _log(scope, status, seconds)


def _log(scope: Scope, status: int, seconds: float) -> None:
    """Neither headers nor the query are logged: they hold keys and labels."""
    error = scope.get("lca.error")
    cause = "" if error is None else f" {error.code}: {error.detail}" if status >= 500 else f" {error.code}"
    client = scope["client"][0] if scope.get("client") else "-"
    path = scope["path"][:200].encode("unicode_escape").decode()
    level = logging.WARNING if status >= 500 else logging.INFO
    logger.log(level, "%s %s %s %d %.1f ms%s", client, scope["method"], path, status, seconds * 1000, cause)
