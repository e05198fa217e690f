"""Where work on a whole graph keeps the arrays that grow with its edges: in memory up to a limit, and then on disk.

A spilled array is mapped from a temporary file that has no name. The system pages it in and out as memory allows, and
frees the file with the last reference to the array, or with the process if that is killed. So nothing is left to clean.
"""

import math
import mmap
import os
import tempfile
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from lca.errors import StoreUnavailableError

Item = TypeVar("Item", bound=np.generic)

# A mapping holds a file descriptor, which is worth more than this much memory.
SMALLEST_SPILL_BYTES = 2**16


class Workspace:
    """Half of `limit` is for the arrays that it hands out, while they live, and half for a step's own scratch."""

    def __init__(self, limit: float = math.inf) -> None:
        self.scratch_bytes = self._array_bytes = limit / 2
        self._sizes: dict[int, int] = {}

    def fits(self, size: int) -> bool:
        """Whether this many more bytes would stay in memory."""
        return size < SMALLEST_SPILL_BYTES or size + sum(self._sizes.copy().values()) <= self._array_bytes

    def empty(self, count: int, kind: type[Item]) -> NDArray[Item]:
        size = count * np.dtype(kind).itemsize
        if not self.fits(size):
            spill = Spill(kind)
            spill.reserve(count)
            return spill.array()
        array = np.empty(count, kind)
        if size >= SMALLEST_SPILL_BYTES:
            self._sizes[id(array)] = size
            weakref.finalize(array, self._sizes.pop, id(array))
        return array

    def copy(self, array: NDArray[Item]) -> NDArray[Item]:
        copy = self.empty(len(array), array.dtype.type)
        copy[:] = array
        return copy


UNBOUNDED = Workspace()


class Spill:
    """An array on disk that grows at its end."""

    def __init__(self, kind: type[np.generic]) -> None:
        self._kind = np.dtype(kind)
        self.count = 0
        with _room_on_disk():
            self._file = tempfile.TemporaryFile(prefix="lca-work-", buffering=0)  # noqa: SIM115
        weakref.finalize(self, self._file.close)

    def append(self, items: NDArray[Any]) -> None:
        left = np.ascontiguousarray(items, self._kind).view(np.uint8).data
        with _room_on_disk():
            while left:
                left = left[self._file.write(left) :]
        self.count += len(items)

    def reserve(self, count: int) -> None:
        """Append zeros. Their blocks are taken now, since a full disk under a mapping would end the process."""
        if not hasattr(os, "posix_fallocate"):
            for start in range(0, count, SMALLEST_SPILL_BYTES):
                self.append(np.zeros(min(count - start, SMALLEST_SPILL_BYTES), self._kind))
            return
        with _room_on_disk():
            os.posix_fallocate(self._file.fileno(), self._file.tell(), count * self._kind.itemsize)
            self._file.seek(0, os.SEEK_END)
        self.count += count

    def array(self) -> NDArray[Any]:
        """All items so far. It may be written to, and outlives this object."""
        if not self.count:
            return np.empty(0, self._kind)
        with _room_on_disk():
            return np.frombuffer(mmap.mmap(self._file.fileno(), 0), self._kind)


@contextmanager
def _room_on_disk() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise StoreUnavailableError(
            f"the work is larger than LCA_WORK_BYTES, and the folder for temporary files could not take the rest: "
            f"{error.strerror}. Make room there, set TMPDIR to another folder, or raise LCA_WORK_BYTES."
        ) from None
