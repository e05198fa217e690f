"""The Python clients, each beside the plain library that it sends with. Both ask the same server the same things."""

import asyncio
import contextlib
import http.client
import itertools
import json
import time
import uuid
from collections.abc import Awaitable, Callable, Iterator

import aiohttp

import lca
from benchmarks.figures import Row, in_turn, timed
from benchmarks.setting import Setting
from tests.servers import running_server

TASKS = (1, 32, 200)


def _calls(setting: Setting) -> int:
    return 400 if setting.quick else 4000


def blocking(setting: Setting) -> Iterator[Row]:
    graph, calls = setting.graph("random", setting.small).name, _calls(setting)
    asked = setting.asked("random", setting.small, calls)[0].tolist()
    with running_server(setting.store) as server, lca.Client(server.url) as client:
        view = client.graph(graph).view()

        def ask(_: int) -> list[bool]:
            return [view.vertex(v).member for v in asked]

        def ask_plainly(_: int) -> list[bool]:
            members = []
            with contextlib.closing(http.client.HTTPConnection("127.0.0.1", server.port)) as plain:
                for v in asked:
                    plain.request("GET", f"/v1/graphs/{graph}/views/matching/vertex?v={v}")
                    members.append(json.loads(plain.getresponse().read())["member"])
            return members

        assert ask(0) == ask_plainly(0)
        ours, peer = timed(setting.rounds, ask, ask_plainly)
    yield Row("a query by `Client`, one thread", ours.per(calls), "plain http.client", peer.per(calls), within=2)


async def _seconds_each(call: Callable[[int], Awaitable[object]], items: list[int], tasks: int) -> float:
    async def work(share: list[int]) -> None:
        for item in share:
            await call(item)

    # The first calls open the connections.
    await asyncio.gather(*map(call, items[:tasks]))
    began = time.perf_counter()
    await asyncio.gather(*(work(items[task::tasks]) for task in range(tasks)))
    return (time.perf_counter() - began) / len(items)


def asynchronous(setting: Setting) -> Iterator[Row]:
    setting.db.create_graph("clients", setting.edges("random", setting.small))
    asked, weights = setting.asked("random", setting.small, _calls(setting))[0].tolist(), itertools.count(2)

    async def ours(url: str, work: str, tasks: int) -> float:
        async with lca.AsyncClient(url) as client:
            graph = await client.graph("clients")
            view = await graph.view()
            calls = {"a query": view.vertex, "an edit": lambda v: graph.edit(add=[(v, -1 - v, next(weights))])}
            return await _seconds_each(calls[work], asked, tasks)

    async def peer(url: str, work: str, tasks: int) -> float:
        async with aiohttp.ClientSession(url, connector=aiohttp.TCPConnector(limit=0), raise_for_status=True) as http:

            async def query(v: int) -> object:
                async with http.get(f"/v1/graphs/clients/views/matching/vertex?v={v}") as response:
                    return await response.json()

            async def edit(v: int) -> object:
                body, headers = {"add": [(v, -1 - v, next(weights))]}, {"Idempotency-Key": uuid.uuid4().hex}
                async with http.post("/v1/graphs/clients/edits", json=body, headers=headers) as response:
                    return await response.json()

            return await _seconds_each({"a query": query, "an edit": edit}[work], asked, tasks)

    with running_server(setting.store) as server:
        for work, tasks in itertools.product(("a query", "an edit"), TASKS):
            given = server.url, work, tasks
            figures = in_turn(
                setting.rounds, *(lambda _, way=way, given=given: asyncio.run(way(*given)) for way in (ours, peer))
            )
            title = f"{work} by `AsyncClient`, {tasks} {'task' if tasks == 1 else 'tasks'}"
            yield Row(title, figures[0], "plain aiohttp", figures[1], within=2)
    setting.db.delete_graph("clients")
