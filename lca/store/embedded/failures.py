"""Turns what the file system and SQLite raise into errors that say what to do."""

import errno
import os
import sqlite3
from pathlib import Path

from lca.errors import DamagedError, StoreUnavailableError
from lca.store.encoding import BadValueError

CATALOGUE_FILE = "catalogue.sqlite"
_FULL = "the disk is full, or a limit on file size was reached. Free some space and try again."
_READ_ONLY = "it is read-only for this user. Give the user write access to the folder and its files."
_NOT_A_FOLDER = "that path is a file, or lies under one. A store is a folder: choose another path."
_BY_ERRNO = {
    **dict.fromkeys([errno.ENOSPC, errno.EDQUOT, errno.EFBIG], _FULL),
    **dict.fromkeys([errno.EACCES, errno.EPERM, errno.EROFS], _READ_ONLY),
    **dict.fromkeys([errno.ENOTDIR, errno.EEXIST], _NOT_A_FOLDER),
    errno.EWOULDBLOCK: "another process keeps it locked. Try again, and look for one that was paused while it wrote.",
    **dict.fromkeys([errno.EMFILE, errno.ENFILE], "this process has too many open files. Raise its limit (ulimit -n)."),
}
_BY_SQLITE_CODE = {
    sqlite3.SQLITE_FULL: _FULL,
    sqlite3.SQLITE_READONLY: _READ_ONLY,
    sqlite3.SQLITE_PERM: _READ_ONLY,
    sqlite3.SQLITE_CANTOPEN: f"{CATALOGUE_FILE} cannot be opened. Check that the folder is not read-only or full.",
    sqlite3.SQLITE_IOERR: "the disk failed a read or a write. Check that it is not full, and try again.",
    sqlite3.SQLITE_BUSY: f"another program has locked {CATALOGUE_FILE}. Try again when it has finished.",
    sqlite3.SQLITE_PROTOCOL: f"another program has locked {CATALOGUE_FILE}. Try again when it has finished.",
    sqlite3.SQLITE_TOOBIG: "an edit is larger than SQLite can hold. Split it.",
}


# A class, though it is used as a function: a generator would cost each commit several times as much.
class explained:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        if error is not None and isinstance(error, OSError | sqlite3.Error | BadValueError | UnicodeDecodeError):
            raise _explained(self._folder, error) from error


def _explained(folder: Path, error: Exception) -> StoreUnavailableError:
    if isinstance(error, OSError):
        cause = _BY_ERRNO.get(error.errno or 0) or f"{os.strerror(error.errno or errno.EIO).lower()}. Check the folder."
        return StoreUnavailableError(f"the store {folder} cannot be used: {cause}")
    # The low byte of an extended code is the primary code.
    code = (getattr(error, "sqlite_errorcode", None) or 0) & 0xFF
    if code in _BY_SQLITE_CODE:
        return StoreUnavailableError(f"the store {folder} cannot be used: {_BY_SQLITE_CODE[code]}")
    # SQLite's own message may quote the damaged bytes.
    what = error if isinstance(error, BadValueError) else "it was cut short or overwritten"
    is_proven = isinstance(error, BadValueError) or code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
    return (DamagedError if is_proven else StoreUnavailableError)(
        f"the store's file {folder / CATALOGUE_FILE} is damaged: {what}. Restore the store from a backup."
    )
