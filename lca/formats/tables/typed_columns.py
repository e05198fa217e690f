"""One column of a typed table as labels, as weights, or as text for a sample."""

import math
import uuid
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca import columns
from lca.errors import InvalidFileError, InvalidRequestError, TooLargeError
from lca.formats.load import Lines, Load, first_true
from lca.formats.tables.sample import BLANKS, CELL_CHARACTERS
from lca.formats.text import fields
from lca.labels import label, show

Values: TypeAlias = pa.Array | list[Any]
"""An Arrow array, or Python objects where they may be of several types."""

_VIEWS = (pa.string_view(), pa.binary_view())
_TEXT_TYPES = (pa.string(), pa.large_string(), pa.binary(), pa.large_binary(), *_VIEWS)
# From these on, a float cannot tell neighbouring integers apart.
_EXACT_BITS = {16: 11, 32: 24, 64: 53}
_HEX_DIGITS = np.frombuffer(bytes(range(256)).hex().encode(), np.uint16)
_UUID_DIGITS = [i for i in range(36) if i not in (8, 13, 18, 23)]


def is_numeric(kind: pa.DataType) -> bool:
    return bool(pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind))


def as_text(values: Values) -> list[str]:
    """As a text file would have them. What is missing, nested or damaged is blank."""
    if isinstance(values, list):
        return [_cell(value) for value in values]
    try:
        values.validate(full=True)
        if pa.types.is_nested(values.type):
            return [""] * len(values)
        if pa.types.is_timestamp(values.type):
            values = values.cast(pa.timestamp(values.type.unit)).cast(pa.string())
        return [_cell(scalar.as_py()) for scalar in values]
    except (pa.ArrowException, ValueError, OverflowError):
        return [""] * len(values)


def _cell(value: object) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return str(int(value))
    if value is None or isinstance(value, list | dict) or (isinstance(value, int) and value.bit_length() > 256):
        return ""
    return str(value[:CELL_CHARACTERS] if isinstance(value, str | bytes) else value)[:CELL_CHARACTERS]


def plain_label(value: object) -> object:
    """A UUID is its usual text."""
    return str(value) if isinstance(value, uuid.UUID) else value


def are_exact_integers(values: NDArray[Any]) -> NDArray[np.bool_]:
    """Which floats are whole, and too small to have been rounded."""
    with np.errstate(invalid="ignore"):
        bits = _EXACT_BITS.get(8 * values.itemsize, 53)
        return np.asarray((np.abs(values) < 2.0**bits) & (values == np.trunc(values)))


