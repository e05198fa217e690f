"""What the engine asks of a store. A store keeps manifests and arrays; every decision is the engine's."""

import os
import random
import time
from collections import Counter
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Annotated, Any, NamedTuple, Protocol

from pydantic import BaseModel, ConfigDict, PlainSerializer, PlainValidator

from lca.graphs.adjacency import Adjacency
from lca.graphs.ranking import RANKINGS, Ranking
from lca.graphs.source import GraphSource
from lca.graphs.workspace import Workspace
from lca.models import LoadReport

SERIES_SECONDS = 600
TURN_SECONDS = 60

# Ids are no secrets, and asking the system for each would hand the GIL to another thread in the middle of a commit.
_ids = random.Random()
os.register_at_fork(after_in_child=_ids.seed)


def new_id() -> str:
    """An id that is never used twice, so that no cache can serve something stale under it.

    The time tells apart two processes that were restored from one image.
    """
    return f"{_ids.getrandbits(64) ^ time.time_ns():016x}"


class Stored(BaseModel):
    model_config = ConfigDict(frozen=True)


class EditCounts(NamedTuple):
    edges_added: int = 0
    edges_removed: int = 0
    vertices_added: int = 0
    vertices_removed: int = 0
    weights_changed: int = 0

    def sizes_after(self, vertices: int, edges: int) -> tuple[int, int]:
        """How many vertices and edges it leaves in a graph that has these."""
        return vertices + self.vertices_added - self.vertices_removed, edges + self.edges_added - self.edges_removed


class VersionSummary(NamedTuple):
    """When a version was made, in seconds since 1970, and how much it changed. Format 1 recorded neither.

    An `abridged` version was too large for the log. Its entry holds an excerpt, and a base holds its graph.
    """

    time: float | None
    counts: EditCounts
    abridged: bool = False


class Period(NamedTuple):
    """The writes from `version` up to the next period. The last of them was at `time`."""

    version: int
    time: float


class StoredTable(Stored):
    """A table that is read where it lives. `database` is the operator's name for it, and never a URL."""

    database: str
    table: str
    source: str
    target: str
    weight: str | None = None
    bipartite: bool = False
    repeats: str = "min"


class StoredBase(Stored):
    """The whole graph at one version: the stored arrays `id`, a `table`, or the torus of `shape`.

    A torus may have `edits`, so many, in the stored arrays `id`. Earlier formats kept them in `patch`, or in arrays of
    another meaning, with `changed_edges` edges.
    `folded` is about how many edited edges and vertices lie between the base before it and this one.
    `live` says that the rows are read where a user keeps them. They may change, so the size is unknown.
    """

    id: str
    version: int
    token: str
    vertices: int
    edges: int
    shape: list[int] | None = None
    edits: int | None = None
    patch: str | None = None
    folded: int = 0
    live: bool = False
    changed_edges: int | None = None
    table: StoredTable | None = None
    summary: VersionSummary | None = None

    @property
    def has_arrays(self) -> bool:
        """Whether the store keeps arrays under `id`."""
        return self.table is None and (self.shape is None or self.edits is not None or self.changed_edges is not None)


# Format 1 knew two rankings, and told them apart by a flag.
_RANKING_FLAGS = {"edges": True, "vertices": False}


def _read_ranking(stored: Any) -> Ranking:
    if isinstance(stored, Ranking):
        return stored
    try:
        seed, name = stored
        return RANKINGS[{flag: name for name, flag in _RANKING_FLAGS.items()}.get(name, name)](seed)
    except (KeyError, TypeError, OverflowError):
        raise ValueError("this is not the key of an index") from None


StoredRanking = Annotated[
    Ranking,
    PlainValidator(_read_ranking),
    PlainSerializer(lambda ranking: (ranking.seed, _RANKING_FLAGS.get(ranking.name, ranking.name))),
]


class StoredView(Stored):
    id: str
    algorithm: str
    parameters: dict[str, Any]
    index: StoredRanking | None = None


