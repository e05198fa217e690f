"""`AsyncClient` behind the blocking interface, so that one test can drive both clients."""

import asyncio
import contextlib
import inspect
import threading

import lca
from lca.client.methods import Awaiting


class Awaited:
    """Runs every coroutine of `target` on `loop`, and waits for it."""

    def __init__(self, target, loop):
        self._target, self._loop = target, loop

    def __getattr__(self, name):
        found = getattr(self._target, name)
        if inspect.ismethod(found):
            return lambda *args, **kwargs: self._settle(found(*args, **kwargs))
        return self._settle(found)

    def __dir__(self):
        return dir(self._target)

    def __enter__(self):
        return self._settle(self._target.__aenter__())

    def __exit__(self, *exception):
        return self._settle(self._target.__aexit__(*exception))

    def _settle(self, value):
        if inspect.isasyncgen(value):
            return self._each(value)
        if inspect.isawaitable(value):
            value = asyncio.run_coroutine_threadsafe(_result(value), self._loop).result()
        return Awaited(value, self._loop) if isinstance(value, Awaiting) else value

    def _each(self, items):
        try:
            while (item := self._settle(anext(items, None))) is not None:
                yield item
        finally:
            if self._loop.is_running():
                self._settle(items.aclose())


async def _result(awaitable):
    return await awaitable


@contextlib.contextmanager
def awaited_client(url, **options):
    client = lca.AsyncClient(url, **options)
    loop = asyncio.new_event_loop()
    thread = threading.Thread(target=loop.run_forever, daemon=True)
    thread.start()
    try:
        with Awaited(client, loop) as awaited:
            yield awaited
    finally:
        asyncio.run_coroutine_threadsafe(loop.shutdown_asyncgens(), loop).result()
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()


CLIENTS = {"client": lca.Client, "async-client": awaited_client}
