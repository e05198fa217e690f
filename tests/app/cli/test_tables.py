import contextlib
import sqlite3

import pytest

from tests.app.cli.program import call

TABLE = "--database", "shop", "--table", "pairs"
COLUMNS = "--source", "a", "--target", "b", "--weight", "score"


@pytest.fixture
def shop(tmp_path, monkeypatch):
    monkeypatch.setenv("LCA_DATABASE_SHOP", f"sqlite:///{tmp_path / 'shop.db'}")
    with contextlib.closing(sqlite3.connect(tmp_path / "shop.db", isolation_level=None)) as connection:
        connection.execute("CREATE TABLE pairs (id INTEGER, score REAL, a TEXT, b TEXT)")
        connection.execute("INSERT INTO pairs VALUES (1, 0.5, 'ana', 'bo')")
        yield connection


def test_a_table_is_copied_and_then_synced_by_the_same_columns(shop):
    assert call("load", "copy", *TABLE, *COLUMNS).lines == ["copy: 2 vertices, 1 edge, version 0"]
    shop.execute("UPDATE pairs SET score = 0.75")
    assert call("sync", "copy", *TABLE).lines[0] == "version 1: 0 edges added, 0 removed, 1 weight changed"
    assert "invalid-request" in call("sync", "copy", "--database", "other", "--table", "pairs").failure()


def test_an_attached_table_is_read_where_it_lives(shop):
    attached = call("attach", "live", *TABLE, *COLUMNS)
    assert (attached.lines, "CREATE INDEX" in attached.err) == (["live: attached, and read where it lives"], True)
    shop.execute("UPDATE pairs SET b = 'cy'")
    assert call("ask", "live", "ana", "--json").json["partner"] == "cy"
    assert call("export", "live").lines[1:] == ["ana,cy,0.5"]
    assert call("list").lines[1].split() == ["live", "-", "-", "0", "matching"]
    assert "unsupported" in call("history", "live").failure()
    assert "--table" in call("attach", "other", "--database", "shop").failure(2)
