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

_CHUNK = 2**20
_SPOOL_IN_MEMORY = 2**23
# No real graph packs this well, so such a file is measured before any more of it is written to disk.
_SUSPECT_RATIO = 200


def is_file(data: object) -> bool:
    if isinstance(data, str | os.PathLike | bytes | bytearray | memoryview):
        return True
    return callable(getattr(data, "read", None))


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
                file = _spool(_chunks(file, load), stack)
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
    while chunk := file.read(_CHUNK):
        check_size(size := size + len(chunk), load)
        yield chunk.encode() if isinstance(chunk, str) else chunk


def _spool(chunks: Iterator[bytes], stack: contextlib.ExitStack) -> BinaryIO:
    spool = stack.enter_context(tempfile.SpooledTemporaryFile(_SPOOL_IN_MEMORY))  # noqa: SIM115
    for chunk in chunks:
        spool.write(chunk)
    spool.seek(0)
    return cast(BinaryIO, spool)


def check_size(size: int, load: Load) -> None:
    if size > (limit := load.settings.max_file_bytes):
        raise TooLargeError(
            f"the file, after any decompression, is larger than the limit of {limit:,} bytes (LCA_MAX_FILE_BYTES)."
        )


@contextlib.contextmanager
def decompressed(file: BinaryIO, load: Load) -> Iterator[BinaryIO]:
    """The content of a gzip, bzip2 or xz file, or else the file itself."""
    with contextlib.ExitStack() as stack:
        # Twice, as when a browser compresses a file that already was.
        for _ in range(2):
            if kind := compression(start_of(file)):
                file = _spool(_expand(file, kind, load), stack)
        yield file


def compression(start: bytes) -> str | None:
    if start.startswith(b"BZh") and start[4:10] in (b"1AY&SY", b"\x17rE8P\x90"):
        return "bzip2"
    return "gzip" if start.startswith(b"\x1f\x8b") else "xz" if start.startswith(b"\xfd7zXZ\0") else None


def _expand(file: BinaryIO, kind: str, load: Load) -> Iterator[bytes]:
    import bz2
    import gzip
    import lzma

    total, size, measured = size_of(file), 0, False
    unpack: Any = {"gzip": gzip.open, "bzip2": bz2.open, "xz": lzma.open}[kind]
    try:
        with unpack(file) as content:
            while chunk := content.read(_CHUNK):
                check_size(size := size + len(chunk), load)
                if not measured and size > max(_SPOOL_IN_MEMORY, _SUSPECT_RATIO * file.tell()):
                    ahead, measured = size, True
                    while more := len(content.read(_CHUNK)):
                        check_size(ahead := ahead + more, load)
                    content.seek(size)
                load.progress("decompressing", file.tell(), total)
                yield chunk
    except EOFError:
        raise InvalidFileError(f"the {kind} file is cut short. Copy or download it again.") from None
    except (OSError, zlib.error, lzma.LZMAError) as error:
        raise InvalidFileError(f"the {kind} file is damaged: {show(str(error))}. Copy or download it again.") from None
