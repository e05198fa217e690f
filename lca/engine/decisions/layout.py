"""How decisions lie in their collection. Part of the store's format.

A decision's id is its version, counted down so that the newest sorts first, and then its position in that version.
Its subject is a pair `(u, v)` in label order, or `(None, v)` for a capacity.

| key                      | value        | there is one for                   |
|--------------------------|--------------|------------------------------------|
| DECISION, id             | an `Entry`   | each decision                      |
| DECISION, the id's start | a `Write`    | each version that has decisions    |
| IN_FORCE, id             | empty        | each decision that still stands    |
| SUBJECT, subject         | that id      | each mark and each capacity        |
| VERTEX, label, 0, id     | empty        | each label that a decision names   |

Values, subjects and labels are JSON, which never holds a zero byte. A `Write` lies beside its entries, so that a small
edit changes one page less. Only erasure ever changes an entry or a write.
"""

from typing import NamedTuple

import orjson

from lca.labels import Label
from lca.models.decisions import Cause, DecisionKind

COLLECTION = "decisions"
DECISION, IN_FORCE, SUBJECT, VERTEX = b"d", b"f", b"s", b"v"
VERSION_BYTES, POSITION_BYTES = 8, 4
ID_BYTES = VERSION_BYTES + POSITION_BYTES
# Stands for the unknown version of a mark or a capacity from a store of format 2, and sorts after all others.
_NO_VERSION = (1 << 8 * VERSION_BYTES) - 1


class Entry(NamedTuple):
    """`replaces` is the id of the decision that was in force on the same subject until this one, in hexadecimal."""

    kind: DecisionKind
    u: Label | None
    v: Label | None
    capacity: int | None
    cause: Cause | None
    replaces: str | None


class Write(NamedTuple):
    """What the decisions of one version share."""

    time: float | None = None
    by: str | None = None
    key: str | None = None
    comment: str | None = None


def first_of_id(version: int | None) -> bytes:
    """How the id of each decision of this version starts."""
    return (_NO_VERSION if version is None else _NO_VERSION - 1 - version).to_bytes(VERSION_BYTES)


def version_of(decision_id: bytes) -> int | None:
    stored = int.from_bytes(decision_id[:VERSION_BYTES])
    return None if stored == _NO_VERSION else _NO_VERSION - 1 - stored


def write_key(decision_id: bytes) -> bytes:
    return DECISION + decision_id[:VERSION_BYTES]


def subject_key(u: Label | None, v: Label) -> bytes:
    return SUBJECT + orjson.dumps((u, v))


def vertex_prefix(v: Label) -> bytes:
    return b"%b%b\0" % (VERTEX, orjson.dumps(v))


def label_in(vertex_key: bytes) -> Label:
    v: Label = orjson.loads(vertex_key[len(VERTEX) : -ID_BYTES - 1])
    return v


def end_of(prefix: bytes) -> bytes:
    """The least key after all that start so. No prefix here ends with the byte 255."""
    return prefix[:-1] + bytes([prefix[-1] + 1])


def encode(value: Entry | Write) -> bytes:
    return orjson.dumps(value[:])


def decode_entry(value: bytes | None) -> Entry:
    assert value is not None, "an index names only what the same commit wrote"
    return Entry(*orjson.loads(value))


def decode_write(value: bytes | None) -> Write:
    """The decisions from a store of format 2 have none."""
    return Write() if value is None else Write(*orjson.loads(value))
