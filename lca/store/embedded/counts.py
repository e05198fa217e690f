"""The counts of a folder's views, one file for each.

They are kept out of the catalogue so that a process that only asks never holds the lock that writers need.
"""

from collections import Counter
from collections.abc import Iterable
from contextlib import AbstractContextManager, suppress
from pathlib import Path

import orjson
import xxhash

from lca.store import encoding
from lca.store.embedded.locks import locked
from lca.store.embedded.schema import Connection
from lca.store.encoding import BadValueError
from lca.store.protocol import Counts

# Counts that cannot be saved wait for the next time, so a paused process need not be waited for.
WAIT_SECONDS = 0.25


def file_name(graph: str, view_id: str) -> str:
    """A copy of a graph shares its views' ids. The name is hashed, since a file system may ignore letter case."""
    return f"{xxhash.xxh3_64_hexdigest(graph.encode())}-{view_id}"


class CountFiles:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def lock(self) -> AbstractContextManager[object]:
        """Held to add. Reading needs none, because a file is replaced whole."""
        self.folder.mkdir(exist_ok=True)
        return locked(self.folder, wait=WAIT_SECONDS)

    def read(self, name: str) -> Counts:
        try:
            return _decode((self.folder / name).read_bytes())
        except FileNotFoundError:
            return Counts()

    def add(self, name: str, counts: Counts) -> None:
        total, partial = self.read(name), self.folder / "partial"
        total.add(counts)
        total.forget_old_seconds()
        partial.write_bytes(_encode(total))
        partial.replace(self.folder / name)

    def names(self) -> set[str]:
        return {path.name for path in self.folder.glob("*-*")}

    def remove(self, names: Iterable[str]) -> None:
        for name in names:
            (self.folder / name).unlink(missing_ok=True)


def counts_in_catalogue(db: Connection, graph: str, view_id: str) -> Counts:
    """What formats 1 and 2 counted."""
    row = db.execute("SELECT counts FROM counts WHERE graph = ? AND view = ?", (graph, view_id)).fetchone()
    return Counts() if row is None else _decode(row[0])


def _encode(counts: Counts) -> bytes:
    parts = (counts.totals, counts.histogram, counts.queries, counts.probes)
    return encoding.seal(
        "counts", orjson.dumps([counts.max_probes, *(list(part.items()) for part in parts)], default=int)
    )


def _decode(sealed: object) -> Counts:
    # Damaged counts start again from zero: they are not worth refusing a request for.
    with suppress(BadValueError):
        max_probes, *parts = orjson.loads(encoding.unseal("counts", sealed))
        totals, histogram, queries, probes = (Counter(dict(pairs)) for pairs in parts)
        return Counts(totals, max_probes, histogram, queries, probes)
    return Counts()
