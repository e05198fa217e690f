"""A table as CSV, Arrow or Parquet, and a whole graph as JSON."""

import io
import itertools
from collections.abc import Iterable, Iterator
from typing import Any, Literal, TypeVar

import orjson
import pyarrow as pa

from lca import columns
from lca.errors import InvalidRequestError
from lca.kernel import ranks
from lca.labels import JSON_INTEGER_LIMIT, show

TableFormat = Literal["csv", "arrow", "parquet"]
Rows = TypeVar("Rows", pa.RecordBatch, pa.Array)

_BATCH = 2**16
_ROW_GROUP = 2**18
# A spreadsheet runs a cell that starts with one of these, even after spaces, and even in their full-width forms.
_FORMULA = r"^[\s\p{Z}]*[-=+@\x{FF1D}\x{FF0B}\x{FF0D}\x{FF20}]|^[\t\r\n]"
_NEGATIVE_INTEGER = r"^-[0-9]+$"
# Semicolons and tabs too: where a spreadsheet splits at them, what follows would start a cell.
_NEEDS_QUOTES = r'[",;\t\r\n]|^[ #%]|^// | $'
_NEEDS_ESCAPES = r'["\\\x00-\x1f]'


def write_solution(table: pa.Table, format: TableFormat) -> Iterator[bytes]:
    """The file, a piece at a time. Arrow and Parquet keep the labels and the table's metadata exactly."""
    return write_batches(table.schema, table.to_batches(), format)


def write_batches(schema: pa.Schema, batches: Iterable[pa.RecordBatch], format: TableFormat) -> Iterator[bytes]:
    """As `write_solution`, for columns of labels and weights that come a batch at a time, and are not all held."""
    if format == "csv":
        return _csv(schema, batches)
    if format == "arrow":
        return _arrow(schema, batches)
    if format == "parquet":
        return _parquet(schema, batches)
    raise InvalidRequestError(f"a table cannot be written as {show(format)}. Choose csv, arrow or parquet.")


def write_export_json(
    bipartite: bool,
    edges: Iterable[pa.RecordBatch],
    vertices: Iterable[columns.Column],
    pinned: Iterable[pa.RecordBatch],
    forbidden: Iterable[pa.RecordBatch],
    capacities: Iterable[pa.RecordBatch],
    held: Iterable[pa.RecordBatch] = (),
) -> Iterator[bytes]:
    """A whole graph, with one item on each line. The bytes do not depend on where the batches are cut.

    `held` is left out if it is empty, so that earlier releases can load the file.
    """
    yield b'{"export":1,"bipartite":' + orjson.dumps(bipartite)
    lists = {
        "edges": map(_json_rows, _sliced(edges)),
        "vertices": map(_json_values, _sliced(vertices)),
        "pinned": map(_json_rows, _sliced(pinned)),
        "forbidden": map(_json_rows, _sliced(forbidden)),
        "capacities": map(_json_rows, _sliced(capacities)),
        "held": map(_json_rows, _sliced(held)),
    }
    for name, parts in lists.items():
        first = list(itertools.islice(parts, 1))
        if name == "held" and not first:
            continue
        yield f',\n"{name}":['.encode()
        for at, items in enumerate(itertools.chain(first, parts)):
            yield _bytes(_join(_text(",\n"), items)).removeprefix(b"" if at else b",")
        yield b"]"
    yield b"}\n"


def _sliced(parts: Iterable[Rows]) -> Iterator[Rows]:
    """The same rows, in parts that are neither empty nor large."""
    for part in parts:
        for start in range(0, len(part), _BATCH):
            yield part.slice(start, _BATCH)


def _json_rows(batch: pa.RecordBatch) -> columns.Column:
    return _join(_text("["), _join(*map(_json_values, batch.columns), between=","), _text("]"))


