"""Single queries over HTTP, under wrk. The server has one worker, and shares the machine with the load on it."""

import contextlib
import os
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import httpx
from lca.app.server.metrics import Metrics

import lca
from benchmarks.figures import Figure, Row, in_turn, timed
from benchmarks.setting import Setting, has_program, size_name
from lca.engine.queries.tally import Tally
from tests.redis_servers import free_ports, wait_until
from tests.servers import running_server

KEY = "a-key-for-the-benchmarks"
KEYED = {"LCA_WRITE_KEYS": KEY}


def _wrk(url: str, paths: Path, connections: int, duration: int) -> tuple[float, float]:
    """The seconds for each request, and the 99th percentile of their latency."""
    words = ["wrk", "-t1", f"-c{connections}", f"-d{duration}s", "-H", f"Authorization: Bearer {KEY}"]
    words += ["-s", str(Path(__file__).with_name("paths.lua")), url, "--", str(paths)]
    printed = subprocess.run(words, check=True, capture_output=True, text=True).stdout
    requests, microseconds, p99, failures = map(int, printed.splitlines()[-1].split())
    assert not failures, printed
    return microseconds / requests / 1e6, p99 / 1e6


@contextlib.contextmanager
def _empty_service() -> Iterator[str]:
    (port,) = free_ports(1)
    words = [sys.executable, "-m", "uvicorn", "benchmarks.empty:app", f"--port={port}", "--log-level=warning"]

    def answers() -> bool:
        with contextlib.suppress(httpx.TransportError):
            return httpx.get(f"http://127.0.0.1:{port}", trust_env=False).is_success
        return False

    with subprocess.Popen([*words, "--no-access-log", "--no-proxy-headers", "--no-server-header"]) as process:
        try:
            wait_until(answers, "the empty service")
            yield f"http://127.0.0.1:{port}"
        finally:
            process.terminate()


def _paths(setting: Setting, view: str) -> Path:
    graph, path = setting.graph("random", setting.large).name, setting.folder / f"{view}.paths"
    asked = zip(*setting.asked("random", setting.large, 100_000), strict=True)
    path.write_text("".join(f"/v1/graphs/{graph}/views/{view}/edge?u={u}&v={v}\n" for u, v in asked))
    return path


def single(setting: Setting) -> Iterator[Row]:
    if not has_program("wrk"):
        return
    paths, root, duration = _paths(setting, "matching"), setting.folder / "root.paths", 1 if setting.quick else 3
    root.write_text("/\n")
    with running_server(setting.store, env=KEYED) as server, _empty_service() as empty:
        _wrk(server.url, paths, 16, 1)
        ours, peer = in_turn(
            setting.rounds,
            lambda _: _wrk(server.url, paths, 16, duration)[0],
            lambda _: _wrk(empty, root, 16, duration)[0],
        )
    work = f"single query with a key, random {size_name(setting.large)}"
    yield Row(work, ours, "empty FastAPI route", peer, gain=1)
    setting.plotted["lca: single query over HTTP, no index"] = ours.median
    yield Row(f"counting a {work}", _counting(setting), "the whole request", ours, within=0.05)


def _counting(setting: Setting) -> Figure:
    """Too small to show as a difference between two runs, so its parts are timed: two calls, and the saves."""
    tally, metrics, count = Tally(), Metrics(["edge"]), 100_000

    def count_all(_: int) -> None:
        for _ in range(count):
            tally.add(50, False)
            metrics.count_request("edge", 0.0001)

    view, (u, v) = setting.graph("random", setting.large).view(), setting.edges("random", setting.large)[0]
    calls, save = timed(setting.rounds, count_all, lambda _: (view.edge(u, v), view.stats()))
    saves_per_query = 2 * setting.plotted["lca: single query over HTTP, no index"]
    return Figure([each / count + save.median * saves_per_query for each in calls.values])


@contextlib.contextmanager
def _meanwhile(work: Callable[[], object]) -> Iterator[None]:
    done = threading.Event()

    def repeat() -> None:
        while not done.is_set():
            work()

    (thread := threading.Thread(target=repeat)).start()
    try:
        yield
        assert thread.is_alive()
    finally:
        done.set()
        thread.join()


def beside_heavy_work(setting: Setting) -> Iterator[Row]:
    if not has_program("wrk"):
        return
    size, duration = setting.large, 1 if setting.quick else 5
    paths, file, graph = _paths(setting, "matching"), setting.file("random", size), setting.graph("power-law", size)
    with running_server(setting.store, env=KEYED) as server, lca.Client(server.url, api_key=KEY) as client:

        def p99(work: Callable[[], object] | None) -> float:
            with contextlib.nullcontext() if work is None else _meanwhile(work):
                return _wrk(server.url, paths, 1, duration)[1]

        p99(None)
        idle, loading, reporting = in_turn(
            3,
            lambda _: p99(None),
            lambda _: p99(lambda: client.create_graph("loaded", file, replace=True)),
            lambda _: p99(lambda: client.graph(graph.name).view().sensitivity(samples=10_000)),
        )
        client.delete_graph("loaded")
    yield Row(f"p99 of single queries during a load of {size_name(size)}", loading, "idle", idle, within=10)
    yield Row("p99 of single queries during a report", reporting, "idle", idle, within=10)


def processor_seconds(pid: int) -> float:
    return sum(map(int, Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13])) / os.sysconf(
        "SC_CLK_TCK"
    )


def dashboard(setting: Setting) -> Iterator[Row]:
    from playwright.sync_api import sync_playwright

    if not has_program("chromium"):
        return
    setting.graph("random", setting.small)
    duration = 3 if setting.quick else 15
    with running_server(setting.store) as server, sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.goto(server.url)
        time.sleep(2)
        before = processor_seconds(server.process.pid)
        page.wait_for_timeout(1000 * duration)
        share = Figure([100 * (processor_seconds(server.process.pid) - before) / duration], "% of a core")
    work = f"the server, with the dashboard open on {len(setting.db.graphs())} graphs"
    yield Row(work, share, "limit", Figure([5], "% of a core"), within=1)
