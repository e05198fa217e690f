"""Parquet and Arrow files, read a batch at a time by pyarrow."""

from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO

import pyarrow as pa

from lca.errors import InvalidFileError
from lca.formats import files, upload
from lca.formats.load import Load
from lca.formats.tables import typed
from lca.labels import show

_END_OF_STREAM = b"\xff\xff\xff\xff\0\0\0\0"
# What an edge takes as plain text at the least. A run of equal rows can take no space at all in these formats.
_ROW_BYTES = 4
# Each batch copies the dictionary so far, so there should be few of them.
_PACKED_BATCH = 2**20
_PLAIN_BATCH = 2**12


def read_columnar(file: BinaryIO, load: Load) -> None:
    kind = load.format
    try:
        (_read_parquet if kind == "parquet" else _read_arrow)(file, load)
    except (pa.ArrowException, OSError, UnicodeError, MemoryError, OverflowError) as error:
        raise InvalidFileError(
            f"the file is not valid {kind.title()}, or is cut short: {show(str(error))}. Copy or download it again."
        ) from None


def _read_parquet(file: BinaryIO, load: Load) -> None:
    import pyarrow.parquet as pq

    metadata = pq.read_metadata(file)
    groups = [metadata.row_group(i) for i in range(metadata.num_row_groups)]
    files.check_size(max(_ROW_BYTES * metadata.num_rows, sum(group.total_byte_size for group in groups)), load)
    names = metadata.schema.to_arrow_schema().names
    chosen = [names[i] for i in typed.choose(load, names)]
    if any(names.count(name) > 1 for name in chosen):
        raise InvalidFileError("two columns of the Parquet file have the same name. Rename one.")
    batches = _parquet_batches(file, metadata, chosen)
    typed.add_batches(_checked((batch.select(chosen) for batch in batches), load), load)
    if load.rows != metadata.num_rows:
        raise InvalidFileError(f"the Parquet file declares {metadata.num_rows:,} rows, and has {load.rows:,}.")


def _parquet_batches(file: BinaryIO, metadata: Any, chosen: list[str]) -> Iterator[pa.RecordBatch]:
    """One long value can stand in every row, so text stays in its dictionary until it has been measured.

    pyarrow cannot read delta-encoded text that way. Only trying tells: asking a damaged file for a column's
    encoding aborts the process.
    """
    import pyarrow.parquet as pq

    def batches(packed: list[str], size: int) -> Any:
        parquet = pq.ParquetFile(
            file, metadata=metadata, read_dictionary=packed, buffer_size=2**20, page_checksum_verification=True
        )
        return parquet.iter_batches(size, columns=chosen, use_threads=False)

    leaves = {metadata.schema.column(i).path for i in range(metadata.num_columns)}
    given = 0
    try:
        for batch in batches([name for name in chosen if name in leaves], _PACKED_BATCH):
            given += batch.num_rows
            yield batch
    except (pa.ArrowException, OSError):
        for batch in batches([], _PLAIN_BATCH):
            yield batch.slice(min(given, batch.num_rows))
            given = max(given - batch.num_rows, 0)


def _read_arrow(file: BinaryIO, load: Load) -> None:
    file.seek(max(files.size_of(file) - len(_END_OF_STREAM), 0))
    is_closed = file.read() == _END_OF_STREAM
    if files.start_of(file).startswith(b"ARROW1"):
        reader = pa.ipc.open_file(file)
        batches, is_closed = map(reader.get_batch, range(reader.num_record_batches)), True
    else:
        batches = reader = pa.ipc.open_stream(file)
    if upload.METADATA_KEY in (reader.schema.metadata or {}):
        if not is_closed:
            raise InvalidFileError("the upload is cut short. Send it again.")
        upload.read_upload(reader.schema, _checked(batches, load), load)
        return
    chosen = typed.choose(load, reader.schema.names)
    typed.add_batches(_checked((batch.select(chosen) for batch in batches), load), load)
    if not is_closed:
        load.note("The Arrow stream has no end marker. If its writer was stopped, edges are missing.")


def _checked(batches: Iterable[pa.RecordBatch], load: Load) -> Iterator[pa.RecordBatch]:
    """pyarrow trusts a file's offsets unless it is asked to validate them."""
    rows = 0
    for batch in batches:
        rows += batch.num_rows
        files.check_size(max(_ROW_BYTES * rows, batch.get_total_buffer_size()), load)
        batch.validate(full=True)
        yield batch
        load.progress("reading", rows, None)
