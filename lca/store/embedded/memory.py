"""A store that lasts as long as its process, and touches no file."""

import copy
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from lca.errors import StoreUnavailableError
from lca.graphs.adjacency import Adjacency
from lca.graphs.source import GraphSource
from lca.graphs.sources.in_memory import ArraySource
from lca.graphs.workspace import UNBOUNDED, Workspace
from lca.store.embedded.catalogue import apply_commit
from lca.store.embedded.schema import Connection
from lca.store.embedded.store import EmbeddedStore
from lca.store.manifest import Manifest, StoredBase, new_id
from lca.store.protocol import TURN_SECONDS, BaseGoneError, Commit, Counts
from lca.store.turns import Turns
from lca.store.usage import collection_ids, index_rankings, stored_bases, view_ids


class MemoryStore(EmbeddedStore):
    def __init__(self, workspace: Workspace = UNBOUNDED) -> None:
        self.workspace = workspace
        self._db = sqlite3.connect(":memory:", isolation_level=None, check_same_thread=False, factory=Connection)
        self._db.execute("PRAGMA temp_store = MEMORY")
        self._db.upgrade()
        self._lock = threading.RLock()
        self._turns = Turns()
        self._closed, self._commits = False, 0
        self._revisions: dict[str, int] = {}
        self._staged: dict[str, GraphSource] = {}
        self._staged_collections: set[str] = set()
        self._bases: dict[str, GraphSource] = {}
        self._counts: dict[tuple[str, str], Counts] = {}

    @contextmanager
    def _reading(self) -> Iterator[Connection]:
        with self._lock:
            self.check()
            yield self._db

    @contextmanager
    def _writing(self) -> Iterator[Connection]:
        with self._reading() as db, db:
            db.execute("BEGIN")
            yield db

    def commit(self, commit: Commit) -> bool:
        old, new, name = commit.old, commit.new, commit.graph.name
        with self._writing() as db:
            if not apply_commit(db, commit):
                return False
            self._commits += 1
            self._revisions[name], self._last_commit = self._commits, (new, self._commits)
            if new is None:
                del self._revisions[name]
            if not commit.moves_head_only:
                self._keep_bases(old, new)
                self._keep_counts(commit)
        if collection_ids(old) - collection_ids(new):
            self._free_unused_items()
        return True

    def _keep_bases(self, old: Manifest | None, new: Manifest | None) -> None:
        for base_id in stored_bases(new) & self._staged.keys():
            self._bases.setdefault(base_id, self._staged[base_id])
        for base_id in stored_bases(old) - stored_bases(new):
            self._bases.pop(base_id, None)
        for base_id in stored_bases(new) & self._bases.keys():
            self._bases[base_id].drop_indexes(index_rankings(old) - index_rankings(new))

    def _keep_counts(self, commit: Commit) -> None:
        name, kept = commit.graph.name, view_ids(commit.continued) & view_ids(commit.new)
        for view_id in view_ids(commit.old) - kept:
            del self._counts[name, view_id]
        for view_id in view_ids(commit.new) - kept:
            self._counts[name, view_id] = Counts()

    def add_counts(self, name: str, view_id: str, counts: Counts) -> None:
        with self._reading():
            if (total := self._counts.get((name, view_id))) is not None:
                total.add(counts)
                total.forget_old_seconds()

    def counts(self, name: str, view_id: str) -> Counts:
        with self._reading():
            return copy.deepcopy(self._counts.get((name, view_id), Counts()))

    @contextmanager
    def _staging(self, collection_id: str) -> Iterator[None]:
        self._staged_collections.add(collection_id)
        try:
            yield
        finally:
            self._staged_collections.remove(collection_id)

    def _is_staged(self, collection_id: str) -> bool:
        return collection_id in self._staged_collections

    def revision(self, name: str) -> int | None:
        return self._revisions.get(name)

    def writing(self, name: str, seconds: float = TURN_SECONDS) -> AbstractContextManager[object]:
        return self._turns.take(name, seconds)

    def erase(self) -> None:
        """There are no files."""

    def stage(self, name: str, adjacency: Adjacency) -> AbstractContextManager[str]:
        return self.stage_source(ArraySource(adjacency))

    @contextmanager
    def stage_source(self, source: GraphSource) -> Iterator[str]:
        """As `stage`, for any source: this store alone can hold one that cannot be written down."""
        base_id, source.workspace = new_id(), self.workspace
        with self._lock:
            self._staged[base_id] = source
        try:
            yield base_id
        finally:
            with self._lock:
                del self._staged[base_id]

    def open_base(self, name: str, base: StoredBase) -> GraphSource:
        with self._lock:
            if base.id in self._bases:
                return self._bases[base.id]
            if base.id in self._staged:
                return self._staged[base.id]
        raise BaseGoneError(base.id)

    def size_bytes(self) -> int:
        with self._reading() as db:
            (catalogue,) = db.execute(
                "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
            ).fetchone()
            graphs = [base.adjacency() for base in self._bases.values() if isinstance(base, ArraySource)]
        return int(catalogue) + sum(array.nbytes for graph in graphs for array in graph.arrays().values())

    def check(self) -> None:
        if self._closed:
            raise StoreUnavailableError("the store is closed. Open it again.")

    def close(self) -> None:
        with self._lock:
            self._closed = True
            self._revisions.clear()
            self._bases.clear()
            self._db.close()
