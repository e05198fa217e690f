"""A store that lasts as long as its process, and touches no file."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from lca.errors import StoreUnavailableError
from lca.graphs.adjacency import Adjacency
from lca.graphs.source import GraphSource
from lca.graphs.sources.in_memory import ArraySource
from lca.graphs.workspace import UNBOUNDED, Workspace
from lca.store.commits import Commit
from lca.store.embedded.catalogue import CatalogueStore, apply_commit, create_tables
from lca.store.encoding import FORMAT
from lca.store.protocol import TURN_SECONDS, BaseGoneError, StoredBase, new_id
from lca.store.turns import Turns
from lca.store.usage import index_rankings, stored_bases


class MemoryStore(CatalogueStore):
    def __init__(self, workspace: Workspace = UNBOUNDED) -> None:
        self.workspace = workspace
        self._db = sqlite3.connect(":memory:", isolation_level=None, check_same_thread=False)
        self._db.execute("PRAGMA temp_store = MEMORY")
        create_tables(self._db)
        self._lock = threading.RLock()
        self._turns = Turns()
        self._commits: int | None = 0
        self._staged: dict[str, GraphSource] = {}
        self._bases: dict[str, GraphSource] = {}

    @contextmanager
    def _reading(self) -> Iterator[sqlite3.Connection]:
        with self._lock:
            self.check()
            yield self._db

    @contextmanager
    def _writing(self, *, durable: bool) -> Iterator[sqlite3.Connection]:
        with self._reading() as db, db:
            db.execute("BEGIN")
            yield db

    def _apply(self, commit: Commit) -> bool:
        old, new = commit.old, commit.new
        with self._writing(durable=True) as db:
            if not apply_commit(db, commit, FORMAT):
                return False
            commits = (self._commits or 0) + 1
            self._commits, self._last_commit = commits, (new, commits)
            for base_id in stored_bases(new) & self._staged.keys():
                self._bases.setdefault(base_id, self._staged[base_id])
            for base_id in stored_bases(old) - stored_bases(new):
                self._bases.pop(base_id, None)
            for base_id in stored_bases(new) & self._bases.keys():
                self._bases[base_id].drop_indexes(index_rankings(old) - index_rankings(new))
            return True

    def revision(self) -> int | None:
        return self._commits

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
        if self._commits is None:
            raise StoreUnavailableError("the store is closed. Open it again.")

    def close(self) -> None:
        with self._lock:
            self._commits = None
            self._bases.clear()
            self._db.close()
