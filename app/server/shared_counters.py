"""Numbers that each worker adds to on its own, and that any worker can sum."""

import mmap
import os
import tempfile
from pathlib import Path

import numpy as np


class SharedCounters:
    """`own` is this process's row of numbers. With a folder it is a mapped file there, beside those of the others.

    Adding takes no lock and no system call, which the multiprocess mode of prometheus_client spends on every sample.
    The file of a worker that died stays, so that no count ever falls.
    """

    def __init__(self, count: int, folder: Path | None) -> None:
        self._folder = folder
        self._size = 8 * count
        if folder is None:
            memory = mmap.mmap(-1, self._size)
        else:
            with tempfile.NamedTemporaryFile(dir=folder, prefix=f"{os.getpid()}-", delete=False) as file:
                file.write(bytes(self._size))
                file.flush()
                memory = mmap.mmap(file.fileno(), self._size)
        self.own = memoryview(memory).cast("d")

    def totals(self, *, living_only: bool = False) -> list[float]:
        if self._folder is None:
            return list(self.own.tolist())
        rows = [path.read_bytes() for path in self._folder.iterdir() if not living_only or _has_living_owner(path)]
        # A shorter file belongs to a worker that is still starting.
        return list(np.sum([np.frombuffer(row) for row in rows if len(row) == self._size], axis=0).tolist())


def _has_living_owner(path: Path) -> bool:
    try:
        os.kill(int(path.name.partition("-")[0]), 0)
    except OSError:
        return False
    return True
