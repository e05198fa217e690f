"""The connections to a folder's catalogue: one to write and one to read, so that no read waits for a sync."""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from lca.errors import StoreUnavailableError
from lca.store.embedded.failures import CATALOGUE_FILE, explained
from lca.store.embedded.forks import suspend_around_forks
from lca.store.embedded.locks import locked
from lca.store.embedded.schema import APPLICATION_ID, Connection
from lca.store.encoding import FORMAT, BadValueError, check_format

BUSY_SECONDS = 10
KEPT_STATEMENTS = 256
# Enough for the index of the keys that a flood of edits keeps alive, or for the inner pages of a million records.
CACHE_KIB = 2**15


class Connections:
    """`used` says that the folder shows signs of earlier commits. Only laying out a new catalogue takes a lock."""

    def __init__(self, folder: Path, *, used: bool) -> None:
        self._folder, self._path = folder, folder / CATALOGUE_FILE
        self._shared = folder / f"{CATALOGUE_FILE}-shm"
        self._read_lock, self._write_lock = threading.RLock(), threading.RLock()
        self._closed = True
        self._open(used)
        suspend_around_forks(self)

    def _open(self, used: bool) -> None:
        # SQLite would take an emptied file for a new database, and discard its write-ahead log.
        if used and not (self._path.exists() and self._path.stat().st_size):
            raise BadValueError("it is missing or empty, though the store has held graphs")
        with ExitStack() as opened:
            self._writer = opened.enter_context(closing(self._connect()))
            self._prepare(used)
            self._reader = opened.enter_context(closing(self._connect()))
            self._identity, self._shared_identity = self._path.stat(), self._shared.stat()
            self._shared_size = self._shared_identity.st_size
            opened.pop_all()
        self._closed = False

    def _connect(self) -> Connection:
        db = sqlite3.connect(
            self._path,
            timeout=BUSY_SECONDS,
            isolation_level=None,
            check_same_thread=False,
            factory=Connection,
            cached_statements=KEPT_STATEMENTS,
        )
        try:
            db.execute(f"PRAGMA cache_size = -{CACHE_KIB}")
        except sqlite3.Error:
            db.close()
            raise
        return db

    def _prepare(self, used: bool) -> None:
        db = self._writer
        db.executescript(
            "PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; PRAGMA secure_delete = ON;"
            "PRAGMA temp_store = MEMORY; PRAGMA cell_size_check = ON; PRAGMA journal_size_limit = 8388608"
        )
        self._durable = True
        if self._is_blank():
            if used:
                raise BadValueError("it has no tables, though the store has held graphs")
            with locked(self._folder):
                self._lay_out()
        if db.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
            raise StoreUnavailableError(
                f"{self._path} is not the catalogue of an lca store. Choose another folder, or restore a backup."
            )
        self._check_format(db)
        self._keep_write_ahead_log()

    def _is_blank(self) -> bool:
        query = "SELECT (SELECT count(*) FROM sqlite_master), application_id FROM pragma_application_id"
        return not any(self._writer.execute(query).fetchone())

    def _lay_out(self) -> None:
        """Unless another process has just done so."""
        if self._is_blank():
            self._keep_write_ahead_log()
            with self._writer as db:
                db.execute("BEGIN IMMEDIATE")
                db.upgrade()

    def _keep_write_ahead_log(self) -> None:
        if self._writer.execute("PRAGMA journal_mode = WAL").fetchone()[0] != "wal":
            raise StoreUnavailableError(f"the store {self._folder} cannot keep a write-ahead log. Use a local disk.")
        # SQLite makes the log's files at the first read.
        self._writer.read_format()

    def _check_format(self, db: Connection) -> None:
        if (found := db.read_format()) > FORMAT:
            check_format(found, f"the store {self._folder}")

    def _check_files(self) -> None:
        """SQLite goes on writing to a file that was removed or emptied, and those commits would be lost."""
        if self._closed:
            raise StoreUnavailableError("the store is closed. Open it again.")
        try:
            now = self._path.stat()
            self._mend_shared_memory()
        except FileNotFoundError:
            now = None
        if now is None or not now.st_size or not os.path.samestat(now, self._identity):
            raise StoreUnavailableError(
                f"the store's file {self._path} or its -shm was removed, emptied or replaced while it was in use. "
                "Stop every process that uses the store, restore it if need be, and start them again."
            )

    def _mend_shared_memory(self) -> None:
        """SQLite maps this file, and would crash if it were cut short. It rebuilds one that is all zeros."""
        # In this order, or another thread could see the file grow in between, and it would seem cut short.
        least, now = self._shared_size, self._shared.stat()
        if not os.path.samestat(now, self._shared_identity):
            # The one that is mapped here has gone, and other processes may be using this one.
            raise FileNotFoundError(self._shared)
        if now.st_size < least:
            os.truncate(self._shared, 0)
            os.truncate(self._shared, least)
        self._shared_size = max(now.st_size, self._shared_size)

    @contextmanager
    def reading(self, *, by_idle_writer: bool = False) -> Iterator[Connection]:
        """Each commit empties the reader's cache of pages, whereas the writer keeps those that it wrote."""
        by_writer = by_idle_writer and self._write_lock.acquire(blocking=False)
        if not by_writer:
            self._read_lock.acquire()
        try:
            with explained(self._folder):
                self._check_files()
                with self._writer if by_writer else self._reader as db:
                    db.execute("BEGIN")
                    self._check_format(db)
                    yield db
        finally:
            (self._write_lock if by_writer else self._read_lock).release()

    @contextmanager
    def writing(self, *, durable: bool) -> Iterator[Connection]:
        with self._write_lock, explained(self._folder):
            self._check_files()
            if durable != self._durable:
                self._writer.execute(f"PRAGMA synchronous = {'FULL' if durable else 'NORMAL'}")
                self._durable = durable
            with self._writer as db:
                db.execute("BEGIN IMMEDIATE")
                self._check_format(db)
                yield db

    def empty_write_ahead_log(self) -> None:
        with self._write_lock, explained(self._folder):
            self._check_files()
            if self._writer.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]:
                raise StoreUnavailableError(
                    f"another program is reading {self._path}, so old versions cannot be erased yet. Compact again."
                )

    @contextmanager
    def suspended(self) -> Iterator[None]:
        """Closed inside the block. One that was unfit, or cannot be opened again, stays closed."""
        with self._write_lock, self._read_lock, ExitStack() as afterwards:
            afterwards.enter_context(suppress(StoreUnavailableError))
            with suppress(StoreUnavailableError, OSError):
                self._check_files()
                afterwards.enter_context(explained(self._folder))
                afterwards.callback(self._open, True)
            self.close()
            yield

    def close(self) -> None:
        with self._write_lock, self._read_lock, ExitStack() as afterwards:
            if not self._closed:
                self._closed = True
                try:
                    self._mend_shared_memory()
                except OSError:
                    self._spare_write_ahead_log(afterwards)
                self._reader.close()
                self._writer.close()

    def _spare_write_ahead_log(self, afterwards: ExitStack) -> None:
        """The last connection to close removes the log, even with commits that its shared memory never heard of.

        One that is read-only cannot, so this opens one, which closes `afterwards`. If the log has gone too, the
        ordinary close is better: it saves the commits from the file that it still has open.
        """
        with suppress(OSError, sqlite3.Error):
            log = self._folder / f"{CATALOGUE_FILE}-wal"
            if log.stat().st_size and os.path.samestat(self._path.stat(), self._identity):
                last = afterwards.enter_context(closing(sqlite3.connect(f"{self._path.as_uri()}?mode=ro", uri=True)))
                last.execute("PRAGMA user_version")
