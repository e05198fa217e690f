"""The tables of a catalogue, as the steps from each format to the next. A new catalogue takes them all."""

import sqlite3
from collections.abc import Iterator, Sequence
from typing import TypeVar

from lca.store.encoding import FORMAT

T = TypeVar("T")

APPLICATION_ID = int.from_bytes(b"lca\0")
# No step rewrites a table, so an upgrade takes a moment inside the first commit that needs it.
STEPS = (
    (
        "CREATE TABLE store (commits INTEGER NOT NULL, names INTEGER NOT NULL)",
        "INSERT INTO store VALUES (0, 0)",
        # The column `record` has the manifest, and `stamp` its edition.
        "CREATE TABLE graphs (name TEXT PRIMARY KEY, stamp TEXT NOT NULL, record BLOB NOT NULL) WITHOUT ROWID",
        "CREATE TABLE log (graph TEXT, version INTEGER, entry BLOB NOT NULL, PRIMARY KEY (graph, version))"
        " WITHOUT ROWID",
        "CREATE TABLE receipts (graph TEXT, key BLOB, version INTEGER, receipt BLOB NOT NULL,"
        " PRIMARY KEY (graph, key))",
        "CREATE INDEX receipts_by_version ON receipts (graph, version)",
        # From format 3 on, no counts are added here.
        "CREATE TABLE counts (graph TEXT, view TEXT, counts BLOB NOT NULL, PRIMARY KEY (graph, view))",
        f"PRAGMA application_id = {APPLICATION_ID}",
    ),
    (
        "ALTER TABLE receipts ADD COLUMN pending INTEGER NOT NULL DEFAULT 0",
        "ALTER TABLE receipts ADD COLUMN expires INTEGER",
        "CREATE INDEX pending_receipts ON receipts (graph, version) WHERE pending",
        "CREATE INDEX receipts_by_expiry ON receipts (expires) WHERE expires IS NOT NULL",
    ),
    (
        "DROP INDEX pending_receipts",
        "CREATE TABLE heads (name TEXT PRIMARY KEY, stamp TEXT NOT NULL, head BLOB NOT NULL) WITHOUT ROWID",
        "ALTER TABLE log ADD COLUMN key_hash INTEGER",
        "CREATE INDEX log_by_key ON log (key_hash) WHERE key_hash IS NOT NULL",
        "CREATE TABLE items (collection TEXT, key BLOB, value BLOB NOT NULL, PRIMARY KEY (collection, key))"
        " WITHOUT ROWID",
    ),
)
# Each number of rows makes a statement of its own, which a connection keeps prepared.
ROWS_PER_STATEMENT = 64


class Connection(sqlite3.Connection):
    """A connection to a catalogue."""

    format = 0
    """Of the catalogue, as the transaction that is under way sees it."""

    def read_format(self) -> int:
        self.format = int(self.execute("PRAGMA user_version").fetchone()[0])
        return self.format

    def upgrade(self) -> None:
        """To this release's format, as a part of the transaction that is under way."""
        if self.format < FORMAT:
            for step in STEPS[self.format :]:
                for statement in step:
                    self.execute(statement)
            self.execute(f"PRAGMA user_version = {FORMAT}")
            self.format = FORMAT

    def put(self, table: str, width: int, cells: list[object]) -> None:
        """Many rows in a statement. `executemany` would give up the GIL, and wait for it, several times for each."""
        row, step = f"({','.join('?' * width)})", width * ROWS_PER_STATEMENT
        for start in range(0, len(cells), step):
            some = cells[start : start + step]
            self.execute(f"REPLACE INTO {table} VALUES {','.join([row] * (len(some) // width))}", some)


def in_statements(values: Sequence[T]) -> Iterator[tuple[str, Sequence[T]]]:
    """The values a few at a time, each few with its placeholders."""
    for start in range(0, len(values), ROWS_PER_STATEMENT):
        some = values[start : start + ROWS_PER_STATEMENT]
        yield ",".join("?" * len(some)), some
