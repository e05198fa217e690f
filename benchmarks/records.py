"""Loading records, beside SQLite's own inserts, and looking them up."""

import contextlib
import csv
import sqlite3
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.figures import Row, timed
from benchmarks.setting import Setting, size_name

FIELDS = [f"field_{i}" for i in range(10)]
FEW = 1000


def _write_table(path: Path, count: int) -> Path:
    """Ten fields of about ten characters. The ids are in no order."""
    random = np.random.default_rng(0)
    words = np.array([f"word {i * 7919 % 10**5}" for i in range(10**4)], object)
    fields = {name: random.choice(words, count) for name in FIELDS}
    pd.DataFrame({"id": [f"r{i}" for i in random.permutation(count)]} | fields).to_csv(path, index=False)
    return path


def _insert(table: Path, database: Path) -> None:
    """From the same file, into a table that can be asked by id, as the records can."""
    with contextlib.closing(sqlite3.connect(database)) as connection, connection, table.open(newline="") as file:
        rows = csv.reader(file)
        names = next(rows)
        connection.execute(f"CREATE TABLE records (id TEXT PRIMARY KEY, {', '.join(names[1:])})")
        connection.executemany(f"INSERT INTO records VALUES ({', '.join('?' * len(names))})", rows)
    database.unlink()


def loading_and_looking_up(setting: Setting) -> Iterator[Row]:
    count, rounds = setting.small, 3
    table = _write_table(setting.folder / "records.csv", count)
    graphs = [setting.db.create_graph(f"records-{i}", [("r0", "r1")]) for i in range(rounds + 1)]
    ours, peer = timed(
        rounds, lambda i: graphs[i].load_records(table), lambda _: _insert(table, setting.folder / "records.sqlite")
    )
    work = f"loading {size_name(count)} records of ten fields from CSV into a folder, with their vertices"
    yield Row(work, ours, "SQLite's `executemany`", peer, within=3)

    many, few, random = graphs[0], graphs[-1], np.random.default_rng(0)
    few.load_records(_write_table(table, FEW))
    asked = {
        size: [[f"r{i}" for i in random.choice(size, 100, replace=False)] for _ in range(50)] for size in (count, FEW)
    }
    for graph, size in (many, count), (few, FEW):
        # As in the other rows, every page of the graph has been read once.
        graph.view().vertices([f"r{i}" for i in range(0, size, 10)])
    ours, peer = timed(50, lambda i: many.records(asked[count][i]), lambda i: few.records(asked[FEW][i]))
    assert all(many.records(asked[count][0]))
    yield Row(f"looking up 100 records among {size_name(count)}", ours, f"the same among {FEW:,}", peer, within=2)
    for graph in graphs:
        graph.delete()
