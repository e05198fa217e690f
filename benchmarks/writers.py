"""Edits over HTTP: many writers, many followers, and a flood next door. The server has one worker."""

import contextlib
import itertools
import subprocess
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import httpx

import lca
from benchmarks.figures import Row, in_turn
from benchmarks.service import processor_seconds
from benchmarks.setting import Setting, has_program, size_name
from tests.app.server.talk import Wire
from tests.redis_servers import HOST, RedisServer, running_redis
from tests.servers import Server, running_server

WRITERS, FOLLOWERS = 32, 100
DURABLE = {"appendonly": "yes", "appendfsync": "always"}
_seeds = itertools.count()


def _edit(server: Server, graph: str, edges: int, writers: int, duration: int) -> tuple[float, float]:
    """The seconds for each edit of one edge, and the 99th percentile of their latency."""
    words = ["wrk", "-t1", f"-c{writers}", f"-d{duration}s", "--timeout", "600s"]
    words += ["-s", str(Path(__file__).with_name("edits.lua")), f"{server.url}/v1/graphs/{graph}/edits"]
    words += ["--", str(edges // 5), str(next(_seeds))]
    printed = subprocess.run(words, check=True, capture_output=True, text=True).stdout
    requests, microseconds, p99, failures = map(int, printed.splitlines()[-1].split())
    assert not failures, printed
    return microseconds / max(requests, 1) / 1e6, p99 / 1e6


def _set(redis: RedisServer, clients: int, count: int) -> float:
    """The seconds for each SET."""
    words = ["redis-benchmark", "-h", HOST, "-p", str(redis.port), "-t", "set", "-c", str(clients), "-n", str(count)]
    printed = subprocess.run([*words, "--csv"], check=True, capture_output=True, text=True).stdout
    return 1 / float(printed.splitlines()[-1].split(",")[1].strip('"'))


@contextlib.contextmanager
def _serving(store: str | Path, setting: Setting, **kinds: str) -> Iterator[Server]:
    """A server whose graphs have these names and kinds."""
    with lca.open(store) as db:
        for name, kind in kinds.items():
            db.create_graph(name, setting.edges(kind, setting.small))
    with running_server(store, env={"LCA_SHUTDOWN_TIME": "0"}) as server:
        yield server


def many_writers(setting: Setting) -> Iterator[Row]:
    if not all(map(has_program, ["wrk", "redis-server", "redis-benchmark"])):
        return
    size, (rounds, duration) = setting.small, (1, 1) if setting.quick else (3, 4)
    with (
        running_redis(setting.folder / "peer", **DURABLE) as peer,
        running_redis(setting.folder / "written-redis", **DURABLE) as redis,
        _serving(setting.folder / "written", setting, edited="random") as folder,
        _serving(redis.url, setting, edited="random") as over_redis,
    ):
        if not setting.quick:
            # A worker that has served for a while has the rows in its cache.
            with lca.Client(over_redis.url) as client:
                client.graph("edited").view().vertices(range(size // 5), strict=False)
        many, sets, on_redis, one, lone_sets = in_turn(
            rounds,
            lambda _: _edit(folder, "edited", size, WRITERS, duration)[0],
            lambda _: _set(peer, WRITERS, 10_000 * duration),
            lambda _: _edit(over_redis, "edited", size, WRITERS, duration)[0],
            lambda _: _edit(folder, "edited", size, 1, duration)[0],
            lambda _: _set(peer, 1, 1000 * duration),
        )
    work = f"an edit with its difference over HTTP, {WRITERS} writers, random {size_name(size)}"
    yield Row(work, many, f"a durable SET in Redis, {WRITERS} clients", sets, gain=0.07)
    yield Row("the same with Redis as the store", on_redis, "a folder", many, within=2)
    yield Row("the same from one writer, a folder", one, "a durable SET in Redis, one client", lone_sets)


def followed(setting: Setting) -> Iterator[Row]:
    """The server's processor time, from before a bulk edit until every follower has it. Sending is included."""
    count = setting.small // 50
    edges = setting.edges("random", setting.small)[:count].tolist()
    with _serving(setting.folder / "followed", setting, followed="random") as server:
        path = "/v1/graphs/followed"
        versions = itertools.count()

        def cost(followers: int) -> float:
            with contextlib.ExitStack() as stack:
                version = next(versions)
                wires = [stack.enter_context(Wire(server)) for _ in range(followers)]
                for wire in wires:
                    wire.head("GET", f"{path}/views/matching/changes?since={version}", "Accept: text/event-stream")
                    _read_until(wire, b"\nid: ")
                before = processor_seconds(server.process.pid)
                edit = {"add" if version % 2 else "remove": edges}
                httpx.post(f"{server.url}{path}/edits", json=edit, timeout=600, trust_env=False).raise_for_status()
                for wire in wires:
                    _read_until(wire, b'"version":%d' % (version + 1))
                return processor_seconds(server.process.pid) - before

        # Each figure has a removal and an addition.
        many, none = in_turn(3, lambda _: cost(FOLLOWERS) + cost(FOLLOWERS), lambda _: cost(0) + cost(0))
    work = f"processor time for an edit of {count:,} edges with {FOLLOWERS} followers"
    yield Row(work, many.per(2), "with none", none.per(2), within=2)


def _read_until(wire: Wire, wanted: bytes) -> None:
    received = b""
    while wanted not in received:
        piece = wire.socket.recv(2**20)
        assert piece, "the stream ended"
        received = received[-len(wanted) :] + piece


def beside_a_flood(setting: Setting) -> Iterator[Row]:
    """One graph is flooded with quick edits, and another with edits whose differences take long."""
    if not has_program("wrk"):
        return
    size, (rounds, duration) = setting.small, (1, 1) if setting.quick else (3, 3)
    graphs = {"quiet": "random", "quick": "random", "slow": "power-law"}
    with _serving(setting.folder / "flooded", setting, **graphs) as server, ThreadPoolExecutor(1) as thread:
        with lca.Client(server.url) as client:
            client.graph("slow").create_view("three", "augmenting-matching", phases=3)

        def p99(flooded: str | None) -> float:
            flood = thread.submit(_edit, server, flooded, size, WRITERS, duration + 1) if flooded else None
            time.sleep(0.5 if flood else 0)
            measured = _edit(server, "quiet", size, 1, duration)[1]
            if flood:
                flood.result()
            return measured

        idle, quick, slow = in_turn(rounds, lambda _: p99(None), lambda _: p99("quick"), lambda _: p99("slow"))
    yield Row(f"p99 of edits while {WRITERS} writers flood another graph", quick, "idle", idle, within=10)
    yield Row("the same, where that is a power-law graph with a 3-phase view", slow, "idle", idle, within=10)
