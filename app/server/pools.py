"""Work that leaves the event loop. Each kind has its own threads, so that a flood of one cannot starve another."""

import asyncio
import contextlib
import os
import sys
import threading
from collections.abc import AsyncIterator, Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

from lca.errors import OverloadedError

from .settings import ServerSettings

T = TypeVar("T")
HEAVY_NICENESS = 5


class WorkerPool:
    """Room for `places` requests at once. A request holds a `place`, and meanwhile can `run` things in a thread."""

    def __init__(self, what: str, setting: str, places: int, wait: float, threads: int, nice: bool = False) -> None:
        self._refusal = f"this worker is busy with {places} {what}, its limit ({setting}). Try again shortly."
        self._places = asyncio.Semaphore(places)
        self._wait = wait
        self._threads = ThreadPoolExecutor(threads, "lca-worker", _lower_priority if nice else None)
        self._running: set[Future[Any]] = set()

    @contextlib.asynccontextmanager
    async def place(self) -> AsyncIterator["WorkerPool"]:
        try:
            async with asyncio.timeout(self._wait):
                await self._places.acquire()
        except TimeoutError:
            raise OverloadedError(self._refusal) from None
        try:
            yield self
        finally:
            self._places.release()

    def run(self, work: Callable[..., T], *arguments: object) -> asyncio.Future[T]:
        future = self._threads.submit(work, *arguments)
        self._running.add(future)
        future.add_done_callback(self._running.discard)
        return asyncio.wrap_future(future)

    async def call(self, work: Callable[..., T], *arguments: object) -> T:
        """`run`, for a request that needs a place only meanwhile."""
        async with self.place():
            return await self.run(work, *arguments)

    async def iterate(self, chunks: Iterator[bytes]) -> AsyncIterator[bytes]:
        while (chunk := await self.run(lambda: next(chunks, None))) is not None:
            yield chunk

    @property
    def busy(self) -> bool:
        return bool(self._running)

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)


class WorkerPools:
    def __init__(self, settings: ServerSettings) -> None:
        heavy, light, wait = settings.max_heavy_requests, settings.max_light_requests, settings.queue_time
        self.heavy = WorkerPool("heavy requests", "LCA_MAX_HEAVY_REQUESTS", heavy, wait, heavy, nice=True)
        self.small = WorkerPool("small batches and edits", "LCA_MAX_LIGHT_REQUESTS", light, wait, light, nice=True)
        self.long_queries = WorkerPool("long single queries", "LCA_MAX_LIGHT_REQUESTS", light, wait, light, nice=True)
        self.brief_queries = WorkerPool("single queries", "LCA_MAX_LIGHT_REQUESTS", light, wait, light)
        self.lookups = WorkerPool("lookups", "LCA_MAX_LIGHT_REQUESTS", light, wait, light)
        self.followers = WorkerPool(
            "followers of feeds", "LCA_MAX_FOLLOWERS", settings.max_followers, 0, light, nice=True
        )

    def __iter__(self) -> Iterator[WorkerPool]:
        return iter((self.heavy, self.small, self.long_queries, self.brief_queries, self.lookups, self.followers))


def _lower_priority() -> None:
    # Only Linux gives each thread a priority of its own.
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            thread = threading.get_native_id()
            os.setpriority(os.PRIO_PROCESS, thread, os.getpriority(os.PRIO_PROCESS, thread) + HEAVY_NICENESS)
