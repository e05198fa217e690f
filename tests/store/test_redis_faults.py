"""Whatever happens to Redis, its store gives an error or the right answer."""

import signal
from collections import Counter

import networkx as nx
import pytest
from redis.crc import key_slot

from lca.errors import StoreUnavailableError
from lca.store.protocol import BaseGoneError, Counts, Receipt
from tests.redis_servers import HOST, running_cluster, running_redis, stored_keys, wait_until
from tests.store.driving import (
    MIXED,
    adjacency_of,
    append,
    changed,
    commit,
    create,
    first_manifest,
    next_version,
    rebase,
    receipt_of,
    rows_of,
    stored_rows,
)
from tests.store.relay import running_relay

CYCLE = nx.cycle_graph(300)
GRAPHS = "lca:{lca}:graphs"


@pytest.fixture
def store(own_redis, connect):
    return connect(own_redis.url)


@pytest.fixture
def client(own_redis):
    with own_redis.client() as client:
        yield client


def works(store):
    try:
        store.check()
    except StoreUnavailableError:
        return False
    return True


def test_a_killed_redis_is_named_and_the_store_goes_on_when_it_is_back(own_redis, store, connect):
    manifest = append(store, create(store, graph=MIXED))
    own_redis.kill()
    for use in (store.check, store.names, lambda: append(store, manifest), lambda: connect(own_redis.url)):
        with pytest.raises(StoreUnavailableError, match=f"Redis at {HOST}:{own_redis.port} cannot be reached"):
            use()
    own_redis.start()
    assert store.manifest("g") == manifest
    assert stored_rows(store, "g", MIXED) == rows_of(MIXED)


def test_a_restart_between_two_calls_goes_unnoticed(own_redis, store):
    manifest = create(store)
    own_redis.kill()
    own_redis.start()
    assert append(store, manifest) == store.manifest("g")


def test_a_redis_that_hangs_is_given_up_on(own_redis, connect):
    store = connect(f"{own_redis.url}?socket_timeout=1")
    manifest = create(store)
    own_redis.process.send_signal(signal.SIGSTOP)
    for _ in range(2):
        with pytest.raises(StoreUnavailableError, match="did not answer in time"):
            store.names()
    own_redis.process.send_signal(signal.SIGCONT)
    wait_until(lambda: works(store), "the store to recover")
    assert store.manifest("g") == manifest


def test_a_missing_page_is_never_taken_for_a_missing_vertex(store, client):
    base = store.open_base("g", create(store, graph=CYCLE).bases[0])
    client.hdel(client.keys("lca:rows:*")[0], 3)
    outcomes = Counter()
    for v in CYCLE:
        try:
            outcomes[base.oracle().degree(base.oracle().vertex(v))] += 1
        except BaseGoneError as error:
            outcomes[str(error).partition(" of ")[0]] += 1
    assert outcomes.keys() == {2, "page 3"}
    with pytest.raises(BaseGoneError):
        base.adjacency()


@pytest.mark.parametrize(
    "spoil",
    [lambda value: value[:-1], lambda value: b"", lambda value: value[:9] + bytes([value[9] ^ 1]) + value[10:]],
    ids=["cut", "emptied", "flipped"],
)
@pytest.mark.parametrize("part", ["rows", "graphs", "bases", "log", "receipts"])
def test_a_changed_value_is_never_believed(store, client, part, spoil):
    manifest = append(store, create(store, graph=CYCLE), key="key")
    store.amend_receipt(manifest, Receipt("key", 1, b"whole"))
    (key,) = {*client.keys(f"lca:*{part}"), *client.keys(f"lca:*{part}:*")}
    field = max(client.hkeys(key))
    client.hset(key, field, spoil(client.hget(key, field)))
    with pytest.raises(StoreUnavailableError, match="is damaged"):
        stored_rows(store, "g", CYCLE), store.log(manifest, 0, 1), receipt_of(store, manifest, "key")


def test_a_page_in_the_place_of_another_is_never_believed(store, client):
    create(store, graph=CYCLE)
    (key,) = client.keys("lca:rows:*")
    client.hset(key, 0, client.hget(key, 1))
    with pytest.raises(StoreUnavailableError, match=r"page 0 .* fails its checksum"):
        stored_rows(store, "g", CYCLE)


def test_a_gap_in_the_log_is_an_error(store, client):
    manifest = append(store, append(store, create(store)))
    client.hdel(f"lca:{{lca}}:log:{manifest.id}", 1)
    with pytest.raises(StoreUnavailableError, match=r"version 1 .* is missing"):
        store.log(manifest, 0, 2)


