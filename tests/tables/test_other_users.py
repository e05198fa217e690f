"""A SQLite file that belongs to another Unix user."""

import contextlib
import os
import sqlite3
import tempfile
from pathlib import Path

import pytest

import lca
from lca.graphs.sql import sqlite_sharing
from tests.databases import SqliteFile

pytestmark = pytest.mark.skipif(os.geteuid() != 0, reason="only root can act as two users")

OWNER, READER = 60001, 60002


@contextlib.contextmanager
def acting_as(user):
    os.seteuid(user)
    try:
        yield
    finally:
        os.seteuid(0)


@pytest.fixture
def shop(sqlite, open_with):
    """In a folder that both may write to."""
    # This imports what the other users may not be able to read.
    open_with(sqlite).attach_graph("g", lca.Table("shop", sqlite.create([(1, 2)]))).view().vertex(1)
    with tempfile.TemporaryDirectory(prefix="lca-shared-") as folder:
        Path(folder).chmod(0o777)
        with acting_as(OWNER):
            file = SqliteFile(Path(folder, "shop.db"))
            file.create([(1, 2)], name="pairs")
            file.path.chmod(0o644)
        yield file


def attach(db):
    with acting_as(READER):
        return db.attach_graph("g", lca.Table("shop", "pairs")).view()


def partner(view, v):
    with acting_as(READER):
        return view.vertex(v).partner


def owner_adds(shop, row):
    with acting_as(OWNER):
        shop.insert("pairs", [row])


@pytest.mark.parametrize("owner_leaves_just_then", [False, True])
def test_a_wal_file_that_its_owner_has_closed_is_refused(shop, open_with, monkeypatch, owner_leaves_just_then):
    if owner_leaves_just_then:
        monkeypatch.setattr(sqlite_sharing, "would_make_companions", lambda path: False)
    with pytest.raises(lca.StoreUnavailableError, match="stop its owner from writing"):
        attach(open_with(shop))
    assert list(shop.path.parent.iterdir()) == [shop.path]
    owner_adds(shop, (3, 4))


def test_a_wal_file_is_read_beside_its_owner_and_after(shop, open_with):
    with acting_as(OWNER):
        (held := sqlite3.connect(shop.path)).execute("SELECT * FROM pairs").fetchall()
    view = attach(open_with(shop))
    assert partner(view, 1) == 2
    with acting_as(OWNER):
        held.close()
    owner_adds(shop, (3, 4))
    assert partner(view, 3) == 4
    assert {path.stat().st_uid for path in shop.path.parent.iterdir()} == {OWNER}


def test_a_file_that_turns_to_wal_mode_is_refused_from_then_on(shop, open_with):
    shop.execute("PRAGMA journal_mode = DELETE")
    view = attach(open_with(shop))
    assert partner(view, 1) == 2
    shop.execute("PRAGMA journal_mode = WAL")
    with pytest.raises(lca.StoreUnavailableError, match="stop its owner from writing"):
        partner(view, 1)
    assert list(shop.path.parent.iterdir()) == [shop.path]


def test_a_wal_file_that_a_group_of_both_may_write_is_read(shop, open_with):
    shop.path.chmod(0o664)
    view = attach(open_with(shop))
    owner_adds(shop, (3, 4))
    assert partner(view, 3) == 4
