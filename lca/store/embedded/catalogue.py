"""Manifests, logs and receipts in a catalogue's tables. Each function runs inside its caller's transaction."""

import time
from collections.abc import Sequence
from functools import reduce
from operator import xor

import xxhash

from lca.store import encoding
from lca.store.embedded import items
from lca.store.embedded.schema import Connection, in_statements
from lca.store.encoding import BadValueError
from lca.store.manifest import Manifest
from lca.store.protocol import Commit, LogEntry, Receipt
from lca.store.usage import view_ids

_MANIFEST_ALONE = "SELECT stamp, record, NULL, NULL FROM graphs WHERE name = ?"
_MANIFEST_AND_HEAD = (
    "SELECT graphs.stamp, record, heads.stamp, head FROM graphs LEFT JOIN heads USING (name) WHERE name = ?"
)


def _name_hash(name: object) -> int:
    return xxhash.xxh3_64_intdigest(str(name).encode()) >> 1


def _key_hash(graph: Manifest, key: str) -> int:
    """Hashes keep the index small, and each commit writes a page of it for each key."""
    return xxhash.xxh3_64_intdigest(encoding.encode_key(graph.id + key)) >> 1


def _store_row(db: Connection) -> tuple[int, int]:
    """The number of commits, and the exclusive or of the hashes of the graphs' names."""
    match db.execute("SELECT commits, names FROM store").fetchall():
        case [(int(commits), int(names))]:
            return commits, names
    raise BadValueError("its count of commits is missing")


def count_commits(db: Connection) -> int:
    return _store_row(db)[0]


def read_names(db: Connection) -> list[str]:
    names = [name for (name,) in db.execute("SELECT name FROM graphs ORDER BY name")]
    if reduce(xor, map(_name_hash, names), 0) != _store_row(db)[1]:
        raise BadValueError("the list of graphs fails its checksum")
    return names


def read_manifest(db: Connection, name: str, known: Manifest | None = None) -> Manifest | None:
    query = _MANIFEST_AND_HEAD if db.format >= 3 else _MANIFEST_ALONE
    row = db.execute(query, (name,)).fetchone()
    if row is None:
        # SQLite does not notice a changed byte in a key, and damage must not pass for "no such graph".
        if name in read_names(db):
            raise BadValueError(f"the manifest of {name} is out of place")
        return None
    return encoding.decode_manifest(name, encoding.StoredManifest(*row), known)


def read_manifests(db: Connection) -> list[Manifest | None]:
    return [read_manifest(db, name) for name in read_names(db)]


def _read_again(db: Connection, graph: Manifest) -> Manifest | None:
    """The latest manifest of the same history. The log is kept by the graph's name, which another may have taken."""
    now = read_manifest(db, graph.name, graph)
    return now if now is not None and now.id == graph.id else None


def read_log(db: Connection, graph: Manifest, after: int, until: int) -> list[LogEntry]:
    if (now := _read_again(db, graph)) is None:
        return []
    kept = range(max(after, now.bases[0].version) + 1, min(until, now.version) + 1)
    entries = _read_entries(db, graph, kept.start, kept.stop - 1)
    if [entry.version for entry in entries] != list(kept):
        raise BadValueError(f"the log of {graph.name} has a gap")
    return entries


def _read_entries(db: Connection, graph: Manifest, first: int, last: int) -> list[LogEntry]:
    query = "SELECT version, entry FROM log WHERE graph = ? AND version BETWEEN ? AND ? ORDER BY version"
    return [encoding.decode_entry(graph, *row) for row in db.execute(query, (graph.name, first, last)).fetchall()]


def find_receipts(db: Connection, graph: Manifest, keys: Sequence[str]) -> dict[str, Receipt]:
    apart, logged = [], []
    for places, some in in_statements(keys):
        query = f"SELECT key, receipt FROM receipts WHERE graph = ? AND key IN ({places})"
        apart += db.execute(query, (graph.id, *map(encoding.encode_key, some))).fetchall()
        if db.format >= 3:
            query = f"SELECT version, entry FROM log INDEXED BY log_by_key WHERE graph = ? AND key_hash IN ({places})"
            logged += db.execute(query, (graph.name, *[_key_hash(graph, key) for key in some])).fetchall()
    if not apart and not logged:
        return {}
    found = encoding.latest_receipts(
        (encoding.decode_entry(graph, *row) for row in logged),
        (encoding.decode_receipt(graph, encoding.decode_key(key), sealed) for key, sealed in apart),
    )
    return {key: found[key] for key in keys if key in found}


