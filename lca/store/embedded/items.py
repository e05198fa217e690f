"""The items of collections, in a catalogue's table `items`."""

from collections.abc import Iterable, Sequence

from lca.store.embedded.schema import Connection, in_statements
from lca.store.encoding import ItemSeals
from lca.store.protocol import Item


def find(db: Connection, collection_id: str, keys: Sequence[bytes]) -> list[bytes | None]:
    unseal, found = ItemSeals(collection_id).unseal, {}
    for places, some in in_statements(keys):
        rows = db.execute(
            f"SELECT key, value FROM items WHERE collection = ? AND key IN ({places})", (collection_id, *some)
        )
        found.update({key: unseal(key, value) for key, value in rows.fetchall()})
    return [found.get(key) for key in keys]


def scan(db: Connection, collection_id: str, start: bytes, end: bytes | None, limit: int) -> list[Item]:
    condition, bounds = ("key >= ?", [start]) if end is None else ("key >= ? AND key < ?", [start, end])
    query = f"SELECT key, value FROM items WHERE collection = ? AND {condition} ORDER BY key LIMIT ?"
    unseal = ItemSeals(collection_id).unseal
    return [(key, unseal(key, value)) for key, value in db.execute(query, (collection_id, *bounds, limit)).fetchall()]


def change(db: Connection, collection_id: str, changes: Iterable[tuple[bytes, bytes | None]]) -> None:
    """No key may come twice."""
    seal, removed = ItemSeals(collection_id).seal, []
    cells: list[object] = []
    for key, value in changes:
        if value is None:
            removed.append(key)
        else:
            cells += (collection_id, key, seal(key, value))
    db.put("items", 3, cells)
    for places, some in in_statements(removed):
        db.execute(f"DELETE FROM items WHERE collection = ? AND key IN ({places})", (collection_id, *some))


def remove_some(db: Connection, collection_id: str, most: int) -> bool:
    """Whether more may be left."""
    query = "SELECT key FROM items WHERE collection = ? ORDER BY key LIMIT 1 OFFSET ?"
    if (first_left := db.execute(query, (collection_id, most)).fetchone()) is None:
        db.execute("DELETE FROM items WHERE collection = ?", (collection_id,))
        return False
    return db.execute("DELETE FROM items WHERE collection = ? AND key < ?", (collection_id, *first_left)).rowcount > 0


def collections_with_items(db: Connection) -> set[str]:
    found, last = set(), ""
    while db.format >= 3:
        (following,) = db.execute("SELECT min(collection) FROM items WHERE collection > ?", (last,)).fetchone()
        if following is None or following in found:
            break
        found.add(last := following)
    return found