class ColumnReader:
    """Reads one named column of a batch.

    A refusal names a row by its place in `lines`, or else counts on from `first_row` or from the edges that were read.
    """

    def __init__(self, name: str, load: Load, lines: Lines | None = None, first_row: int | None = None) -> None:
        self._name, self._load, self._lines, self._first_row = show(name), load, lines, first_row

    def labels(self, values: Values) -> columns.Column:
        if isinstance(values, list):
            return self._labels_of_objects(values)
        self._refuse_missing(values)
        column = self._decoded(values)
        if pa.types.is_decimal(column.type) and column.type.scale == 0:
            return column.cast(columns.TEXT)
        if pa.types.is_floating(column.type):
            return self._labels_of_floats(column.to_numpy())
        if column.type == pa.binary(16):
            return _uuid_text(column)
        if column.type == columns.TEXT:
            if (row := first_true(np.diff(columns.text_buffers(column)[0]) == 0)) is not None:
                raise self._empty(row)
        elif not pa.types.is_integer(column.type):
            raise InvalidFileError(
                f"the column {self._name} holds {str(column.type)[:40]} values, and a label is an integer or text. "
                "Convert it, or name other columns with the options source and target."
            )
        return columns.column(column)

    def weights(self, values: Values) -> NDArray[np.float64]:
        column = _from_objects(values) if isinstance(values, list) else values
        self._refuse_missing(column)
        return self._numbers(self._decoded(column))

    def matrix_cells(self, values: Values) -> NDArray[np.float64]:
        """0 where a cell is blank. True is 1."""
        import pyarrow.compute as pc

        column = self._decoded(_from_objects(values) if isinstance(values, list) else values)
        if column.type == columns.TEXT:
            is_blank = pc.or_(column.is_null(), pc.is_in(column, pa.array(BLANKS, columns.TEXT)))
            return self._numbers(pc.if_else(is_blank, pa.scalar("0", columns.TEXT), column))
        if is_numeric(column.type) or column.type in (pa.bool_(), pa.null()):
            cells = column.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)
            column = pa.array(np.where(np.isnan(cells), 0, cells))
        return self._numbers(column)

    def _numbers(self, column: pa.Array) -> NDArray[np.float64]:
        if column.type == columns.TEXT:
            weights = fields.numbers(column)
        elif is_numeric(column.type):
            weights = column.cast(pa.float64(), safe=False).to_numpy()
        else:
            kind = str(column.type)[:40]
            raise InvalidFileError(f"the column {self._name} holds {kind} values, and a weight is a number.")
        if (row := first_true(~np.isfinite(weights))) is not None:
            raise self._refusal(row, f"has the weight {show(column[row].as_py())}, which is not a finite number.")
        return weights

    def _labels_of_floats(self, values: NDArray[Any]) -> columns.Column:
        if (row := first_true(~are_exact_integers(values))) is None:
            return pa.array(values.astype(np.int64))
        if math.isnan(value := float(values[row])):
            raise self._empty(row)
        cause = "is too large for a float to hold an id exactly" if value.is_integer() else "is not a whole number"
        raise self._refusal(
            row,
            f"has {value} in the column {self._name}, which {cause}. A label is an integer or text. "
            "Convert the column, or name other columns with the options source and target.",
        )

    def _labels_of_objects(self, values: list[Any]) -> columns.Column:
        try:
            return columns.column(values)
        except InvalidRequestError:
            return columns.column([self._label_of_object(row, value) for row, value in enumerate(values)])

    def _label_of_object(self, row: int, value: object) -> object:
        if value is None or (isinstance(value, str) and not value) or (isinstance(value, float) and math.isnan(value)):
            raise self._empty(row)
        try:
            is_whole = isinstance(value, float) and value.is_integer() and abs(value) < 2**53
            return label(int(value) if isinstance(value, float) and is_whole else plain_label(value))
        except InvalidRequestError as error:
            raise self._refusal(row, f"has no label in the column {self._name}: {error.detail}") from None

    def _refusal(self, row: int, cause: str) -> InvalidFileError:
        if self._first_row is not None:
            return InvalidFileError(f"row {self._first_row + row + 1} {cause}")
        return self._load.row_refusal(row, self._lines, cause)

    def _empty(self, row: int) -> InvalidFileError:
        return self._refusal(row, f"has no value in the column {self._name}. Fill in what is missing, or drop the row.")

    def _refuse_missing(self, column: pa.Array) -> None:
        # A dictionary may hold a null that its indices do not count.
        may_have_nulls = column.null_count or pa.types.is_dictionary(column.type)
        if may_have_nulls and (row := column.is_null().index(True).as_py()) >= 0:
            raise self._empty(row)

    def _decoded(self, column: pa.Array) -> pa.Array:
        """Integers and text in their plain layout. Anything else is returned as it is."""
        import pyarrow.compute as pc

        if isinstance(column, pa.ExtensionArray) and column.type.extension_name == "arrow.uuid":
            column = column.storage
        if pa.types.is_dictionary(column.type):
            if column.dictionary.type in _TEXT_TYPES:
                # One long value can stand in every row, so measure before expanding.
                used = pc.unique(column.indices)
                values = self._decoded(column.dictionary) if column.dictionary.type in _VIEWS else column.dictionary
                values = self._decoded(values.take(used))
                column = pa.DictionaryArray.from_arrays(pc.index_in(column.indices, used), values)
                self._load.check_lengths(column.dictionary)
            column = column.dictionary_decode()
        if column.type in _VIEWS:
            # Views can share bytes too. Each takes 16 bytes, and starts with its length.
            lengths = np.frombuffer(column.buffers()[1], np.int32, 4 * len(column), 16 * column.offset)[::4]
            if (lengths > (limit := self._load.settings.max_label_bytes)).any():
                raise TooLargeError(f"a label is longer than the limit of {limit:,} bytes (LCA_MAX_LABEL_BYTES).")
        return column.cast(pa.large_binary()).cast(columns.TEXT) if column.type in _TEXT_TYPES else column


def _from_objects(values: list[Any]) -> pa.Array:
    try:
        return pa.array(values, from_pandas=True)
    except (pa.ArrowException, OverflowError, TypeError, UnicodeError):
        return pa.array([None if value is None else ascii(value).strip("'") for value in values], columns.TEXT)


def _uuid_text(column: pa.Array) -> columns.Column:
    raw = np.frombuffer(column.buffers()[1], np.uint8, 16 * len(column), 16 * column.offset)
    text = np.full((len(column), 36), ord("-"), np.uint8)
    text[:, _UUID_DIGITS] = _HEX_DIGITS[raw].view(np.uint8).reshape(-1, 32)
    offsets = np.arange(len(column) + 1) * 36
    return pa.Array.from_buffers(columns.TEXT, len(column), [None, pa.py_buffer(offsets), pa.py_buffer(text)])
