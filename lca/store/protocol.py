"""What the engine asks of a store. A store keeps bytes and arrays; every decision is the engine's."""

import time
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import NamedTuple, Protocol

from lca.graphs.adjacency import Adjacency
from lca.graphs.source import GraphSource
from lca.graphs.workspace import Workspace
from lca.store.manifest import Manifest, StoredBase, VersionSummary

SERIES_SECONDS = 600
TURN_SECONDS = 60
# How many expired entries, and how many expired receipts, one edit frees at most.
FREED_PER_EDIT = 200


class Receipt(NamedTuple):
    """What a write with an idempotency key answered.

    It lasts until the manifest's `oldest_receipt` passes its version, or until the second `expires` if it has one.
    """

    key: str
    version: int
    answer: bytes
    expires: int | None = None


class LogEntry(NamedTuple):
    """One version. It carries the receipt of the write that made it, so an ordinary edit stores nothing else."""

    version: int
    token: str
    delta: bytes
    summary: VersionSummary | None = None
    receipt: Receipt | None = None


Item = tuple[bytes, bytes]
"""A key of a collection, and its value."""
ItemChanges = Mapping[str, Mapping[bytes, bytes | None]]
"""For some collections, by name: the new value of each of some keys. None removes the key."""


class Commit(NamedTuple):
    """Puts `new` in the place of `old`. None stands for no graph, so a commit also creates and deletes.

    `receipts` are those that no entry carries. `items` go into the collections that `new` names. With
    `restores`, the graph brings its whole log, and nothing of `old` stays even though the two have one id.
    """

    old: Manifest | None
    new: Manifest | None
    entries: Sequence[LogEntry] = ()
    receipts: Sequence[Receipt] = ()
    items: ItemChanges = MappingProxyType({})
    restores: bool = False

    @property
    def graph(self) -> Manifest:
        if (graph := self.new or self.old) is None:
            raise ValueError("a commit needs an old manifest or a new one")
        return graph

    @property
    def continued(self) -> Manifest | None:
        """`old`, if its history goes on."""
        old, new = self.old, self.new
        return old if old is not None and new is not None and old.id == new.id and not self.restores else None

    @property
    def moves_head_only(self) -> bool:
        """Whether the rest of the manifest stays as it is stored."""
        return (old := self.continued) is not None and old.edition is not None and old.edition == self.graph.edition

    @property
    def most_receipts_freed(self) -> int:
        """-1 for all. After a burst of edits, freeing them all with the next would hold up every graph."""
        return FREED_PER_EDIT * len(self.entries) if self.entries and self.continued else -1


@dataclass
class Counts:
    """The work of one view.

    `totals` has "queries", "over_budget" and "probes". `histogram` maps a bucket's number to its queries.
    `queries` and `probes` map a second, counted from 1970, to its share of the totals.
    """

    totals: Counter[str] = field(default_factory=Counter)
    max_probes: int = 0
    histogram: Counter[int] = field(default_factory=Counter)
    queries: Counter[int] = field(default_factory=Counter)
    probes: Counter[int] = field(default_factory=Counter)

    def add(self, other: "Counts") -> None:
        self.totals.update(other.totals)
        self.max_probes = max(self.max_probes, other.max_probes)
        self.histogram.update(other.histogram)
        self.queries.update(other.queries)
        self.probes.update(other.probes)

    def forget_old_seconds(self) -> None:
        start = time.time() - SERIES_SECONDS
        for series in (self.queries, self.probes):
            for second in [second for second in series if second < start]:
                del series[second]


class BaseGoneError(Exception):
    """A base or a collection has gone. Either the manifest that named it is out of date, or the store is damaged."""


