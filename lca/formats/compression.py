"""gzip, bzip2, xz and Zstandard. A file may hold several streams, and every byte of it is read or refused."""

import io
import itertools
import re
import zlib
from collections.abc import Callable, Iterator
from typing import Any, BinaryIO

import pyarrow as pa

from lca.errors import InvalidFileError
from lca.formats import files
from lca.formats.load import Load
from lca.labels import show

_SIGNATURES = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)",
    "xz": rb"\xfd7zXZ\0",
    # A frame, or one of those that a reader skips.
    "zstd": rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",
}
_PACKED_CHUNK = 2**16
# No real graph packs this well, so such a file is measured before any more of it is written to disk.
_SUSPECT_RATIO = 200
_XZ_MEMORY = 2**31


def kind_of(start: bytes) -> str | None:
    return next((kind for kind, signature in _SIGNATURES.items() if re.match(signature, start)), None)


def expanded(file: BinaryIO, kind: str, load: Load) -> Iterator[bytes]:
    import lzma

    try:
        yield from within_limit(file, lambda: _READERS[kind](file), load)
    except EOFError:
        raise InvalidFileError(f"the {kind} file is cut short or damaged. Copy or download it again.") from None
    except (OSError, zlib.error, lzma.LZMAError, pa.ArrowException) as error:
        cause = "cut short or damaged" if "Truncated" in str(error) else f"damaged: {show(str(error))}"
        raise InvalidFileError(f"the {kind} file is {cause}. Copy or download it again.") from None


def within_limit(file: BinaryIO, unpack: Callable[[], Iterator[bytes]], load: Load) -> Iterator[bytes]:
    """`unpack` gives the content of the file from its start, each time that it is called."""
    total, size, is_measured = files.size_of(file), 0, False
    for chunk in unpack():
        files.check_size(size := size + len(chunk), load)
        position = file.tell()
        if not is_measured and size > max(files.SPOOL_IN_MEMORY, _SUSPECT_RATIO * position):
            file.seek(0)
            for whole in itertools.accumulate(map(len, unpack())):
                files.check_size(whole, load)
            file.seek(position)
            is_measured = True
        load.progress("decompressing", position, total)
        yield chunk


def _gzip(file: BinaryIO) -> Iterator[bytes]:
    import gzip

    with gzip.open(file) as content:
        yield from iter(lambda: content.read(files.CHUNK), b"")


def _bzip2(file: BinaryIO) -> Iterator[bytes]:
    import bz2

    return _streams(file, bz2.BZ2Decompressor, is_padded=False)


def _xz(file: BinaryIO) -> Iterator[bytes]:
    import lzma

    return _streams(file, lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ, _XZ_MEMORY), is_padded=True)


def _streams(file: BinaryIO, decompressor: Callable[[], Any], *, is_padded: bool) -> Iterator[bytes]:
    """Python's own files take whatever fails after the first stream for rubbish, and stop there without a word."""
    packed = file.read(_PACKED_CHUNK)
    while packed:
        stream = decompressor()
        while not stream.eof:
            if stream.needs_input and not (packed := packed or file.read(_PACKED_CHUNK)):
                raise EOFError
            yield stream.decompress(packed, files.CHUNK)
            packed = b""
        packed = stream.unused_data or file.read(_PACKED_CHUNK)
        if is_padded:
            packed = _after_padding(packed, file)


def _after_padding(packed: bytes, file: BinaryIO) -> bytes:
    """xz allows zeros after a stream, in fours."""
    zeros = 0
    while packed and not packed.strip(b"\0"):
        zeros, packed = zeros + len(packed), file.read(_PACKED_CHUNK)
    rest = packed.lstrip(b"\0")
    if (zeros + len(packed) - len(rest)) % 4:
        raise OSError("the padding after a stream is not a multiple of four bytes")
    return rest


class _LeftOpen(io.RawIOBase):
    """pyarrow closes the file that it has read."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file

    def readable(self) -> bool:
        return True

    def read(self, size: int = -1) -> bytes:
        return self._file.read(size)


def _zstd(file: BinaryIO) -> Iterator[bytes]:
    with pa.CompressedInputStream(pa.PythonFile(_LeftOpen(file), "r"), "zstd") as content:
        yield from iter(lambda: content.read(files.CHUNK), b"")


_READERS = {"gzip": _gzip, "bzip2": _bzip2, "xz": _xz, "zstd": _zstd}
