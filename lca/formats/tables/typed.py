"""Tables with typed columns: data frames, Arrow tables, and Parquet, Arrow and JSON Lines files."""

import itertools
import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import pyarrow as pa

from lca.errors import InvalidFileError
from lca.formats.messages import Lines, Places
from lca.formats.tables.sample import SAMPLE_ROWS, Sample
from lca.formats.tables.typed_columns import Values, as_text, is_numeric
from lca.labels import show

BATCH = 2**16


class Batch(NamedTuple):
    """Some columns of some rows. The rows of a text file have `lines`."""

    columns: list[Values]
    lines: Lines | None = None


@dataclass
class TypedTable:
    """A table that is read a few columns at a time.

    Attributes:
        names: Of the columns, with "" for one that has none.
        first_rows: Gives up to `SAMPLE_ROWS` values of one column.
        batches: Gives these columns of all the rows. It is called once.
        numeric: Which columns have a numeric type, where that is known.
        index: The column that was a data frame's index. It names the rows, if the table is a matrix.
        numbered_names: In a data frame, the names with those that are numbers spelled out.
        row_numbers: A data frame's index, where the file holds only its start and step, and those are its own.
        row_numbers_name: The name of that index, or "".
    """

    names: list[str]
    first_rows: Callable[[int], Values]
    batches: Callable[[list[int]], Iterable[Batch]]
    numeric: list[bool] | None = None
    index: int | None = None
    numbered_names: list[str] | None = None
    row_numbers: range | None = None
    row_numbers_name: str = ""

    @property
    def titles(self) -> list[str]:
        """The names, as the columns of a matrix have them."""
        return self.numbered_names or self.names

    def sample(self) -> Sample:
        return Sample(self.names, lambda i: as_text(self.first_rows(i)), self.numeric)

    def slices(self, which: list[int], size: int) -> Iterator[tuple[list[Values], Places]]:
        """These columns, in batches of at most `size` rows."""
        done = 0
        for columns, lines in self.batches(which):
            for start in range(0, len(columns[0]), size):
                part = slice(start, start + size)
                places = Places.of(None if lines is None else lines[part], done + start)
                yield [column[part] for column in columns], places
            done += len(columns[0])

    def with_row_numbers(self) -> "TypedTable":
        """With `row_numbers` as the last column, which is where pandas writes any other index."""
        numbers, last = self.row_numbers or range(0), len(self.names)

        def batches(which: list[int]) -> Iterator[Batch]:
            stored, rows = [i for i in which if i != last] or [0], 0
            for batch in self.batches(stored):
                start, rows = rows, rows + len(batch.columns[0])
                if rows > len(numbers):
                    break
                found = dict(zip(stored, batch.columns, strict=True)) | {
                    last: pa.array(numbers[start:rows], pa.int64())
                }
                yield Batch([found[i] for i in which])
            if rows != len(numbers):
                raise InvalidFileError(
                    f"the file's index {show(self.row_numbers_name)} was saved for another number of rows. "
                    "Save it as a column."
                )

        def first_rows(column: int) -> Values:
            return list(numbers[:SAMPLE_ROWS]) if column == last else self.first_rows(column)

        return TypedTable([*self.names, self.row_numbers_name], first_rows, batches)


def of_schema(
    schema: pa.Schema, first_rows: Callable[[int], Values], batches: Callable[[list[int]], Iterable[Batch]]
) -> TypedTable:
    numeric = list(map(is_numeric, schema.types))
    return TypedTable(schema.names, first_rows, batches, numeric, _pandas_index(schema), None, *_pandas_range(schema))


def of_record_batches(
    schema: pa.Schema,
    batches: Iterable[pa.RecordBatch],
    check: Callable[[pa.RecordBatch], pa.RecordBatch] = lambda batch: batch,
) -> TypedTable:
    """`check` sees the columns of each batch that are read."""
    remaining, first, rows = iter(batches), [], 0
    while rows < SAMPLE_ROWS and (batch := next(remaining, None)) is not None:
        if batch.num_rows:
            first.append(batch)
            rows += batch.num_rows

    def first_rows(column: int) -> Values:
        return [cell for batch in first for cell in as_text(batch.column(column)[:SAMPLE_ROWS])][:SAMPLE_ROWS]

    def chosen(which: list[int]) -> Iterator[Batch]:
        return (Batch(check(batch.select(which)).columns) for batch in itertools.chain(first, remaining))

    return of_schema(schema, first_rows, chosen)


def _pandas_index(schema: pa.Schema) -> int | None:
    """pandas writes its index as the last column, and says so in the metadata."""
    try:
        (name,) = json.loads((schema.metadata or {})[b"pandas"])["index_columns"]
        return int(schema.names.index(name))
    except (KeyError, ValueError, TypeError, RecursionError):
        return None


def _pandas_range(schema: pa.Schema) -> tuple[range | None, str]:
    """An index of evenly spaced integers is only described in the metadata. Gives it and its name."""
    try:
        (index,) = json.loads((schema.metadata or {})[b"pandas"])["index_columns"]
        numbers = range(index["start"], index["stop"], index["step"])
        is_default = (numbers.start, numbers.step, index["name"]) == (0, 1, None)
    except (KeyError, ValueError, TypeError, RecursionError):
        return None, ""
    if is_default or max(abs(numbers.start), abs(numbers.stop), abs(numbers.step)) >= 2**62:
        return None, ""
    return numbers, name if isinstance(name := index.get("name"), str) and name.isprintable() else ""
