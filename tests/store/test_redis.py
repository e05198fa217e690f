"""What is particular to Redis: its URL, its keys, its round trips and the cache of rows."""

import shutil
import subprocess
import time
from collections import Counter

import networkx as nx
import numpy as np
import pytest

from lca.errors import InvalidRequestError, StoreUnavailableError, TooLargeError
from lca.kernel import ranks
from lca.store.protocol import SERIES_SECONDS, BaseGoneError, Counts
from lca.store.redis import bases, commit_plan, heartbeat, pages
from lca.store.redis.address import parse_address
from lca.store.redis.keys import Keys
from tests.needs import require
from tests.redis_servers import HOST, free_ports, running_redis, stored_keys
from tests.store.driving import (
    MIXED,
    TRIANGLE,
    adjacency_of,
    append,
    commit,
    create,
    first_manifest,
    read_rows,
    rebase,
    rows_of,
    stored_rows,
)


@pytest.fixture(scope="module")
def large():
    return nx.circulant_graph(20_000, [1, 7, 49])


def keys_of(labels):
    return ranks.integer_keys(np.array(labels, np.int64))


@pytest.mark.parametrize(
    ("url", "nodes", "options"),
    [
        ("redis://db", [("db", 6379)], {"password": None, "ssl": False}),
        ("REDISS://:p%40ss@[::1]:7000/3", [("::1", 7000)], {"password": "p@ss", "ssl": True, "db": 3}),
        ("redis://me:a/b#c?d@e:f@db.example/", [("db.example", 6379)], {"username": "me", "password": "a/b#c?d@e:f"}),
        ("redis+cluster://a:1,b:2/0?socket_timeout=0.5", [("a", 1), ("b", 2)], {"socket_timeout": 0.5}),
    ],
)
def test_a_url_is_read(url, nodes, options):
    address = parse_address(url)
    assert address.nodes == nodes
    assert options.items() <= address.options.items()


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("redis://", "must look like"),
        ("redis://:hunter2@", "must look like"),
        ("redis://:hunter2", "host or port"),
        ("redis://:hunter2@db:70000", "host or port"),
        ("redis://a..b", "host or port"),
        ("redis://db/graphs", "must look like"),
        ("redis://a,b", "several hosts"),
        ("redis://db?password=hunter2", "unknown option"),
        ("redis://db?prefix=", "a prefix has"),
        ("redis://db?prefix={a}", "a prefix has"),
        ("redis://db?socket_timeout=nan", "number of seconds"),
        ("redis://db?ssl_ca_certs=ca.pem", "rediss"),
        ("rediss://db?ssl_keyfile=absent.pem", "ssl_keyfile names cannot be read"),
        ("redis+cluster://db/1", "only database 0"),
    ],
)
def test_a_wrong_url_is_refused_without_its_password(url, cause):
    with pytest.raises(InvalidRequestError, match=cause) as raised:
        parse_address(url)
    assert "hunter2" not in str(raised.value)


def test_a_url_of_the_wrong_kind_says_which_to_use(shared_redis, shared_cluster, connect):
    with pytest.raises(StoreUnavailableError, match=r"Use redis\+cluster://"):
        connect(shared_cluster.nodes[0].url)
    with pytest.raises(StoreUnavailableError, match="Start its URL with redis://"):
        connect(shared_redis.url.replace("redis://", "redis+cluster://"))


def test_a_user_who_may_touch_only_the_prefix_can_do_everything(own_redis, connect):
    with own_redis.client() as client:
        client.set("lca", "another program's")
        client.execute_command("ACL SETUSER graphs on >hunter2 ~lca:* +@all -@dangerous +info")
        store = connect(own_redis.url.replace("//", "//graphs:hunter2@"))
        with store.writing("g"):
            manifest = rebase(store, append(store, create(store), key="key"), MIXED)
        store.add_counts("g", manifest.views["matching"].id, Counts(Counter(queries=1)))
        assert stored_rows(store, "g", MIXED) == rows_of(MIXED)
        assert commit(store, manifest, None)
        assert sorted(client.keys()) == [b"lca", b"lca:{lca}:graphs", b"lca:{lca}:writes"]
        assert client.hgetall("lca:{lca}:graphs") == {b"#format": b"3"}
        assert {client.ttl(key) for key in client.keys("*")} == {-1}


