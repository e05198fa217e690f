"""A store of format 1 is raised to format 2 by the first write that adds something, all at once or not at all."""

import json
import os
import signal
import sqlite3
import tarfile
from contextlib import closing

import pytest

import lca
from lca.store.embedded import catalogue
from tests.behaviour import expected
from tests.store.released import EDITS, FORMATS, VIEWS, dump_redis, restore_redis
from tests.store.test_released import VERSIONS


class Folder:
    def __init__(self, request, tmp_path):
        with tarfile.open(FORMATS / "1" / "folder.tar.xz") as archive:
            archive.extractall(tmp_path, filter="data")
        self.location = tmp_path / "store"

    def _catalogue(self):
        return closing(sqlite3.connect(self.location / "catalogue.sqlite"))

    def format(self):
        with self._catalogue() as db:
            return db.execute("PRAGMA user_version").fetchone()[0]

    def contents(self):
        with self._catalogue() as db:
            rows = [line for line in db.iterdump() if not line.startswith('INSERT INTO "counts"')]
        return rows, {path.name: path.read_bytes() for path in (self.location / "bases").iterdir()}


class Redis:
    def __init__(self, request, tmp_path):
        self._server = request.getfixturevalue("own_redis")
        self.location = self._server.url
        with self._server.client() as client:
            restore_redis(client, json.loads((FORMATS / "1" / "redis.json").read_text()))

    def format(self):
        with self._server.client() as client:
            return int(client.hget("lca:{lca}:graphs", "#format"))

    def contents(self):
        with self._server.client() as client:
            return {key: held for key, held in dump_redis(client).items() if ":counts:" not in key}


@pytest.fixture(params=[Folder, Redis])
def old(request, tmp_path):
    return request.param(request, tmp_path)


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
        assert [(each.version, each.time) for each in graph.history().versions] == [(1, None), (2, None), (3, None)]
    assert (old.format(), old.contents()) == (1, before)
    with lca.open(old.location) as db:
        db.graph("g").delete_view("forest")
        db.delete_graph("torus")
    assert old.format() == 1


WRITES = {
    "edit": lambda db: db.graph("g").edit(pin=[(0, 2)], idempotency_key="new"),
    "view": lambda db: db.graph("g").create_view("new", "weighted-matching"),
    "load": lambda db: db.create_graph("new", [(1, 2)]),
}


@pytest.mark.parametrize("write", WRITES)
def test_the_first_write_upgrades_while_another_process_reads_on(old, open_db, write):
    theirs = open_db(old.location).graph("g")
    first = theirs.edit(**EDITS[1])
    WRITES[write](open_db(old.location))
    assert old.format() == 2
    assert theirs.edit(**EDITS[1]) == first
    assert theirs.view().solution(version=1).elements == expected.solution(VERSIONS[1])
    assert theirs.edit(add=[("x", "y")], idempotency_key="later").changes["matching"].added == [("x", "y")]


def die_upgrading(location, statements):
    """SIGKILL, after so many of the statements of the upgrade."""

    def upgrade(all_of_them):
        yield from all_of_them[:statements]
        os.kill(os.getpid(), signal.SIGKILL)

    catalogue.UPGRADE_TO_FORMAT_2 = upgrade(catalogue.UPGRADE_TO_FORMAT_2)
    WRITES["edit"](lca.open(location))


@pytest.mark.parametrize("statements", [1, len(catalogue.UPGRADE_TO_FORMAT_2)])
def test_a_kill_during_the_upgrade_leaves_format_1_whole(processes, open_db, tmp_path, statements):
    old = Folder(None, tmp_path)
    before = old.contents()
    (doomed := processes.Process(target=die_upgrading, args=(old.location, statements))).start()
    doomed.join()
    assert (doomed.exitcode, old.format(), old.contents()) == (-signal.SIGKILL, 1, before)
    assert (WRITES["edit"](open_db(old.location)).version, old.format()) == (4, 2)
