"""Records, logs, receipts and counts in SQLite: the part that the folder store and the memory store share."""

import sqlite3
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import reduce
from itertools import chain, islice
from operator import xor

import orjson
import xxhash

from lca.store import encoding
from lca.store.commits import Commit, Committing
from lca.store.encoding import DamageError
from lca.store.protocol import SERIES_SECONDS, Counts, LogEntry, Manifest, Receipt, StoredBase
from lca.store.usage import view_ids

APPLICATION_ID = int.from_bytes(b"lca\0")
# Each number of rows makes a statement of its own, and a connection keeps 128 of them prepared.
ROWS_PER_STATEMENT = 32
FORMAT_1 = (
    "CREATE TABLE store (commits INTEGER NOT NULL, names INTEGER NOT NULL)",
    "INSERT INTO store VALUES (0, 0)",
    "CREATE TABLE graphs (name TEXT PRIMARY KEY, stamp TEXT NOT NULL, record BLOB NOT NULL) WITHOUT ROWID",
    "CREATE TABLE log (graph TEXT, version INTEGER, entry BLOB NOT NULL, PRIMARY KEY (graph, version)) WITHOUT ROWID",
    "CREATE TABLE receipts (graph TEXT, key BLOB, version INTEGER, receipt BLOB NOT NULL, PRIMARY KEY (graph, key))",
    "CREATE INDEX receipts_by_version ON receipts (graph, version)",
    "CREATE TABLE counts (graph TEXT, view TEXT, counts BLOB NOT NULL, PRIMARY KEY (graph, view))",
    f"PRAGMA application_id = {APPLICATION_ID}",
)
# None of these rewrites a table, so they take a moment inside the first commit that needs them.
UPGRADE_TO_FORMAT_2 = (
    "ALTER TABLE receipts ADD COLUMN pending INTEGER NOT NULL DEFAULT 0",
    "ALTER TABLE receipts ADD COLUMN expires INTEGER",
    "CREATE INDEX pending_receipts ON receipts (graph, version) WHERE pending",
    "CREATE INDEX receipts_by_expiry ON receipts (expires) WHERE expires IS NOT NULL",
    "PRAGMA user_version = 2",
)