class Store(Protocol):
    """Safe to share between threads. Whatever goes wrong underneath is raised as `StoreUnavailableError`."""

    rows_in_process: bool
    """Reads never wait for a network."""

    workspace: Workspace
    """Bounds the memory of work on whole graphs. The sources that the store opens have it too."""

    def revision(self, name: str) -> int | None:
        """A number that changes with each commit to the graph, or None if its manifest must be read to know.

        Called for every query, so it costs under a microsecond and never waits. If it returns the same number as a
        call made before `manifest` was read, that manifest is still current. Any call may return None.
        """

    def revision_at(self, manifest: Manifest) -> int | None:
        """The revision that this process made when it committed this manifest, if it still knows it."""

    def names(self) -> list[str]:
        """The names of the graphs, sorted."""

    def manifest(self, name: str, known: Manifest | None = None) -> Manifest | None:
        """The graph's manifest, or None. Returns `known` itself if its stamp is the current one."""

    def log(self, graph: Manifest, after: int, until: int) -> list[LogEntry]:
        """The entries that are still kept among `after < version <= until`, in order."""

    def find_receipts(self, graph: Manifest, keys: Sequence[str]) -> dict[str, Receipt]:
        """The latest receipt of each of these keys that has one, whether in the log or apart. It may have expired."""

    def receipts(self, graph: Manifest, first: int, last: int) -> list[Receipt]:
        """The receipts of the versions from `first` to `last`, in order of version."""

    def amend_receipt(self, graph: Manifest, receipt: Receipt) -> None:
        """Store it in the place of the one that its version's entry carries, unless that entry has been freed.

        It is durable by the end of the next commit. Does not change `revision`.
        """

    def find_items(self, graph: Manifest, collection: str, keys: Sequence[bytes]) -> list[bytes | None]:
        """The value of each key, in one atomic read. A collection that `graph` does not name is empty.

        It sees the latest commit, which may be later than `graph`. Raises `BaseGoneError` if another collection has
        taken this one's place since.
        """

    def scan_items(self, graph: Manifest, collection: str, start: bytes, end: bytes | None, limit: int) -> list[Item]:
        """As `find_items`, for the first `limit` items with `start <= key < end`, in the order of their keys' bytes."""

    def stage_items(self, items: Iterable[tuple[bytes, bytes | None]], /) -> AbstractContextManager[str]:
        """Write a whole collection of any size, a little at a time, and give its id. A key's last value counts.

        Unless a commit inside the block names it, it is freed at the end, or later if the process dies.
        """

    def writing(self, name: str, seconds: float = TURN_SECONDS) -> AbstractContextManager[object]:
        """Makes the graph's writers take turns, so that none starves. Correctness rests on `commit` alone.

        Raises `OverloadedError` if the turn does not come within `seconds`.
        """

    def commit(self, commit: Commit) -> bool:
        """Make it durably, all or nothing. Returns False and changes nothing if the current stamp is not `old`'s.

        The store then frees what `new` has no use for: other bases, indexes and collections, expired entries and
        receipts, and the counts of other views. Unless it deletes a graph, a commit also raises the store to this
        release's format, in the same atomic step.
        """

    def erase(self) -> None:
        """Make sure that what commits have freed can no longer be read from the store's files."""

    def stage(self, name: str, adjacency: Adjacency) -> AbstractContextManager[str]:
        """Durably write a base for the graph `name`, and give its id.

        Unless a commit inside the block names it, it is freed at the end, or later if the process dies.
        """

    def open_base(self, name: str, base: StoredBase) -> GraphSource:
        """Costs the same at any size."""

    def holding(self, bases: Sequence[StoredBase]) -> AbstractContextManager[object]:
        """Those of these open bases that have not been freed yet stay readable until the block ends."""

    def add_counts(self, name: str, view_id: str, counts: Counts) -> None:
        """Add to a view's counts, unless the view is gone, and forget seconds older than `SERIES_SECONDS`.

        Does not change `revision`.
        """

    def counts(self, name: str, view_id: str) -> Counts: ...

    def size_bytes(self) -> int:
        """About how many bytes the store takes. In Redis, that is all that its primaries hold."""

    def check(self) -> None:
        """Raise unless the store is fit to serve."""

    def close(self) -> None: ...
