"""A store in a folder, which any number of processes on one machine can share."""

import os
import time
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from functools import lru_cache
from pathlib import Path

import xxhash

from lca.errors import StoreUnavailableError
from lca.graphs.adjacency import Adjacency
from lca.graphs.workspace import UNBOUNDED, Workspace
from lca.store.embedded import counts as count_files
from lca.store.embedded.arrayfile import write_arrays
from lca.store.embedded.bases import FileBase, base_name, file_names, list_files, remove_idle
from lca.store.embedded.catalogue import apply_commit, count_commits, find_receipts, read_manifests, read_names
from lca.store.embedded.connections import Connections
from lca.store.embedded.failures import CATALOGUE_FILE, explained
from lca.store.embedded.locks import locked, sync_folder
from lca.store.embedded.revisions import Revisions
from lca.store.embedded.schema import Connection
from lca.store.embedded.store import EmbeddedStore
from lca.store.encoding import FORMAT
from lca.store.manifest import Manifest, StoredBase, new_id
from lca.store.protocol import TURN_SECONDS, Commit, Counts, Receipt
from lca.store.turns import Turns, turn_never_came
from lca.store.usage import collection_ids, stored_bases, view_ids

# A reader that finds no revision looks this often whether a writer died, or is only in the middle of a commit.
MEND_SECONDS = 1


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


def _count_files(manifest: Manifest | None) -> set[str]:
    return {count_files.file_name(manifest.name, view.id) for view in manifest.views.values()} if manifest else set()