def test_a_key_of_another_type_stops_a_commit_before_its_first_write(store, client):
    manifest = create(store)
    client.set(f"lca:{{lca}}:receipt-versions:{manifest.id}", "another program's")
    with pytest.raises(StoreUnavailableError, match="WRONGTYPE"):
        append(store, manifest, key="key")
    assert (store.manifest("g"), receipt_of(store, manifest, "key")) == (manifest, None)


def test_a_newer_format_is_refused_by_name_and_left_alone(own_redis, store, client, connect):
    manifest = create(store)
    client.hset(GRAPHS, "#format", 4)
    before = {key: client.dump(key) for key in client.keys("*")}
    uses = store.names, store.erase, lambda: store.manifest("g"), lambda: commit(store, manifest, None)
    for use in (*uses, lambda: create(store, "other"), lambda: connect(own_redis.url)):
        with pytest.raises(StoreUnavailableError, match="format version 4, from a newer release"):
            use()
    assert {key: client.dump(key) for key in client.keys("*")} == before


def test_a_flush_during_a_load_leaves_no_graph_without_rows(own_redis, store, client):
    with store.stage("g", adjacency_of(CYCLE)) as base_id:
        client.flushall()
        with pytest.raises(StoreUnavailableError, match="lost rows"):
            commit(store, None, first_manifest("g", base_id))
    assert stored_keys(own_redis) == []
    assert create(store) == store.manifest("g")


def test_rows_that_a_node_lost_while_they_were_written_are_noticed(own_redis, client, connect, monkeypatch):
    monkeypatch.setattr("lca.store.redis.pages.PAGES_PER_TRIP", 4)
    with running_relay(own_redis) as relay:
        relay.lose_answer(b"\r\n$1\r\n5\r\n", lambda: client.delete(*client.keys("lca:rows:*")))
        with pytest.raises(StoreUnavailableError, match="lost rows"):
            create(connect(relay.url), graph=CYCLE)
    assert stored_keys(own_redis) == []


def test_a_base_whose_lease_ran_out_is_freed_and_cannot_be_named(own_redis, store, client, connect):
    with store.stage("g", adjacency_of(CYCLE)) as base_id:
        client.zadd("lca:{lca}:leases", {base_id: 1})
        connect(own_redis.url)
        assert stored_keys(own_redis) == []
        with pytest.raises(StoreUnavailableError, match="Nothing was changed"):
            commit(store, None, first_manifest("g", base_id))


def test_the_turn_of_a_dead_writer_passes_on(store, client):
    seconds, _ = client.time()
    client.hset("lca:{lca}:turn:g", "dead", f"1 {1000 * (seconds + 1)}")
    with store.writing("g"):
        assert client.time()[0] > seconds
    assert client.keys() == []


def test_a_full_redis_refuses_to_grow_and_lets_the_user_make_room(own_redis, store, client):
    kept, doomed = create(store, "kept", MIXED), append(store, create(store, "doomed", CYCLE))
    client.config_set("maxmemory", 1)
    before = stored_keys(own_redis)
    for grow in (lambda: append(store, kept, key="key"), lambda: create(store), lambda: rebase(store, kept)):
        with pytest.raises(StoreUnavailableError, match="is full"), store.writing("kept"):
            grow()
    assert (stored_keys(own_redis), store.manifest("kept")) == (before, kept)
    store.erase()
    assert stored_rows(store, "kept", MIXED) == rows_of(MIXED)
    with store.writing("doomed"):
        assert commit(store, doomed, doomed := changed(doomed, views={}))
        assert commit(store, doomed, None)
    assert stored_keys(own_redis, "lca:rows:*") == [f"lca:rows:{kept.bases[0].id}:0"]


def test_a_load_that_fills_redis_gives_its_memory_back(own_redis, store, client):
    client.config_set("maxmemory", client.info()["used_memory"] + 1_000_000)
    with pytest.raises(StoreUnavailableError, match="is full") as raised:
        create(store, graph=nx.cycle_graph(100_000))
    assert len(str(raised.value)) < 200
    assert stored_keys(own_redis) == []


def test_a_commit_that_is_sent_twice_is_made_once_though_another_came_between(own_redis, store, connect):
    manifest = create(store)
    with running_relay(own_redis) as relay:
        relay.lose_answer(b"my delta", lambda: append(store, store.manifest("g"), b"another's"))
        append(connect(relay.url), manifest, b"my delta")
    assert relay.lost == 1
    assert [entry.delta for entry in store.log(manifest, 0, 9)] == [b"my delta", b"another's"]


def test_counts_that_are_sent_twice_are_added_once(own_redis, store, connect):
    view_id, counts = create(store).views["matching"].id, Counts(Counter(queries=5))
    with running_relay(own_redis) as relay:
        relay.lose_answer(b"totals:queries")
        connect(relay.url).add_counts("g", view_id, counts)
    assert (relay.lost, store.counts("g", view_id)) == (1, counts)


