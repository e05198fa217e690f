"""A store of an earlier format is raised to this one by the first write, all at once or not at all."""

import json
import os
import signal
import sqlite3
from contextlib import closing

import pytest

import lca
from lca.store.embedded import schema
from tests.archives import extract
from tests.behaviour import expected
from tests.store.released import EDITS, FORMATS, VIEWS, dump_redis, restore_redis
from tests.store.test_released import VERSIONS


class Folder:
    def __init__(self, request, tmp_path, born):
        self.born = born
        extract(FORMATS / str(born) / "folder.tar.xz", tmp_path)
        self.location = tmp_path / "store"

    def _catalogue(self):
        return closing(sqlite3.connect(self.location / "catalogue.sqlite"))

    def format(self):
        with self._catalogue() as db:
            return db.execute("PRAGMA user_version").fetchone()[0]

    def contents(self):
        with self._catalogue() as db:
            rows = list(db.iterdump())
        return rows, {path.name: path.read_bytes() for path in (self.location / "bases").iterdir()}


class Redis:
    def __init__(self, request, tmp_path, born):
        self.born = born
        self._server = request.getfixturevalue("own_redis")
        self.location = self._server.url
        with self._server.client() as client:
            restore_redis(client, json.loads((FORMATS / str(born) / "redis.json").read_text()))

    def format(self):
        with self._server.client() as client:
            return int(client.hget("lca:{lca}:graphs", "#format"))

    def contents(self):
        with self._server.client() as client:
            return {key: held for key, held in dump_redis(client).items() if ":counts:" not in key}


@pytest.fixture(params=[(kind, born) for kind in ("folder", "redis") for born in (1, 2)], ids=str)
def old(request, tmp_path):
    kind, born = request.param
    return (Folder if kind == "folder" else Redis)(request, tmp_path, born)


def test_reading_changes_nothing_and_deleting_needs_no_upgrade(old):
    before = old.contents()
    with lca.open(old.location) as db:
        graph = db.graph("g")
        for name in VIEWS:
            graph.view(name).solution()
            graph.view(name).changes(1)
        graph.view("indexed").vertex(0)
        graph.edit(pin=[(0, 2)], dry_run=True)
        assert graph.edit(**EDITS[1]).version == 2
        times = {each.version: each.time is not None for each in graph.history().versions}
        assert times == dict.fromkeys([1, 2, 3], old.born > 1)
        graph.view().stats()
    assert (old.format(), old.contents()) == (old.born, before)
    with lca.open(old.location) as db:
        db.delete_graph("torus")
    assert old.format() == old.born


WRITES = {
    "edit": lambda db: db.graph("g").edit(pin=[(0, 2)], idempotency_key="new"),
    "view": lambda db: db.graph("g").create_view("new", "weighted-matching"),
    "deleted view": lambda db: db.graph("g").delete_view("forest"),
    "load": lambda db: db.create_graph("new", [(1, 2)]),
}


@pytest.mark.parametrize("write", WRITES)
def test_the_first_write_upgrades_while_another_process_reads_on(old, open_db, write):
    theirs = open_db(old.location).graph("g")
    first = theirs.edit(**EDITS[1])
    WRITES[write](open_db(old.location))
    assert old.format() == 3
    assert theirs.edit(**EDITS[1]) == first
    assert theirs.view().solution(version=1).elements == expected.solution(VERSIONS[1])
    assert theirs.edit(add=[("x", "y")], idempotency_key="later").changes["matching"].added == [("x", "y")]


@pytest.mark.parametrize("write", [WRITES["edit"], lambda db: db.graph("g").adopt_ids({0: 1})], ids=["edit", "staged"])
def test_an_upgrade_changes_the_one_word_that_earlier_releases_watch(open_db, tmp_path, write):
    old = Folder(None, tmp_path, 2)
    (db := open_db(old.location)).graph("g")
    before = (old.location / "revision").read_bytes()[:8]
    write(db)
    assert (old.location / "revision").read_bytes()[:8] not in (before, bytes(8))


def die_upgrading(location, statements):
    """SIGKILL, after so many of the statements of the last step."""

    def step(all_of_them):
        yield from all_of_them[:statements]
        os.kill(os.getpid(), signal.SIGKILL)

    schema.STEPS = (*schema.STEPS[:-1], step(schema.STEPS[-1]))
    WRITES["edit"](lca.open(location))


@pytest.mark.parametrize("born", [1, 2])
@pytest.mark.parametrize("statements", [0, 2, len(schema.STEPS[-1])])
def test_a_kill_during_the_upgrade_leaves_the_old_format_whole(processes, open_db, tmp_path, born, statements):
    old = Folder(None, tmp_path, born)
    before = old.contents()
    (doomed := processes.Process(target=die_upgrading, args=(old.location, statements))).start()
    doomed.join()
    assert (doomed.exitcode, old.format(), old.contents()) == (-signal.SIGKILL, born, before)
    assert (WRITES["edit"](open_db(old.location)).version, old.format()) == (4, 3)
