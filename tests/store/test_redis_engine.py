"""The engine and real servers over a Redis that loses data, fills up and dies."""

import itertools
import shutil
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import networkx as nx
import pytest

import lca
from tests.app.server.talk import connect, eventually
from tests.behaviour import expected
from tests.redis_servers import running_redis
from tests.servers import running_server
from tests.store.relay import running_relay
from tests.store.sample import EDITS, edited

CYCLE = nx.cycle_graph(200)


@pytest.fixture
def client(own_redis):
    with own_redis.client() as client:
        yield client


def test_a_cache_far_smaller_than_the_graph_changes_no_answer(location, open_db, sample):
    sample.create(open_db(location))
    assert sample.refusals(open_db(location, cache_bytes=2**16)) == {}


def test_a_local_query_and_an_edit_read_a_small_part_of_the_graph(own_redis, client, open_db):
    open_db(own_redis.url).create_graph("g", [(v, v + 1) for v in range(50_000)])
    graph = open_db(own_redis.url).graph("g")
    client.config_resetstat()
    graph.create_view("indexed", "greedy-matching", index=True).explain(70, 71)
    graph.edit(remove=[(7, 8)])
    assert client.info()["total_net_output_bytes"] < 8 * 2 * 50_000 / 10


def test_a_missing_row_is_an_error_until_the_graph_is_loaded_again(own_redis, client, open_db, sample):
    sample.create(open_db(own_redis.url))
    (shard, *_) = client.keys("lca:rows:*")
    client.hdel(shard, *client.hkeys(shard)[::4])
    refused = sample.refusals(db := open_db(own_redis.url))
    assert {"batch", "solution"} <= refused.keys()
    assert all("is missing from the Redis" in message for message in refused.values())
    assert db.create_graph("g", CYCLE, replace=True).view().solution().elements == expected.solution(CYCLE)


def test_nothing_cached_is_served_after_a_flush(own_redis, client, open_db, sample):
    graph = sample.create(db := open_db(own_redis.url))
    view, cursor = graph.view(), graph.cursor
    assert sample.refusals(db) == {}
    client.flushall()
    with pytest.raises(lca.GraphNotFoundError):
        view.vertex(0)
    open_db(own_redis.url).create_graph("g", CYCLE)
    assert view.vertices(list(CYCLE)).partner.tolist() == list(map(partners(CYCLE).get, CYCLE))
    with pytest.raises(lca.VersionConflictError):
        view.changes(cursor)


def partners(graph):
    return expected.partners(expected.solution(graph))


@pytest.mark.parametrize("new_edits", [0, 1, 2, 3])
def test_a_log_that_went_backwards_is_read_again(own_redis, open_db, tmp_path, new_edits):
    """Redis comes back from an earlier copy of its files, and another worker may take the log another way."""
    graph = open_db(own_redis.url).create_graph("g", CYCLE)
    view, now = graph.view(), expected.edited(CYCLE, add=[(0, 100)])
    graph.edit(add=[(0, 100)])
    backup = shutil.copytree(own_redis.folder, tmp_path / "backup")
    lost = [graph.edit(remove_vertices=range(start, 200, 9)).cursor for start in (1, 2)][-1]
    assert view.vertex(0).version == 3
    own_redis.kill()
    shutil.copytree(backup, own_redis.folder, dirs_exist_ok=True)
    own_redis.start()
    for number in range(new_edits):
        edit = {"remove": [(v, v + 1) for v in range(number, 199, 5)]}
        open_db(own_redis.url).graph("g").edit(**edit)
        now = expected.edited(now, **edit)
    batch = view.vertices(list(now))
    assert (batch.version, batch.partner.tolist()) == (1 + new_edits, list(map(partners(now).get, now)))
    for follow in (view.changes, lambda cursor: graph.edit(add=[(1, 3)], if_version=cursor)):
        with pytest.raises(lca.VersionConflictError):
            follow(lost)


def test_a_full_redis_refuses_writes_and_answers_queries(own_redis, client, open_db, sample):
    graph = sample.create(db := open_db(own_redis.url))
    db.create_graph("spare", CYCLE)
    client.config_set("maxmemory", 1)
    for write in (lambda: graph.edit(add=[(1, 3)]), graph.compact, lambda: db.create_graph("g", CYCLE, replace=True)):
        with pytest.raises(lca.StoreUnavailableError, match="is full"):
            write()
    assert sample.refusals(db) == sample.refusals(open_db(own_redis.url)) == {}
    db.delete_graph("spare")
    client.config_set("maxmemory", 0)
    assert graph.edit(add=[(1, 3)]).version == len(EDITS) + 1


