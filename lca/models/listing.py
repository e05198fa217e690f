"""What every listing shares: its items can be iterated, and are also the rows of a table."""

import functools
import typing
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Annotated, Any, Generic, NamedTuple, TypeVar

from lca.models.base import Result

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa

NEXT = "Pass it as `after` for the next page, which is of the same version. Null on the last page."

HOLDS_LABELS = {b"holds": b"labels"}
"""The metadata of a column of labels, which a workbook must not take for numbers."""

Item = TypeVar("Item")


class Values(NamedTuple):
    """One column of a listing. `kind` is the annotation of a value: a label, text, a number or a flag, or null."""

    kind: Any
    values: Sequence[Any]


class Listing(Result, Generic[Item]):
    """An answer whose first list holds its items. One that comes in pages also has the field `next`.

    If the items are models, each of their fields is a column. Otherwise the subclass overrides `_columns`.
    """

    def __iter__(self) -> Iterator[Item]:  # type: ignore[override]
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __getitem__(self, at: int) -> Item:
        return self._items[at]

    def to_arrow(self) -> "pa.Table":
        """The items as the rows of a table. A column of labels is int64, or strings if any of them is text."""
        import pyarrow as pa

        named = self._columns()
        arrays = [_array(column) for column in named.values()]
        fields = [
            pa.field(name, array.type, metadata=HOLDS_LABELS if _types(column.kind) == {int, str} else None)
            for (name, column), array in zip(named.items(), arrays, strict=True)
        ]
        return pa.table(arrays, schema=pa.schema(fields))

    def to_pandas(self) -> "pd.DataFrame":
        """The columns of `to_arrow` as a data frame."""
        from lca.columns import to_frame

        return to_frame(self.to_arrow())

    @property
    def _items(self) -> list[Item]:
        items: list[Item] = getattr(self, items_field(type(self)))
        return items

    def _columns(self) -> dict[str, Values]:
        (item,) = typing.get_args(type(self).model_fields[items_field(type(self))].annotation)
        return {
            name: Values(field.annotation, [getattr(each, name) for each in self])
            for name, field in item.model_fields.items()
        }


@functools.cache
def items_field(kind: type[Result]) -> str:
    """The name of the field that holds a listing's items."""
    return next(name for name, field in kind.model_fields.items() if typing.get_origin(field.annotation) is list)


def _types(annotation: Any) -> set[type]:
    """Of the values that the annotation allows, but for null."""
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is Annotated:
        return _types(arguments[0])
    if origin is typing.Literal:
        return set(map(type, arguments))
    return set().union(*map(_types, arguments)) if arguments else {annotation} - {type(None)}


def _array(column: Values) -> "pa.Array":
    import pyarrow as pa

    kinds, values = _types(column.kind), column.values
    if kinds == {int, str} and str in set(map(type, values)):
        return pa.array([None if v is None else str(v) for v in values], pa.large_string())
    (kind,) = {int} if kinds == {int, str} else kinds
    return pa.array(values, {int: pa.int64(), float: pa.float64(), bool: pa.bool_(), str: pa.large_string()}[kind])
