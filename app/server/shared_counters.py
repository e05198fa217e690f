"""Numbers that each worker adds to on its own, and that any worker can sum."""

import mmap
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing.reduction import DupFd
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class CountersFile(NamedTuple):
    """An open file with no name, so a killed server leaves nothing behind. A worker inherits it as it is spawned."""

    descriptor: int

    def __reduce__(self) -> tuple[Any, ...]:
        return _inherited, (DupFd(self.descriptor),)


def _inherited(duplicate: Any) -> CountersFile:
    return CountersFile(duplicate.detach())


@contextmanager
def new_counters_file() -> Iterator[CountersFile]:
    with tempfile.TemporaryFile("a+b") as file:
        yield CountersFile(file.fileno())


class SharedCounters:
    """`own` is this process's row of numbers. With a file it is mapped from there, beside the rows of the others.

    Adding takes no lock and no system call, which the multiprocess mode of prometheus_client spends on every sample.
    A row in the file starts with its process's id. The row of a worker that died stays, so that no count ever falls.
    """

    def __init__(self, count: int, file: CountersFile | None) -> None:
        self._file, self._width = file, 1 + count
        if file is None:
            self.own = memoryview(bytearray(8 * count)).cast("d")
            return
        new_row = np.array([os.getpid(), *[0] * count], np.float64)
        # Workers may start at the same moment. Appending is atomic, but does not tell where the row went.
        os.write(file.descriptor, new_row.tobytes())
        start = int(np.flatnonzero(self._rows(file)[:, 0] == os.getpid())[-1]) * self._width
        mapped = mmap.mmap(file.descriptor, (start + self._width) * new_row.itemsize)
        self.own = memoryview(mapped).cast("d")[start + 1 :]

    def totals(self, *, living_only: bool = False) -> list[float]:
        if self._file is None:
            return list(self.own.tolist())
        rows = [row[1:] for row in self._rows(self._file) if not living_only or _is_alive(int(row[0]))]
        return list(np.sum(rows, axis=0).tolist())

    def _rows(self, file: CountersFile) -> NDArray[np.float64]:
        """A part of a row at the end belongs to a worker that is still starting."""
        row_bytes = 8 * self._width
        whole_rows = os.fstat(file.descriptor).st_size // row_bytes
        return np.frombuffer(os.pread(file.descriptor, whole_rows * row_bytes, 0)).reshape(-1, self._width)


def _is_alive(process: int) -> bool:
    try:
        os.kill(process, 0)
    except OSError:
        return False
    return True
