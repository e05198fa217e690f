import json

import pytest

from tests.app.server.talk import Wire, ok, refused


@pytest.mark.parametrize(
    ("path", "status", "code", "cause"),
    [
        ("/v2", 404, "not-found", "/docs"),
        ("/docs/absent.js", 404, "not-found", "absent.js"),
        ("/docs/%00", 404, "not-found", "/docs"),
        ("/v1/graphs/absent/views/matching/edge?u=1&v=2", 404, "graph-not-found", "'absent'"),
        ("/v1/graphs/-x/views/matching/edge?u=1&v=2", 422, "invalid-request", "'-x'"),
        ("{graph}/views/absent/stats", 404, "view-not-found", "'absent'"),
        ("{graph}/views/matching/edge?u=1", 422, "invalid-request", "query parameter 'v'"),
        ("{graph}/views/matching/edge?u=1&v=", 422, "invalid-request", "empty"),
        ("{graph}/views/matching/edge?u=0&v=1&v=2", 422, "invalid-request", "more than once"),
        ("{graph}/views/matching/edge?u=0&v=1&verison=0", 422, "invalid-request", "version"),
        ("{graph}/views/matching/edge?u=0&v=1&version=x", 422, "invalid-request", "version"),
        ("{graph}/views/matching/edge?u=0&v=1&version=-1", 422, "invalid-request", "version"),
        ("{graph}/views/matching/edge?u=0&v=1&version=" + "9" * 30, 404, "version-not-found", "version"),
        ("{graph}/views/matching/solution?format=xml", 422, "invalid-request", "csv"),
        ("{graph}/views/matching/changes?since=soon", 422, "invalid-request", "soon"),
        ("{graph}/neighbor?v=0&i=-1", 422, "invalid-request", "-1"),
    ],
)
def test_a_mistake_gets_a_problem_document_that_names_it(http, graph, path, status, code, cause):
    assert cause in refused(http.get(path.format(graph=graph)), status, code)


def test_a_wrong_method_is_told_all_the_right_ones(http, graph, view):
    response = http.post(graph)
    refused(response, 405, "method-not-allowed")
    assert response.headers["allow"] == "DELETE, GET, HEAD, PUT"
    assert http.get(f"{view}/edges").headers["allow"] == "POST"


@pytest.mark.parametrize(
    "line", ["GET /v1/graphs/a b HTTP/1.1", "GET /v1/graphs/é HTTP/1.1", "CONNECT localhost:1 HTTP/1.1"]
)
def test_a_request_that_is_not_http_gets_a_problem_document(server, line):
    with Wire(server) as wire:
        refused(wire.send(f"{line}\r\nHost: localhost\r\n\r\n").answer(), 400, "invalid-request")
        assert wire.is_closed()


@pytest.mark.parametrize("chunked", [False, True])
def test_an_offer_to_upgrade_does_not_lose_the_body(server, graph, chunked):
    body = json.dumps({"add": [["a", "b"]]})
    framing = "Transfer-Encoding: chunked" if chunked else f"Content-Length: {len(body)}"
    with Wire(server) as wire:
        wire.head("POST", f"{graph}/edits", "Connection: Upgrade, HTTP2-Settings", "Upgrade: h2c", framing)
        wire.send(f"{len(body):x}\r\n{body}\r\n0\r\n\r\n" if chunked else body)
        assert ok(wire.answer())["edges_added"] == 1
        assert ok(wire.head("GET", graph, "Connection: Upgrade", "Upgrade: h2c").answer())["version"] == 1


def test_a_bare_list_of_edges_is_not_called_invalid_json(http, fresh):
    assert "is a list" in refused(http.put(fresh, json=[[1, 2]]), 422, "invalid-request")
