"""Work that leaves the event loop. Each kind has its own threads, so that a flood of one cannot starve another."""

import asyncio
import contextlib
import os
import sys
import threading
import weakref
from collections.abc import AsyncIterator, Callable, Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, NamedTuple, TypeVar

from lca.errors import OverloadedError
from lca.kernel.deadline import Cancellation, CancelledError
from lca.labels import show

from ..settings import ServerSettings

T = TypeVar("T")
HEAVY_NICENESS = 5


class Threads:
    """At most `count` threads, started as they are needed. `nice` ones give way to the event loop."""

    def __init__(self, count: int, nice: bool = False) -> None:
        self._executor = ThreadPoolExecutor(count, "lca-worker", _lower_priority if nice else None)
        self._running: set[Future[Any]] = set()

    def run(self, work: Callable[..., T], *arguments: object) -> asyncio.Future[T]:
        return asyncio.wrap_future(self.start(work, *arguments))

    def start(self, work: Callable[..., T], *arguments: object) -> Future[T]:
        """As `run`, for work that nobody awaits."""
        future = self._executor.submit(work, *arguments)
        self._running.add(future)
        future.add_done_callback(self._running.discard)
        return future

    @property
    def busy(self) -> bool:
        return bool(self._running)

    def close(self) -> None:
        self._executor.shutdown(wait=False, cancel_futures=True)


class Place(NamedTuple):
    """One request's right to run things in a pool's threads. They stop when its client leaves."""

    threads: Threads
    cancellation: Cancellation

    def run(self, work: Callable[..., T], *arguments: object) -> asyncio.Future[T]:
        def until_cancelled() -> T:
            with self.cancellation:
                return work(*arguments)

        return self.threads.run(until_cancelled)

    async def iterate(self, first: bytes, rest: Iterator[bytes]) -> AsyncIterator[bytes]:
        """`rest` is pulled in the threads, and closed there too, since it may hold a connection to a database."""
        pulling = threading.Lock()

        def pull() -> bytes | None:
            with pulling:
                return next(rest, None)

        def close() -> None:
            with pulling:
                if isinstance(rest, Generator):
                    rest.close()

        try:
            yield first
            while (chunk := await self.run(pull)) is not None:
                yield chunk
        finally:
            with contextlib.suppress(RuntimeError):  # The server has stopped its threads.
                self.run(close)


class Shares:
    """Lets `share` requests for each graph or database through at once. The others wait, and hold nothing."""

    def __init__(self, share: int) -> None:
        self._share = share
        self._semaphores: weakref.WeakValueDictionary[str, asyncio.Semaphore] = weakref.WeakValueDictionary()

    def __getitem__(self, awaited: str) -> asyncio.Semaphore:
        return self._semaphores.setdefault(awaited, asyncio.Semaphore(self._share))


class Waits(NamedTuple):
    """The seconds that a request may wait: for a place, and behind others that await the same graph or database."""

    for_place: float
    for_share: float


class WorkerPool:
    """Room for `places` readers at once, and for as many writers, so that neither can keep the other out.

    `count_writes` is told +1 when a writer asks for a place, and -1 when it is done.
    """

    def __init__(
        self, what: str, places: int, waits: Waits, count_writes: Callable[[int], None], nice: bool = False
    ) -> None:
        self.threads = Threads(2 * places, nice)
        self._refusal = f"this worker is busy with {places} {what}. Try again shortly."
        self._waits = waits
        self._count_writes = count_writes
        self._readers, self._writers = asyncio.Semaphore(places), asyncio.Semaphore(places)
        self._reading, self._writing = Shares((places + 1) // 2), Shares((places + 1) // 2)

    @contextlib.asynccontextmanager
    async def place(
        self, cancellation: Cancellation, *, awaits: str | None = None, writes: bool = False
    ) -> AsyncIterator[Place]:
        """`awaits` names a graph or database that may hold the request up. Each gets half of the places."""
        places, shares = (self._writers, self._writing) if writes else (self._readers, self._reading)
        with contextlib.ExitStack() as held:
            if writes:
                self._count_writes(+1)
                held.callback(self._count_writes, -1)
            if awaits is not None and not places.locked():
                await _acquire(shares[awaits], self._waits.for_share, _held_up_by(awaits), held)
            elif awaits is not None:
                await _acquire(shares[awaits], self._waits.for_place, self._refusal, held)
            await _acquire(places, self._waits.for_place, self._refusal, held)
            if cancellation.cancelled:
                raise CancelledError
            yield Place(self.threads, cancellation)

    @contextlib.asynccontextmanager
    async def making_readers_give_way(self) -> AsyncIterator[None]:
        """Takes a reader's place if one is free, for a writer that needs much memory."""
        with contextlib.ExitStack() as held:
            if not self._readers.locked():
                await _acquire(self._readers, 0, self._refusal, held)
            yield


class WorkerPools:
    def __init__(self, settings: ServerSettings, count_writes: Callable[[int], None]) -> None:
        def pool(what: str, setting: str, nice: bool = False, wait: float = settings.queue_time) -> WorkerPool:
            limit = f"{what}, its limit (LCA_{setting.upper()})"
            return WorkerPool(limit, getattr(settings, setting), Waits(wait, settings.write_wait), count_writes, nice)

        self.heavy = pool("heavy requests", "max_heavy_requests", nice=True)
        self.small = pool("small batches and edits", "max_light_requests", nice=True)
        self.long_queries = pool("long single queries", "max_light_requests", nice=True)
        self.brief_queries = pool("single queries", "max_light_requests")
        self.lookups = pool("lookups", "max_light_requests")
        self.health = pool("checks of its health", "max_light_requests")
        self.followers = pool("followers of feeds", "max_followers", nice=True, wait=0)

    def threads(self) -> list[Threads]:
        return [pool.threads for pool in vars(self).values()]


def the_graph(name: str) -> str:
    return f"the graph {show(name)}"


def _held_up_by(awaited: str) -> str:
    return (
        f"earlier requests for {awaited} did not finish within the time limit (LCA_TIME_LIMIT). "
        "Nothing was done. Try again shortly."
    )


async def _acquire(semaphore: asyncio.Semaphore, seconds: float, refusal: str, held: contextlib.ExitStack) -> None:
    try:
        async with asyncio.timeout(seconds):
            await semaphore.acquire()
    except TimeoutError:
        raise OverloadedError(refusal) from None
    held.callback(semaphore.release)


def _lower_priority() -> None:
    # Only Linux gives each thread a priority of its own.
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            thread = threading.get_native_id()
            os.setpriority(os.PRIO_PROCESS, thread, os.getpriority(os.PRIO_PROCESS, thread) + HEAVY_NICENESS)
