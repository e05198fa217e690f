"""A Redis that is paused, grown or set up as hosted ones are, while a store uses it."""

import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import networkx as nx
import pytest
from redis.crc import key_slot

import lca
from lca.engine.database import engine_of
from lca.store.redis.address import parse_address
from lca.store.redis.link import Link
from tests import reference
from tests.app.server.talk import connect, load, ok, pairs
from tests.needs import require
from tests.redis_servers import HOST, free_ports, running_cluster, running_redis, stored_keys, wait_until
from tests.servers import running_server


@contextmanager
def new_node(folder):
    port, bus = free_ports(2)
    with running_redis(folder, port, cluster_enabled="yes", cluster_port=bus, cluster_announce_ip=HOST) as node:
        yield node


def join(node, cluster):
    def knows_all(member):
        with member.client() as client:
            known = client.execute_command("CLUSTER NODES").values()
            whole = client.cluster("info")["cluster_state"] == "ok"
        return whole and sum("handshake" not in each["flags"] for each in known) == 4

    with node.client() as client:
        for other in cluster.nodes:
            client.execute_command("CLUSTER MEET", HOST, other.port, other.options["cluster_port"])
    wait_until(lambda: all(map(knows_all, [node, *cluster.nodes])), "the node to join")


def test_a_slot_is_followed_to_a_node_that_has_no_slots_yet(tmp_path):
    with running_cluster(tmp_path) as cluster, new_node(tmp_path / "new") as target, lca.open(cluster.url) as db:
        link = Link(parse_address(cluster.url))
        db.create_graph("g", [(1, 2)])
        link.call("HSET", "{lca}:mine", "a", "1", "b", "2")
        join(target, cluster)
        slot, source = key_slot(b"lca"), next(node for node in cluster.nodes if stored_keys(node, "{lca}:mine"))
        with source.client() as old, target.client() as new:
            new.execute_command("CLUSTER SETSLOT", slot, "IMPORTING", old.execute_command("CLUSTER MYID"))
            old.execute_command("CLUSTER SETSLOT", slot, "MIGRATING", new.execute_command("CLUSTER MYID"))
            old.migrate(HOST, target.port, old.execute_command("CLUSTER GETKEYSINSLOT", slot, 1000), 0, 5000)
            assert link.call_all([("HGET", "{lca}:mine", field) for field in "ab"]) == [b"1", b"2"]
            assert db.graph("g").view().vertex(1).partner == 2
            for client in (new, old):
                client.execute_command("CLUSTER SETSLOT", slot, "NODE", new.execute_command("CLUSTER MYID"))
        assert db.graph("g").edit(add=[(3, 4)]).version == 1
        link.close()


def test_no_exception_of_the_library_gets_through(own_redis, monkeypatch):
    link = Link(parse_address(own_redis.url))
    monkeypatch.setattr("redis.Redis.execute_command", lambda *_: {}["a node"])
    with pytest.raises(lca.StoreUnavailableError, match="cannot be used"):
        link.call("HGET", "key", "field")
    link.close()


def test_a_write_that_times_out_while_writes_are_paused_leaves_reads_alone(own_redis):
    link = Link(parse_address(f"{own_redis.url}?socket_timeout=0.5"))
    link.call("HSET", "key", "field", "kept")
    with own_redis.client() as client:
        client.execute_command("CLIENT PAUSE", 60_000, "WRITE")
        with pytest.raises(lca.StoreUnavailableError, match="did not answer in time"):
            link.call("HSET", "key", "field", "new")
        assert link.call("HGET", "key", "field") == b"kept"
        assert len(link.describe_primaries()) == 1
    link.close()


def test_the_service_is_healthy_and_answers_while_writes_are_paused(own_redis):
    with running_server(own_redis.url) as server, connect(server) as http, own_redis.client() as client:
        load(http, "/v1/graphs/g", [[1, 2]])
        client.execute_command("CLIENT PAUSE", 60_000, "WRITE")
        ok(http.get("/health"))
        assert ok(http.get("/v1/graphs/g/views/matching/vertex?v=1"))["partner"] == 2
        client.execute_command("CLIENT UNPAUSE")