class FolderStore(EmbeddedStore):
    """The lock on the folder itself is held for every write to the catalogue, to create a base's file, and to sweep.

    SQLite's own lock lets a write run beside a checkpoint, and before 3.51.3 that could lose commits. Opening and
    reading never wait for the lock. They take it, if it is free, only to clear up after a process that was killed.
    """

    def __init__(self, folder: Path, workspace: Workspace = UNBOUNDED) -> None:
        self.workspace = workspace
        with explained(folder):
            self._folder = folder = _expanded(folder)
        self._bases, self._locks = folder / "bases", folder / "locks"
        self._counts = count_files.CountFiles(folder / "counts")
        self._turns = Turns(self._turn_among_processes)
        self._revisions, self._next_mend = Revisions(folder / "revision"), 0.0
        with explained(folder), ExitStack() as on_failure:
            on_failure.callback(self._revisions.close)
            folder.mkdir(parents=True, exist_ok=True)
            if (folder / "revision").exists():
                self._revisions.follow()
            held_bases = self._bases.is_dir() and list_files(self._bases)
            used = bool(held_bases or self._revisions.announced_commits())
            self._connections = Connections(folder, used=used)
            on_failure.callback(self._connections.close)
            self._bases.mkdir(exist_ok=True)
            self._locks.mkdir(exist_ok=True)
            self._revisions.follow()
            if self._unused_files():
                with suppress(BlockingIOError), locked(folder, wait=0):
                    self._sweep()
            if not used:
                sync_folder(folder)
                with suppress(PermissionError):
                    sync_folder(folder.parent)
            self._check_nothing_lost()
            on_failure.pop_all()

    def _reading(self) -> AbstractContextManager[Connection]:
        return self._connections.reading()

    @contextmanager
    def _writing(self) -> Iterator[Connection]:
        with explained(self._folder), locked(self._folder):
            with self._connections.writing(durable=False) as db:
                format_before = db.format
                yield db
                # Processes of earlier releases must learn of an upgrade, since later commits tell them nothing.
                if is_upgrade := db.format != format_before:
                    self._revisions.withdraw(None)
            if is_upgrade:
                self._revisions.mend()

    def revision(self, name: str) -> int | None:
        return self._revisions.read(name)

    def manifest(self, name: str, known: Manifest | None = None) -> Manifest | None:
        if self._revisions.read(name) is None and time.monotonic() >= self._next_mend:
            self._next_mend = time.monotonic() + MEND_SECONDS
            # If the lock is free, no commit is in flight: a writer was killed, or the file was damaged.
            with suppress(OSError), locked(self._folder, wait=0):
                self._revisions.mend()
        return super().manifest(name, known)

    def find_receipts(self, graph: Manifest, keys: Sequence[str]) -> dict[str, Receipt]:
        with self._connections.reading(by_idle_writer=True) as db:
            return find_receipts(db, graph, keys)

    def add_counts(self, name: str, view_id: str, counts: Counts) -> None:
        with explained(self._folder), self._counts.lock():
            if view_id in view_ids(super().manifest(name)):
                self._counts.add(count_files.file_name(name, view_id), counts)

    def counts(self, name: str, view_id: str) -> Counts:
        with self._reading() as db:
            total = count_files.counts_in_catalogue(db, name, view_id)
            total.add(self._counts.read(count_files.file_name(name, view_id)))
        return total

    def _check_nothing_lost(self) -> None:
        # In this order, a commit in between does no harm.
        announced = self._revisions.announced_commits()
        with self._reading() as db:
            self._check_commits(announced, count_commits(db))

    def _check_commits(self, announced: int, commits: int) -> None:
        """SQLite drops the end of a damaged write-ahead log without a word."""
        if commits < announced:
            raise StoreUnavailableError(
                f"the store {self._folder} is damaged: its catalogue has {commits:,} of {announced:,} commits, so "
                f"{CATALOGUE_FILE} or {CATALOGUE_FILE}-wal was cut short or replaced. Restore the store from a backup, "
                f"or remove {self._folder / 'revision'} to go on from the earlier state."
            )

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

    def commit(self, commit: Commit) -> bool:
        name, revisions = commit.graph.name, self._revisions
        with explained(self._folder), locked(self._folder):
            with self._connections.writing(durable=True) as db:
                self._check_commits(revisions.announced_commits(), commits := count_commits(db))
                # Processes of earlier releases watch only the word of the whole store.
                announced_name = name if db.format == FORMAT else None
                if not apply_commit(db, commit):
                    return False
                revisions.withdraw(announced_name)
            # The commit stands whatever fails from here on. Readers and the next sweep make up for it.
            with suppress(OSError):
                revisions.announce(announced_name, commits + 1)
                if revisions.read(name) is None:
                    revisions.mend()
                self._last_commit = commit.new, revisions.read(name)
        if commit.old is not None and not commit.moves_head_only:
            with suppress(OSError, StoreUnavailableError):
                self._free(commit, commit.old)
        return True

    def _free(self, commit: Commit, old: Manifest) -> None:
        new = commit.new
        for name in file_names(old) - file_names(new):
            (self._bases / name).unlink(missing_ok=True)
        for base_id in stored_bases(old) - stored_bases(new):
            remove_idle(self._bases, (name for name in list_files(self._bases) if name.startswith(base_id)))
        self._counts.remove(_count_files(old) - (_count_files(new) if commit.continued else set()))
        if new is None:
            for path in _turn_files(self._locks, old.name):
                path.unlink(missing_ok=True)
        if collection_ids(old) - collection_ids(new):
            self._free_unused_items()

    def _unused_files(self) -> set[str]:
        """In `bases`. None is unused unless the whole catalogue is sound."""
        listed = list_files(self._bases)
        try:
            self._check_nothing_lost()
            with self._reading() as db:
                return listed.difference(*map(file_names, read_manifests(db)))
        except StoreUnavailableError:
            return set()

    def _sweep(self) -> None:
        """Remove the files that killed processes left."""
        if unused := self._unused_files():
            self._overwrite_unfinished_commit()
            remove_idle(self._bases, unused)

    def _overwrite_unfinished_commit(self) -> None:
        """A commit that was cut off while syncing can come back after a crash, unless another is written over it."""
        with suppress(StoreUnavailableError), self._connections.writing(durable=True) as db:
            db.execute("UPDATE store SET commits = commits + 1")

    def erase(self) -> None:
        with explained(self._folder):
            with locked(self._folder):
                self._sweep()
            self._free_unused_items()
            # A view that was deleted while its counts were being saved has left its file.
            counted = self._counts.names()
            with self._reading() as db:
                self._counts.remove(counted.difference(*map(_count_files, read_manifests(db))))
            with locked(self._folder):
                self._connections.empty_write_ahead_log()

    def _new_file(self, path: Path, held: ExitStack) -> int:
        """Its descriptor. The file's lock, which is `held`, tells every sweep that its writer is alive."""
        with explained(self._folder), locked(self._folder):
            self.check()
            self._sweep()
            return held.enter_context(locked(path, os.O_RDWR | os.O_CREAT | os.O_EXCL))

    @contextmanager
    def _staging(self, collection_id: str) -> Iterator[None]:
        with ExitStack() as staged:
            self._new_file(path := self._bases / f"{collection_id}.staged", staged)
            try:
                yield
            finally:
                with suppress(OSError):
                    path.unlink()

    def _is_staged(self, collection_id: str) -> bool:
        with explained(self._folder):
            return (self._bases / f"{collection_id}.staged").exists()

    @contextmanager
    def stage(self, name: str, adjacency: Adjacency) -> Iterator[str]:
        base_id = new_id()
        path = self._bases / base_name(base_id)
        with ExitStack() as staged:
            descriptor = self._new_file(path, staged)
            with explained(self._folder), ExitStack() as on_failure:
                on_failure.callback(path.unlink, missing_ok=True)
                write_arrays(descriptor, path.name, adjacency.arrays(), FORMAT)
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
            for path in (
                *self._folder.glob(f"{CATALOGUE_FILE}*"),
                *self._bases.iterdir(),
                *self._counts.folder.glob("*"),
            ):
                with suppress(FileNotFoundError):
                    total += path.stat().st_size
        return total

    def check(self) -> None:
        with self._reading() as db:
            read_names(db)

    def close(self) -> None:
        self._revisions.close()
        self._connections.close()