@pytest.mark.parametrize("scheme", ["redis", "redis+cluster"])
@pytest.mark.parametrize("credentials", ["", ":hunter3@", "nobody:hunter2@"])
def test_a_wrong_password_is_named_and_not_repeated(scheme, credentials, tmp_path, connect):
    with (
        running_redis(tmp_path, requirepass="hunter2") as server,
        pytest.raises(StoreUnavailableError, match="refused the user or the password") as raised,
    ):
        connect(f"{scheme}://{credentials}{HOST}:{server.port}")
    assert "hunter" not in str(raised.value)


def test_prefixes_and_databases_are_separate_stores(own_redis, connect):
    places = ["", "?prefix=lca:more", "?prefix=other", "/1"]
    for number, place in enumerate(places):
        create(connect(own_redis.url + place), f"g{number}")
    assert [connect(own_redis.url + place).names() for place in places] == [["g0"], ["g1"], ["g2"], ["g3"]]


def test_tls_needs_a_certificate_that_is_trusted(tmp_path, connect):
    certificate, key, (port,) = tmp_path / "certificate.pem", tmp_path / "key.pem", free_ports(1)
    request = (
        f"req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -addext subjectAltName=IP:{HOST}"
    )
    openssl = require(shutil.which("openssl"), "openssl")
    subprocess.run([openssl, *request.split(), "-out", certificate, "-keyout", key], check=True, capture_output=True)
    with running_redis(tmp_path, tls_port=port, tls_cert_file=certificate, tls_key_file=key, tls_auth_clients="no"):
        store = connect(f"rediss://{HOST}:{port}?ssl_ca_certs={certificate}")
        assert create(store) == store.manifest("g")
        with pytest.raises(StoreUnavailableError, match="certificate verify failed"):
            connect(f"rediss://{HOST}:{port}")


def test_a_redis_that_may_evict_is_refused(own_redis, connect):
    store = connect(own_redis.url)
    with own_redis.client() as client:
        client.config_set("maxmemory-policy", "allkeys-lru")
    for use in (store.check, lambda: create(store), lambda: connect(own_redis.url)):
        with pytest.raises(StoreUnavailableError, match=r"allkeys-lru\. Set it to noeviction"):
            use()


def test_rows_are_spread_over_a_cluster_and_freed_on_every_node(shared_cluster, connect, large):
    store = connect(f"{shared_cluster.url}?prefix=spread")
    manifests = [create(store, f"g{number}", large) for number in range(8)]
    assert all(stored_keys(node, "spread:rows:*") for node in shared_cluster.nodes)
    assert all(commit(store, manifest, None) for manifest in manifests)
    assert not any(stored_keys(node, "spread:rows:*") for node in shared_cluster.nodes)


def test_a_frontier_takes_few_commands_and_a_cached_row_takes_none(own_redis, connect, large):
    store = connect(own_redis.url)
    base, some = store.open_base("g", create(store, graph=large).bases[0]), range(0, 20_000, 40)
    with own_redis.client() as client:
        client.config_resetstat()
        base.oracle().fetch(keys_of([*some, -1]))
        calls = client.info("commandstats")["cmdstat_hmget"]["calls"]
        assert calls <= len(client.keys("lca:rows:*")) < 10
        assert client.info()["total_net_output_bytes"] < 8 * 2 * len(large.edges) / 2
    own_redis.kill()
    assert read_rows(base.oracle(), some) == {v: dict.fromkeys(large[v], 1) for v in some}
    assert base.oracle().vertex(-1) is None


