import os
import re
import signal

import pytest

from tests.app.server.talk import connect, eventually, following, load, metrics, next_with, ok
from tests.servers import running_server


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    with running_server(tmp_path_factory.mktemp("store"), workers=2) as server:
        yield server


def worker_ids(server):
    """Those of the two that are alive. The first started is the one that a test kills."""
    return [int(found) for found in re.findall(r"Started server process \[(\d+)\]", server.log)][-2:]


@pytest.fixture
def clients(pair):
    """A connection to each worker, made while the other is paused."""
    with connect(pair) as first, connect(pair) as second:
        for client, other in zip((first, second), worker_ids(pair), strict=True):
            os.kill(other, signal.SIGSTOP)
            try:
                assert client.get("/docs").status_code == 200
            finally:
                os.kill(other, signal.SIGCONT)
        yield first, second


def test_each_worker_sees_the_others_edit_at_once(clients, fresh):
    load(clients[0], fresh, [[0, 1]])
    for version in range(1, 21):
        writer, reader = clients[version % 2], clients[1 - version % 2]
        ok(writer.post(f"{fresh}/edits", json={"add": [[f"u{version}", f"v{version}"]]}))
        answer = ok(reader.get(f"{fresh}/views/matching/vertex?v=u{version}"))
        assert (answer["partner"], answer["version"]) == (f"v{version}", version)


def test_a_stream_carries_another_workers_edit(clients, fresh):
    load(clients[0], fresh, [[0, 1]])
    with following(clients[0], f"{fresh}/views/matching") as events:
        ok(clients[1].post(f"{fresh}/edits", json={"add": [["a", "b"]]}))
        assert next_with("data", events)["data"]["added"] == [["a", "b"]]


def test_counts_are_those_of_all_workers_and_outlive_one(pair, clients, fresh):
    view, queries = f"{fresh}/views/groups", ("lca_queries_total", "pivot-clustering")
    load(clients[0], fresh, [[0, 1]])
    ok(clients[0].put(view, json={"algorithm": "pivot-clustering"}), 201)
    for client, count in zip(clients, (30, 12), strict=True):
        for _ in range(count):
            ok(client.get(f"{view}/vertex?v=0"))
    for client in clients:
        eventually(
            lambda client=client: (ok(client.get(f"{view}/stats"))["queries"], metrics(client)[queries]) == (42, 42)
        )
    os.kill(worker_ids(pair)[0], signal.SIGKILL)
    eventually(lambda: pair.log.count("Application startup complete") == 3)
    with connect(pair) as client:
        assert metrics(client)[queries] == 42
