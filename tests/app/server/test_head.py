import pytest

from tests.app.server.talk import Wire, ok


@pytest.mark.parametrize(
    "path",
    [
        "/",
        "/docs",
        "/docs/swagger-ui.css",
        "/static/main.js",
        "/health",
        "/v1/graphs/absent",
        "{graph}",
        "{graph}/views/matching/edge?u=0&v=1",
        "{graph}/views/matching/changes",
        "{graph}/views/matching/solution?format=csv",
    ],
)
def test_head_gives_the_headers_of_get_and_no_body(http, graph, path):
    head, got = (http.request(method, path.format(graph=graph)) for method in ("HEAD", "GET"))
    for response in head, got:
        del response.headers["date"]
        response.headers.pop("transfer-encoding", None)
    assert (head.status_code, head.headers, head.content) == (got.status_code, got.headers, b"")


def test_head_of_an_endless_stream_ends_and_the_connection_goes_on(server, graph, view):
    with Wire(server) as wire:
        wire.head("HEAD", f"{view}/changes", "Accept: text/event-stream")
        assert wire.answer("HEAD").headers["content-type"].startswith("text/event-stream")
        assert ok(wire.head("GET", graph).answer())["version"] == 0
