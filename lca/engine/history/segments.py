"""A graph's versions in this process: each base, with as much of the log after it as has been read."""

import threading
from collections.abc import Callable
from functools import partial
from weakref import WeakValueDictionary

from lca.errors import Error
from lca.graphs.adjacency import Adjacency
from lca.graphs.edits.delta import Delta, combine
from lca.graphs.edits.edited import EditedGraph
from lca.graphs.edits.overlay import Overlay, Touched
from lca.graphs.edits.patched import patched
from lca.graphs.edits.torus_edits import read_edits, read_format_2_edits
from lca.graphs.oracle import GraphOracle
from lca.graphs.ranking import Ranking
from lca.graphs.snapshot import Snapshot
from lca.graphs.source import GraphSource
from lca.graphs.sources.computed import TorusSource
from lca.models import Torus
from lca.models.tables import Table
from lca.settings import Settings
from lca.store.manifest import EditCounts, Manifest, StoredBase, VersionSummary
from lca.store.protocol import BaseGoneError, Store

MAX_OPEN_SEGMENTS = 3
# Reading an entry of the log costs about as much as applying this many of its items.
ENTRY_COST = 10


def counts_of(delta: Delta) -> EditCounts:
    return EditCounts(
        len(delta.add),
        len(delta.remove),
        len(delta.add_vertices),
        len(delta.remove_vertices),
        len(delta.reweigh),
        len(delta.marks),
        len(delta.capacities),
        len(delta.hold) + len(delta.release),
    )


class Segment:
    """A base and the versions after it. One thread at a time extends it, while any number read.

    A writer extends it before the commit, so its last versions may not exist yet, and may never. That is safe because
    a reader asks only for a version that a manifest names, and compares the tokens.

    `make_room` is called before an index is opened. `edits` lead from the source to the base, if they differ.
    """

    def __init__(
        self, base: StoredBase, source: GraphSource, make_room: Callable[[], None], edits: Delta | None = None
    ) -> None:
        self.base, self.source, self._make_room = base, source, make_room
        self._indexes: set[Ranking | None] = {None}
        self.lock = threading.Lock()
        self.discarded = False
        """Whether it may hold what the log does not. Those who have it read on, and everyone else opens another."""
        self.items = 0
        """Of all its deltas."""
        self._overlay = Overlay()
        self._deltas: list[bytes] = []
        if edits is not None:
            # A snapshot of depth 0 is the bare source, so the base of an edited torus is at depth 1.
            self._deltas.append(edits.encode())
            self._overlay.apply(source.oracle(), edits)
        self._first = base.version - len(self._deltas)
        self._versions = [(base.token, base.vertices, base.edges)]
        # The time and counts of each version after the base. The cycle collector would keep visiting named tuples.
        self._summaries: list[tuple[float | None, tuple[int, ...]]] = []
        self._abridged_version: int | None = None
        self._wholes: WeakValueDictionary[int, Adjacency] = WeakValueDictionary()
        self.awaits_base = False
        """Whether a compaction is due."""
        self.last_whole: tuple[int, Adjacency] | None = None
        """A version that a difference has made whole meanwhile. The compaction and later differences start from it."""

    @property
    def version(self) -> int:
        return self.base.version + len(self._versions) - 1

    @property
    def cost(self) -> int:
        """Of reading its log, in items."""
        return self.items + ENTRY_COST * (len(self._versions) - 1)

    def token(self, version: int) -> str:
        return self._versions[version - self.base.version][0]

    def encoded(self, version: int) -> bytes:
        """What the log has of the edit that made this version."""
        return self._deltas[version - self._first - 1]

    def is_abridged(self, version: int) -> bool:
        """Whether the log has only an excerpt of this version. It is then the last here, and has no snapshot."""
        return version == self._abridged_version

    def logged(self, version: int) -> Delta | bytes:
        """The edit that made this version, or the excerpt of an abridged one."""
        return self.encoded(version) if self.is_abridged(version) else Delta.decode(self.encoded(version))

    def summary(self, version: int) -> VersionSummary:
        """Of a version after the base."""
        time, counts = self._summaries[version - self.base.version - 1]
        return VersionSummary(time, EditCounts(*counts), self.is_abridged(version))

    def expect_index(self, ranking: Ranking | None) -> None:
        if ranking not in self._indexes:
            self._indexes.add(ranking)
            self._make_room()

    def sizes(self, version: int) -> tuple[int, int]:
        """Its numbers of vertices and edges."""
        return self._versions[version - self.base.version][1:]

    def snapshot(self, version: int) -> Snapshot:
        vertices, edges = self.sizes(version)
        depth = version - self._first
        return Snapshot(self.source, vertices, edges, self._overlay, depth, partial(self.patch, version))

    def rows(self, ranking: Ranking | None) -> GraphOracle:
        """The rows under the overlay, for `at`."""
        self.expect_index(ranking)
        return self.source.oracle(ranking)

    def at(self, version: int, rows: GraphOracle) -> GraphOracle:
        """As `snapshot(version).oracle()`, for a caller that reads many versions over the same rows."""
        return EditedGraph(rows, self._overlay, version - self._first)

    def whole(self, version: int) -> Adjacency:
        """One copy serves all who hold the version at once. It does not suit a live source, which has no versions."""
        if (whole := self._wholes.get(version)) is None:
            whole = self._wholes[version] = self._make_whole(version)
        return whole

    def _make_whole(self, version: int) -> Adjacency:
        if (last_whole := self.last_whole) is None or last_whole[0] > version:
            return self.snapshot(version).adjacency()
        since = self._deltas[last_whole[0] - self._first : version - self._first]
        return patched(last_whole[1], combine(map(Delta.decode, since)), self.source.workspace)

    def patch(self, version: int) -> Delta:
        """The edits that the overlay has up to this version, as one."""
        return combine(map(Delta.decode, self._deltas[: version - self._first]))

    def extend(
        self, rows: GraphOracle, token: str, logged: bytes, summary: VersionSummary, delta: Delta | None
    ) -> Touched | None:
        """By the next version, under `lock`. An abridged one has no delta."""
        if delta is not None and not self.source.rows_in_process:
            rows.fetch(delta.keys())
        time, counts, _ = summary
        _, vertices, edges = self._versions[-1]
        try:
            if delta is None:
                self._abridged_version, touched = self.version + 1, None
            else:
                touched = self._overlay.apply(rows, delta)
                self.items += len(delta)
            self._deltas.append(logged)
            self._summaries.append((time, counts[:]))
            self._versions.append((token, *counts.sizes_after(vertices, edges)))
        except BaseException:
            self.discarded = True
            raise
        return touched


