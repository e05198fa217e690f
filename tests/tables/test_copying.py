import sqlite3
import time

import pytest

import lca
from lca.graphs.sql import postgres, sqlite


def edges_of(graph):
    return [tuple(row.values()) for row in graph.export().to_arrow().to_pylist()]


def test_a_table_is_copied_a_part_at_a_time(db, tables, monkeypatch):
    monkeypatch.setattr(postgres, "COPY_BYTES", 1000)
    monkeypatch.setattr(sqlite, "ROWS_PER_BATCH", 100)
    rows, read = [(v, v + 1, v / 7) for v in range(1000)], []
    name = tables.create([*rows, (1, 0, 5), (3, 3, 1), (None, 4, 1)], "a integer, b bigint, weight double precision")
    copy = db.create_graph("g", lca.Table("shop", name), progress=lambda stage, done, total: read.append(stage))
    assert edges_of(copy) == rows
    assert read.count("reading") > 5
    report = copy.info().load
    assert (report.format, report.rows, report.duplicates, report.self_loops) == ("table", 1002, 1, 1)


def test_a_sync_takes_what_changed_and_keeps_the_options(db, tables):
    name = tables.create([(0, 1, 1, 2), (0, 1, 1, 3), (0, 1, 2, 1)], "id integer, x integer, y integer, n integer")
    copy = db.create_graph("g", lca.Table("shop", name, "x", "y", "n"), bipartite=True, repeats="sum")
    tables.execute(f"UPDATE {name} SET y = 3 WHERE y = 2")
    result = copy.sync(lca.Table("shop", name))
    assert (result.version, result.edges_added, result.edges_removed, result.weights_changed) == (1, 1, 1, 0)
    assert edges_of(copy) == [("left:1", "right:1", 5), ("left:1", "right:3", 1)]
    tables.execute(f"ALTER TABLE {name} RENAME COLUMN n TO m")
    with pytest.raises(lca.InvalidFileError, match="weight='n'"):
        copy.sync(lca.Table("shop", name))
    tables.execute(f"DELETE FROM {name}")
    with pytest.raises(lca.InvalidFileError, match="allow_empty"):
        copy.sync(lca.Table("shop", name, weight="m"))


def test_a_copy_is_held_to_the_limit_on_files(tables, open_with):
    table = lca.Table("shop", tables.create((v, v + 1) for v in range(200)))
    with pytest.raises(lca.TooLargeError, match="LCA_MAX_FILE_BYTES"):
        open_with(tables, max_file_bytes=2000).create_graph("g", table)


def test_an_option_is_given_once(db, tables):
    with pytest.raises(lca.InvalidRequestError, match="repeats is 'max' in the table, and 'sum' beside it"):
        db.create_graph("g", lca.Table("shop", "pairs", repeats="max"), repeats="sum")


@pytest.mark.parametrize(
    "arguments", [("a b", "t"), (7, "t"), ("shop", ""), ("shop", "public."), ("shop", "t\0"), ("shop", "t", 1)]
)
def test_a_table_is_described_by_names(arguments):
    with pytest.raises(lca.InvalidRequestError):
        lca.Table(*arguments)


def test_a_slow_but_steady_copy_outlasts_the_time_limit(tables, open_with, monkeypatch):
    """The rows take twice the limit to come. They are long, since PostgreSQL sends nothing until it has 8 KiB."""
    connect = sqlite3.connect

    def connect_with_sleep(*arguments, **named):
        (connection := connect(*arguments, **named)).create_function("pg_sleep", 1, time.sleep)
        return connection

    monkeypatch.setattr(sqlite3, "connect", connect_with_sleep)
    monkeypatch.setattr(sqlite, "STEPS_PER_LOOK", 10)
    name = tables.create([(f"{v}u" * 200, f"{v}v" * 200) for v in range(400)], "a text, b text")
    tables.execute(
        f"CREATE VIEW steady AS SELECT a, b FROM {name} WHERE coalesce(CAST(pg_sleep(0.005) AS text), '') <> a"
    )
    assert open_with(tables, time_limit=1).create_graph("g", lca.Table("shop", "steady")).edges == 400
