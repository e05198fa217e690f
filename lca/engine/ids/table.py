"""A graph's table of ids, as it is stored in one collection. Part of the store's format."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeVar

import orjson

from lca.engine.ids.blocks import BlockMap
from lca.engine.state import GraphState
from lca.graphs.source import Capability
from lca.kernel.deadline import Deadline
from lca.labels import Label
from lca.store.manifest import new_id

IDS = "ids"
_HEADER = b"h"

T = TypeVar("T")


class Header(NamedTuple):
    revision: int = 0
    stamp: str = ""
    """A random id of the revision, since a restore repeats the numbers."""
    entities: int = 0
    highest: int = 0
    """The highest number that was ever an id."""
    version: int | None = None
    """Of the graph, at the last issue or adoption."""
    issued_from: str | None = None
    """The cursor of the view whose solution the table is, if it is one's."""

    def revised(self, **changes: Any) -> "Header":
        return self._replace(revision=self.revision + 1, stamp=new_id(), **changes)


class Changes(NamedTuple):
    """For each part of the table, the new values of some labels. None removes a label."""

    header: Header
    rows: Mapping[Label, Any] = {}
    members: Mapping[Label, Any] = {}
    successors: Mapping[Label, Any] = {}
    named_after_vertices: Mapping[Label, Any] = {}


class IdTable:
    """Its reads see the latest commit. They fit together for as long as the stored header is still `header`."""

    def __init__(self, state: GraphState, *, empty: bool = False) -> None:
        state.source().require(Capability.EDITS, "ids")
        self._store, self._graph = state.store, state.manifest
        if empty:
            self._graph = self._graph.model_copy(update={"collections": {}})
        self.header = self._stored_header()
        self.rows = self._part(b"v")
        """For each vertex: its id, and then its former id if it has one."""
        self.members = self._part(b"e")
        """For each id in use: its vertices, in label order."""
        self.successors = self._part(b"r")
        """For each retired id: a list of the one that took its place, or of None."""
        self.named_after_vertices = self._part(b"a")
        """True for each adopted id that was also the label of a vertex. An erasure must say that it stays."""

    def _part(self, prefix: bytes) -> BlockMap:
        return BlockMap(self._store, self._graph, IDS, prefix)

    def _stored_header(self) -> Header:
        (stored,) = self._store.find_items(self._graph, IDS, [_HEADER])
        return Header() if stored is None else Header(**orjson.loads(stored))

    def is_current(self) -> bool:
        return self._stored_header().stamp == self.header.stamp

    def live_id(self, entity: Label) -> Label | None:
        """The id in use that this one leads to, which may be itself."""
        seen, current = set(), entity
        # Only reads of two revisions could go in a circle.
        while current not in seen and self.members.get(current) is None:
            seen.add(current)
            (successor,) = self.successors.get(current) or [None]
            if successor is None:
                return None
            current = successor
        return current

    def items(self, changes: Changes) -> dict[bytes, bytes | None]:
        """What to write in the collection."""
        return {
            _HEADER: orjson.dumps(changes.header._asdict()),
            **self.rows.changed(changes.rows),
            **self.members.changed(changes.members),
            **self.successors.changed(changes.successors),
            **self.named_after_vertices.changed(changes.named_after_vertices),
        }


def read_one_revision(state: GraphState, read: Callable[[IdTable], T]) -> T:
    """Starts again if the table changes meanwhile, so that no answer mixes two revisions."""
    deadline = Deadline(state.settings.time_limit)
    while True:
        found = read(table := IdTable(state))
        if table.is_current():
            return found
        deadline.check()
