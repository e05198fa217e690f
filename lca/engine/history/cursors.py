"""A cursor names one point of one history, where a version number could name a point of any."""

import re
from typing import NamedTuple

import orjson
import xxhash

from lca.store.manifest import StoredView

_CURSOR = re.compile(r"([0-9a-f]{16})\.([0-9]{1,19})\.([0-9a-f]{16})(?:\.([0-9a-f]{16}))?")


class Cursor(NamedTuple):
    """`view` is the fingerprint of a view's definition, for a cursor that a view gave."""

    graph: str
    version: int
    token: str
    view: str | None = None

    def __str__(self) -> str:
        graph, version, token, view = self
        return f"{graph}.{version}.{token}" if view is None else f"{graph}.{version}.{token}.{view}"

    @classmethod
    def parse(cls, text: str) -> "Cursor | None":
        found = _CURSOR.fullmatch(text)
        return cls(found[1], int(found[2]), found[3], found[4]) if found else None


def fingerprint(view: StoredView) -> str:
    """Of the parameters as they were stored, so that one added in a later release leaves old cursors good."""
    return xxhash.xxh3_64_hexdigest(orjson.dumps([view.algorithm, view.parameters], option=orjson.OPT_SORT_KEYS))
