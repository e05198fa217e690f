"""Reads a graph's decisions as of one version.

The collection has no versions, and each read of it sees the latest commit. But a later decision sorts before all that
are listed, and names the one that it replaced. So what was in force at the version is what is in force now, and what
has been replaced since, provided that the second is read after the first.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import islice

from lca.engine.decisions import layout
from lca.engine.decisions.layout import COLLECTION, DECISION, ID_BYTES, IN_FORCE
from lca.engine.decisions.recording import inherited, item_changes
from lca.engine.state import GraphState
from lca.kernel.deadline import Deadline
from lca.models.decisions import Decision
from lca.store.items import ITEMS_PER_STEP, every_item
from lca.store.protocol import Item


def in_steps(ids: Iterator[bytes]) -> Iterator[list[bytes]]:
    """The first steps are short, since a page may need no more."""
    size, deadline = 128, Deadline()
    while step := list(islice(ids, size)):
        deadline.check_cancelled()
        yield step
        size = min(4 * size, ITEMS_PER_STEP)


class Ledger:
    """The decisions in the store. Ids come newest first."""

    def __init__(self, state: GraphState, version: int) -> None:
        self._store, self._manifest, self._first = state.store, state.manifest, layout.first_of_id(version)

    def _scan(self, start: bytes, end: bytes) -> Iterator[Item]:
        return every_item(self._store, self._manifest, COLLECTION, start, end)

    def _find(self, keys: Sequence[bytes]) -> list[bytes | None]:
        return self._store.find_items(self._manifest, COLLECTION, keys)

    def ids(self, prefix: bytes, start: bytes) -> Iterator[bytes]:
        """Those that follow this prefix in a key, from `start` on."""
        keys = (key for key, _ in self._scan(prefix + start, layout.end_of(prefix)))
        return (key[-ID_BYTES:] for key in keys if len(key) == len(prefix) + ID_BYTES)

    def in_force_from(self, start: bytes, most: int | None) -> list[bytes]:
        now = list(islice(self.ids(IN_FORCE, start), most))
        since = [each for each in self._replaced_since() if each >= start]
        return sorted({*now, *since})[:most] if since else now

    def keep_in_force(self, ids: Iterator[bytes]) -> Iterator[bytes]:
        for step in in_steps(ids):
            found, since = self._find([IN_FORCE + each for each in step]), self._replaced_since()
            yield from (each for each, value in zip(step, found, strict=True) if value is not None or each in since)

    def _replaced_since(self) -> set[bytes]:
        later = self._scan(DECISION, DECISION + self._first)
        entries = (layout.decode_entry(value) for key, value in later if len(key) == len(DECISION) + ID_BYTES)
        return {bytes.fromhex(entry.replaces) for entry in entries if entry.replaces is not None}

    def entries(self, ids: Sequence[bytes]) -> list[layout.Entry]:
        return list(map(layout.decode_entry, self._find([DECISION + each for each in ids])))

    def writes(self, ids: Sequence[bytes]) -> dict[bytes, layout.Write]:
        """Of these decisions, by their keys."""
        keys = list(dict.fromkeys(map(layout.write_key, ids)))
        return dict(zip(keys, map(layout.decode_write, self._find(keys)), strict=True))

    def describe(self, ids: Sequence[bytes], in_force: set[bytes]) -> Iterator[Decision]:
        writes = {key: write._asdict() for key, write in self.writes(ids).items()}
        for each, entry in zip(ids, self.entries(ids), strict=True):
            yield Decision(
                kind=entry.kind,
                u=entry.u,
                v=entry.v,
                capacity=entry.capacity,
                cause=entry.cause,
                version=layout.version_of(each),
                in_force=each in in_force,
                **writes[layout.write_key(each)],
            )


class InheritedLedger(Ledger):
    """For a graph with no collection yet: the items that it will begin with, in memory. A read stores nothing."""

    def __init__(self, state: GraphState, version: int) -> None:
        super().__init__(state, version)
        self._values = {key: value for key, value in item_changes(state, inherited(state)) if value is not None}
        self._keys = sorted(self._values)

    def _scan(self, start: bytes, end: bytes) -> Iterator[Item]:
        keys = self._keys[bisect_left(self._keys, start) : bisect_left(self._keys, end)]
        return ((key, self._values[key]) for key in keys)

    def _find(self, keys: Sequence[bytes]) -> list[bytes | None]:
        return list(map(self._values.get, keys))
