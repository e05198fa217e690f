"""The peer of an edit over HTTP: an ASGI app that commits a row for each request, in groups, and does nothing else."""

import asyncio
import socket
import sqlite3
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any

import uvicorn

Message = dict[str, Any]


class BareCommits:
    def __init__(self, path: Path) -> None:
        self._db = sqlite3.connect(path, isolation_level=None, check_same_thread=False)
        self._db.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE log (entry BLOB)")
        self._waiting: list[tuple[bytes, asyncio.Future[None]]] = []
        self._committing: asyncio.Task[None] | None = None

    async def __call__(
        self, _scope: Message, receive: Callable[[], Awaitable[Message]], send: Callable[[Message], Awaitable[None]]
    ) -> None:
        body, durable = (await receive()).get("body", b""), asyncio.get_running_loop().create_future()
        self._waiting.append((body, durable))
        if self._committing is None:
            self._committing = asyncio.create_task(self._commit_groups())
        await durable
        await send({"type": "http.response.start", "status": 200, "headers": [(b"content-length", b"2")]})
        await send({"type": "http.response.body", "body": b"{}"})

    async def _commit_groups(self) -> None:
        while group := self._waiting:
            self._waiting = []
            statement = f"INSERT INTO log VALUES {','.join(['(?)'] * len(group))}"
            await asyncio.to_thread(self._db.execute, statement, [body for body, _ in group])
            for _, durable in group:
                durable.set_result(None)
        self._committing = None


def serve(listener: socket.socket, path: Path) -> None:
    options: dict[str, Any] = {"access_log": False, "proxy_headers": False, "server_header": False}
    uvicorn.Server(uvicorn.Config(BareCommits(path), lifespan="off", log_level="warning", **options)).run([listener])