def test_a_replica_is_refused(own_redis, store, client, connect, tmp_path):
    manifest = create(store)
    with running_redis(tmp_path / "primary", repl_diskless_sync_delay=3600) as primary:
        client.replicaof(HOST, primary.port)
        for use in (lambda: append(store, manifest), store.check, lambda: connect(own_redis.url)):
            with pytest.raises(StoreUnavailableError, match=r"replica\. Give the address of the primary"):
                use()


def move_slot(cluster, key, meanwhile):
    slot = key_slot(key.encode())
    source = next(node for node in cluster.nodes if stored_keys(node, key))
    target = next(node for node in cluster.nodes if node is not source)
    with source.client() as old, target.client() as new:
        old_id, new_id = (client.execute_command("CLUSTER MYID") for client in (old, new))
        new.execute_command("CLUSTER SETSLOT", slot, "IMPORTING", old_id)
        old.execute_command("CLUSTER SETSLOT", slot, "MIGRATING", new_id)
        old.migrate(HOST, target.port, old.execute_command("CLUSTER GETKEYSINSLOT", slot, 1000), 0, 5000)
        meanwhile()
        for client in (new, old):
            client.execute_command("CLUSTER SETSLOT", slot, "NODE", new_id)


def test_a_cluster_is_followed_through_moved_slots_and_a_killed_node(tmp_path, connect):
    graph = nx.cycle_graph(5000)
    with running_cluster(tmp_path, appendonly="yes", appendfsync="always") as cluster:
        store = connect(cluster.url)
        manifest = create(store, graph=graph)

        def read_whole():
            assert store.open_base("g", store.manifest("g").bases[0]).adjacency().edges == 5000

        for key in (f"lca:rows:{manifest.bases[0].id}:1", GRAPHS):
            move_slot(cluster, key, read_whole)
            read_whole()
        manifest = append(store, manifest)
        for node in cluster.nodes:
            node.kill()
        for use in (store.check, read_whole):
            with pytest.raises(StoreUnavailableError, match="cannot be reached"):
                use()
        for node in cluster.nodes:
            node.start()
        cluster.wait_until_whole()
        wait_until(lambda: works(store), "the store to recover")
        read_whole()
        assert append(store, manifest).version == 2


@pytest.mark.soak
def test_a_replica_takes_over_from_the_node_that_the_url_names(tmp_path, connect):
    options = {"cluster_node_timeout": 1000, "repl_diskless_sync_delay": 0}
    with running_cluster(tmp_path, replicas=True, **options) as cluster:
        store = connect(cluster.url)
        manifest = create(store, graph=CYCLE)
        for node in cluster.nodes:
            with node.client() as client:
                client.set(f"{{{next(tag for tag in map(str, range(99)) if owns(cluster, node, tag))}}}", "")
                assert client.wait(1, 10_000) == 1
            node.kill()
            wait_until(lambda: works(store), "a replica to take over")
            manifest = append(store, manifest)
            assert store.open_base("g", manifest.bases[0]).adjacency().edges == 300


def owns(cluster, node, key):
    return cluster.nodes.index(node) == 3 * key_slot(key.encode()) // 16384


@pytest.mark.parametrize("heartbeat", [False, True])
def test_a_turn_ends_with_its_versions_even_if_a_heartbeat_follows(store, client, heartbeat):
    manifest, queue = create(store), "lca:{lca}:turn:g"
    with store.writing("g"):
        assert client.hlen(queue) == 1
        append(store, manifest)
        if heartbeat:
            store._writers["g"].is_first()
        assert client.hlen(queue) == heartbeat
    assert client.hlen(queue) == 0


def test_a_turn_outlasts_a_commit_that_lost_its_race(store, client):
    stale, queue = create(store), "lca:{lca}:turn:g"
    append(store, stale)
    with store.writing("g"):
        assert not commit(store, stale, *next_version(stale))
        assert client.hlen(queue) == 1
    assert client.hlen(queue) == 0


@pytest.mark.parametrize("lost_step", [1, 2])
def test_a_step_of_a_collection_that_a_restart_lost_is_noticed(tmp_path, connect, monkeypatch, lost_step):
    def steps(items):
        for number, item in enumerate(items):
            if number == lost_step:
                with redis.client() as client:
                    client.save()
            yield dict([item])
            if number == lost_step:
                redis.kill()
                redis.start()

    with running_redis(tmp_path, appendonly="no") as redis:
        old = create(store := connect(redis.url))
        monkeypatch.setattr("lca.store.redis.bases.in_steps", steps)
        with (
            pytest.raises(StoreUnavailableError, match="Nothing was changed"),
            store.stage_items([(b"a", b"1"), (b"b", b"2"), (b"c", b"3")]) as staged,
        ):
            commit(store, old, changed(old, collections={"notes": staged}))
        assert store.manifest("g") == old
