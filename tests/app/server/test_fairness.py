"""No client and no graph can keep the others from being served."""

import contextlib
import json
import os
import select
import sys
import time
from pathlib import Path

import pytest

import lca
from lca.engine.database import engine_of
from tests.app.server.talk import Wire, connect, eventually, following, load, metrics, next_with, ok, refused
from tests.servers import running_server

WRITE, READ = "write-key", "read-key"
OTHER, SLOW = "/v1/graphs/other", "/v1/graphs/torus/views/slow"
SETTINGS = {
    "LCA_WRITE_KEYS": WRITE,
    "LCA_READ_KEYS": READ,
    "LCA_MAX_HEAVY_REQUESTS": "2",
    "LCA_MAX_LIGHT_REQUESTS": "4",
    "LCA_QUEUE_TIME": "0.3",
    "LCA_STALL_TIME": "2",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("fair")


@pytest.fixture(scope="module")
def shared(folder):
    with running_server(folder, env=SETTINGS) as server:
        yield server
        assert "Traceback" not in server.log


@pytest.fixture(scope="module")
def writer(shared):
    with connect(shared, WRITE) as client:
        load(client, OTHER, [[1, 2]])
        ok(client.put("/v1/graphs/torus", json={"generator": "torus", "shape": [7] * 6}), 201)
        ok(client.put(SLOW, json={"algorithm": "augmenting-matching", "phases": 8, "budget": 10**12}), 201)
        ok(client.put("/v1/graphs/torus/views/cut", json={"algorithm": "min-cut", "epsilon": 0.01}), 201)
        # An estimate would solve a smaller graph, and be done at once.
        ok(client.put("/v1/graphs/vast", json={"generator": "torus", "shape": [50] * 6}), 201)
        ok(
            client.put(
                "/v1/graphs/vast/views/slow", json={"algorithm": "augmenting-matching", "phases": 8, "budget": 10**12}
            ),
            201,
        )
        yield client


@pytest.fixture
def send(shared):
    """Sends a request on a connection of its own, and leaves its answer unread."""
    with contextlib.ExitStack() as stack:

        def send(method, path, body=None, key=WRITE, length=None):
            text = "" if body is None else json.dumps(body)
            headers = f"Authorization: Bearer {key}", f"Content-Length: {length or len(text)}"
            return stack.enter_context(Wire(shared)).head(method, path, *headers).send(text)

        yield send


def others_are_served(writer):
    ok(writer.post(f"{OTHER}/edits", json={"add": [[time.time_ns(), 0]]}))
    ok(writer.post(f"{OTHER}/edits", content=json.dumps({"add": [[time.time_ns(), 0]]}).ljust(5000)))
    ok(writer.post(f"{OTHER}/edits", content=json.dumps({"add": [[time.time_ns(), 0]]}).ljust(100_000)))
    ok(writer.post(f"{OTHER}/views/matching/vertices", json={"v": [1]}))
    ok(writer.put("/v1/graphs/loaded?replace=true", json={"edges": [[1, 2]]}), 201)


@pytest.mark.parametrize("length", [100, 100_000])
@pytest.mark.parametrize("route", ["edits", "views/matching/edges", "views/matching/sensitivity", "sync?dry_run=true"])
def test_readers_that_hold_their_bodies_open_take_no_writers_place(writer, send, route, length):
    for _ in range(10):
        send("POST", f"{OTHER}/{route}", key=READ, length=length).send("{")
    others_are_served(writer)


def test_a_body_that_only_trickles_is_refused_and_one_that_keeps_up_is_not(writer, send):
    slow, steady = (send("POST", f"{OTHER}/views/matching/vertices", length=10**5) for _ in range(2))
    sent = 0
    while not select.select([slow.socket], [], [], 0.2)[0]:
        slow.send(" ")
        steady.send(" " * 1000)
        sent += 1000
    assert "LCA_MIN_BODY_RATE" in refused(slow.answer(), 408, "request-timeout")
    assert ok(steady.send('{"v": [1]}'.ljust(10**5 - sent)).answer())["member"] == [True]


def test_a_graph_whose_turn_is_held_stops_no_other_and_drops_the_edits_that_were_given_up(writer, send, folder):
    path = "/v1/graphs/held"
    load(writer, path, [[1, 2]])
    with lca.open(folder) as db, engine_of(db).store.writing("held", 60):
        kept = send("POST", f"{path}/edits", {"add": [["kept", 0]]})
        # Tiny, small and heavy edits each come to their turn in another way.
        given_up = [
            send("POST", f"{path}/edits", {"add": [[f"gone-{size}-{i}", 0]] * size})
            for size in (1, 200, 5000)
            for i in range(6)
        ]
        eventually(lambda: metrics(writer)["lca_queued_writes",] == 19)
        others_are_served(writer)
        for wire in given_up:
            wire.socket.close()
        ok(writer.get("/health"))
    assert ok(kept.answer())["version"] == 1
    eventually(lambda: metrics(writer)["lca_queued_writes",] == 0)
    assert ok(writer.get(path))["edges"] == 2


def processor_share(server):
    def used():
        fields = Path(f"/proc/{server.process.pid}/stat").read_text().rpartition(")")[2].split()
        return sum(map(int, fields[11:13])) / os.sysconf("SC_CLK_TCK")

    before = used()
    time.sleep(0.25)
    return (used() - before) / 0.25


LONG_WORK = {
    "query": ("GET", f"{SLOW}/vertex?v=0"),
    "batch": ("POST", f"{SLOW}/vertices", {"v": list(range(30_000))}),
    "report": ("POST", f"{SLOW}/sensitivity", {"samples": 100_000}),
    "estimate": ("POST", "/v1/graphs/vast/views/slow/estimate", {"samples": 100_000}),
    "solve": ("GET", "/v1/graphs/torus/views/cut/vertex?v=0"),
    "dry run": ("POST", "/v1/graphs/torus/edits", {"remove": [[0, 1]], "dry_run": True}),
}


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("work", LONG_WORK)
def test_work_stops_when_its_client_leaves(shared, writer, send, work):
    wire = send(*LONG_WORK[work])
    time.sleep(0.3)
    assert not select.select([wire.socket], [], [], 0)[0]
    stopped = metrics(writer)["lca_errors_total", "request-timeout"] + 1
    wire.socket.close()
    left = time.monotonic()
    eventually(lambda: metrics(writer)["lca_errors_total", "request-timeout"] == stopped)
    assert time.monotonic() - left < 10
    eventually(lambda: processor_share(shared) < 0.05)


def test_slow_differences_hold_up_neither_their_graph_nor_another(writer, send):
    slow = [send("POST", "/v1/graphs/torus/edits", {"remove": [[7 * i, 7 * i + 1]]}) for i in range(1, 13)]
    slow += [send("POST", "/v1/graphs/torus/edits", {"remove": [[0, 1]], "dry_run": True}) for _ in range(6)]
    eventually(lambda: ok(writer.get("/v1/graphs/torus"))["version"] == 12)
    quick = ok(writer.post("/v1/graphs/torus/edits", json={"add": [["a", "b"]]}))
    assert quick["changes"]["slow"]["added"] == [["a", "b"]]
    others_are_served(writer)
    assert select.select([wire.socket for wire in slow], [], [], 0)[0] == []


def test_removing_a_hub_counts_as_heavy_work(writer, send):
    path = "/v1/graphs/star"
    load(writer, path, [[0, leaf] for leaf in range(1, 6000)])

    def try_removing(v):
        return writer.post(f"{path}/edits", json={"remove_vertices": [v], "dry_run": True})

    assert ok(try_removing(0))["edges_removed"] == 5999
    for _ in range(2):
        send("POST", f"{OTHER}/views/matching/vertices", length=10**5).send(" " * 10**4)
    eventually(lambda: try_removing(0).status_code == 503)
    assert "LCA_MAX_HEAVY_REQUESTS" in refused(try_removing(0), 503, "overloaded")
    assert ok(try_removing(1))["edges_removed"] == 1


def test_followers_that_share_a_read_each_get_every_event_whoever_leaves(writer):
    path = "/v1/graphs/followed"
    load(writer, path, [[1, 2]])
    with contextlib.ExitStack() as stack:
        with following(writer, f"{path}/views/matching") as first:
            next_with("id", first)
            streams = [stack.enter_context(following(writer, f"{path}/views/matching")) for _ in range(5)]
        for v in range(10, 16, 2):
            ok(writer.post(f"{path}/edits", json={"add": [[v, v + 1]]}))
        for events in streams:
            assert [next_with("data", events)["data"]["added"] for _ in range(3)] == [
                [[10, 11]],
                [[12, 13]],
                [[14, 15]],
            ]


def test_explanations_that_wait_for_a_solve_leave_the_small_requests_their_places(writer, send):
    ok(writer.put("/v1/graphs/grid", json={"generator": "torus", "shape": [700, 700]}), 201)
    ok(writer.put("/v1/graphs/grid/views/plan", json={"algorithm": "optimal-assignment"}), 201)
    waiting = [send("GET", "/v1/graphs/grid/views/plan/explain?v=0") for _ in range(4)]
    assert not select.select([wire.socket for wire in waiting], [], [], 0.1)[0]
    assert ok(writer.get(f"{OTHER}/views/matching/explain?v=1"))["partner"] == 2