def test_an_edit_whose_answer_is_lost_is_made_once(own_redis, open_db):
    other, edit = open_db(own_redis.url).create_graph("g", CYCLE), {"add": [("my own", 0)], "remove": [(1, 2)]}
    with running_relay(own_redis) as relay:
        relay.lose_answer(b"my own", lambda: other.edit(add=[(1, 2)]))
        with lca.open(relay.url) as db:
            result = db.graph("g").edit(**edit)
    change = result.changes["matching"]
    assert (relay.lost, result.version, other.version) == (1, 1, 2)
    assert (change.added, change.removed) == expected.difference(*map(expected.solution, (CYCLE, edited(CYCLE, edit))))
    expected.assert_holds(other, expected.edited(CYCLE, add=edit["add"]))


@pytest.fixture(scope="module")
def deployment(tmp_path_factory):
    """A Redis that syncs every write, and two servers on it."""
    with ExitStack() as stack:
        redis = stack.enter_context(
            running_redis(tmp_path_factory.mktemp("redis"), appendonly="yes", appendfsync="always")
        )
        yield redis, [stack.enter_context(running_server(redis.url)) for _ in range(2)]


@pytest.fixture
def clients(deployment):
    with ExitStack() as stack:
        yield [stack.enter_context(lca.Client(server.url, patience=0)) for server in deployment[1]]


def test_two_servers_answer_alike_and_each_sees_the_others_edit_at_once(clients, sample):
    sample.create(clients[0], "both")
    assert [sample.refusals(client, "both") for client in clients] == [{}, {}]
    graphs = [client.graph("both") for client in clients]
    for number in range(20):
        version = graphs[number % 2].edit(add=[(f"u{number}", f"v{number}")]).version
        answer = graphs[1 - number % 2].view().vertex(f"u{number}")
        assert (answer.partner, answer.version) == (f"v{number}", version)


def pairs_at(version):
    """Disjoint edges, so the matching is all of them."""
    return [(2 * i, 2 * i + 1) for i in range(version, version + 50)]


class Load:
    """Edits through one server and queries through the other, which count their successes and their refusals."""

    def __init__(self, writer, reader):
        self.graph, self.view = writer.create_graph("loaded", pairs_at(0), replace=True), reader.graph("loaded").view()
        self.start = self.graph.version
        self.acknowledged, self.counts, self.stop = 0, Counter(), threading.Event()

    def edit(self):
        step = self.acknowledged + 1
        edit = {"remove": pairs_at(step - 1)[:1], "add": pairs_at(step)[-1:], "idempotency_key": f"{self.start}-{step}"}
        assert self.graph.edit(**edit).version == self.start + step
        self.acknowledged = step

    def query(self):
        acknowledged, solution = self.acknowledged, self.view.solution()
        assert solution.version - self.start >= acknowledged
        assert solution.elements == pairs_at(solution.version - self.start)
        assert self.view.edges(*zip(*solution.elements, strict=True), version=solution.version).member.all()

    def repeat(self, work):
        while not self.stop.wait(0.005):
            try:
                work()
                self.counts[work, "done"] += 1
            except lca.StoreUnavailableError:
                self.counts[work, "refused"] += 1

    def wait_for(self, outcome, running):
        before = self.counts.copy()
        kinds = list(itertools.product((self.edit, self.query), [outcome]))
        eventually(lambda: any(each.done() for each in running) or all(self.counts[k] > before[k] + 2 for k in kinds))


@pytest.mark.parametrize("kills", [2, pytest.param(40, marks=pytest.mark.soak)])
def test_servers_outlive_a_redis_killed_under_load_and_lose_no_edit(deployment, clients, kills):
    (redis, servers), load = deployment, Load(*clients)
    with ThreadPoolExecutor(2) as threads, connect(servers[0]) as http:
        running = [threads.submit(load.repeat, work) for work in (load.edit, load.query)]
        try:
            for _ in range(kills):
                load.wait_for("done", running)
                redis.kill()
                load.wait_for("refused", running)
                assert http.get("/health").json()["code"] == "store-unavailable"
                redis.start()
            load.wait_for("done", running)
        finally:
            load.stop.set()
        for each in running:
            each.result()
        assert http.get("/health").status_code == 200
    assert load.view.solution().elements == pairs_at(load.acknowledged)
