import re

import pytest

from tests.app.server.talk import connect, load, ok, refused
from tests.servers import running_server

WRITE, OTHER_WRITE, READ = "write-5d1c", "write-77ab", "read-90fe"
CHANGES = {
    "load_graph",
    "delete_graph",
    "create_view",
    "delete_view",
    "compact",
    "edit",
    "sync",
    "revert",
    "hold",
    "issue_ids",
    "adopt_ids",
    "load_records",
}


@pytest.fixture(scope="module")
def locked():
    settings = {"LCA_WRITE_KEYS": f"{WRITE}, {OTHER_WRITE}", "LCA_READ_KEYS": READ, "LCA_ACCESS_LOG": "true"}
    with running_server(":memory:", env=settings) as server:
        with connect(server, OTHER_WRITE) as writer:
            load(writer, "/v1/graphs/matching", [[1, 2]])
        yield server


def operations(client):
    """Every route of the OpenAPI document, aimed at the graph and the view that are both named matching."""
    for path, methods in ok(client.get("/openapi.json"))["paths"].items():
        for method, operation in methods.items():
            yield operation["operationId"], method, re.sub(r"\{\w+\}", "matching", path)


@pytest.mark.parametrize("key", [None, "wrong", WRITE[:-1], WRITE + "0", f"{WRITE}, {OTHER_WRITE}"])
def test_every_route_but_health_needs_a_key(locked, key):
    with connect(locked, key) as client:
        assert {name for name, *request in operations(client) if client.request(*request).status_code != 401} == {
            "health"
        }
        shortcut = client.get("/v1/graphs/matching/views/matching/edge?u=1&v=2")
        refused(shortcut, 401, "unauthorized")
        assert shortcut.headers["www-authenticate"] == "Bearer"
        assert client.get("/docs").status_code == 200


def test_a_read_key_asks_anything_and_changes_nothing(locked):
    with connect(locked, READ) as client:
        forbidden = {
            name for name, *request in operations(client) if client.request(*request).status_code in (401, 403)
        }
        assert forbidden == CHANGES
        assert ok(client.get("/v1/graphs/matching/views/matching/edge?u=1&v=2"))["member"]
        assert ok(client.post("/v1/graphs/matching/edits", json={"add": [[3, 4]], "dry_run": True}))["edges_added"] == 1
        ok(client.post("/v1/graphs/matching/sync?dry_run=true", content=b"3 4\n"))
        ok(client.put("/v1/graphs/matching?preview=true&replace=true", content=b"3 4\n"))
        ok(client.post("/v1/graphs/matching/revert", json={"version": 0, "dry_run": True}))
        refused(client.post("/v1/graphs/matching/revert", json={"version": 0, "dry_run": False}), 403, "forbidden")
        assert ok(client.get("/v1/graphs/matching"))["version"] == 0


def test_a_key_can_learn_whether_it_may_write(locked, http):
    for key in READ, WRITE:
        with connect(locked, key) as client:
            assert ok(client.get("/v1/access")) == {"write": key == WRITE, "keys": True, "name": None}
    assert ok(http.get("/v1/access")) == {"write": True, "keys": False, "name": None}


def test_a_key_is_enough_under_any_host_name(locked):
    with connect(locked) as client:
        ok(client.get("/v1/graphs", headers={"Host": "graphs.test", "Authorization": f"bearer {WRITE}"}))


def test_neither_keys_nor_labels_are_logged(locked):
    with connect(locked, WRITE) as client:
        client.get("/v1/graphs/matching/views/matching/vertex?v=private-label")
        client.get("/v1/graphs/line%0Abreak", headers={"Authorization": "Bearer mistyped-key"})
    assert re.search(r"GET /v1/graphs/matching/views/matching/vertex 404 .* vertex-not-found", locked.log)
    assert r"/v1/graphs/line\nbreak 401" in locked.log
    assert not re.search(f"{WRITE}|{OTHER_WRITE}|{READ}|mistyped-key|private-label", locked.log)


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://elsewhere.test"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"},
        {"Host": "rebound.test", "Origin": "http://rebound.test", "Sec-Fetch-Site": "same-origin"},
        {"Host": "localhost.rebound.test"},
        {"Host": "127.0.0.1.rebound.test"},
        {"Host": "notinside.test"},
    ],
)
def test_without_keys_another_origin_can_neither_read_nor_change(http, graph, view, headers):
    refused(http.get(f"{view}/edge?u=0&v=1", headers=headers), 403, "forbidden")
    refused(http.post(f"{graph}/edits", content=b'{"add": [["a", "b"]]}', headers=headers), 403, "forbidden")
    assert ok(http.get(graph))["version"] == 0


@pytest.mark.parametrize("host", ["localhost:8000", "LOCALHOST.", "[::1]:8000", "graphs.test:80", "a.inside.test"])
def test_without_keys_the_services_own_pages_are_served(http, host):
    response = http.get("/v1/graphs", headers={"Host": host, "Origin": f"http://{host}"})
    assert response.status_code == 200
    assert "access-control-allow-origin" not in response.headers


def test_a_link_from_elsewhere_opens_a_page_but_a_frame_does_not(http):
    assert http.get("/docs", headers={"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}).status_code == 200
    assert http.get("/docs", headers={"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "iframe"}).status_code == 403
