"""A store in a folder, which any number of processes on one machine can share."""

import os
import sqlite3
import time
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from functools import lru_cache
from pathlib import Path

import xxhash

from lca.errors import StoreUnavailableError
from lca.graphs.adjacency import Adjacency
from lca.graphs.workspace import UNBOUNDED, Workspace
from lca.store.commits import Commit
from lca.store.embedded import revision
from lca.store.embedded.arrayfile import write_arrays
from lca.store.embedded.bases import FileBase, base_name, file_names, list_files, remove_idle
from lca.store.embedded.catalogue import CatalogueStore, apply_commit, count_commits, read_manifest, read_names
from lca.store.embedded.connections import Connections
from lca.store.embedded.failures import CATALOGUE_FILE, explained
from lca.store.embedded.locks import locked, sync_folder
from lca.store.embedded.watch import Watch
from lca.store.protocol import TURN_SECONDS, Counts, Manifest, Receipt, StoredBase, new_id
from lca.store.turns import Turns, turn_never_came
from lca.store.usage import stored_bases


def _expanded(folder: Path) -> Path:
    return Path(os.path.expanduser(folder)).absolute()  # noqa: PTH111 (Path.expanduser raises for an unknown user)


def is_blank(folder: Path) -> bool:
    """Whether no part of a store is there, nor a file in the folder's place."""
    with explained(folder):
        folder = _expanded(folder)
        return not (folder.is_file() or any((folder / part).exists() for part in (CATALOGUE_FILE, "bases", "revision")))


@lru_cache(1024)
def _turn_files(locks: Path, name: str) -> tuple[Path, Path]:
    # Hashed, because a file system may not tell upper case from lower.
    stem = xxhash.xxh3_64_hexdigest(name.encode())
    return locks / f"{stem}.next", locks / f"{stem}.turn"


