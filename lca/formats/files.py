"""From a path, bytes or an open file to plain bytes that can be read more than once."""

import contextlib
import io
import os
import tempfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO, cast

from lca.errors import InvalidFileError, TooLargeError
from lca.formats.load import Load
from lca.labels import show

CHUNK = 2**20
SPOOL_IN_MEMORY = 2**23


def is_file(data: object) -> bool:
    if isinstance(data, str | os.PathLike | bytes | bytearray | memoryview):
        return True
    return callable(getattr(data, "read", None))


def folder_of(data: object) -> Path | None:
    """The path of a folder, if that is what the data is. An empty name is none."""
    name = os.fsdecode(data) if isinstance(data, str | os.PathLike) else ""
    return Path(name) if os.path.isdir(name) else None  # noqa: PTH112


def name_of(data: object) -> str | None:
    return Path(os.fsdecode(data)).name if isinstance(data, str | os.PathLike) else None


@contextlib.contextmanager
def opened(data: Any, load: Load) -> Iterator[BinaryIO]:
    """A seekable file that starts at 0. A file that the caller opened is read from where it stands, and left open."""
    file: BinaryIO
    with contextlib.ExitStack() as stack:
        try:
            if isinstance(data, str | os.PathLike):
                file = stack.enter_context(Path(os.fsdecode(data)).open("rb"))
            else:
                file = io.BytesIO(data) if isinstance(data, bytes | bytearray | memoryview) else data
            if not _is_plain(file):
                file = spooled(_chunks(file, load), stack)
        except (OSError, ValueError, EOFError, zlib.error) as error:
            name = show(os.fsdecode(data)) if isinstance(data, str | os.PathLike) else "the file"
            raise InvalidFileError(f"cannot read {name}: {getattr(error, 'strerror', None) or error}.") from error
        check_size(size_of(file), load)
        yield file


def size_of(file: BinaryIO) -> int:
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    return size


def start_of(file: BinaryIO, count: int = 512) -> bytes:
    file.seek(0)
    start = file.read(count)
    file.seek(0)
    return start


def _is_plain(file: Any) -> bool:
    kinds: Any = (io.BytesIO, io.BufferedReader, io.BufferedRandom, io.FileIO, tempfile.SpooledTemporaryFile)
    return isinstance(file, kinds) and file.seekable() and file.read(0) == b"" and not file.tell() and size_of(file) > 0


def _chunks(file: Any, load: Load) -> Iterator[bytes]:
    size = 0
    while chunk := file.read(CHUNK):
        check_size(size := size + len(chunk), load)
        yield chunk.encode() if isinstance(chunk, str) else chunk


def spooled(chunks: Iterator[bytes], stack: contextlib.ExitStack) -> BinaryIO:
    spool = stack.enter_context(tempfile.SpooledTemporaryFile(SPOOL_IN_MEMORY))  # noqa: SIM115
    for chunk in chunks:
        spool.write(chunk)
    spool.seek(0)
    return cast(BinaryIO, spool)


def check_size(size: int, load: Load) -> None:
    if size > (limit := load.settings.max_file_bytes):
        raise TooLargeError(
            f"the file, after any decompression, is larger than the limit of {limit:,} bytes (LCA_MAX_FILE_BYTES)."
        )
