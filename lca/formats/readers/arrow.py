"""Arrow files and streams, read a batch at a time."""

import contextlib
import os
from collections.abc import Iterator
from typing import Any, BinaryIO

import pyarrow as pa

from lca.errors import InvalidFileError
from lca.formats import files
from lca.formats.load import Load
from lca.formats.messages import is_disk_full
from lca.formats.readers import uploaded
from lca.formats.tables import typed
from lca.formats.tables.reading.typed_rows import read_typed
from lca.labels import show

ROW_BYTES = 4
"""What an edge takes as plain text at the least. A run of equal rows can take no space at all in Arrow or Parquet."""

_FILE_MARK = b"ARROW1"
_CONTINUATION = b"\xff\xff\xff\xff"
_END_OF_STREAM = _CONTINUATION + bytes(4)
_MOST_UNREAD = 2**24


@contextlib.contextmanager
def refusing_damage(kind: str) -> Iterator[None]:
    try:
        yield
    except (pa.ArrowException, OSError, UnicodeError, MemoryError, OverflowError) as error:
        if is_disk_full(error):
            raise
        raise InvalidFileError(
            f"the file is not valid {kind}: it is damaged or cut short ({show(str(error))}). Copy or download it again."
        ) from None


class BatchChecks:
    """Called on each batch. pyarrow trusts a file's offsets unless it is asked to validate them."""

    def __init__(self, load: Load) -> None:
        self._load, self._rows = load, 0

    def __call__(self, batch: pa.RecordBatch) -> pa.RecordBatch:
        self._rows += batch.num_rows
        files.check_size(max(ROW_BYTES * self._rows, batch.get_total_buffer_size()), self._load)
        batch.validate(full=True)
        self._load.progress("reading", self._rows, None)
        return batch


def read_arrow(file: BinaryIO, load: Load) -> None:
    with refusing_damage("Arrow"):
        schema, batches, is_closed = _open(file)
        if not uploaded.is_upload(schema):
            read_typed(_as_table(schema, batches, is_closed, load), load)
        elif is_closed:
            uploaded.read_upload(schema, map(BatchChecks(load), batches), load)
        else:
            raise InvalidFileError("the upload is cut short. Send it again.")


def arrow_table(file: BinaryIO, load: Load) -> typed.TypedTable:
    """To be read within `refusing_damage`."""
    return _as_table(*_open(file), load)


def _open(file: BinaryIO) -> tuple[pa.Schema, Iterator[pa.RecordBatch], bool]:
    """Also says whether its writer finished it."""
    file.seek(max(files.size_of(file) - len(_END_OF_STREAM), 0))
    is_closed = file.read() == _END_OF_STREAM
    if files.start_of(file).startswith(_FILE_MARK):
        reader = pa.ipc.open_file(file)
        return reader.schema, _file_batches(file, reader), True
    reader = pa.ipc.open_stream(file)
    return reader.schema, _stream_batches(file, reader), is_closed


def _as_table(schema: pa.Schema, batches: Iterator[pa.RecordBatch], is_closed: bool, load: Load) -> typed.TypedTable:
    if not is_closed:
        load.note("The Arrow stream has no end marker. If its writer was stopped, rows are missing.")
    return typed.of_record_batches(schema, batches, BatchChecks(load))


def _file_batches(file: BinaryIO, reader: Any) -> Iterator[pa.RecordBatch]:
    """The footer of a second file can fit the batches of the first, which would then pass for the whole."""
    yield from map(reader.get_batch, range(reader.num_record_batches))
    if reader.num_record_batches and 2 * _FILE_MARK + b"\0\0" in file.read(_MOST_UNREAD):
        raise InvalidFileError("the file is several Arrow files, joined. Write them as one, or as streams.")


def _stream_batches(file: BinaryIO, reader: Any) -> Iterator[pa.RecordBatch]:
    """Of every stream in the file, as a writer that appends leaves them."""
    schema = reader.schema
    yield from reader
    while following := file.read(len(_CONTINUATION)):
        if following != _CONTINUATION:
            raise InvalidFileError(
                "the Arrow stream is damaged: other bytes follow its end. Copy or download it again."
            )
        file.seek(-len(following), os.SEEK_CUR)
        reader = pa.ipc.open_stream(file)
        if reader.schema.names != schema.names or uploaded.is_upload(schema) or uploaded.is_upload(reader.schema):
            raise InvalidFileError(
                "the file has a second Arrow stream with other columns. Give each a file of its own."
            )
        yield from reader
