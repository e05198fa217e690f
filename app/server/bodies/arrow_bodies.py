"""Columns of labels from an Arrow stream that a stranger wrote. A few bytes of Arrow can stand for terabytes."""

import struct
from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow as pa

from lca.errors import InvalidRequestError, TooLargeError
from lca.settings import Settings

# The numbers of the fields in Arrow's Message.fbs.
MESSAGE_HEADER, DICTIONARY_DATA, BATCH_BUFFERS, BATCH_COMPRESSION = 2, 1, 2, 3


def read_columns(body: bytes, names: Sequence[str], settings: Settings) -> list[pa.ChunkedArray]:
    """The named columns, which share the body's memory unless it is compressed. Other columns are ignored."""
    try:
        _check_bytes(sum(_decompressed_sizes(body)), settings)
        table = _read_table(body)
        if table.num_rows > settings.max_batch_items:
            raise TooLargeError(
                f"the batch has {table.num_rows:,} items, and the limit is {settings.max_batch_items:,} "
                "(LCA_MAX_BATCH_ITEMS). Split it."
            )
        columns = [_labels(table, name) for name in names]
        _check_bytes(sum(_shared_text(chunk) for column in columns for chunk in column.chunks), settings)
    except (pa.ArrowException, OSError, ValueError, struct.error) as error:
        cause = str(error).partition("\n")[0][:200].rstrip(".")
        raise InvalidRequestError(f"the body is not a valid Arrow IPC stream: {cause}.") from None
    return columns


def _read_table(body: bytes) -> pa.Table:
    reader, batches = pa.ipc.open_stream(body), []
    for batch in reader:
        # Each delta makes a new copy of the whole dictionary.
        if reader.stats.num_dictionary_deltas:
            raise InvalidRequestError("the Arrow stream has dictionary deltas. Send whole dictionaries, or plain text.")
        batches.append(batch)
    return pa.Table.from_batches(batches, reader.schema)


def _labels(table: pa.Table, name: str) -> pa.ChunkedArray:
    if table.column_names.count(name) != 1:
        raise InvalidRequestError(f"the Arrow stream needs one column named {name!r}.")
    column = table[name]
    if not len(column):
        return pa.chunked_array([], pa.int64())
    kind = column.type.value_type if pa.types.is_dictionary(column.type) else column.type
    if not pa.types.is_integer(kind) and kind not in (pa.string(), pa.large_string(), pa.string_view()):
        raise InvalidRequestError(f"the column {name!r} holds {str(kind)[:80]}. A label is an integer or text.")
    # The reader trusts offsets and indices, and the kernel would follow them.
    column.validate(full=True)
    return column


def _check_bytes(size: int, settings: Settings) -> None:
    if size > settings.max_body_bytes:
        raise TooLargeError(
            f"the Arrow stream unpacks to more than the limit of {settings.max_body_bytes:,} bytes "
            "(LCA_MAX_BODY_BYTES). Split the batch."
        )


def _shared_text(chunk: pa.Array) -> int:
    """The bytes of text, once written out, in the layouts that let many items share one string."""
    if pa.types.is_dictionary(chunk.type) and not pa.types.is_integer(chunk.type.value_type):
        return int(_lengths(chunk.dictionary)[chunk.indices.drop_null().to_numpy()].sum())
    return int(_lengths(chunk).sum()) if chunk.type == pa.string_view() else 0


def _lengths(text: pa.Array) -> "np.ndarray[tuple[int, ...], np.dtype[np.integer]]":
    if not len(text):
        return np.zeros(0, np.int64)
    if text.type == pa.string_view():
        return np.frombuffer(text.buffers()[1], np.uint32, 4 * len(text), 16 * text.offset)[::4]
    offset = np.dtype(np.int32 if text.type == pa.string() else np.int64)
    return np.diff(np.frombuffer(text.buffers()[1], offset, len(text) + 1, offset.itemsize * text.offset))


def _decompressed_sizes(body: bytes) -> Iterator[int]:
    """What each compressed buffer says it holds. pyarrow allocates that much, and has no way to limit it."""
    for message in pa.ipc.MessageReader.open_stream(body):
        if message.type not in ("record batch", "dictionary"):
            continue
        metadata = message.metadata.to_pybytes()
        batch = _field(metadata, _follow(metadata, 0), MESSAGE_HEADER)
        if message.type == "dictionary":
            batch = _field(metadata, batch, DICTIONARY_DATA)
        if _field(metadata, batch, BATCH_COMPRESSION) and (buffers := _field(metadata, batch, BATCH_BUFFERS)):
            (count,) = struct.unpack_from("<I", metadata, buffers)
            for start, length in struct.iter_unpack("<qq", metadata[buffers + 4 : buffers + 4 + 16 * count]):
                if length:
                    yield max(struct.unpack_from("<q", message.body or b"", start)[0], length)


def _field(flatbuffer: bytes, table: int, number: int) -> int:
    """Where the table or vector in a field of a flatbuffer table begins, or 0 if the field is absent."""
    fields = table - struct.unpack_from("<i", flatbuffer, table)[0]
    slot = 4 + 2 * number
    if slot >= struct.unpack_from("<H", flatbuffer, fields)[0]:
        return 0
    (offset,) = struct.unpack_from("<H", flatbuffer, fields + slot)
    return _follow(flatbuffer, table + offset) if offset else 0


def _follow(flatbuffer: bytes, at: int) -> int:
    return at + int(struct.unpack_from("<I", flatbuffer, at)[0])
