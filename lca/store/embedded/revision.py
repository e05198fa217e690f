"""The file through which a writer tells every process of a commit. Only the holder of the folder's lock writes it.

It starts with a random number, which is zero while a commit is in flight. A writer that is killed leaves the zero,
and readers then go to the catalogue. The count of commits follows: it shows when a catalogue has lost its end.
"""

import os
import secrets
import sys
from pathlib import Path

from lca.store.encoding import DamageError, seal, unseal


def _write(path: Path, data: bytes) -> None:
    descriptor = os.open(path, os.O_WRONLY | os.O_CREAT, 0o666)
    try:
        os.pwrite(descriptor, data, 0)
    finally:
        os.close(descriptor)


def withdraw(path: Path) -> None:
    _write(path, bytes(8))


def announce(path: Path, commits: int) -> int:
    """Gives the new revision."""
    number = secrets.randbits(64) | 1
    _write(path, number.to_bytes(8, sys.byteorder) + seal("commits", commits.to_bytes(8)))
    return number


def announced_commits(path: Path) -> int:
    """At most the number of commits that were made. The file is not synced, so it may be behind or unreadable."""
    try:
        descriptor = os.open(path, os.O_RDONLY)
    except FileNotFoundError:
        return 0
    try:
        return int.from_bytes(unseal("commits", os.pread(descriptor, 16, 8)))
    except DamageError:
        return 0
    finally:
        os.close(descriptor)
