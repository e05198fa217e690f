import signal
import socket

import pytest
from lca.app.server.serve import serve

import lca
from tests.app.server.talk import Wire, connect, eventually, following, load, ok, refused
from tests.redis_servers import running_redis
from tests.servers import running_server

GRAPH = "/v1/graphs/g"
VIEW = f"{GRAPH}/views/matching"


def is_listening(server):
    try:
        with Wire(server):
            return True
    except ConnectionError:
        return False


@pytest.mark.parametrize(("workers", "stop"), [(1, signal.SIGTERM), (1, signal.SIGINT), (2, signal.SIGTERM)])
def test_a_stop_finishes_running_requests_ends_streams_and_keeps_the_counts(tmp_path, workers, stop):
    with running_server(tmp_path, workers=workers, env={"LCA_SHUTDOWN_TIME": "200"}) as server:
        with connect(server) as client, Wire(server) as upload:
            load(client, GRAPH, [[1, 2]])
            upload.begin_body("PUT", "/v1/graphs/late", 4)
            with following(client, VIEW) as events:
                ok(client.get(f"{VIEW}/edge?u=1&v=2"))
                server.process.send_signal(stop)
                assert not any("event" in event for event in events)
            eventually(lambda: not is_listening(server))
            ok(upload.send("3 4\n").answer(), 201)
        assert server.process.wait(60) == 0
        assert "Traceback" not in server.log
        assert "ERROR" not in server.log
    with lca.open(tmp_path) as db:
        assert (db.graph("late").edges, db.graph("g").view().stats().queries) == (1, 1)


def test_a_stop_does_not_wait_past_its_limit(tmp_path):
    with running_server(tmp_path, env={"LCA_SHUTDOWN_TIME": "0"}) as server, Wire(server) as upload:
        upload.begin_body("PUT", GRAPH, 100)
        server.process.terminate()
        assert "LCA_SHUTDOWN_TIME" in refused(upload.answer(), 503, "store-unavailable")
        assert server.process.wait(60) == 0
        assert "Traceback" not in server.log


@pytest.mark.soak
def test_workers_end_with_their_supervisor(tmp_path):
    with running_server(tmp_path, workers=2) as server:
        server.process.kill()
        eventually(lambda: server.log.count("Finished server process") == 2)
        assert not is_listening(server)


def test_health_follows_the_store(tmp_path):
    with running_redis(tmp_path, appendonly="yes", appendfsync="always", requirepass="hidden-word") as redis:
        store = redis.url.replace("//", "//:hidden-word@")
        with running_server(store) as server, connect(server) as client:
            load(client, GRAPH, [[1, 2]])
            assert ok(client.get("/health")) == {"status": "ok"}
            redis.kill()
            for path in "/health", f"{VIEW}/edge?u=1&v=2":
                assert "hidden-word" not in refused(client.get(path), 503, "store-unavailable")
            assert client.get("/metrics").status_code == 200
            redis.start()
            eventually(lambda: client.head("/health").status_code == 200)
            assert ok(client.get(f"{VIEW}/edge?u=1&v=2"))["member"]
            assert "hidden-word" not in server.log


@pytest.mark.parametrize(
    ("arguments", "environment", "cause"),
    [
        ({"host": "0.0.0.0"}, {}, "--allow-open"),
        ({"port": 70_000}, {}, "not a port"),
        ({"workers": 0}, {}, "at least 1"),
        ({"workers": 2}, {}, "cannot share"),
        ({}, {}, "--port"),
        ({}, {"LCA_MAX_FOLLOWERS": "many"}, "LCA_MAX_FOLLOWERS"),
        ({}, {"LCA_WRITE_KEYS": " , "}, "LCA_WRITE_KEYS"),
    ],
)
def test_a_server_that_cannot_start_says_why(monkeypatch, arguments, environment, cause):
    for name in "LCA_WRITE_KEYS", "LCA_READ_KEYS", "LCA_ALLOW_OPEN":
        monkeypatch.delenv(name, raising=False)
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    # The port is taken, so that no case can go on to serve.
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(lca.InvalidRequestError, match=cause):
        serve(":memory:", **{"port": taken.getsockname()[1], **arguments})


def test_the_first_requests_log_no_warning(tmp_path):
    with running_server(tmp_path, fresh=True) as server, connect(server) as client:
        load(client, GRAPH, [[1, 2]])
        for path in "/health", f"{VIEW}/explain?v=1", "/openapi.json", "/":
            assert client.get(path).status_code == 200
        assert client.head("/").status_code == 200
        assert "Warning" not in server.log
