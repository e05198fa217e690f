"""A request reaches only the databases that the operator named, and only with a write key."""

import json
import sqlite3
from contextlib import ExitStack, closing

import pytest

from tests.app.server.talk import Wire, connect, load, ok, refused
from tests.servers import running_server

PAIRS = {"database": "shop", "table": "pairs", "source": "a", "target": "b", "weight": "score"}


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    path = tmp_path_factory.mktemp("shop") / "shop.db"
    with closing(sqlite3.connect(path)) as db, db:
        db.execute("CREATE TABLE pairs (a INTEGER, b INTEGER, score REAL)")
        db.executemany("INSERT INTO pairs VALUES (?, ?, ?)", [(1, 2, 0.5), (3, 4, 0.25)])
    return path


@pytest.fixture(scope="module")
def served(shop):
    settings = {"LCA_WRITE_KEYS": "write", "LCA_READ_KEYS": "read", "LCA_DATABASE_SHOP": f"sqlite:///{shop}"}
    with running_server(":memory:", env=settings | {"LCA_MAX_LIGHT_REQUESTS": "4", "LCA_QUEUE_TIME": "0.2"}) as server:
        yield server
        assert "Traceback" not in server.log


@pytest.fixture(scope="module")
def writer(served):
    with connect(served, "write") as client:
        yield client


def test_a_table_is_previewed_copied_synced_and_attached(writer, fresh):
    assert ok(writer.put(f"{fresh}?preview=true", json=PAIRS))["edges"] == [[1, 2, 0.5], [3, 4, 0.25]]
    assert ok(writer.put(fresh, content=json.dumps(PAIRS)), 201)["edges"] == 2
    assert ok(writer.post(f"{fresh}/sync?bipartite=true", json=PAIRS))["edges_removed"] == 2
    assert "attach" in refused(writer.post(f"{fresh}/sync", json=PAIRS | {"attach": True}), 422, "invalid-request")
    assert ok(writer.put(f"{fresh}-live", json=PAIRS | {"attach": True}), 201)["edges"] is None
    assert ok(writer.get(f"{fresh}-live/views/matching/vertex?v=4"))["partner"] == 3


@pytest.mark.parametrize("change", [{"database": "other"}, {"database": "URL"}, {"query": "SELECT 1"}, {"table": None}])
def test_anything_but_a_named_database_and_a_table_is_refused(writer, shop, fresh, change):
    body = PAIRS | {name: f"sqlite:///{shop}" if value == "URL" else value for name, value in change.items()}
    assert str(shop) not in refused(writer.put(fresh, json=body), 422, "invalid-request")


def test_a_read_key_cannot_look_into_a_table(served, writer, fresh):
    load(writer, fresh, [[1, 2]])
    with connect(served, "read") as reader:
        refused(reader.put(f"{fresh}?preview=true", json=PAIRS), 403, "forbidden")
        refused(reader.post(f"{fresh}/sync?dry_run=true", json=PAIRS), 403, "forbidden")


def test_a_database_that_does_not_answer_stops_no_other_graph(served, writer, shop, fresh):
    load(writer, fresh, [[1, 2]])
    ok(writer.put(f"{fresh}-live", json=PAIRS | {"attach": True}), 201)
    live, key = f"{fresh}-live/views/matching", "Authorization: Bearer read"
    with ExitStack() as stack, closing(sqlite3.connect(shop, isolation_level=None)) as locker:
        locker.execute("BEGIN EXCLUSIVE")
        wires = [stack.enter_context(Wire(served)) for _ in range(12)]
        for single, batch in zip(wires[::2], wires[1::2], strict=True):
            single.head("GET", f"{live}/vertex?v=1", key)
            batch.head("POST", f"{live}/vertices", key, "Content-Length: 9").send('{"v":[1]}')
        for _ in range(3):
            ok(writer.post(f"{fresh}/edits", json={"add_vertices": [9]}))
            ok(writer.get(f"{fresh}/views/matching/vertex?v=1&version=0"))
            ok(writer.post(f"{fresh}/views/matching/vertices", json={"v": [1]}))
        locker.execute("ROLLBACK")
        assert [ok(wire.answer())["partner"] for wire in wires] == [2, [2]] * 6