def read_receipts(db: Connection, graph: Manifest, first: int, last: int) -> list[Receipt]:
    if _read_again(db, graph) is None:
        return []
    query = "SELECT key, receipt FROM receipts WHERE graph = ? AND version BETWEEN ? AND ?"
    rows = db.execute(query, (graph.id, first, last)).fetchall()
    apart = (encoding.decode_receipt(graph, encoding.decode_key(key), sealed) for key, sealed in rows)
    return list(encoding.latest_receipts(_read_entries(db, graph, first, last), apart).values())


def amend_receipt(db: Connection, graph: Manifest, receipt: Receipt) -> None:
    if db.format < 3 or (current := find_receipts(db, graph, [receipt.key]).get(receipt.key)) is None:
        return
    query = "SELECT 1 FROM log WHERE graph = ? AND version = ?"
    if current.version == receipt.version and db.execute(query, (graph.name, receipt.version)).fetchone():
        _put_receipts(db, graph, [receipt])


def apply_commit(db: Connection, commit: Commit) -> bool:
    """False if `old` is out of date."""
    old, new = commit.old, commit.new
    current = read_manifest(db, commit.graph.name, old)
    if (current and current.stamp) != (old and old.stamp):
        return False
    if new is not None:
        db.upgrade()
    if old is not None and commit.continued is None:
        _remove(db, old)
    if new is not None:
        _put(db, commit, new)
        _free_expired(db, commit, new)
    if old is None or new is None:
        db.execute("UPDATE store SET names = ?", (_store_row(db)[1] ^ _name_hash(commit.graph.name),))
    db.execute("UPDATE store SET commits = commits + 1")
    return True


def _put(db: Connection, commit: Commit, new: Manifest) -> None:
    db.execute("REPLACE INTO heads VALUES (?, ?, ?)", (new.name, new.stamp, encoding.encode_head(new)))
    if not commit.moves_head_only:
        db.execute("REPLACE INTO graphs VALUES (?, ?, ?)", (new.name, new.edition, encoding.encode_manifest(new)))
        for view_id in view_ids(commit.old) - view_ids(new):
            db.execute("DELETE FROM counts WHERE graph = ? AND view = ?", (new.name, view_id))
    cells: list[object] = []
    for entry in commit.entries:
        key_hash = None if entry.receipt is None else _key_hash(new, entry.receipt.key)
        cells += (new.name, entry.version, encoding.encode_entry(new, entry), key_hash)
    db.put("log", 4, cells)
    if commit.receipts:
        _put_receipts(db, new, commit.receipts)
    for collection, changes in commit.items.items():
        items.change(db, new.collections[collection], changes.items())


def _put_receipts(db: Connection, graph: Manifest, receipts: Sequence[Receipt]) -> None:
    cells: list[object] = []
    for each in receipts:
        cells += (
            graph.id,
            encoding.encode_key(each.key),
            each.version,
            encoding.encode_receipt(graph, each),
            each.expires,
        )
    db.put("receipts (graph, key, version, receipt, expires)", 5, cells)


def _free_expired(db: Connection, commit: Commit, new: Manifest) -> None:
    old = commit.continued
    if old is None or new.oldest_entry > old.oldest_entry:
        db.execute("DELETE FROM log WHERE graph = ? AND version < ?", (new.name, new.oldest_entry))
    if old is None or new.oldest_receipt > old.oldest_receipt or not commit.moves_head_only or not commit.entries:
        db.execute(
            "DELETE FROM receipts WHERE rowid IN (SELECT rowid FROM receipts WHERE graph = ? AND version < ? LIMIT ?)",
            (new.id, new.oldest_receipt, commit.most_receipts_freed),
        )
    if commit.receipts:
        db.execute("DELETE FROM receipts WHERE expires < ?", (int(time.time()),))


def _remove(db: Connection, old: Manifest) -> None:
    db.execute("DELETE FROM graphs WHERE name = ?", (old.name,))
    db.execute("DELETE FROM log WHERE graph = ?", (old.name,))
    db.execute("DELETE FROM receipts WHERE graph = ?", (old.id,))
    db.execute("DELETE FROM counts WHERE graph = ?", (old.name,))
    if db.format >= 3:
        db.execute("DELETE FROM heads WHERE name = ?", (old.name,))