class CatalogueStore(Committing):
    """The methods of `Store` that only need SQL. A subclass supplies the transactions and keeps the bases."""

    rows_in_process = True
    _last_commit: tuple[Manifest | None, int | None] = None, None

    def _reading(self) -> AbstractContextManager[sqlite3.Connection]:
        raise NotImplementedError

    def _writing(self, *, durable: bool) -> AbstractContextManager[sqlite3.Connection]:
        raise NotImplementedError

    def revision_at(self, manifest: Manifest) -> int | None:
        committed, revision = self._last_commit
        return revision if committed is manifest else None

    def names(self) -> list[str]:
        with self._reading() as db:
            return read_names(db)

    def manifest(self, name: str, known: Manifest | None = None) -> Manifest | None:
        with self._reading() as db:
            return read_manifest(db, name, known)

    def log(self, graph: Manifest, after: int, until: int) -> list[LogEntry]:
        with self._reading() as db:
            rows = db.execute(
                "SELECT version, entry FROM log WHERE graph = ? AND version > ? AND version <= ? ORDER BY version",
                (graph.name, after, until),
            ).fetchall()
            now = read_manifest(db, graph.name, graph)
            if now is None or now.id != graph.id:
                return []
            kept = range(max(after, now.bases[0].version) + 1, min(until, now.version) + 1)
            if [version for version, _ in rows] != list(kept):
                raise DamageError(f"the log of {graph.name} has a gap")
            return [encoding.decode_entry(graph, *row) for row in rows]

    def find_receipts(self, graph: Manifest, keys: Sequence[str]) -> dict[str, Receipt]:
        query = "SELECT receipt FROM receipts WHERE graph = ? AND key = ?"
        with self._reading() as db:
            rows = {key: db.execute(query, (graph.id, encoding.encode_key(key))).fetchone() for key in keys}
            return {key: encoding.decode_receipt(graph, key, row[0]) for key, row in rows.items() if row is not None}

    def receipts(self, graph: Manifest, version: int | None = None) -> list[Receipt]:
        first, last = (0, 2**63 - 1) if version is None else (version, version)
        with self._reading() as db:
            rows = db.execute(
                "SELECT key, receipt FROM receipts WHERE graph = ? AND version BETWEEN ? AND ? ORDER BY version",
                (graph.id, first, last),
            )
            return [encoding.decode_receipt(graph, encoding.decode_key(key), sealed) for key, sealed in rows]

    def pending_receipts(self, graph: Manifest, until: int) -> list[Receipt]:
        with self._reading() as db:
            if read_format(db) == 1:
                return []
            rows = db.execute(
                "SELECT key, receipt FROM receipts INDEXED BY pending_receipts "
                "WHERE graph = ? AND version <= ? AND pending ORDER BY version",
                (graph.id, until),
            )
            return [encoding.decode_receipt(graph, encoding.decode_key(key), sealed) for key, sealed in rows]

    def complete_receipts(self, graph: Manifest, receipts: Sequence[Receipt]) -> None:
        rows = [
            (encoding.encode_receipt(graph, each), graph.id, encoding.encode_key(each.key), each.version)
            for each in receipts
        ]
        with self._writing(durable=False) as db:
            db.executemany(
                "UPDATE receipts SET receipt = ?, pending = 0 WHERE graph = ? AND key = ? AND version = ? AND pending",
                rows,
            )

    def holding(self, bases: Sequence[StoredBase]) -> AbstractContextManager[object]:
        """An open base lasts, even when its file is removed."""
        return nullcontext()

    def add_counts(self, name: str, view_id: str, counts: Counts) -> None:
        with self._writing(durable=False) as db:
            if view_id in view_ids(read_manifest(db, name)):
                total = _read_counts(db, name, view_id)
                total.add(counts)
                db.execute("REPLACE INTO counts VALUES (?, ?, ?)", (name, view_id, _encode_counts(total)))

    def counts(self, name: str, view_id: str) -> Counts:
        with self._reading() as db:
            return _read_counts(db, name, view_id)


def create_tables(db: sqlite3.Connection) -> None:
    for statement in (*FORMAT_1, *UPGRADE_TO_FORMAT_2):
        db.execute(statement)


def read_format(db: sqlite3.Connection) -> int:
    return int(db.execute("PRAGMA user_version").fetchone()[0])


def _name_hash(name: object) -> int:
    return xxhash.xxh3_64_intdigest(str(name).encode()) >> 1


def _store_row(db: sqlite3.Connection) -> tuple[int, int]:
    """The number of commits, and the exclusive or of the hashes of the graphs' names."""
    match db.execute("SELECT commits, names FROM store").fetchall():
        case [(int(commits), int(names))]:
            return commits, names
    raise DamageError("its count of commits is missing")


def count_commits(db: sqlite3.Connection) -> int:
    return _store_row(db)[0]


def read_names(db: sqlite3.Connection) -> list[str]:
    names = [name for (name,) in db.execute("SELECT name FROM graphs ORDER BY name")]
    if reduce(xor, map(_name_hash, names), 0) != _store_row(db)[1]:
        raise DamageError("the list of graphs fails its checksum")
    return names


def read_manifest(db: sqlite3.Connection, name: str, known: Manifest | None = None) -> Manifest | None:
    row = db.execute("SELECT stamp, record FROM graphs WHERE name = ?", (name,)).fetchone()
    if row is None:
        # SQLite does not notice a changed byte in a key, and damage must not pass for "no such graph".
        if name in read_names(db):
            raise DamageError(f"the manifest of {name} is out of place")
        return None
    return known if known is not None and known.stamp == row[0] else encoding.decode_manifest(name, row[1])


