import itertools
import os
import random
import re
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests import reference
from tests.app.server.talk import connect, eventually, following, load, metrics, next_with, ok, pairs
from tests.redis_servers import running_redis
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


def test_the_workers_keep_nothing_that_a_kill_would_leave_in_the_temporary_folder(pair, clients):
    assert all(metrics(client) for client in clients)
    assert list(pair.log_file.parent.iterdir()) == [pair.log_file]


def check_many_writers(clients, path, graph, edits_each):
    """32 writers toggle edges of their own. Versions have no gaps, and every stream replays to the reference."""
    load(clients[0], path, graph.edges)
    view, matched = f"{path}/views/matching", reference.greedy_matching(graph, 0)
    owned = random.Random(0).sample(list(itertools.combinations(graph, 2)), 32)

    def write(number):
        client, edge, made = clients[number % 2], owned[number], {}
        for turn in range(edits_each):
            kind = "remove" if graph.has_edge(*edge) ^ turn % 2 else "add"
            headers = {"Idempotency-Key": f"{number}-{turn}"}
            answer = ok(client.post(f"{path}/edits", json={kind: [edge]}, headers=headers))
            made[answer["version"]] = kind, edge, answer["changes"]["matching"]
        return made

    with following(clients[0], view) as first, following(clients[1], view) as second:
        with ThreadPoolExecutor(32) as threads:
            made = {version: edit for each in threads.map(write, range(32)) for version, edit in each.items()}
        assert sorted(made) == list(range(1, 32 * edits_each + 1))
        for version, (kind, edge, answered) in sorted(made.items()):
            getattr(graph, f"{kind}_edge")(*edge)
            before, matched = matched, reference.greedy_matching(graph, 0)
            assert (pairs(answered["added"]), pairs(answered["removed"])) == (matched - before, before - matched)
            if matched != before:
                for events in first, second:
                    assert next_with("data", events)["data"].items() >= (answered | {"version": version}).items()


def test_many_writers_on_two_workers_with_followers(clients, fresh, karate):
    check_many_writers(clients, fresh, karate, 5)


@pytest.mark.soak
def test_many_writers_on_two_servers_over_redis(tmp_path, karate):
    with (
        running_redis(tmp_path) as redis,
        running_server(redis.url) as first,
        running_server(redis.url) as second,
        connect(first) as one,
        connect(second) as other,
    ):
        check_many_writers((one, other), "/v1/graphs/g", karate, 50)