class FolderStore(CatalogueStore):
    """The lock on the folder itself is held to announce, to create a base's file, to sweep, and for every write.

    SQLite's own lock lets a write run beside a checkpoint, and before 3.51.3 that could lose commits.
    """

    def __init__(self, folder: Path, workspace: Workspace = UNBOUNDED) -> None:
        self.workspace = workspace
        with explained(folder):
            self._folder = folder = _expanded(folder)
        self._bases, self._locks, self._revision = folder / "bases", folder / "locks", folder / "revision"
        self._turns = Turns(self._turn_among_processes)
        self._watch = Watch()
        with explained(folder), ExitStack() as on_failure:
            folder.mkdir(parents=True, exist_ok=True)
            with locked(folder):
                held_bases = self._bases.is_dir() and list_files(self._bases)
                used = bool(held_bases or revision.announced_commits(self._revision))
                self._connections = Connections(folder, used=used)
                on_failure.callback(self.close)
                self._bases.mkdir(exist_ok=True)
                self._locks.mkdir(exist_ok=True)
                self._announce_again()
                self._sweep()
            if not used:
                sync_folder(folder)
                with suppress(PermissionError):
                    sync_folder(folder.parent)
            on_failure.pop_all()

    def _reading(self) -> AbstractContextManager[sqlite3.Connection]:
        return self._connections.reading()

    def _writing(self, *, durable: bool) -> AbstractContextManager[sqlite3.Connection]:
        return self._connections.writing(durable=durable)

    def revision(self) -> int | None:
        return self._watch.read()

    def manifest(self, name: str, known: Manifest | None = None) -> Manifest | None:
        if self._watch.read() is None:
            # If the lock is free, no commit is in flight: a writer was killed, or the file was damaged.
            with suppress(OSError), locked(self._folder, wait=0):
                self._announce_again()
        return super().manifest(name, known)

    def add_counts(self, name: str, view_id: str, counts: Counts) -> None:
        with explained(self._folder), locked(self._folder):
            super().add_counts(name, view_id, counts)

    def complete_receipts(self, graph: Manifest, receipts: Sequence[Receipt]) -> None:
        with explained(self._folder), locked(self._folder):
            super().complete_receipts(graph, receipts)

    def _announce_again(self) -> None:
        with self._reading() as db:
            commits = self._check_nothing_lost(db)
        revision.announce(self._revision, commits)
        self._watch.follow(self._revision)

    def _check_nothing_lost(self, db: sqlite3.Connection) -> int:
        """The number of commits. SQLite drops the end of a damaged write-ahead log without a word."""
        announced, commits = revision.announced_commits(self._revision), count_commits(db)
        if commits < announced:
            raise StoreUnavailableError(
                f"the store {self._folder} is damaged: its catalogue has {commits:,} of {announced:,} commits, so "
                f"{CATALOGUE_FILE} or {CATALOGUE_FILE}-wal was cut short or replaced. Restore the store from a backup, "
                f"or remove {self._revision} to go on from the earlier state."
            )
        return commits

    def writing(self, name: str, seconds: float = TURN_SECONDS) -> AbstractContextManager[object]:
        return self._turns.take(name, seconds)

    @contextmanager
    def _turn_among_processes(self, name: str, seconds: float) -> Iterator[None]:
        """A writer waits for its turn while holding `next`, so the one that just finished cannot cut in."""
        next_file, turn_file = _turn_files(self._locks, name)
        flags, end = os.O_RDWR | os.O_CREAT, time.monotonic() + seconds
        with ExitStack() as held:
            with explained(self._folder):
                try:
                    with locked(next_file, flags, wait=seconds):
                        held.enter_context(locked(turn_file, flags, wait=end - time.monotonic()))
                except BlockingIOError:
                    raise turn_never_came(name) from None
            yield

    def _apply(self, commit: Commit) -> bool:
        with explained(self._folder), locked(self._folder):
            with self._writing(durable=True) as db:
                commits = self._check_nothing_lost(db) + 1
                if not apply_commit(db, commit, self._connections.format):
                    return False
                revision.withdraw(self._revision)
            # The commit stands whatever fails from here on. Readers and the next sweep make up for it.
            with suppress(OSError):
                self._last_commit = commit.new, revision.announce(self._revision, commits)
        old, new = commit.old, commit.new
        if old is not None and (new is None or new.bases is not old.bases or new.views is not old.views):
            with suppress(OSError):
                self._free(old, new)
        return True

    def _free(self, old: Manifest | None, new: Manifest | None) -> None:
        for name in file_names(old) - file_names(new):
            (self._bases / name).unlink(missing_ok=True)
        for base_id in stored_bases(old) - stored_bases(new):
            remove_idle(self._bases, (name for name in list_files(self._bases) if name.startswith(base_id)))
        if old and not new:
            for path in _turn_files(self._locks, old.name):
                path.unlink(missing_ok=True)

    def _sweep(self) -> None:
        """Remove the files that killed processes left. Removes nothing unless the whole catalogue is sound."""
        unused = list_files(self._bases)
        with suppress(StoreUnavailableError):
            with self._reading() as db:
                self._check_nothing_lost(db)
                for name in read_names(db):
                    unused -= file_names(read_manifest(db, name))
            if unused:
                self._overwrite_unfinished_commit()
                remove_idle(self._bases, unused)

    def _overwrite_unfinished_commit(self) -> None:
        """A commit that was cut off while syncing can come back after a crash, unless another is written over it."""
        with suppress(StoreUnavailableError), self._writing(durable=True) as db:
            db.execute("UPDATE store SET commits = commits + 1")

    def erase(self) -> None:
        with explained(self._folder), locked(self._folder):
            self._sweep()
            self._connections.empty_write_ahead_log()

    @contextmanager
    def stage(self, name: str, adjacency: Adjacency) -> Iterator[str]:
        base_id = new_id()
        path = self._bases / base_name(base_id)
        with ExitStack() as staged:
            with explained(self._folder):
                with locked(self._folder):
                    self.check()
                    self._sweep()
                    # The file's lock tells every sweep that its writer is alive.
                    descriptor = staged.enter_context(locked(path, os.O_RDWR | os.O_CREAT | os.O_EXCL))
                with ExitStack() as on_failure:
                    on_failure.callback(path.unlink, missing_ok=True)
                    write_arrays(descriptor, path.name, adjacency.arrays())
                    sync_folder(self._bases)
                    on_failure.pop_all()
            staged.callback(self._remove_unless_named, name, base_id)
            yield base_id

    def _remove_unless_named(self, name: str, base_id: str) -> None:
        with suppress(StoreUnavailableError, OSError):
            if base_id not in stored_bases(self.manifest(name)):
                with locked(self._folder):
                    self._overwrite_unfinished_commit()
                for path in self._bases.glob(f"{base_id}.*"):
                    path.unlink(missing_ok=True)

    def open_base(self, name: str, base: StoredBase) -> FileBase:
        source = FileBase(self._bases, base.id)
        source.workspace = self.workspace
        return source

    def size_bytes(self) -> int:
        total = 0
        with explained(self._folder):
            for path in (*self._folder.glob(f"{CATALOGUE_FILE}*"), *self._bases.iterdir()):
                with suppress(FileNotFoundError):
                    total += path.stat().st_size
        return total

    def check(self) -> None:
        with self._reading() as db:
            read_names(db)

    def close(self) -> None:
        self._watch.stop()
        self._connections.close()
