import contextlib
import gzip
import json
import select
import socket

import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lca.app.server.bodies import json_bodies

from tests.app.server.talk import Wire, connect, eventually, following, load, ok, post_arrow, refused
from tests.servers import running_server

GRAPH = "/v1/graphs/small"
VIEW = f"{GRAPH}/views/matching"
LIMITS = {
    "LCA_MAX_FILE_BYTES": "300000",
    "LCA_MAX_BODY_BYTES": "200000",
    "LCA_MAX_BATCH_ITEMS": "100",
    "LCA_MAX_EDIT_EDGES": "10",
    "LCA_MAX_HEAD_BYTES": "5000",
    "LCA_MAX_HEAVY_REQUESTS": "2",
    "LCA_MAX_FOLLOWERS": "1",
    "LCA_QUEUE_TIME": "0.2",
}


@pytest.fixture(scope="module")
def tight():
    with running_server(":memory:", env=LIMITS) as server:
        yield server
        assert "Traceback" not in server.log


@pytest.fixture(scope="module")
def client(tight):
    with connect(tight) as client:
        load(client, GRAPH, [[1, 2], [2, 3]])
        yield client


BODIES = [
    ("PUT", "/v1/graphs/big", "text/csv", 300_000, "LCA_MAX_FILE_BYTES"),
    ("PUT", "/v1/graphs/big", "application/json", 200_000, "LCA_MAX_BODY_BYTES"),
    ("PUT", f"{GRAPH}/views/big", "application/json", 200_000, "LCA_MAX_BODY_BYTES"),
    *(
        ("POST", path, "application/json", 200_000, "LCA_MAX_BODY_BYTES")
        for path in (f"{VIEW}/edges", f"{VIEW}/vertices", f"{VIEW}/sensitivity", f"{GRAPH}/edits", f"{GRAPH}/compact")
    ),
]


@pytest.mark.parametrize(("method", "path", "kind", "limit", "setting"), BODIES)
def test_a_long_body_is_refused_before_it_ends(tight, client, method, path, kind, limit, setting):
    with Wire(tight) as wire:
        wire.head(method, path, f"Content-Type: {kind}", f"Content-Length: {limit + 1}").send(" " * 300)
        assert setting in refused(wire.answer(), 413, "too-large")
    with Wire(tight) as wire:
        wire.head(method, path, f"Content-Type: {kind}", "Transfer-Encoding: chunked")
        wire.send(f"{limit:x}\r\n{' ' * limit}\r\n1\r\n \r\n")
        assert setting in refused(wire.answer(), 413, "too-large")


def test_a_client_that_sends_all_of_a_long_body_still_gets_the_refusal(client):
    refused(client.put("/v1/graphs/big", content=b"1 2\n" * 4_000_000), 413, "too-large")


def test_a_body_at_each_limit_passes(client):
    body = json.dumps({"v": [1] * 100}).ljust(200_000)
    assert len(ok(client.post(f"{VIEW}/vertices", content=body))["member"]) == 100
    edit = {"add": [[0, v, 0.5] for v in range(1, 11)], "dry_run": True}
    assert ok(client.post(f"{GRAPH}/edits", json=edit))["edges_added"] == 10


@pytest.mark.parametrize("excess", [1, 12_000])
def test_too_many_items_name_their_setting(client, excess):
    labels = [1] * (100 + excess)
    assert "LCA_MAX_BATCH_ITEMS" in refused(client.post(f"{VIEW}/vertices", json={"v": labels}), 413, "too-large")
    arrow = post_arrow(client, f"{VIEW}/vertices", pa.table({"v": labels}))
    assert "LCA_MAX_BATCH_ITEMS" in refused(arrow, 413, "too-large")
    edit = client.post(f"{GRAPH}/edits", json={"add": [[1, 2]] * (10 + excess)})
    assert "LCA_MAX_EDIT_EDGES" in refused(edit, 413, "too-large")


def test_items_are_counted_before_the_json_is_parsed(client):
    refused(client.post(f"{VIEW}/vertices", content=b'{"v": [' + b"[]," * 20_000), 413, "too-large")


@given(st.lists(st.text('\\",[{a', max_size=6), min_size=1, max_size=8), st.integers(1, 9))
def test_commas_and_quotes_inside_labels_are_not_counted_as_items(labels, slice_bytes):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(json_bodies, "SPARE_VALUES", 0)
        patch.setattr(json_bodies, "SLICE_BYTES", slice_bytes)
        body = json.dumps(labels).encode()
        assert not json_bodies._has_more_values(body, len(labels))
        assert json_bodies._has_more_values(body, len(labels) - 1)


def test_what_a_small_body_unpacks_to_is_limited(client):
    file = client.put("/v1/graphs/big", content=gzip.compress(b"1 2\n" * 100_000))
    assert "LCA_MAX_FILE_BYTES" in refused(file, 413, "too-large")
    labels = pa.array(["x" * 5000] * 100)
    for column, compression in (labels, "zstd"), (labels.dictionary_encode(), None):
        response = post_arrow(client, f"{VIEW}/vertices", pa.table({"v": column}), compression=compression)
        assert "unpacks" in refused(response, 413, "too-large")


