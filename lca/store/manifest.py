"""A graph's entry in a store: its latest version, bases, views and collections, without their contents."""

import os
import random
import time
from typing import Annotated, Any, NamedTuple, Self

from pydantic import BaseModel, ConfigDict, PlainSerializer, PlainValidator

from lca.graphs.ranking import RANKINGS, Ranking
from lca.models import LoadReport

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
    marks_changed: int = 0
    capacities_changed: int = 0
    holds_changed: int = 0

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


class Head(Stored):
    """The part of a manifest that every commit changes. It is small, and is stored apart from the rest."""

    stamp: str
    """Names this state of the manifest."""
    edition: str | None = None
    """The stamp of the commit that last changed the rest. None in formats 1 and 2, which stored the two as one."""
    version: int
    token: str
    vertices: int
    edges: int
    time: float | None = None
    """When the latest version was made. Format 1 did not record it."""
    oldest: int
    """The versions before this one have expired."""
    oldest_receipt: int
    """So have the idempotency keys of the versions before this one."""
    oldest_entry: int
    """The log has been freed up to here. An entry stays while a base leads to it, or its key lasts."""
    periods: list[Period] = []
    """When the versions may expire."""
    receipt_periods: list[Period] = []
    """When the keys may expire."""
    item_commits: int = 0
    """How many commits have changed items. Reads of collections fit together if it stayed the same over them."""


HEAD_FIELDS = set(Head.model_fields)


class Manifest(Head):
    """Everything about a graph but its arrays, its log and its items."""

    id: str
    """Names the graph's history."""
    name: str
    replaced: int | None = None
    """The version of the last replace."""
    bases: list[StoredBase]
    """In order of version. The log has an entry for each version after the first base."""
    views: dict[str, StoredView]
    load: LoadReport
    earlier_loads: list[tuple[int, LoadReport]] = []
    """Each is the report that held up to its version."""
    collections: dict[str, str] = {}
    """The id of each collection, by its name."""

    def load_at(self, version: int) -> LoadReport:
        """How the graph of that version was read. Only the latest report keeps its notes."""
        return next((report for until, report in self.earlier_loads if version <= until), self.load)

    def revised(self, **changes: Any) -> Self:
        """The next state. It is a new edition only if something outside the head has changed."""
        changed = {name: value for name, value in changes.items() if value is not getattr(self, name)}
        stamp = changed["stamp"] = new_id()
        if self.edition is None or not changed.keys() <= HEAD_FIELDS:
            changed["edition"] = stamp
        return self.model_copy(update=changed)
