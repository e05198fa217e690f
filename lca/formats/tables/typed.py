"""Tables with typed columns: data frames, Arrow tables, and Parquet, Arrow and JSON Lines files."""

import itertools
import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from lca.errors import InvalidFileError, InvalidRequestError
from lca.formats.load import Lines, Load
from lca.formats.tables import matrix, names
from lca.formats.tables.choosing.choice import Choice, choose_columns
from lca.formats.tables.choosing.identities import Identities
from lca.formats.tables.sample import SAMPLE_ROWS, Sample, number
from lca.formats.tables.typed_columns import ColumnReader, Values, as_text, is_numeric

BATCH = 2**16
_MATRIX_CELLS = 2**22
_LARGEST_UNNAMED_SQUARE = 100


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
    """

    names: list[str]
    first_rows: Callable[[int], Values]
    batches: Callable[[list[int]], Iterable[Batch]]
    numeric: list[bool] | None = None
    index: int | None = None

    def sample(self, order: list[int] | None = None) -> Sample:
        """Of these columns, or of all."""
        which = order or range(len(self.names))
        numeric = self.numeric and [self.numeric[i] for i in which]
        return Sample([self.names[i] for i in which], lambda i: as_text(self.first_rows(which[i])), numeric)


def of_schema(
    schema: pa.Schema, first_rows: Callable[[int], Values], batches: Callable[[list[int]], Iterable[Batch]]
) -> TypedTable:
    return TypedTable(schema.names, first_rows, batches, list(map(is_numeric, schema.types)), _pandas_index(schema))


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


def choose(load: Load, column_names: list[str]) -> list[int]:
    """The two ends, and the weights if there are any, for a table whose rows are not seen here."""
    load.allow_options("source", "target", "weight", "bipartite")
    choice = choose_columns(load, Sample(column_names, lambda column: []))
    if choice.two_tables or (choice.datasets and not load.bipartite):
        raise InvalidRequestError(
            "the columns say that the ids come from several tables. Name the ends with source and target, "
            "and pass bipartite=true if the left ids must stay apart from the right ones."
        )
    return [column for column in choice[:3] if column is not None]


def read_typed(table: TypedTable, load: Load) -> None:
    may_be_matrix = load.asked_format == "matrix" or matrix.may_be_matrix(load)
    if not (may_be_matrix and _read_as_matrix(table, load)):
        read_edges(table, load)


def read_edges(table: TypedTable, load: Load) -> None:
    load.allow_options("source", "target", "weight", "bipartite")
    if load.other_table:
        load.other_table.read_typed(table)
        return
    choice = choose_columns(load, table.sample())
    identities, needed = Identities(choice, load), choice.columns
    for batch in _in_slices(table.batches(needed), BATCH):
        _add_batch(dict(zip(needed, batch.columns, strict=True)), batch.lines, choice, identities, load)


def _add_batch(
    values: dict[int, Values], lines: Lines | None, choice: Choice, identities: Identities, load: Load
) -> None:
    def reader(column: int) -> ColumnReader:
        return ColumnReader(load.found.columns[column], load, lines)

    def labels(column: int) -> pa.Array:
        return reader(column).labels(values[column])

    ends = identities.labels((labels(choice.source), labels(choice.target)), labels, lines)
    weights = None if choice.weight is None else reader(choice.weight).weights(values[choice.weight])
    load.add_edges(*ends, weights, lines)


def _in_slices(batches: Iterable[Batch], size: int) -> Iterator[Batch]:
    for columns, lines in batches:
        for start in range(0, len(columns[0]), size):
            part = slice(start, start + size)
            yield Batch([column[part] for column in columns], None if lines is None else lines[part])


def _read_as_matrix(table: TypedTable, load: Load) -> bool:
    """False, with nothing read, if it is no matrix."""
    everything = list(range(len(table.names)))
    is_asked = load.asked_format == "matrix"
    if not everything or (names.are_surely_names(table.names) and not is_asked):
        return False
    if table.index is None and _is_square_without_row_names(table):
        read_matrix(table, None, table.names, load)
        return True
    order = sorted(everything, key=lambda i: i != (table.index or 0))
    sample = table.sample(order)
    if table.index is not None:
        sample.names = ["", *sample.names[1:]]
    if is_asked or matrix.is_matrix(sample):
        read_matrix(table, order[0], list(sample.names[1:]), load)
        return True
    return False


def _is_square_without_row_names(table: TypedTable) -> bool:
    """As an adjacency matrix is once its index is dropped."""
    size = len(table.names)
    if (
        size < 3
        or not all(table.names)
        or not table.numeric
        or not all(table.numeric)
        or matrix.ends_named_among(table.names)
    ):
        return False
    if len(table.first_rows(0)) != min(size, SAMPLE_ROWS):
        return False
    sample, side = table.sample(), min(size, _LARGEST_UNNAMED_SQUARE)
    grid = [list(map(number, sample.cells(i)[:side])) for i in range(side)]
    return all(len(column) == side for column in grid) and matrix.is_adjacency(grid, size)


def read_matrix(table: TypedTable, row_names: int | None, titles: list[str], load: Load) -> None:
    """Without a column of `row_names`, the rows are named as the columns are."""
    edges, body = matrix.MatrixEdges(titles, load), [i for i in range(len(table.names)) if i != row_names]
    if not body:
        raise InvalidFileError("the matrix has no columns of numbers.")
    done = 0
    needed = body if row_names is None else [*body, row_names]
    for batch in _in_slices(table.batches(needed), 1 + _MATRIX_CELLS // len(body)):
        height = len(batch.columns[0])
        if row_names is not None:
            rows = ColumnReader(table.names[row_names] or "index", load, first_row=done).labels(batch.columns[-1])
        else:
            rows = matrix.named_as_columns(titles, done, height)
        readers = (ColumnReader(title, load, first_row=done) for title in titles)
        cells = np.column_stack(list(map(ColumnReader.matrix_cells, readers, batch.columns)))
        which, places = np.nonzero(cells)
        edges.add(rows, which, places, cells[which, places])
        done += height
    edges.finish()
