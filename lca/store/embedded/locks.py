"""Locks between the processes that share a folder. The system releases them when a process dies."""

import fcntl
import os
import time
from contextlib import suppress
from pathlib import Path

# The system has no lock with a time limit, so a waiter looks again after a share of the time that it has waited.
SHARE_OF_WAIT, SHORTEST_PAUSE, LONGEST_PAUSE = 1 / 8, 0.0001, 0.01
LOCK_SECONDS = 10


def _acquire(descriptor: int, seconds: float) -> None:
    start = time.monotonic()
    while True:
        try:
            return fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            if (waited := time.monotonic() - start) >= seconds:
                raise
        time.sleep(min(SHORTEST_PAUSE + waited * SHARE_OF_WAIT, LONGEST_PAUSE))


# A class, though it is used as a function: a generator would cost each commit several times as much.
class locked:
    """Hold the file or folder, and give its descriptor. Raises BlockingIOError after `wait` seconds without it."""

    def __init__(self, path: Path, flags: int = os.O_RDONLY, *, wait: float = LOCK_SECONDS) -> None:
        self._path, self._flags, self._wait = path, flags, wait

    def __enter__(self) -> int:
        self._descriptor = os.open(self._path, self._flags, 0o666)
        try:
            _acquire(self._descriptor, self._wait)
        except BaseException:
            self.__exit__()
            raise
        return self._descriptor

    def __exit__(self, *_: object) -> None:
        # A mapping or a forked child shares the descriptor, so closing alone might not unlock.
        fcntl.flock(self._descriptor, fcntl.LOCK_UN)
        os.close(self._descriptor)


def sync(descriptor: int) -> None:
    """On macOS, `fsync` leaves the data in the drive's cache. Some file systems there refuse the call that does not."""
    if (full_sync := getattr(fcntl, "F_FULLFSYNC", None)) is not None:
        with suppress(OSError):
            fcntl.fcntl(descriptor, full_sync)
            return
    os.fsync(descriptor)


def sync_folder(folder: Path) -> None:
    """Make the folder's list of files durable."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        sync(descriptor)
    finally:
        os.close(descriptor)
