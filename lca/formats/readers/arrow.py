"""Arrow files and streams, read a batch at a time."""

import contextlib
import os
from collections.abc import Iterator
from typing import Any, BinaryIO

import pyarrow as pa

from lca.errors import InvalidFileError
from lca.formats import files, upload
from lca.formats.load import Load
from lca.formats.tables import typed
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
        file.seek(max(files.size_of(file) - len(_END_OF_STREAM), 0))
        is_closed = file.read() == _END_OF_STREAM
        if files.start_of(file).startswith(_FILE_MARK):
            reader, is_closed = pa.ipc.open_file(file), True
            batches = _file_batches(file, reader)
        else:
            reader = pa.ipc.open_stream(file)
            batches = _stream_batches(file, reader)
        if upload.is_upload(reader.schema):
            if not is_closed:
                raise InvalidFileError("the upload is cut short. Send it again.")
            upload.read_upload(reader.schema, map(BatchChecks(load), batches), load)
            return
        typed.read_typed(typed.of_record_batches(reader.schema, batches, BatchChecks(load)), load)
    if not is_closed:
        load.note("The Arrow stream has no end marker. If its writer was stopped, edges are missing.")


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
        if reader.schema.names != schema.names or upload.is_upload(schema) or upload.is_upload(reader.schema):
            raise InvalidFileError(
                "the file has a second Arrow stream with other columns. Give each a file of its own."
            )
        yield from reader
