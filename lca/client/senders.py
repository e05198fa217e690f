"""The two ways to send a call. All that they decide is decided in the modules that they share."""

import asyncio
import contextlib
import os
import threading
import time
import weakref
from collections.abc import AsyncGenerator, Generator
from typing import TypeVar

import httpx
import pyarrow as pa

from lca.client.calls import Call, Next
from lca.client.endpoint import ANSWER_SECONDS, LONG_ANSWER_SECONDS, Endpoint
from lca.client.events import Follower
from lca.client.failures import Failure, Retries, refusal, translating_errors, unreadable
from lca.client.transports import AsyncTransport, Request, Transport, open_async_transport, open_transport
from lca.client.uploads import Upload
from lca.client.wire import CURSOR_HEADER
from lca.errors import StoreUnavailableError
from lca.models import Change

T = TypeVar("T")


def _request(endpoint: Endpoint, call: Call[object]) -> Request:
    target, headers = endpoint.target(call.path, call.parameters), {**endpoint.headers, **call.headers}
    silence = endpoint.silence(LONG_ANSWER_SECONDS if call.long else ANSWER_SECONDS)
    return Request(call.method, target, headers, call.body, silence)


def _is_download(response: httpx.Response) -> bool:
    """A page that a gateway sends in the service's place must not overwrite the user's file."""
    return response.is_success and CURSOR_HEADER in response.headers


def _answer(endpoint: Endpoint, call: Call[T], response: httpx.Response) -> T | Next[T]:
    if not response.is_success:
        raise refusal(response, endpoint.address, call.path)
    try:
        return call.read(response)
    except (ValueError, KeyError, TypeError, OSError, pa.ArrowException) as error:
        raise unreadable(endpoint.address) from error


def _safe_to_retry(call: Call[object], failure: Failure) -> bool:
    if isinstance(call.body, Upload) and call.body.consumed:
        return False
    if call.destination is not None and call.destination.consumed:
        return False
    return call.repeatable or failure.unsent


def _closed() -> StoreUnavailableError:
    return StoreUnavailableError("the client is closed. Make a new one.")


class Sender:
    def __init__(self, endpoint: Endpoint) -> None:
        self.endpoint = endpoint
        self._pool, self._process = open_transport(endpoint), os.getpid()
        self._open = True

    def __reduce__(self) -> tuple[object, ...]:
        """A copy makes its own connections."""
        return sender_for_tasks, (self.endpoint,)

    def send(self, call: Call[T]) -> T:
        while isinstance(answer := self._send_with_retries(call), Next):
            call = answer.describe()
        return answer

    def _send_with_retries(self, call: Call[T]) -> T | Next[T]:
        retries = Retries(self.endpoint.patience)
        while True:
            try:
                with translating_errors(self.endpoint.address):
                    return _answer(self.endpoint, call, self._exchange(call))
            except Failure as failure:
                time.sleep(retries.pause_after(failure, safe=_safe_to_retry(call, failure)))

    def _exchange(self, call: Call[object]) -> httpx.Response:
        with contextlib.closing(self._transport().send(_request(self.endpoint, call))) as response:
            if call.destination is not None and _is_download(response):
                with call.destination.open() as file:
                    for chunk in response.iter_bytes():
                        file.write(chunk)
            else:
                response.read()
        return response

    def follow(self, follower: Follower) -> Generator[Change, None, None]:
        while True:
            try:
                with (
                    translating_errors(self.endpoint.address, silence_is_transient=True),
                    contextlib.closing(self._transport().send(follower.request())) as response,
                ):
                    if not response.is_success:
                        response.read()
                    follower.begin(response)
                    for chunk in response.iter_bytes():
                        yield from follower.read(chunk)
                raise follower.ended()
            except Failure as failure:
                time.sleep(follower.retries.pause_after(failure))

    def close(self) -> None:
        self._open = False
        self._pool.close()

    def _transport(self) -> Transport:
        if not self._open:
            raise _closed()
        if self._process != os.getpid():
            # On a connection that it shares with its parent, a forked child could read the parent's answer.
            self._pool, self._process = open_transport(self.endpoint), os.getpid()
        return self._pool


def sender_for_tasks(endpoint: Endpoint) -> Sender:
    """For a handle that was unpickled or given to Dask. Nobody holds its client, so it closes when it goes."""
    sender = Sender(endpoint)
    weakref.finalize(sender, sender._pool.close)
    return sender


class AsyncSender:
    """A connection belongs to the event loop that opened it, so each loop, and so each thread, has its own pool."""

    def __init__(self, endpoint: Endpoint) -> None:
        self.endpoint = endpoint
        self._pools: dict[asyncio.AbstractEventLoop, AsyncTransport] = {}
        self._lock = threading.Lock()
        self._open = True

    def __reduce__(self) -> tuple[object, ...]:
        return AsyncSender, (self.endpoint,)

    async def send(self, call: Call[T]) -> T:
        while isinstance(answer := await self._send_with_retries(call), Next):
            call = await asyncio.to_thread(answer.describe)
        return answer

    async def _send_with_retries(self, call: Call[T]) -> T | Next[T]:
        retries = Retries(self.endpoint.patience)
        while True:
            try:
                with translating_errors(self.endpoint.address):
                    return _answer(self.endpoint, call, await self._exchange(call))
            except Failure as failure:
                await asyncio.sleep(retries.pause_after(failure, safe=_safe_to_retry(call, failure)))

    async def _exchange(self, call: Call[object]) -> httpx.Response:
        async with contextlib.aclosing(await self._transport().send(_request(self.endpoint, call))) as response:
            if call.destination is not None and _is_download(response):
                with call.destination.open() as file:
                    async for chunk in response.aiter_bytes():
                        await asyncio.to_thread(file.write, chunk)
            else:
                await response.aread()
        return response

    async def follow(self, follower: Follower) -> AsyncGenerator[Change, None]:
        while True:
            try:
                with translating_errors(self.endpoint.address, silence_is_transient=True):
                    async with contextlib.aclosing(await self._transport().send(follower.request())) as response:
                        if not response.is_success:
                            await response.aread()
                        follower.begin(response)
                        async for chunk in response.aiter_bytes():
                            for change in follower.read(chunk):
                                yield change
                raise follower.ended()
            except Failure as failure:
                await asyncio.sleep(follower.retries.pause_after(failure))

    async def close(self) -> None:
        with self._lock:
            pools, self._pools, self._open = self._pools, {}, False
        for loop, pool in pools.items():
            if loop is asyncio.get_running_loop():
                await pool.close()
            elif loop.is_running():
                asyncio.run_coroutine_threadsafe(pool.close(), loop)

    def _transport(self) -> AsyncTransport:
        loop = asyncio.get_running_loop()
        with self._lock:
            if not self._open:
                raise _closed()
            if loop not in self._pools:
                self._pools = {other: pool for other, pool in self._pools.items() if not other.is_closed()}
                self._pools[loop] = open_async_transport(self.endpoint)
            return self._pools[loop]
