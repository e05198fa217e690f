"""Zip files: one that holds a data file, and the one that a workbook is."""

import contextlib
import re
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from typing import BinaryIO

from lca.errors import InvalidFileError
from lca.formats import compression, files
from lca.formats.load import Load
from lca.formats.messages import listed
from lca.labels import show

SIGNATURE = rb"PK(?:\x03\x04|\x05\x06)"
_END_RECORD, _END_RECORD_SIZE = b"PK\x05\x06", 22
_LEFTOVER = re.compile(r"(?:^|/)(?:__MACOSX/|\.[^/]*$|Thumbs\.db$|desktop\.ini$)|/$|^$")
_DOCUMENTATION = re.compile(r"(?i)(?:^|/)(?:readme|licen[cs]e|copying|citation|notice)[^/]*$")
_OTHER_DOCUMENTS = {"mimetype", "word/document.xml", "ppt/presentation.xml", "xl/workbook.bin"}
_ENCRYPTED = 1


def is_zip(start: bytes) -> bool:
    return bool(re.match(SIGNATURE, start))


@contextlib.contextmanager
def _opened(file: BinaryIO) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(file) as archive:
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, OverflowError, struct.error) as error:
        raise InvalidFileError(
            f"the zip archive or spreadsheet is damaged or cut short: {show(str(error))}. Copy or download it again."
        ) from None
    except NotImplementedError as error:
        raise InvalidFileError(f"the zip archive cannot be read: {show(str(error))}. Unpack it.") from None


def data_file(file: BinaryIO, load: Load) -> zipfile.ZipInfo | None:
    """The one file of data in an archive, beside any README or licence. None if the archive is a workbook."""
    with _opened(file) as archive:
        members = archive.infolist()
        _refuse_other_bytes(file, archive)
    names = {member.filename for member in members}
    if "xl/workbook.xml" in names:
        return None
    if names & _OTHER_DOCUMENTS:
        raise InvalidFileError(
            "the file is a spreadsheet or an office document that is not xlsx. Save it as xlsx or CSV."
        )
    found = [member for member in members if not _LEFTOVER.search(member.filename)]
    found = [member for member in found if not _DOCUMENTATION.search(member.filename)] or found
    if len(found) != 1:
        held = f"{len(found):,} files: {listed([show(member.filename) for member in found])}" if found else "no file"
        raise InvalidFileError(f"the zip archive holds {held}. Send the one file that holds the edges.")
    files.check_size(found[0].file_size, load)
    return found[0]


def _refuse_other_bytes(file: BinaryIO, archive: zipfile.ZipFile) -> None:
    """zipfile reads the last of several archives that were joined, and passes over what follows one."""
    file.seek(max(files.size_of(file) - _END_RECORD_SIZE - len(archive.comment), 0))
    starts_first = min((member.header_offset for member in archive.infolist()), default=0) == 0
    if not starts_first or file.read(len(_END_RECORD)) != _END_RECORD:
        raise zipfile.BadZipFile("other bytes stand before or after the archive")


def content(file: BinaryIO, member: zipfile.ZipInfo, load: Load) -> Iterator[bytes]:
    with _opened(file) as archive:
        yield from compression.within_limit(file, lambda: _chunks(archive, member), load)


def verified_size(file: BinaryIO, load: Load, watch: Callable[[bytes], None]) -> int:
    """Of all the members, unpacked. Each is read, which checks it against its size and its checksum.

    `watch` sees all that they hold, a chunk at a time.
    """
    with _opened(file) as archive:
        files.check_size(size := sum(member.file_size for member in archive.infolist()), load)
        for member in archive.infolist():
            for chunk in _chunks(archive, member):
                watch(chunk)
    return size


def _chunks(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    if member.flag_bits & _ENCRYPTED:
        raise InvalidFileError("the zip archive has a password. Unpack it, and send the file that holds the edges.")
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # zipfile unpacks the others with no bound on memory.
        raise NotImplementedError("it is packed by another method than Deflate")
    with archive.open(member) as opened:
        yield from iter(lambda: opened.read(files.CHUNK), b"")