class Segments:
    """The open segments of one graph. Raises `BaseGoneError` when the store no longer has what a manifest names.

    `on_open` is told the graph's name before a stored base or an index is opened.
    """

    def __init__(self, store: Store, settings: Settings, on_open: Callable[[str], None]) -> None:
        self._store, self._settings, self._on_open = store, settings, on_open
        self._lock = threading.Lock()
        self._segments: dict[str, Segment] = {}

    def segment(self, manifest: Manifest, version: int) -> Segment:
        """The one that holds this version and the edit after it, read to its end."""
        later = [base for base in manifest.bases if base.version > version]
        base = manifest.bases[-len(later) - 1]
        end = later[0] if later else manifest
        segment = self._segments.get(base.id) or self._open(manifest, base, None)
        is_fresh = False
        while not self._read(segment, manifest, end.version, end.token):
            if is_fresh and not segment.discarded:
                raise BaseGoneError(f"its log does not lead to version {end.version}")
            # A commit failed, or the log went backwards and then another way, as after a failover or a restore.
            segment, is_fresh = self._open(manifest, base, segment), True
        return segment

    def keep_only(self, bases: list[StoredBase]) -> None:
        with self._lock:
            self._segments = {base.id: self._segments[base.id] for base in bases if base.id in self._segments}
            for segment in self._segments.values():
                if segment.base.id != bases[-1].id:
                    segment.awaits_base, segment.last_whole = False, None

    def _open(self, manifest: Manifest, base: StoredBase, outdated: Segment | None) -> Segment:
        make_room = partial(self._on_open, manifest.name)
        make_room()
        opened = self._new_segment(manifest.name, base, make_room)
        with self._lock:
            if (segment := self._segments.get(base.id)) is None or segment is outdated:
                segment = self._segments[base.id] = opened
            spare = [name for name in self._segments if name not in (base.id, manifest.bases[-1].id)]
            for name in spare[: max(0, len(self._segments) - MAX_OPEN_SEGMENTS)]:
                del self._segments[name]
        return segment

    def _new_segment(self, name: str, base: StoredBase, make_room: Callable[[], None]) -> Segment:
        if base.table is not None:
            from lca.graphs.sql.source import TableSource

            return Segment(base, TableSource(Table(**base.table.model_dump()), self._settings), make_room)
        if base.shape is None:
            return Segment(base, self._store.open_base(name, base), make_room)
        source = TorusSource(Torus(base.shape), self._settings.max_computed_edges)
        source.workspace = self._store.workspace
        if not base.has_arrays:
            return Segment(base, source, make_room, None if base.patch is None else Delta.decode(base.patch))
        read = read_format_2_edits if base.edits is None else read_edits
        return Segment(base, source, make_room, read(source.torus, self._store.open_base(name, base).adjacency()))

    def _read(self, segment: Segment, manifest: Manifest, until: int, token: str) -> bool:
        """False if what the segment holds is not the way to `token`."""
        if segment.version < until:
            with segment.lock:
                if segment.discarded or (segment.version < until and not self._extend(segment, manifest, until)):
                    return False
        return not segment.discarded and segment.token(until) == token

    def _extend(self, segment: Segment, manifest: Manifest, until: int) -> bool:
        # The last entry that was read is read again, to see that the log still has it.
        known = int(segment.version > segment.base.version)
        entries = self._store.log(manifest, segment.version - known, until)
        if len(entries) != until - segment.version + known:
            raise BaseGoneError(f"its log lacks entries before version {until}")
        if known and entries[0].token != segment.token(segment.version):
            return False
        rows = segment.rows(None)
        for _, token, logged, summary, _ in entries[known:]:
            delta = None if summary is not None and summary.abridged else Delta.decode(logged)
            segment.extend(rows, token, logged, summary or VersionSummary(None, counts_of(delta or Delta())), delta)
        try:
            rows.check()
        except Error:
            segment.discarded = True
            raise
        return True
