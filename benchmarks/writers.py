"""Edits over HTTP: many writers, many followers, and a flood next door. The server has one worker."""

import contextlib
import itertools
import multiprocessing
import shutil
import socket
import subprocess
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import httpx

import lca
from benchmarks import bare_commits, edit_costs, releases
from benchmarks.figures import Row, in_turn
from benchmarks.service import processor_seconds
from benchmarks.setting import Setting, has_program, size_name
from tests.app.server.talk import Wire
from tests.redis_servers import HOST, RedisServer, running_redis
from tests.servers import Server, running_server

WRITERS, FOLLOWERS = 32, 100
DURABLE = {"appendonly": "yes", "appendfsync": "always"}
_seeds = itertools.count()


def _edit(url: str, graph: str, edges: int, writers: int, duration: int) -> tuple[float, float]:
    """The seconds for each edit of one edge, and the 99th percentile of their latency."""
    words = ["wrk", "-t1", f"-c{writers}", f"-d{duration}s", "--timeout", "600s"]
    words += ["-s", str(Path(__file__).with_name("edits.lua")), f"{url}/v1/graphs/{graph}/edits"]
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


@contextlib.contextmanager
def _bare_app(path: Path) -> Iterator[str]:
    with socket.create_server((HOST, 0)) as listener:
        (
            process := multiprocessing.get_context("spawn").Process(target=bare_commits.serve, args=(listener, path))
        ).start()
        try:
            url = f"http://{HOST}:{listener.getsockname()[1]}"
            httpx.post(url, timeout=60, trust_env=False).raise_for_status()
            yield url
        finally:
            process.kill()
            process.join()


def many_writers(setting: Setting) -> Iterator[Row]:
    """Each server is written to for a minute in all, so that its compactions count."""
    if not all(map(has_program, ["wrk", "redis-server", "redis-benchmark"])):
        return
    size, (rounds, duration) = setting.small, (1, 1) if setting.quick else (3, 20)
    with (
        running_redis(setting.folder / "peer", **DURABLE) as peer,
        running_redis(setting.folder / "written-redis", **DURABLE) as redis,
        _serving(setting.folder / "written", setting, edited="random") as folder,
        _serving(redis.url, setting, edited="random") as over_redis,
        _bare_app(setting.folder / "bare.sqlite") as bare,
    ):
        if not setting.quick:
            # A worker that has served for a while has the rows in its cache.
            with lca.Client(over_redis.url) as client:
                client.graph("edited").view().vertices(range(size // 5), strict=False)
        many, rows, sets, on_redis = in_turn(
            rounds,
            lambda _: _edit(folder.url, "edited", size, WRITERS, duration)[0],
            lambda _: _edit(bare, "edited", size, WRITERS, min(duration, 4))[0],
            lambda _: _set(peer, WRITERS, 10_000 * min(duration, 4)),
            lambda _: _edit(over_redis.url, "edited", size, WRITERS, duration)[0],
        )
    work = f"a keyed edit with its difference over HTTP, {WRITERS} writers, random {size_name(size)}"
    yield Row(f"{work}, in a folder", many, "a bare ASGI app that commits rows in groups", rows, within=2)
    yield Row(f"{work}, in a folder", many, f"a durable SET in Redis, {WRITERS} clients", sets)
    yield Row(f"{work}, in Redis", on_redis, "in a folder", many, within=2)


def in_process(setting: Setting) -> Iterator[Row]:
    """Each run starts from a copy of one store, which the release wrote."""
    if (release := releases.built("0.2.0")) is None:
        return
    size, loaded, copy = setting.small, setting.folder / "loaded-by-release", setting.folder / "edited-copy"
    releases.run_in(release, edit_costs.load, loaded, setting.edges("random", size))

    def run(source: Path, work: Callable[..., float], *arguments: int) -> Callable[[int], float]:
        def measure(_: int) -> float:
            shutil.rmtree(copy, ignore_errors=True)
            return float(releases.run_in(source, work, shutil.copytree(loaded, copy), size // 5, *arguments))

        return measure

    many, few = (640, 100) if setting.quick else (19_200, 2000)
    grouped, grouped_then, single, single_then = in_turn(
        3,
        *(run(source, edit_costs.in_groups, many, WRITERS) for source in (releases.ROOT, release)),
        *(run(source, edit_costs.one_by_one, few) for source in (releases.ROOT, release)),
    )
    what = f"a keyed edit with its difference in process, random {size_name(size)}"
    yield Row(f"processor time for {what}, in a group of {WRITERS}", grouped, "release 0.2.0", grouped_then, gain=3)
    yield Row(f"{what}, from one writer", single, "release 0.2.0", single_then, gain=1.5)


def query_beside_a_flood(setting: Setting) -> Iterator[Row]:
    size, seconds = setting.small, 0.2 if setting.quick else 2
    with lca.open(setting.folder / "flooded-in-process") as db:
        edges = setting.edges("random", size)
        db.create_graph("edited", edges)
        db.create_graph("quiet", edges).edit(add_vertices=range(size // 10))
        db.graph("quiet").compact()
        flooded, idle = in_turn(
            setting.rounds, *(lambda _, by=by: edit_costs.query_beside(db, by, size // 5, seconds) for by in (db, None))
        )
    work = f"processor time for a query in process, while edits flood another graph, random {size_name(size)}"
    yield Row(work, flooded, "idle", idle, within=1.2)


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
            flood = thread.submit(_edit, server.url, flooded, size, WRITERS, duration + 1) if flooded else None
            time.sleep(0.5 if flood else 0)
            measured = _edit(server.url, "quiet", size, 1, duration)[1]
            if flood:
                flood.result()
            return measured

        idle, quick, slow = in_turn(rounds, lambda _: p99(None), lambda _: p99("quick"), lambda _: p99("slow"))
    yield Row(f"p99 of edits while {WRITERS} writers flood another graph", quick, "idle", idle, within=10)
    yield Row(
        f"p99 of edits while {WRITERS} writers flood a power-law graph with 3 phases", slow, "idle", idle, within=10
    )
