"""One column of a typed table as labels, as weights, or as text for a sample."""

import math
import uuid
from collections.abc import Collection
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca import columns
from lca.errors import InvalidFileError, InvalidRequestError, TooLargeError
from lca.formats.messages import Places, first_true
from lca.formats.tables.cells import CELL_CHARACTERS, brief
from lca.labels import check_length, label, show
from lca.models.weights import as_weight, as_weights

Values: TypeAlias = pa.Array | list[Any]
"""An Arrow array, or Python objects where they may be of several types."""

_VIEWS = (pa.string_view(), pa.binary_view())
_TEXT_TYPES = (pa.string(), pa.large_string(), pa.binary(), pa.large_binary(), *_VIEWS)
# From these on, a float cannot tell neighbouring integers apart.
_EXACT_BITS = {16: 11, 32: 24, 64: 53}
_FEW_CATEGORIES = 1000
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
        # One long value of a dictionary can stand in every row, so those are made one at a time.
        is_plain = is_numeric(values.type) or values.type in (pa.string(), columns.TEXT)
        return [_cell(value) for value in (values.to_pylist() if is_plain else (item.as_py() for item in values))]
    except (pa.ArrowException, ValueError, OverflowError):
        return [""] * len(values)


def _cell(value: object) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return str(int(value))
    if value is None or isinstance(value, list | dict) or (isinstance(value, int) and value.bit_length() > 256):
        return ""
    return brief(str(value[:CELL_CHARACTERS] if isinstance(value, bytes) else value))


def plain_label(value: object) -> object:
    """A UUID is its usual text."""
    return str(value) if isinstance(value, uuid.UUID) else value


def are_exact_integers(values: NDArray[Any]) -> NDArray[np.bool_]:
    """Which floats are whole, and too small to have been rounded."""
    with np.errstate(invalid="ignore"):
        bits = _EXACT_BITS.get(8 * values.itemsize, 53)
        return np.asarray((np.abs(values) < 2.0**bits) & (values == np.trunc(values)))


class ColumnReader:
    """Reads one named column of a batch, whose rows stand at these places."""

    def __init__(self, name: str, places: Places, max_label_bytes: int) -> None:
        self._name, self._refusal, self._max_label_bytes = show(name), places.refusal, max_label_bytes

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
            if (row := first_true(columns.text_lengths(column) == 0)) is not None:
                raise self._empty(row)
        elif not pa.types.is_integer(column.type):
            raise InvalidFileError(
                f"the column {self._name} holds {str(column.type)[:40]} values, and a label is an integer or text. "
                "Convert it, or name other columns with the options source and target."
            )
        return columns.column(column)

    def text(self, values: Values) -> columns.Column:
        """Short values of any type, to compare them. What is missing is blank."""
        column = self._decoded(_from_objects(values) if isinstance(values, list) else values)
        if not (column.type == columns.TEXT or pa.types.is_integer(column.type)):
            return pa.array(as_text(column), columns.TEXT)
        return column.cast(columns.TEXT).fill_null("")

    def categories(self, values: Values) -> pa.Array:
        """As `text`, but a short dictionary stays one, which saves spelling out every row."""
        if not isinstance(values, pa.DictionaryArray) or len(values.dictionary) > _FEW_CATEGORIES or values.null_count:
            return self.text(values)
        return pa.DictionaryArray.from_arrays(values.indices, self.text(values.dictionary), safe=False)

    def scores(self, values: Values, words: Collection[str] = ()) -> pa.Array:
        """Text or float64, which may be null. True and false are text, if `words` may give them weights."""
        column = self._decoded(_from_objects(values) if isinstance(values, list) else values)
        if column.type == columns.TEXT or column.type == pa.float64():
            return column
        if pa.types.is_decimal(column.type):
            # Arrow's own conversion is not correctly rounded: it gives 0.8999999999999999 for 0.900000.
            return column.cast(columns.TEXT).cast(pa.float64())
        if column.type == pa.float32():
            return pa.array(as_weights(column.to_numpy(zero_copy_only=False)), from_pandas=bool(column.null_count))
        if is_numeric(column.type) or column.type == pa.null():
            return column.cast(pa.float64(), safe=False)
        if column.type == pa.bool_() and words:
            return column.cast(columns.TEXT)
        advice = ' Say what they stand for, as in weight_words={"true": 1, "false": null}.'
        raise InvalidFileError(
            f"the column {self._name} holds {str(column.type)[:40]} values, and a weight is a number."
            + (advice if column.type == pa.bool_() else "")
        )

    def matrix_cells(self, values: Values, words: Collection[str]) -> pa.Array:
        """As `scores`. True is 1 and false is no edge, unless `words` has them."""
        import pyarrow.compute as pc

        column = _from_objects(values) if isinstance(values, list) else values
        if column.type == pa.bool_() and "true" not in words and "false" not in words:
            return pc.if_else(column, 1.0, pa.scalar(None, pa.float64()))
        return self.scores(column, words)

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
                self._check_lengths(column.dictionary)
            column = column.dictionary_decode()
        if column.type in _VIEWS:
            # Views can share bytes too. Each takes 16 bytes, and starts with its length.
            lengths = np.frombuffer(column.buffers()[1], np.int32, 4 * len(column), 16 * column.offset)[::4]
            if (lengths > (limit := self._max_label_bytes)).any():
                raise TooLargeError(f"a label is longer than the limit of {limit:,} bytes (LCA_MAX_LABEL_BYTES).")
        return column.cast(pa.large_binary()).cast(columns.TEXT) if column.type in _TEXT_TYPES else column

    def _check_lengths(self, text: columns.Column) -> None:
        if (longer := first_true(columns.text_lengths(text) > self._max_label_bytes)) is not None:
            check_length(text[longer].as_py(), self._max_label_bytes)


def _from_objects(values: list[Any]) -> pa.Array:
    if not {np.float32, Decimal}.isdisjoint(map(type, values)):
        values = [_as_float(value) if type(value) in (np.float32, Decimal) else value for value in values]
    try:
        return pa.array(values, from_pandas=True)
    except (pa.ArrowException, OverflowError, TypeError, UnicodeError):
        return pa.array([None if value is None else _spelled(value) for value in values], columns.TEXT)


def _as_float(value: Any) -> float:
    return math.nan if isinstance(value, Decimal) and value.is_nan() else as_weight(value)


def _spelled(value: object) -> str:
    """For a column of mixed types, such as numbers and words."""
    if isinstance(value, int) and value.bit_length() > 1024:
        return "a number that is too large"
    return str(value).encode(errors="replace").decode()


def _uuid_text(column: pa.Array) -> columns.Column:
    raw = np.frombuffer(column.buffers()[1], np.uint8, 16 * len(column), 16 * column.offset)
    text = np.full((len(column), 36), ord("-"), np.uint8)
    text[:, _UUID_DIGITS] = _HEX_DIGITS[raw].view(np.uint8).reshape(-1, 32)
    offsets = np.arange(len(column) + 1) * 36
    return pa.Array.from_buffers(columns.TEXT, len(column), [None, pa.py_buffer(offsets), pa.py_buffer(text)])