@pytest.mark.parametrize("ending", ["", "\r\n\r\n"])
def test_long_headers_are_refused_whether_or_not_they_end(tight, ending):
    with Wire(tight) as wire:
        wire.send(f"GET /health HTTP/1.1\r\nCookie: {'x' * 6000}{ending}")
        assert "LCA_MAX_HEAD_BYTES" in refused(wire.answer(), 431, "too-large")


def test_heavy_work_past_its_limit_is_refused_while_light_work_goes_on(tight, client):
    with contextlib.ExitStack() as stack:
        uploads = [stack.enter_context(Wire(tight)).begin_body("PUT", f"/v1/graphs/slow{i}", 4) for i in range(2)]
        response = client.get(f"{VIEW}/solution")
        assert "LCA_MAX_HEAVY_REQUESTS" in refused(response, 503, "overloaded")
        assert response.headers["retry-after"] == "1"
        for path in f"{VIEW}/edge?u=1&v=2", f"{VIEW}/edge?v=1&u=2", f"{VIEW}/stats", "/health":
            ok(client.get(path))
        ok(client.post(f"{VIEW}/vertices", json={"v": [1]}))
        ok(uploads[0].send("1 2\n").answer(), 201)
        assert ok(client.get(f"{VIEW}/solution"))["size"] == 1


def test_queries_that_take_long_leave_room_for_brief_ones():
    settings = {"LCA_MAX_LIGHT_REQUESTS": "2", "LCA_QUEUE_TIME": "0.1", "LCA_SHUTDOWN_TIME": "0"}
    with running_server(":memory:", env=settings) as server, connect(server) as client, contextlib.ExitStack() as stack:
        ok(client.put(GRAPH, json={"generator": "torus", "shape": [7] * 6}), 201)
        ok(client.post(f"{GRAPH}/edits", json={"add": [["a", "b"]]}))
        for name, definition in {
            "solved": {"algorithm": "min-cut", "epsilon": 0.01},
            "probed": {"algorithm": "augmenting-matching", "phases": 8, "budget": 10**12},
        }.items():
            ok(client.put(f"{GRAPH}/views/{name}", json=definition), 201)
        wires = [stack.enter_context(Wire(server)) for _ in range(3)]
        for wire, name in zip(wires, ["solved", "probed", "solved"], strict=True):
            wire.head("GET", f"{GRAPH}/views/{name}/vertex?v=0&version=0")
        (turned_away,), _, _ = select.select([wire.socket for wire in wires], [], [], 60)
        (wire,) = (wire for wire in wires if wire.socket is turned_away)
        assert "long single queries" in refused(wire.answer(), 503, "overloaded")
        # A question about an earlier version always goes to a thread.
        assert ok(client.get(f"{VIEW}/vertex?v=0&version=0"))["version"] == 0
        assert ok(client.post(f"{GRAPH}/edits", json={"add": [["c", "d"]], "views": []}))["version"] == 2


def test_a_follower_that_leaves_frees_its_place(client):
    def status():
        with client.stream("GET", f"{VIEW}/changes", headers={"Accept": "text/event-stream"}) as response:
            return response.status_code

    with following(client, VIEW):
        assert status() == 503
    eventually(lambda: status() == 200)


@pytest.fixture(scope="module")
def impatient():
    settings = {"LCA_STALL_TIME": "1", "LCA_IDLE_TIME": "1", "LCA_MAX_HEAVY_REQUESTS": "1"}
    with running_server(":memory:", env=settings) as server:
        yield server
        assert "Traceback" not in server.log


def test_a_client_that_stops_sending_is_dropped(impatient):
    with Wire(impatient) as silent, Wire(impatient) as in_head, Wire(impatient) as in_body:
        in_head.send("GET /health HT")
        in_body.begin_body("PUT", "/v1/graphs/stalled", 100).send("1 2\n")
        assert "LCA_STALL_TIME" in refused(in_body.answer(), 408, "request-timeout")
        assert silent.is_closed()
        assert in_head.is_closed()


def test_a_client_that_stops_reading_loses_its_turn(impatient):
    with connect(impatient) as client:
        load(client, GRAPH, [[f"{i:01000}a", f"{i:01000}b"] for i in range(8000)])
    with Wire(impatient) as wire:
        wire.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2**16)
        wire.head("GET", f"{VIEW}/solution")
        eventually(lambda: "stopped reading" in impatient.log)
    with connect(impatient) as client:
        assert ok(client.get(f"{VIEW}/solution"))["size"] == 8000


@pytest.mark.parametrize("chunked", [False, True])
def test_the_json_of_an_export_has_the_limit_on_files(client, chunked):
    def put(size):
        body = b'{"export": 1, "bipartite": false, "edges": [[1, 2, 0.5]]}'.ljust(size)
        content = iter([body[:3], body[3:]]) if chunked else body
        return client.put("/v1/graphs/big?replace=true", content=content, headers={"Content-Type": "application/json"})

    assert ok(put(300_000), 201)["edges"] == 1
    assert "LCA_MAX_FILE_BYTES" in refused(put(300_001), 413, "too-large")
    client.delete("/v1/graphs/big")
