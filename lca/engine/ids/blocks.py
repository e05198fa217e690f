"""A map from labels to JSON values, in label order, kept in a part of a collection. Part of the store's format.

An item for each label would make a million ids take seconds to write, and ten times the room in Redis. So an item is a
*block* of neighbouring labels with their values. Its key is that of its last label, and the last block's key comes
after every label's. The block for a label is then the first item from that label's key on.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import orjson

from lca.labels import Label, in_label_order, label_order
from lca.store.items import every_item
from lca.store.manifest import Manifest
from lca.store.protocol import Store

BLOCK_LABELS = 64
_LAST, _END = b"\2", b"\3"


def label_key(v: Label) -> bytes:
    """In label order."""
    return b"\1" + v.encode() if isinstance(v, str) else b"\0" + (v + 2**63).to_bytes(8)


class _Block(NamedTuple):
    key: bytes
    labels: list[Label]
    values: list[Any]


class BlockMap:
    """Its items are those whose keys start with `prefix`. It remembers the blocks that lookups have read."""

    def __init__(self, store: Store, graph: Manifest, collection: str, prefix: bytes) -> None:
        self._store, self._graph, self._collection, self._prefix = store, graph, collection, prefix
        self._read: dict[bytes, _Block] = {}
        self._block_of: dict[Label, _Block] = {}

    def _block_for(self, v: Label) -> _Block:
        if (block := self._block_of.get(v)) is None:
            found = self._store.scan_items(
                self._graph, self._collection, self._prefix + label_key(v), self._prefix + _END, 1
            )
            key, value = found[0] if found else (self._prefix + _LAST, b"[[],[]]")
            block = self._read.get(key) or self._read.setdefault(key, _Block(key, *orjson.loads(value)))
            self._block_of.update(dict.fromkeys([v, *block.labels], block))
        return block

    def get(self, v: Label) -> Any:
        """None if it has no value."""
        _, labels, values = self._block_for(v)
        at = bisect_left(labels, label_order(v), key=label_order)
        return values[at] if labels[at : at + 1] == [v] else None

    def blocks(self, after: Label | None = None) -> Iterator[tuple[list[Label], list[Any]]]:
        """The labels after this one and their values, some at a time."""
        start = self._prefix if after is None else self._prefix + label_key(after)
        for _, value in every_item(self._store, self._graph, self._collection, start, self._prefix + _END):
            labels, values = orjson.loads(value)
            first = 0 if after is None else bisect_right(labels, label_order(after), key=label_order)
            yield labels[first:], values[first:]
            after = None

    def changed(self, changes: Mapping[Label, Any]) -> dict[bytes, bytes | None]:
        """The changes to the collection's items that give these labels these values. None removes a label."""
        items: dict[bytes, bytes | None] = {}
        waiting, start = in_label_order(changes), 0
        while start < len(waiting):
            block = self._block_for(waiting[start])
            is_last = block.key == self._prefix + _LAST
            end = (
                len(waiting)
                if is_last
                else bisect_right(waiting, label_order(block.labels[-1]), start, key=label_order)
            )
            old = dict(zip(block.labels, block.values, strict=True))
            labels = in_label_order({*old, *waiting[start:end]}) if old else waiting[start:end]
            values = [changes[v] if v in changes else old[v] for v in labels]
            if None in values:
                labels = [v for v, value in zip(labels, values, strict=True) if value is not None]
                values = [value for value in values if value is not None]
            items[block.key] = None
            items |= self._encoded(labels, values, is_last)
            start = end
        return items

    def _encoded(self, labels: list[Label], values: list[Any], is_last: bool) -> dict[bytes, bytes]:
        """A block is split only once it has doubled, so that one more label does not leave a block of one."""
        size = BLOCK_LABELS if len(labels) > 2 * BLOCK_LABELS else 2 * BLOCK_LABELS
        items = {}
        for start in range(0, len(labels), size):
            some, end = labels[start : start + size], start + size
            bound = _LAST if is_last and end >= len(labels) else label_key(some[-1])
            items[self._prefix + bound] = orjson.dumps([some, values[start:end]])
        return items
