"""SQLite, through Python's own module.

A column may hold the integer 7 in one row and the text '7' in another, whatever its declared type. Both are the vertex
7, so a statement asks for both.
"""

import os
import sqlite3
import time
from collections.abc import Iterator, Sequence
from operator import itemgetter
from pathlib import Path
from typing import Any

import orjson
import pyarrow as pa
import xxhash

from lca.errors import Error, StoreUnavailableError
from lca.graphs.sql import sqlite_sharing
from lca.graphs.sql.connection import Connection, Kind, RefusedError, TableColumn, too_slow
from lca.labels import Label

# How many steps of SQLite's virtual machine pass between two looks at the clock.
STEPS_PER_LOOK = 20_000
LONGEST_BUSY_SECONDS = 2 * 10**6
ROWS_PER_BATCH = 2**15
ROWS_PER_LOOK = 32

_COLUMNS = """
    SELECT c.name, upper(c.type), NOT (c.pk = 1 AND upper(c.type) = 'INTEGER') AND NOT EXISTS (
        SELECT 1 FROM pragma_index_list(?1, ?2) AS i, pragma_index_info(i.name, ?2) AS part
        WHERE NOT i.partial AND part.seqno = 0 AND part.name = c.name
    ), NOT EXISTS (SELECT 1 FROM sqlite_master WHERE type = 'table' AND name = ?1 COLLATE NOCASE)
    FROM pragma_table_xinfo(?1, ?2) AS c
"""


def _kind(declared: str) -> Kind:
    """By SQLite's rules for a column's affinity, in their order."""
    rules = {
        Kind.INTEGER: ("INT",),
        Kind.TEXT: ("CHAR", "CLOB", "TEXT"),
        Kind.OTHER: ("BLOB",),
        Kind.FRACTION: ("REAL", "FLOA", "DOUB"),
    }
    return next((kind for kind, words in rules.items() if any(word in declared for word in words)), Kind.ANYTHING)


def _shuffle(text: str, seed: int) -> int:
    return xxhash.xxh3_64_intdigest(text.encode(), seed) >> 1


class SqliteConnection(Connection):
    enforces_types = False

    def __init__(self, path: Path, title: str, seconds: float) -> None:
        self.title, self._path = title, path
        self._file = self._status()
        self._harmless_at: int | None = None
        """The time of the file's last change, when reading it was last found to leave its owner able to write."""
        try:
            self._driver = sqlite3.connect(
                f"{path.as_uri()}?mode=ro",
                timeout=min(seconds, LONGEST_BUSY_SECONDS),
                isolation_level=None,
                check_same_thread=False,
                uri=True,
            )
        except sqlite3.Error as error:
            raise self._explain(error) from None
        self._driver.create_function("lca_shuffle", 2, _shuffle, deterministic=True)
        self._driver.set_progress_handler(lambda: self.deadline.remaining <= 0, STEPS_PER_LOOK)

    def _status(self) -> os.stat_result:
        try:
            return self._path.stat()
        except OSError as error:
            raise StoreUnavailableError(f"the file of {self.title} cannot be read: {error.strerror}.") from None

    def begin(self, table: str) -> None:
        if not os.path.samestat(status := self._status(), self._file):
            raise StoreUnavailableError(f"the file of {self.title} was replaced.")
        if status.st_ctime_ns != self._harmless_at and sqlite_sharing.shuts_out_owner(self._path, status):
            self._open_beside_owner()
        self._harmless_at = status.st_ctime_ns
        self.rows("BEGIN")

    def _open_beside_owner(self) -> None:
        """From its first read on, this connection keeps the owner's -wal and -shm files in place."""
        if not sqlite_sharing.would_make_companions(self._path):
            self.rows("PRAGMA schema_version")
            # The owner may have closed the file, and so removed them, between that look and this read.
            if not sqlite_sharing.remove_own_companions(self._path):
                return
        raise sqlite_sharing.refusal(self.title)

    def end(self) -> None:
        self.rows("ROLLBACK")

    def close(self) -> None:
        self._driver.close()

    def rows(self, statement: str, parameters: Sequence[object] = (), *, often: bool = False) -> list[tuple[Any, ...]]:
        try:
            return self._driver.execute(statement, parameters).fetchall()
        except sqlite3.Error as error:
            raise self._explain(error) from None

    def batches(self, statement: str, schema: pa.Schema) -> Iterator[Sequence[Any]]:
        try:
            cursor = self._driver.execute(statement)
            while rows := self._next_part(cursor):
                # zip(*rows) would make an iterator for each row, and keep the cycle collector busy.
                yield [tuple(map(itemgetter(i), rows)) for i in range(len(rows[0]))]
        except sqlite3.Error as error:
            raise self._explain(error) from None

    def _next_part(self, cursor: sqlite3.Cursor) -> list[tuple[Any, ...]]:
        rows: list[tuple[Any, ...]] = []
        due = time.monotonic() + self.part_seconds
        while more := cursor.fetchmany(ROWS_PER_LOOK):
            rows += more
            if len(rows) >= ROWS_PER_BATCH or time.monotonic() > due:
                break
        return rows

    def _explain(self, error: sqlite3.Error) -> Error:
        if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_INTERRUPT:
            self.deadline.check_cancelled()
            return too_slow(self.title, self.deadline.seconds)
        if str(error).startswith(("no such ", "unknown database")):
            return RefusedError(f"{self.title} refused to read the table: {error}.")
        return StoreUnavailableError(f"{self.title} cannot be read: {str(error)[:200]}.")

    def columns(self, table: str) -> list[TableColumn]:
        schema, name = table.split(".", 1) if "." in table else ("main", table)
        found = self.rows(_COLUMNS, [name, schema])
        return [
            TableColumn(name, declared, _kind(declared), bool(lacks and not is_view), bool(is_view))
            for name, declared, lacks, is_view in found
        ]

    def scans(self, lookup: str, column: TableColumn) -> bool:
        return any(step.startswith("SCAN") for *_, step in self.rows(f"EXPLAIN QUERY PLAN {lookup}", [0]))

    def parameter(self, number: int) -> str:
        return f"?{number}"

    def value(self, name: str, column: TableColumn, *, as_weight: bool = False) -> str:
        # A plus changes no value. It keeps a UNION from converting its columns to one affinity.
        return f"+{name}"

    def spelling(self, name: str) -> str:
        return f"(CAST({name} AS TEXT) COLLATE BINARY)"

    def shuffled(self, text: str, number: int) -> str:
        return f"lca_shuffle({text}, ?{number})"

    def is_one(self, name: str, column: TableColumn, number: int) -> str:
        return f"{name} IN (?{number}, CAST(?{number} AS TEXT))"

    def is_among(self, name: str, column: TableColumn, number: int) -> str:
        """One JSON parameter, since SQLite limits their number."""
        return f"{name} IN (SELECT value FROM json_each(?{number}))"

    def one(self, column: TableColumn, label: Label) -> object:
        return label

    def several(self, column: TableColumn, labels: list[Label]) -> object:
        return orjson.dumps([*labels, *(str(v) for v in labels if isinstance(v, int))]).decode()
