"""Keeps a reader from locking a SQLite file's owner out of it.

Whoever first opens a file in WAL mode makes its `-wal` and `-shm` files, and a connection that only reads never removes
them. If they belong to another Unix user, the owner can no longer write.
"""

import os
import sqlite3
import stat
from contextlib import closing, suppress
from pathlib import Path

from lca.errors import StoreUnavailableError


def _companions(path: Path) -> list[Path]:
    return [Path(f"{path.resolve()}{suffix}") for suffix in ("-wal", "-shm")]


def shuts_out_owner(path: Path, status: os.stat_result) -> bool:
    """Whether the owner could not write to files that this process made beside it. SQLite gives them the same mode."""
    # SQLite hands what root makes to the owner, and root may write to anything.
    if os.geteuid() in (0, status.st_uid) or status.st_uid == 0 or status.st_mode & stat.S_IWOTH:
        return False
    folder = path.resolve().parent.stat()
    group = folder.st_gid if folder.st_mode & stat.S_ISGID else os.getegid()
    return not (status.st_mode & stat.S_IWGRP and group == status.st_gid)


def would_make_companions(path: Path) -> bool:
    if all(companion.exists() for companion in _companions(path)):
        return False
    # Without locks, SQLite refuses a file in WAL mode before it makes anything. Reading the header ourselves would be
    # unsafe: closing a descriptor drops every lock that this process has on the file.
    try:
        with closing(sqlite3.connect(f"{path.as_uri()}?mode=ro&nolock=1", uri=True)) as probe:
            probe.execute("PRAGMA schema_version")
    except sqlite3.Error as error:
        return error.sqlite_errorcode == sqlite3.SQLITE_CANTOPEN
    return False


def remove_own_companions(path: Path) -> bool:
    """Whether this user had made any in reading. If the user may write, they could be a writer's, and must stay."""
    if os.access(path, os.W_OK, effective_ids=True) or _has_commits(path):
        return False
    found = False
    for companion in _companions(path):
        with suppress(OSError):
            if companion.stat().st_uid == os.geteuid():
                found = True
                companion.unlink()
    return found


def _has_commits(path: Path) -> bool:
    with suppress(FileNotFoundError):
        return _companions(path)[0].stat().st_size > 0
    return False


def refusal(title: str) -> StoreUnavailableError:
    return StoreUnavailableError(
        f"{title} is in WAL mode and belongs to another user, who does not have it open. Reading it would leave -wal "
        "and -shm files that stop its owner from writing. Run lca as that user, keep the file open in the owner's "
        "program, or let a group of both users write to it."
    )
