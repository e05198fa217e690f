"""A file of named arrays: a sealed header, the arrays, and a checksum for each block of them."""

import mmap
import os
import struct
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import orjson
import xxhash
from numpy.typing import NDArray

from lca.errors import DamagedError
from lca.graphs.sources.checksums import Checksums, block_checksums, block_count
from lca.store import encoding
from lca.store.embedded.locks import sync

MAGIC = b"lcaarray"
# The magic, the format version, and the length of the sealed header that follows.
START = struct.Struct("<8sII")
HEADER_BYTES = 1024
ALIGNMENT = 64
# A smaller file is read whole, so that thousands of small graphs do not use up the process's descriptors.
MAP_FROM_BYTES = 2**18


class ArrayFile(NamedTuple):
    arrays: dict[str, NDArray[Any]]
    checksums: Checksums | None


def write_arrays(descriptor: int, name: str, arrays: Mapping[str, NDArray[Any]], in_format: int) -> None:
    """Durably fill an empty file. It can only be read under the file name `name`."""
    places, size = {}, 0
    with os.fdopen(descriptor, "wb", closefd=False) as file:
        file.seek(HEADER_BYTES)
        for key, array in arrays.items():
            places[key] = (array.dtype.str, size, len(array))
            padding = ALIGNMENT - array.nbytes % ALIGNMENT
            file.write(np.ascontiguousarray(array).data)
            file.write(bytes(padding))
            size += array.nbytes + padding
        file.flush()
        sums = block_checksums(_map(descriptor, size))
        file.write(sums.data)
        header = encoding.seal(name, orjson.dumps({"size": size, "arrays": places, "sums": _digest(sums)}))
        file.seek(0)
        file.write(START.pack(MAGIC, in_format, len(header)) + header)
    sync(descriptor)


def read_arrays(path: Path) -> ArrayFile:
    """The arrays of a large file are mapped, and must be read through their checksums."""
    with path.open("rb") as file:
        header = _read_header(path, file.read(HEADER_BYTES))
        size = header["size"]
        if os.fstat(file.fileno()).st_size != HEADER_BYTES + size + 8 * block_count(size):
            raise _damaged(path)
        sums = np.frombuffer(os.pread(file.fileno(), 8 * block_count(size), HEADER_BYTES + size), np.uint64)
        if _digest(sums) != header["sums"]:
            raise _damaged(path)
        small = size < MAP_FROM_BYTES
        data = np.frombuffer(file.read(size), np.uint8) if small else _map(file.fileno(), size)
        checksums = Checksums(data, sums, file.fileno(), str(path))
    if small:
        checksums.verify()
    arrays = {key: np.frombuffer(data, kind, count, start) for key, (kind, start, count) in header["arrays"].items()}
    return ArrayFile(arrays, None if small else checksums)


def _map(descriptor: int, size: int) -> NDArray[np.uint8]:
    mapping = mmap.mmap(descriptor, HEADER_BYTES + size, access=mmap.ACCESS_READ)
    return np.frombuffer(mapping, np.uint8, size, HEADER_BYTES)


def _digest(sums: NDArray[np.uint64]) -> str:
    return xxhash.xxh3_64_hexdigest(sums.data)


def _read_header(path: Path, start: bytes) -> Any:
    if len(start) < HEADER_BYTES or not start.startswith(MAGIC):
        raise _damaged(path)
    _, version, length = START.unpack_from(start)
    encoding.check_format(version, f"the store's file {path}")
    try:
        return orjson.loads(encoding.unseal(path.name, start[START.size : START.size + length]))
    except encoding.BadValueError:
        raise _damaged(path) from None


def _damaged(path: Path) -> DamagedError:
    return DamagedError(
        f"the store's file {path} is damaged: it was cut short or overwritten. "
        "Restore it from a backup, or load the graph again with replace."
    )
