"""Labels in bulk. A column is an Arrow array: int64, or large_string with any integers among it spelled out."""

from collections.abc import Iterable, Mapping, Set
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca.errors import InvalidRequestError, UnsupportedError
from lca.kernel import ranks
from lca.labels import JSON_INTEGER_LIMIT, Label, label, show, to_json

if TYPE_CHECKING:
    import pandas as pd

Column: TypeAlias = pa.Array
TEXT = pa.large_string()


def has_fields(value: object) -> bool:
    """Whether this is a mapping in earnest. networkx's `nodes` and `edges` are mappings, but stand for their keys."""
    return isinstance(value, Mapping) and not isinstance(value, Set)


def is_list(value: object) -> bool:
    """Whether a user's value stands for its items."""
    return isinstance(value, Iterable) and not isinstance(value, str | bytes) and not has_fields(value)


def column(values: Any, name: str = "labels") -> Column:
    """The column for a user's list, NumPy array, Arrow array or series. Refuses what is not a label."""
    if isinstance(values, pa.ChunkedArray):
        values = values.chunk(0) if values.num_chunks == 1 else values.combine_chunks()
    if isinstance(values, pa.Array):
        return _from_arrow(values, name)
    if not is_list(values) or getattr(values, "ndim", 1) != 1:
        raise InvalidRequestError(f"{name} must be a list of labels, not {show(values)}.")
    if hasattr(values, "__array__") and not np.ma.isMaskedArray(values):
        array = np.asarray(values)
        if array.dtype.kind == "i":
            return pa.array(array.astype(np.int64, copy=False))
        # NumPy makes floats of the integers beside a missing value, and integers of times.
        values = list(values) if array.dtype.kind in "mM" else getattr(values, "tolist", array.tolist)()
    return _from_list(values if isinstance(values, list) else list(values), name)


def _from_arrow(array: pa.Array, name: str) -> Column:
    if pa.types.is_dictionary(array.type):
        array = array.dictionary_decode()
    if not array.null_count:
        if pa.types.is_integer(array.type) and array.type != pa.uint64():
            return array if array.type == pa.int64() else array.cast(pa.int64())
        if array.type in (pa.string(), TEXT, pa.string_view(), pa.uint64()):
            text = array.cast(TEXT)
            if text_lengths(text).all():
                return text
    return _from_list(array.to_pylist(), name)


def _from_list(values: list[Any], name: str) -> Column:
    kinds = set(map(type, values))
    try:
        if kinds <= {int}:
            return pa.array(values, pa.int64())
        if kinds == {str} and all(values):
            return pa.array(values, TEXT)
    except (OverflowError, UnicodeError, pa.ArrowException):
        pass
    checked: list[Label] = []
    try:
        for value in values:
            checked.append(label(value))
    except InvalidRequestError as error:
        raise InvalidRequestError(f"{name}[{len(checked)}]: {error.detail}") from None
    if all(isinstance(v, int) for v in checked):
        return pa.array(checked, pa.int64())
    return pa.array(map(str, checked), TEXT, size=len(checked))


def text_buffers(text: Column) -> tuple[NDArray[np.int64], NDArray[np.uint8]]:
    """The offsets and the bytes of a string column, not copied."""
    if not len(text):
        return np.zeros(1, np.int64), np.empty(0, np.uint8)
    _, offsets, data = text.buffers()
    return np.frombuffer(offsets, np.int64, len(text) + 1, 8 * text.offset), np.frombuffer(data or b"", np.uint8)


def text_lengths(text: Column) -> NDArray[np.int64]:
    """In bytes."""
    return np.diff(text_buffers(text)[0])


def keys(labels: Column) -> tuple[NDArray[np.uint64], NDArray[np.bool_]]:
    """Each label's key, and whether the label is text."""
    if labels.type == TEXT:
        return ranks.spelled_keys(*text_buffers(labels))
    return ranks.integer_keys(labels.to_numpy()), np.zeros(len(labels), bool)


def concatenate(parts: Iterable[Column]) -> Column:
    filled = [part for part in parts if len(part)] or [pa.array([], pa.int64())]
    kind = TEXT if any(part.type == TEXT for part in filled) else pa.int64()
    return pa.concat_arrays([part.cast(kind) for part in filled])


def sort_order(labels: Column) -> NDArray[np.int64]:
    """The positions that put a column in label order."""
    if labels.type != TEXT:
        return np.argsort(labels.to_numpy(), kind="stable")
    import pyarrow.compute as pc

    hashed, is_text = keys(labels)
    integers, texts = np.flatnonzero(~is_text), np.flatnonzero(is_text)
    by_value = np.argsort(ranks.key_integers(hashed[integers]), kind="stable")
    return np.concatenate([integers[by_value], texts[pc.sort_indices(labels.take(texts)).to_numpy()]])


def to_labels(labels: Column) -> list[Any]:
    """Python labels, with None for a null."""
    if labels.type != TEXT:
        return labels.to_pylist() if labels.null_count else labels.to_numpy().tolist()  # type: ignore[no-any-return]
    return [label(v) if v is not None and v[-1].isdigit() else v for v in labels.to_numpy(False).tolist()]


def to_json_labels(labels: Column) -> list[Any]:
    """As `to_labels`, with the integers that JSON would round written as text."""
    values = to_labels(labels)
    if labels.type != TEXT:
        numbers = labels.drop_null().to_numpy()
        if not len(numbers) or (numbers.min() > -JSON_INTEGER_LIMIT and numbers.max() < JSON_INTEGER_LIMIT):
            return values
    return [v if v is None else to_json(v) for v in values]


def to_frame(table: pa.Table) -> "pd.DataFrame":
    """A column with nulls gets a nullable type. pandas would make floats of its integers, and so round labels."""
    try:
        import pandas as pd
    except ImportError as error:
        raise UnsupportedError("a data frame needs pandas. Run `pip install pandas`.") from error

    nullable = {pa.int64(): pd.Int64Dtype(), pa.bool_(): pd.BooleanDtype()}
    named = zip(table.column_names, table.columns, strict=True)
    series = {name: each.to_pandas(types_mapper=nullable.get if each.null_count else None) for name, each in named}
    return pd.DataFrame(series)