class Manifest(Stored):
    """Everything about a graph but its arrays and its log.

    `id` names the graph's history, `stamp` this state of the manifest, and `token` the latest version.
    `bases` are in order of version. The log has an entry for each version after the first base.
    Versions before `oldest` have expired, and `replaced` is the version of the last replace.
    `time` is when the latest version was made, and receipts last from the version `oldest_receipt`. `periods` and
    `receipt_periods` tell when each of the two may expire. Each of `earlier_loads` is the report that held up to its
    version. A manifest of format 1 has none of these.
    """

    id: str
    name: str
    stamp: str
    version: int
    token: str
    vertices: int
    edges: int
    oldest: int
    replaced: int | None = None
    bases: list[StoredBase]
    views: dict[str, StoredView]
    load: LoadReport
    time: float | None = None
    oldest_receipt: int | None = None
    periods: list[Period] = []
    receipt_periods: list[Period] = []
    earlier_loads: list[tuple[int, LoadReport]] = []

    def load_at(self, version: int) -> LoadReport:
        """How the graph of that version was read. Only the latest report keeps its notes."""
        return next((report for until, report in self.earlier_loads if version <= until), self.load)

    @property
    def receipts_from(self) -> int:
        return self.oldest if self.oldest_receipt is None else self.oldest_receipt


@dataclass(frozen=True)
class LogEntry:
    version: int
    token: str
    delta: bytes
    summary: VersionSummary | None = None


@dataclass(frozen=True)
class Receipt:
    """What an edit with an idempotency key answered.

    It lasts until the manifest's `receipts_from` passes its version, or until the second `expires` if it has one.
    A `pending` answer still lacks its differences, which need the version before it.
    """

    key: str
    version: int
    answer: bytes
    pending: bool = False
    expires: int | None = None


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


class BaseGoneError(Exception):
    """A base is not in the store. Either the manifest that named it is out of date, or the store is damaged."""


class Store(Protocol):
    """Safe to share between threads. Whatever goes wrong underneath is raised as `StoreUnavailableError`."""

    rows_in_process: bool
    """Reads never wait for a network."""

    workspace: Workspace
    """Bounds the memory of work on whole graphs. The sources that the store opens have it too."""

    def revision(self) -> int | None:
        """A number that changes with every commit by any process, or None if the manifests must be read to know.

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
        """Those of these keys that are kept."""

    def receipts(self, graph: Manifest, version: int | None = None) -> list[Receipt]:
        """All that are kept, in order of version, or those of one version."""

    def pending_receipts(self, graph: Manifest, until: int) -> list[Receipt]:
        """Those that are pending, up to this version, in order of version."""

    def complete_receipts(self, graph: Manifest, receipts: Sequence[Receipt]) -> None:
        """Put each in the place of the pending one of its key and version, if that is still there.

        It is durable by the end of the next commit. Does not change `revision`.
        """

    def writing(self, name: str, seconds: float = TURN_SECONDS) -> AbstractContextManager[object]:
        """Makes the graph's writers take turns, so that none starves. Correctness rests on `commit` alone.

        Raises `OverloadedError` if the turn does not come within `seconds`.
        """

    def commit(
        self,
        old: Manifest | None,
        new: Manifest | None,
        entry: LogEntry | None = None,
        receipt: Receipt | None = None,
    ) -> bool:
        """Durably put `new` in the place of `old`, with the entry and the receipt, all or nothing.

        Returns False and changes nothing if the current stamp is not `old`'s. None stands for no graph, so this
        also creates and deletes. The store then frees what `new` has no use for: other bases and indexes, entries
        up to its first base, expired receipts, and the counts of other views.

        A commit that adds anything also raises the store to this release's format, in the same atomic step.
        """

    def append(self, old: Manifest, new: Manifest, entries: Sequence[LogEntry], receipts: Sequence[Receipt]) -> bool:
        """Like `commit`, for any number of versions and receipts, with one sync."""

    def install(
        self, old: Manifest | None, new: Manifest, entries: Sequence[LogEntry], receipts: Sequence[Receipt]
    ) -> bool:
        """Like `commit`, for a graph that brings its whole log. Nothing of `old` stays."""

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