def apply_commit(db: sqlite3.Connection, commit: Commit, stored_format: int) -> bool:
    """False if `old` is out of date."""
    old, new, entries, receipts, new_history = commit
    current = read_manifest(db, commit.graph.name, old)
    if (current and current.stamp) != (old and old.stamp):
        return False
    if stored_format == 1 and not commit.only_frees:
        for statement in UPGRADE_TO_FORMAT_2:
            db.execute(statement)
    if old and new_history:
        _remove(db, old)
    if new:
        _put(db, new, entries, receipts)
        if new_history or old is None or old.bases[0].version != new.bases[0].version:
            db.execute("DELETE FROM log WHERE graph = ? AND version <= ?", (new.name, new.bases[0].version))
        db.execute(
            "DELETE FROM receipts WHERE rowid IN (SELECT rowid FROM receipts WHERE graph = ? AND version < ? LIMIT ?)",
            (new.id, new.receipts_from, commit.most_receipts_freed),
        )
        if receipts:
            db.execute("DELETE FROM receipts WHERE expires < ?", (int(time.time()),))
        for view_id in view_ids(old) - view_ids(new):
            db.execute("DELETE FROM counts WHERE graph = ? AND view = ?", (new.name, view_id))
    if not (old and new):
        db.execute("UPDATE store SET names = ?", (_store_row(db)[1] ^ _name_hash(commit.graph.name),))
    db.execute("UPDATE store SET commits = commits + 1")
    return True


def _put(db: sqlite3.Connection, new: Manifest, entries: Sequence[LogEntry], receipts: Sequence[Receipt]) -> None:
    db.execute("REPLACE INTO graphs VALUES (?, ?, ?)", (new.name, new.stamp, encoding.encode_manifest(new)))
    _replace(db, "log", ((new.name, entry.version, encoding.encode_entry(new, entry)) for entry in entries))
    _replace(db, "receipts", (_receipt_row(new, receipt) for receipt in receipts))


def _receipt_row(graph: Manifest, receipt: Receipt) -> tuple[object, ...]:
    key, sealed = encoding.encode_key(receipt.key), encoding.encode_receipt(graph, receipt)
    return graph.id, key, receipt.version, sealed, receipt.pending, receipt.expires


def _replace(db: sqlite3.Connection, table: str, rows: Iterator[tuple[object, ...]]) -> None:
    """Many rows in a statement. `executemany` would give up the GIL, and wait for it, several times for each."""
    while some := list(islice(rows, ROWS_PER_STATEMENT)):
        row = f"({', '.join('?' * len(some[0]))})"
        db.execute(f"REPLACE INTO {table} VALUES {', '.join([row] * len(some))}", list(chain.from_iterable(some)))


def _remove(db: sqlite3.Connection, old: Manifest) -> None:
    db.execute("DELETE FROM graphs WHERE name = ?", (old.name,))
    db.execute("DELETE FROM log WHERE graph = ?", (old.name,))
    db.execute("DELETE FROM receipts WHERE graph = ?", (old.id,))
    db.execute("DELETE FROM counts WHERE graph = ?", (old.name,))


def _encode_counts(counts: Counts) -> bytes:
    start = time.time() - SERIES_SECONDS
    series = [[pair for pair in each.items() if pair[0] >= start] for each in (counts.queries, counts.probes)]
    parts = [counts.max_probes, list(counts.totals.items()), list(counts.histogram.items()), *series]
    return encoding.seal("counts", orjson.dumps(parts, default=int))


def _read_counts(db: sqlite3.Connection, name: str, view_id: str) -> Counts:
    row = db.execute("SELECT counts FROM counts WHERE graph = ? AND view = ?", (name, view_id)).fetchone()
    if row is not None:
        # Damaged counts start again from zero: they are not worth refusing a request for.
        with suppress(DamageError):
            max_probes, *parts = orjson.loads(encoding.unseal("counts", row[0]))
            totals, histogram, queries, probes = (Counter(dict(pairs)) for pairs in parts)
            return Counts(totals, max_probes, histogram, queries, probes)
    return Counts()