def test_a_volatile_policy_finds_no_key_to_evict(own_redis):
    with own_redis.client() as client:
        client.config_set("maxmemory-policy", "volatile-lru")
        with lca.open(own_redis.url) as db:
            graph = db.create_graph("g", [(1, 2)])
            graph.edit(add=[(3, 4)], idempotency_key="once")
            assert (graph.view().vertex(3).partner, graph.view().stats().queries) == (4, 1)
            with engine_of(db).store.writing("g", 10):
                assert {client.ttl(key) for key in client.scan_iter()} == {-1}
        client.config_set("maxmemory-policy", "allkeys-lru")
        with pytest.raises(lca.StoreUnavailableError, match="allkeys-lru"):
            lca.open(own_redis.url)


def test_a_certificate_for_another_name_passes_only_without_the_check_of_names(tmp_path):
    key, certificate, (port,) = tmp_path / "key.pem", tmp_path / "certificate.pem", free_ports(1)
    words = [
        "req",
        "-x509",
        "-newkey",
        "ec",
        "-pkeyopt",
        "ec_paramgen_curve:P-256",
        "-nodes",
        "-subj",
        "/CN=redis.test",
    ]
    openssl = require(shutil.which("openssl"), "openssl")
    subprocess.run([openssl, *words, "-keyout", key, "-out", certificate], check=True, capture_output=True)
    tls = {"tls_port": port, "tls_cert_file": certificate, "tls_key_file": key, "tls_auth_clients": "no"}
    with running_redis(tmp_path, **tls):
        url = f"rediss://{HOST}:{port}?ssl_ca_certs={certificate}"
        with pytest.raises(lca.StoreUnavailableError, match="mismatch"):
            lca.open(url)
        with lca.open(f"{url}&ssl_check_hostname=false") as db:
            assert db.create_graph("g", [(1, 2)]).edges == 1
        with pytest.raises(lca.StoreUnavailableError, match="certificate verify failed"):
            lca.open(f"rediss://{HOST}:{port}?ssl_check_hostname=false")
        with pytest.raises(lca.InvalidRequestError, match="true or false"):
            lca.open(f"{url}&ssl_check_hostname=maybe")


@pytest.mark.soak
def test_a_cluster_grows_under_load_with_no_lost_edit_and_no_wrong_answer(tmp_path):
    graph, path = nx.gnm_random_graph(5000, 20_000, seed=1), "/v1/graphs/g"
    expected = reference.greedy_matching(graph, 0)
    asked = dict(zip("uv", map(list, zip(*list(graph.edges)[::40], strict=True)), strict=True))
    redis_cli = require(shutil.which("redis-cli"), "redis-cli")
    with (
        running_cluster(tmp_path) as cluster,
        new_node(tmp_path / "new") as node,
        running_server(cluster.url, env={"LCA_CACHE_BYTES": "65536"}) as server,
        connect(server) as http,
        ThreadPoolExecutor() as threads,
    ):
        load(http, path, graph.edges)

        def grow():
            join(node, cluster)
            with node.client() as client:
                to = client.execute_command("CLUSTER MYID").decode()
            # From the node that holds the manifests, so that their slot is the first to move, and then from all.
            for slots, source in (5000, manifests_owner(cluster)), (3000, "all"):
                words = ["--cluster-from", source, "--cluster-to", to, "--cluster-slots", str(slots), "--cluster-yes"]
                reshard = [redis_cli, "--cluster", "reshard", f"{HOST}:{node.port}", *words]
                wait_until(lambda: not subprocess.run(reshard, capture_output=True).returncode, "a reshard", 600)  # noqa: B023

        growing, edits = threads.submit(grow), 0
        while not growing.done():
            ok(http.get("/health"))
            members = ok(http.post(f"{path}/views/matching/edges", json=asked))["member"]
            assert members == [frozenset(edge) in expected for edge in zip(*asked.values(), strict=True)]
            edits += 1
            assert ok(http.post(f"{path}/edits", json={"add": [[f"a{edits}", f"b{edits}"]]}))["version"] == edits
        growing.result()
        added = pairs([f"a{i}", f"b{i}"] for i in range(1, edits + 1))
        assert pairs(ok(http.get(f"{path}/views/matching/solution"))["elements"]) == expected | added
        assert stored_keys(node, "lca:{lca}:graphs")
        assert "Traceback" not in server.log


def manifests_owner(cluster):
    with next(node for node in cluster.nodes if stored_keys(node, "lca:{lca}:graphs")).client() as client:
        return client.execute_command("CLUSTER MYID").decode()