def test_the_cache_has_one_limit_for_all_graphs_and_a_running_query_keeps_its_rows(own_redis, connect, large):
    limit = 200_000
    store = connect(own_redis.url, cache_bytes=limit)
    opened = [store.open_base(name, create(store, name, large).bases[0]) for name in "ab"]
    (running := opened[0].oracle()).fetch(keys_of([5]))
    sizes = []
    for start in range(0, 10_000, 100):
        opened[start // 100 % 2].oracle().fetch(keys_of(range(start, start + 100)))
        sizes.append(sum(base.oracle().size for base in opened))
    assert limit / 2 < max(sizes) <= limit
    assert opened[0].oracle() is not running
    own_redis.kill()
    assert read_rows(running, [5]) == {5: dict.fromkeys(large[5], 1)}


def test_a_full_cache_keeps_its_newest_rows_and_those_still_in_use(own_redis, connect, large):
    store = connect(own_redis.url, cache_bytes=200_000)
    base, in_use = store.open_base("g", create(store, graph=large).bases[0]), range(100)
    sizes = []
    with own_redis.client() as client:
        for start in range(0, 10_000, 100):
            base.oracle().fetch(keys_of(range(start, start + 100)))
            sizes.append(base.oracle().size)
            client.config_resetstat()
            base.oracle().fetch(keys_of([*in_use, *range(max(start - 300, 0), start)]))
            assert "cmdstat_hmget" not in client.info("commandstats")
    assert 100_000 < min(sizes[50:]) < max(sizes) <= 200_000
    assert read_rows(base.oracle(), range(200)) == {v: dict.fromkeys(large[v], 1) for v in range(200)}


@pytest.mark.parametrize(("cache_bytes", "is_whole"), [(2**24, True), (2**21, False)])
def test_a_small_base_that_keeps_being_missed_is_read_whole(own_redis, connect, large, cache_bytes, is_whole):
    store = connect(own_redis.url, cache_bytes=cache_bytes)
    oracle = store.open_base("g", create(store, graph=large).bases[0]).oracle()
    for _ in range(200):
        oracle.fetch(keys_of([0]))
    assert oracle.size < 10_000
    for v in range(1000):
        oracle.fetch(keys_of([v]))
    with own_redis.client() as client:
        client.config_resetstat()
        asked = range(1000, 20_000, 97)
        assert read_rows(oracle, asked) == {v: dict.fromkeys(large[v], 1) for v in asked}
        assert ("cmdstat_hmget" not in client.info("commandstats")) == is_whole


def test_a_query_that_outlasts_its_place_in_the_cache_reads_only_what_it_needs(own_redis, connect, large):
    store = connect(own_redis.url, cache_bytes=2**24)
    running = store.open_base("g", create(store, graph=large).bases[0]).oracle()
    other = store.open_base("h", create(store, "h", nx.circulant_graph(150_000, [1, 7, 49])).bases[0])
    other.oracle().fetch(keys_of(range(150_000)))
    for v in range(100):
        running.fetch(keys_of([v]))
    assert running.size < 50_000


@pytest.mark.parametrize("damage", ["HDEL", "HSET"])
def test_a_damaged_page_that_is_only_read_ahead_refuses_no_query(own_redis, connect, large, damage):
    store = connect(own_redis.url)
    base = create(store, graph=large).bases[0]
    layout, oracle = pages.Layout.choose(adjacency_of(large)), store.open_base("g", base).oracle()
    on_first_page = layout.pages_of(keys_of(range(20_000))) == 0
    asked = np.flatnonzero(~on_first_page)[:100].tolist()
    with own_redis.client() as client:
        client.execute_command(damage, Keys("lca").shard(base.id, 0), 0, *["x"] * (damage == "HSET"))
        client.config_resetstat()
        assert [oracle.degree(oracle.vertex(v)) for v in asked] == [6] * 100
        assert client.info("commandstats")["cmdstat_hmget"]["calls"] > 100
    with pytest.raises((BaseGoneError, StoreUnavailableError), match="page 0"):
        oracle.vertex(int(on_first_page.argmax()))


def test_a_slow_load_keeps_its_lease(new_location, connect, monkeypatch):
    monkeypatch.setattr(bases, "LEASE_MILLISECONDS", 1500)
    monkeypatch.setattr(heartbeat, "BEAT_SECONDS", 0.05)
    store = connect(location := new_location("redis"))
    with store.stage("g", adjacency_of(TRIANGLE)) as base_id:
        time.sleep(1.6)
        connect(location).erase()
        assert commit(store, None, first_manifest("g", base_id))


def test_seconds_that_left_the_series_leave_redis(own_redis, connect):
    store, now = connect(own_redis.url), int(time.time())
    view_id = create(store).views["matching"].id
    store.add_counts("g", view_id, Counts(queries=Counter({now: 1, now - 2 * SERIES_SECONDS: 1})))
    with own_redis.client() as client:
        fields = client.hkeys(f"lca:{{lca}}:counts:g:{view_id}")
    assert [field for field in fields if field.startswith(b"queries:")] == [b"queries:%d" % now]


def test_what_redis_cannot_take_is_refused_before_it_is_sent(new_location, connect, monkeypatch):
    store = connect(new_location("redis"))
    manifest = create(store)
    monkeypatch.setattr(pages, "LARGEST_PAGE_BYTES", 4000)
    monkeypatch.setattr(commit_plan, "LARGEST_COMMIT_BYTES", 4000)
    with pytest.raises(TooLargeError, match="one Redis value"):
        create(store, "star", nx.star_graph(500))
    with pytest.raises(TooLargeError, match="one write"):
        append(store, manifest, bytes(4001))
    assert (store.names(), store.manifest("g")) == (["g"], manifest)