def _json_values(column: columns.Column) -> columns.Column:
    """Weights, or labels as `labels.to_json` gives them."""
    import pyarrow.compute as pc

    cells = column.cast(columns.TEXT)
    if pa.types.is_floating(column.type):
        # Without a point, a reader would take a large weight for an integer, and -0 for 0.
        return pc.if_else(pc.match_substring_regex(cells, "[.e]"), cells, _join(cells, _text(".0")))
    keys, is_text = columns.keys(column if column.type == columns.TEXT else column.cast(pa.int64()))
    numbers = ranks.key_integers(keys)
    in_quotes = is_text | (numbers >= JSON_INTEGER_LIMIT) | (numbers <= -JSON_INTEGER_LIMIT)
    if not in_quotes.any():
        return cells
    values = pc.if_else(in_quotes, _join(_text('"'), cells, _text('"')), cells)
    needs_escapes = pc.match_substring_regex(cells, _NEEDS_ESCAPES)
    escaped = [orjson.dumps(label) for label in cells.filter(needs_escapes).to_pylist()]
    return pc.replace_with_mask(values, needs_escapes, pa.array(escaped, columns.TEXT)) if escaped else values


def _csv(schema: pa.Schema, batches: Iterable[pa.RecordBatch]) -> Iterator[bytes]:
    yield ",".join(schema.names).encode() + b"\n"
    for batch in _sliced(batches):
        yield _bytes(_join(_join(*map(_cells, batch.columns), between=","), _text("\n")))


def _cells(column: columns.Column) -> columns.Column:
    """A weight has the fewest digits that read back as the same number."""
    import pyarrow.compute as pc

    cells = column.cast(columns.TEXT).fill_null("")
    if pa.types.is_integer(column.type) or pa.types.is_floating(column.type):
        return cells
    formula = pc.and_not(pc.match_substring_regex(cells, _FORMULA), pc.match_substring_regex(cells, _NEGATIVE_INTEGER))
    cells = pc.if_else(formula, _join(_text("'"), cells), cells)
    quoted = _join(_text('"'), pc.replace_substring(cells, '"', '""'), _text('"'))
    return pc.if_else(pc.match_substring_regex(cells, _NEEDS_QUOTES), quoted, cells)


def _text(value: str) -> pa.Scalar:
    return pa.scalar(value, columns.TEXT)


def _join(*parts: Any, between: str = "") -> columns.Column:
    import pyarrow.compute as pc

    return pc.binary_join_element_wise(*parts, _text(between))


def _bytes(cells: columns.Column) -> bytes:
    offsets, text = columns.text_buffers(cells)
    return text[offsets[0] : offsets[-1]].tobytes()


class _Outlet(io.RawIOBase):
    """A file whose bytes can be taken away while it is being written."""

    def __init__(self) -> None:
        self._pieces: list[bytes] = []

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self._pieces.append(bytes(data))
        return len(self._pieces[-1])

    def take(self) -> bytes:
        pieces, self._pieces = self._pieces, []
        return b"".join(pieces)


def _arrow(schema: pa.Schema, batches: Iterable[pa.RecordBatch]) -> Iterator[bytes]:
    outlet = _Outlet()
    with pa.ipc.new_stream(outlet, schema) as writer:
        for batch in _sliced(batches):
            writer.write_batch(batch)
            yield outlet.take()
    yield outlet.take()


def _parquet(schema: pa.Schema, batches: Iterable[pa.RecordBatch]) -> Iterator[bytes]:
    import pyarrow.parquet as pq

    outlet = _Outlet()
    # A dictionary of numbers takes most of the time of writing, and saves little after compression.
    text_columns = [field.name for field in schema if field.type == columns.TEXT]
    with pq.ParquetWriter(outlet, schema, use_dictionary=text_columns) as writer:
        for group in _row_groups(batches):
            writer.write_table(pa.Table.from_batches(group, schema), row_group_size=2 * _ROW_GROUP)
            yield outlet.take()
    yield outlet.take()


def _row_groups(batches: Iterable[pa.RecordBatch]) -> Iterator[list[pa.RecordBatch]]:
    group, rows = list[pa.RecordBatch](), 0
    for batch in _sliced(batches):
        group.append(batch)
        rows += len(batch)
        if rows >= _ROW_GROUP:
            yield group
            group, rows = [], 0
    if group:
        yield group
