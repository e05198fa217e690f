"""Tables with typed columns: data frames and Arrow tables, and the batches of a Parquet or Arrow file."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from lca import columns
from lca.errors import InvalidFileError, InvalidRequestError, TooLargeError
from lca.formats.load import ColumnGoneError, Load, first_true
from lca.formats.tables import names
from lca.formats.text import fields
from lca.graphs.build.builder import Weights
from lca.labels import show

BATCH = 2**16
_VIEWS = (pa.string_view(), pa.binary_view())
_TEXT_TYPES = (pa.string(), pa.large_string(), pa.binary(), pa.large_binary(), *_VIEWS)


def choose(load: Load, column_names: Sequence[str]) -> list[int]:
    """The columns to read: the two ends, and the weights if there are any."""
    load.allow_options("source", "target", "weight", "bipartite")
    return [column for column in names.choose(load, column_names) if column is not None]


def read_table(data: Any, load: Load) -> None:
    load.format = "table"
    try:
        reader = pa.RecordBatchReader.from_stream(data)
        chosen = choose(load, reader.schema.names)
        add_batches((batch.select(chosen) for batch in reader), load)
    except ColumnGoneError:
        raise
    except InvalidFileError as error:
        raise InvalidRequestError(error.detail) from None
    except pa.ArrowException as error:
        raise InvalidRequestError(f"{show(data)} is not a table of edges: {show(str(error))}.") from None


def read_frame(frame: Any, load: Load) -> None:
    load.format = "table"
    if _has_ends_in_index(frame, load):
        frame = frame.reset_index(allow_duplicates=True)
    # Columns that were never named are numbered from 0, which would clash with the options' numbers from 1.
    column_names = [name if isinstance(name, str) else "" for name in frame.columns]
    try:
        chosen = choose(load, column_names)
        titles = [column_names[i] or str(i + 1) for i in chosen]
        for start in range(0, len(frame), BATCH):
            part = frame.iloc[start : start + BATCH]
            arrays = [_from_series(part.iloc[:, i], is_end=i in chosen[:2]) for i in chosen]
            add_batches(pa.table(arrays, names=titles).to_batches(), load)
    except ColumnGoneError:
        raise
    except InvalidFileError as error:
        raise InvalidRequestError(error.detail) from None


def _has_ends_in_index(frame: Any, load: Load) -> bool:
    """As `groupby` and `set_index` leave them."""
    levels = [name for name in frame.index.names if isinstance(name, str)]
    titles = [name for name in frame.columns if isinstance(name, str)]
    if load.options.source is not None or load.options.target is not None:
        return any(name in levels and name not in titles for name in (load.options.source, load.options.target))
    return not names.known_ends(titles) and (len(levels) > 1 or bool(names.known_ends(levels + titles)))


def _from_series(series: Any, is_end: bool) -> pa.Array:
    if is_end and series.dtype == object:
        return columns.column(series.tolist(), f"column {show(series.name)}")
    try:
        return pa.array(series)
    except (pa.ArrowException, OverflowError, TypeError, UnicodeError):
        return columns.column(series.tolist(), f"column {show(series.name)}") if is_end else pa.array(map(str, series))


def add_batches(batches: Iterable[pa.RecordBatch], load: Load) -> None:
    """Each batch has the columns that `choose` gave, in that order."""
    for whole in batches:
        for start in range(0, whole.num_rows, BATCH):
            batch = whole.slice(start, BATCH)
            sources, targets = (ends(batch.column(i), batch.schema.names[i], load) for i in (0, 1))
            weights = _weights(batch.column(2), batch.schema.names[2], load) if batch.num_columns == 3 else None
            load.add_edges(sources, targets, weights)


def _refuse_missing(column: pa.Array, name: str, load: Load) -> None:
    if (row := column.is_null().index(True).as_py()) >= 0:
        raise _empty(row, name, load)


def _empty(row: int, name: str, load: Load) -> InvalidFileError:
    return InvalidFileError(
        f"row {load.rows + row + 1} has no value in the column {show(name)}. Fill it in or drop the row."
    )


def _decoded(column: pa.Array, load: Load) -> pa.Array:
    """Integers and text in their plain layout. Anything else is returned as it is."""
    import pyarrow.compute as pc

    if pa.types.is_dictionary(column.type):
        if column.dictionary.type in _TEXT_TYPES:
            # One long value can stand in every row, so measure before expanding.
            used = pc.unique(column.indices)
            values = _decoded(column.dictionary, load) if column.dictionary.type in _VIEWS else column.dictionary
            column = pa.DictionaryArray.from_arrays(
                pc.index_in(column.indices, used), _decoded(values.take(used), load)
            )
            load.check_lengths(column.dictionary)
        column = column.dictionary_decode()
    if column.type in _VIEWS:
        # Views can share bytes too. Each takes 16 bytes, and starts with its length.
        lengths = np.frombuffer(column.buffers()[1], np.int32, 4 * len(column), 16 * column.offset)[::4]
        if (lengths > load.settings.max_label_bytes).any():
            raise _label_too_long(load)
    return column.cast(pa.large_binary()).cast(columns.TEXT) if column.type in _TEXT_TYPES else column


def _label_too_long(load: Load) -> TooLargeError:
    limit = load.settings.max_label_bytes
    return TooLargeError(f"a label is longer than the limit of {limit:,} bytes (LCA_MAX_LABEL_BYTES).")


def ends(column: pa.Array, name: str, load: Load) -> columns.Column:
    _refuse_missing(column, name, load)
    column = _decoded(column, load)
    if pa.types.is_decimal(column.type) and column.type.scale == 0:
        return column.cast(columns.TEXT)
    if column.type == columns.TEXT:
        if (row := first_true(np.diff(columns.text_buffers(column)[0]) == 0)) is not None:
            raise _empty(int(row), name, load)
    elif not pa.types.is_integer(column.type):
        raise InvalidFileError(
            f"the column {show(name)} holds {str(column.type)[:40]} values, and a label is an integer or text. "
            "Convert it, or name other columns with the options source and target."
        )
    return columns.column(column)


def _weights(column: pa.Array, name: str, load: Load) -> Weights:
    _refuse_missing(column, name, load)
    column = _decoded(column, load)
    kind = column.type
    if kind == columns.TEXT:
        weights = fields.numbers(column)
    elif pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind):
        weights = column.cast(pa.float64(), safe=False).to_numpy()
    else:
        raise InvalidFileError(f"the column {show(name)} holds {str(kind)[:40]} values, and a weight is a number.")
    if (row := first_true(~np.isfinite(weights))) is not None:
        raise InvalidFileError(
            f"row {load.rows + row + 1} has the weight {show(column[row].as_py())}, which is not a finite number."
        )
    return weights
