"""The collections beside a graph, in every store. A dict says what each should hold."""

import os
import random
import signal
import sqlite3
from contextlib import closing
from unittest import mock

import pytest

from lca.errors import StoreUnavailableError
from lca.settings import Settings
from lca.store import open_store
from lca.store.copy import copy_graphs
from lca.store.items import every_item
from lca.store.manifest import new_id
from lca.store.protocol import BaseGoneError
from tests.redis_servers import stored_keys
from tests.store.driving import changed, commit, create, next_version

MANY = {b"%06d" % number: b"value %d" % number for number in range(700)}


@pytest.fixture(autouse=True)
def _small_steps(monkeypatch):
    for module in "lca.store.items", "lca.store.embedded.store":
        monkeypatch.setattr(f"{module}.ITEMS_PER_STEP", 100)


def put(store, old, items, name="notes"):
    collections = old.collections if name in old.collections else old.collections | {name: new_id()}
    new = changed(old, collections=collections, item_commits=old.item_commits + 1)
    assert commit(store, old, new, items={name: items})
    return new


def put_whole(store, old, items, name="notes"):
    with store.stage_items(items) as staged:
        new = changed(old, collections=old.collections | {name: staged})
        assert commit(store, old, new)
    return new


def held(store, name="notes"):
    return list(every_item(store, store.manifest("g"), name))


def test_keys_and_ranges_read_as_a_sorted_dict_does(store):
    chance, manifest, wanted = random.Random(0), create(store), {}

    def some_key():
        return bytes(chance.choices(b"\0\n([a\x7f\x80\xff", k=chance.randrange(4)))

    assert (store.find_items(manifest, "notes", [b"a"]), held(store)) == ([None], [])
    for _ in range(20):
        changes = {some_key(): chance.choice([None, b"", chance.randbytes(9)]) for _ in range(chance.randrange(1, 90))}
        manifest = put(store, put(store, manifest, changes), {some_key(): b"another's"}, "other")
        wanted = {key: value for key, value in (wanted | changes).items() if value is not None}
        keys = [some_key() for _ in range(70)]
        assert store.find_items(manifest, "notes", keys) == [wanted.get(key) for key in keys]
        start, end, limit = some_key(), chance.choice([None, some_key()]), chance.randrange(1, 30)
        inside = [item for item in sorted(wanted.items()) if start <= item[0] and (end is None or item[0] < end)]
        assert store.scan_items(manifest, "notes", start, end, limit) == inside[:limit]
    assert held(store) == sorted(wanted.items())


def test_items_come_with_their_commit_or_not_at_all(store):
    old = put(store, create(store), {b"k": b"first"})
    assert commit(store, old, *next_version(old), items={"notes": {b"k": b"second"}})
    assert not commit(store, old, *next_version(old), items={"notes": {b"k": b"lost", b"l": b"lost"}})
    assert held(store) == [(b"k", b"second")]


def test_a_staged_collection_takes_the_place_of_the_old_one_at_once(store):
    old = put(store, create(store), {b"old": b"1"})

    def items():
        yield from MANY.items()
        store.erase()
        assert held(store) == [(b"old", b"1")]
        yield from [(b"000001", None), (b"000002", b"later")]

    new = put(store, put_whole(store, old, items()), {b"new": b"2"})
    assert dict(held(store)) == {key: value for key, value in MANY.items() if key != b"000001"} | {
        b"000002": b"later",
        b"new": b"2",
    }
    with pytest.raises(BaseGoneError):
        store.find_items(old, "notes", [b"old"])
    assert commit(store, new, None)
    with pytest.raises(BaseGoneError):
        store.scan_items(new, "notes", b"", None, 1)


def die_staging(location):
    def items():
        yield from ((b"secret %d" % number, b"") for number in range(250))
        os.kill(os.getpid(), signal.SIGKILL)

    with (
        mock.patch("lca.store.items.ITEMS_PER_STEP", 100),
        mock.patch("lca.store.redis.bases.LEASE_MILLISECONDS", 1),
        open_store(location, Settings()).stage_items(items()),
    ):
        pass


@pytest.mark.parametrize("end", ["removed", "replaced", "given up", "killed", "graph deleted"])
@pytest.mark.parametrize("kind", ["folder", "redis"])
def test_nothing_stays_of_what_was_dropped(request, connect, processes, tmp_path, kind, end):
    server = request.getfixturevalue("own_redis") if kind == "redis" else None
    location = server.url if server else tmp_path / "store"
    store, secrets = connect(location), {b"secret %d" % number: b"secret" for number in range(250)}

    def traces():
        if server:
            return [key for key in stored_keys(server) if "item" in str(key)]
        return [path for path in location.rglob("*") if path.is_file() and b"secret" in path.read_bytes()]

    manifest = create(store)
    if end == "killed":
        (doomed := processes.Process(target=die_staging, args=[location])).start()
        doomed.join()
        assert (doomed.exitcode, bool(traces())) == (-signal.SIGKILL, True)
    elif end == "given up":
        with store.stage_items(secrets.items()):
            assert traces()
    else:
        manifest = put_whole(store, manifest, secrets.items())
        assert traces()
        if end == "removed":
            put(store, manifest, dict.fromkeys(secrets))
        elif end == "replaced":
            put_whole(store, manifest, [])
        else:
            assert commit(store, manifest, None)
    store.erase()
    assert traces() == []


def test_the_size_of_a_store_counts_its_items(store):
    manifest, before = create(store), store.size_bytes()
    put_whole(store, manifest, ((key, os.urandom(3000)) for key in MANY))
    assert store.size_bytes() > before + 10**6


@pytest.mark.parametrize("kind", ["folder", "redis"])
def test_a_copy_has_the_items_of_one_moment(store, new_location, connect, monkeypatch, kind):
    target, scan, writes = connect(new_location(kind)), store.scan_items, iter([b"1", b"2"])
    put_whole(store, create(store), MANY.items())

    def scan_beside_a_writer(graph, collection, start, *rest):
        if start > b"000600" and (value := next(writes, None)):
            put(store, store.manifest("g"), {b"000000": value, b"last": value})
        return scan(graph, collection, start, *rest)

    monkeypatch.setattr(store, "scan_items", scan_beside_a_writer)
    copy_graphs(store, target)
    assert held(target) == sorted((MANY | {b"000000": b"2", b"last": b"2"}).items())


def test_a_value_that_was_changed_or_moved_in_a_folder_is_never_believed(tmp_path, connect):
    store = connect(tmp_path)
    manifest = put(store, create(store), {b"a": b"1", b"b": b"2"})
    with closing(sqlite3.connect(tmp_path / "catalogue.sqlite")) as db, db:
        db.execute("UPDATE items SET value = (SELECT value FROM items WHERE key = x'61')")
    assert store.find_items(manifest, "notes", [b"a"]) == [b"1"]
    for read in (lambda: store.find_items(manifest, "notes", [b"b"]), lambda: held(store)):
        with pytest.raises(StoreUnavailableError, match="fails its checksum"):
            read()


def test_a_value_that_redis_lost_is_an_error(own_redis, connect):
    store = connect(own_redis.url)
    manifest = put(store, create(store), {b"a": b"1", b"b": b"2"})
    with own_redis.client() as client:
        client.hdel(f"lca:{{lca}}:items:{manifest.collections['notes']}", "b")
    with pytest.raises(StoreUnavailableError, match="is damaged"):
        held(store)
