"""A graph's versions in this process: each base, with as much of the log after it as has been read."""

import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from lca.errors import Error
from lca.graphs.edits.delta import Delta, combine
from lca.graphs.edits.overlay import Overlay
from lca.graphs.snapshot import Snapshot
from lca.graphs.source import GraphSource
from lca.graphs.sources.computed import TorusSource
from lca.models import Torus
from lca.settings import Settings
from lca.store.protocol import BaseGoneError, BaseRecord, GraphRecord, LogEntry, Store

MAX_OPEN_SEGMENTS = 3
# Reading an entry of the log costs about as much as applying this many of its items.
ENTRY_COST = 10


class Segment:
    """A base and the versions after it. One thread at a time extends it, while any number read."""

    def __init__(self, base: BaseRecord, source: GraphSource) -> None:
        self.base, self.source = base, source
        self.lock = threading.Lock()
        self.broken = False
        self.cost = 0
        self._overlay = Overlay()
        self._deltas: list[bytes | str] = []
        if base.patch is not None:
            self._overlay.apply(source.oracle(), Delta.decode(base.patch))
            self._deltas.append(base.patch)
        self._first = base.version - len(self._deltas)
        self._versions = [(base.token, base.vertices, base.edges)]

    @property
    def version(self) -> int:
        return self.base.version + len(self._versions) - 1

    def token(self, version: int) -> str:
        return self._versions[version - self.base.version][0]

    def delta(self, version: int) -> Delta:
        """The edit that made this version."""
        return Delta.decode(self._deltas[version - self._first - 1])

    def snapshot(self, version: int) -> Snapshot:
        _, vertices, edges = self._versions[version - self.base.version]
        depth = version - self._first
        return Snapshot(self.source, vertices, edges, self._overlay, depth, partial(self._patch, depth))

    def _patch(self, depth: int) -> Delta:
        return combine(map(Delta.decode, self._deltas[:depth]))

    def append(self, entry: LogEntry, delta: Delta) -> None:
        """An edit that this process has just committed. If it cannot be applied now, it is read from the log later."""
        with self.lock, suppress(Error, BaseGoneError):
            if not self.broken and self.version == entry.version - 1:
                self.extend(entry, delta)

    def extend(self, entry: LogEntry, delta: Delta) -> None:
        with self.source.oracle() as graph:
            graph.fetch(delta.keys())
            self.broken = True
            self._overlay.apply(graph, delta)
        self._deltas.append(entry.delta)
        self._versions.append((entry.token, *delta.sizes_after(*self._versions[-1][1:])))
        self.cost += len(delta) + ENTRY_COST
        self.broken = False


class Segments:
    """The open segments of one graph. Raises `BaseGoneError` when the store no longer has what a record names.

    `on_open` is told the graph's name before a stored base is opened.
    """

    def __init__(self, store: Store, settings: Settings, on_open: Callable[[str], None]) -> None:
        self._store, self._settings, self._on_open = store, settings, on_open
        self._lock = threading.Lock()
        self._segments: dict[str, Segment] = {}

    def segment(self, record: GraphRecord, version: int) -> Segment:
        """The one that holds this version and the edit after it, read to its end."""
        later = [base for base in record.bases if base.version > version]
        base = record.bases[-len(later) - 1]
        end = later[0] if later else record
        segment = self._segments.get(base.id) or self._open(record, base, None)
        if not self._read(segment, record, end.version, end.token):
            # The log went backwards and then another way, as it can after a failover or a restore.
            segment = self._open(record, base, segment)
            if not self._read(segment, record, end.version, end.token):
                raise BaseGoneError(f"its log does not lead to version {end.version}")
        return segment

    def keep_only(self, bases: list[BaseRecord]) -> None:
        with self._lock:
            self._segments = {base.id: self._segments[base.id] for base in bases if base.id in self._segments}

    def _open(self, record: GraphRecord, base: BaseRecord, outdated: Segment | None) -> Segment:
        if base.shape is None:
            self._on_open(record.name)
            opened = Segment(base, self._store.open_base(record.name, base))
        else:
            opened = Segment(base, TorusSource(Torus(base.shape), self._settings.max_computed_edges))
        with self._lock:
            if (segment := self._segments.get(base.id)) is None or segment is outdated:
                segment = self._segments[base.id] = opened
            spare = [name for name in self._segments if name not in (base.id, record.bases[-1].id)]
            for name in spare[: max(0, len(self._segments) - MAX_OPEN_SEGMENTS)]:
                del self._segments[name]
        return segment

    def _read(self, segment: Segment, record: GraphRecord, until: int, token: str) -> bool:
        """False if what the segment holds is not the way to `token`."""
        if segment.version < until:
            with segment.lock:
                if segment.broken or (segment.version < until and not self._extend(segment, record, until)):
                    return False
        return segment.token(until) == token

    def _extend(self, segment: Segment, record: GraphRecord, until: int) -> bool:
        # The last entry that was read is read again, to see that the log still has it.
        known = int(segment.version > segment.base.version)
        entries = self._store.log(record, segment.version - known, until)
        if len(entries) != until - segment.version + known:
            raise BaseGoneError(f"its log lacks entries before version {until}")
        if known and entries[0].token != segment.token(segment.version):
            return False
        for entry in entries[known:]:
            segment.extend(entry, Delta.decode(entry.delta))
        return True
