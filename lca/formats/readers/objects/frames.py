"""Tables in memory: data frames of pandas and polars, Arrow tables, and the rows of `itertuples`."""

import contextlib
import itertools
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from lca.errors import InvalidFileError, InvalidRequestError
from lca.formats.load import ColumnGoneError, Load, NoEdgesError
from lca.formats.tables import matrix, names, typed
from lca.formats.tables.choosing.paired_names import find_pairs
from lca.formats.tables.sample import SAMPLE_ROWS, Sample, number
from lca.formats.tables.typed_columns import Values, as_text
from lca.labels import show


@contextlib.contextmanager
def as_request() -> Iterator[None]:
    """What is wrong with a table in memory is wrong with an argument, and not with a file."""
    try:
        yield
    except (ColumnGoneError, NoEdgesError):
        raise
    except InvalidFileError as error:
        raise InvalidRequestError(error.detail) from None
    except pa.ArrowException as error:
        raise InvalidRequestError(f"the data cannot be read as a table: {show(str(error))}.") from None


def of_arrow(data: Any) -> typed.TypedTable:
    if hasattr(data, "collect_schema") and not hasattr(data, "height"):
        return _of_lazy_frame(data)
    reader = pa.RecordBatchReader.from_stream(data)
    return typed.of_record_batches(reader.schema, reader)


def _of_lazy_frame(frame: Any) -> typed.TypedTable:
    """Its query runs once for the first rows, and once for the columns that are needed."""

    def collected(query: Any) -> pa.Table:
        try:
            return pa.RecordBatchReader.from_stream(query.collect()).read_all()
        except (sys.modules["polars"].exceptions.PolarsError, OSError) as error:
            raise InvalidRequestError(f"the query of the lazy frame failed: {show(str(error))}.") from error

    def batches(which: list[int]) -> Iterator[typed.Batch]:
        chosen = collected(frame.select(sys.modules["polars"].nth(which)))
        return (typed.Batch(batch.columns) for batch in chosen.to_batches())

    top = collected(frame.head(SAMPLE_ROWS))
    return typed.of_schema(top.schema, lambda i: top.column(i).combine_chunks(), batches)


def read_arrow_table(data: Any, load: Load) -> None:
    load.format = "table"
    with as_request():
        typed.read_typed(of_arrow(data), load)


def of_frame(frame: Any) -> typed.TypedTable:
    """Columns that were never named are numbered from 0, which would clash with the options' numbers from 1."""

    def batches(which: list[int]) -> Iterator[typed.Batch]:
        for start in range(0, len(frame), typed.BATCH):
            part = frame.iloc[start : start + typed.BATCH]
            yield typed.Batch([_values(part.iloc[:, i]) for i in which])

    titles = [name if isinstance(name, str) else "" for name in frame.columns]
    numeric = [kind.kind in "iuf" for kind in frame.dtypes]
    return typed.TypedTable(titles, lambda i: _values(frame.iloc[:SAMPLE_ROWS, i]), batches, numeric)


def _values(series: Any) -> Values:
    if series.dtype != object:
        with contextlib.suppress(pa.ArrowException, OverflowError, TypeError, UnicodeError):
            array = pa.array(series)
            return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array
    values: list[Any] = series.tolist()
    for i in np.flatnonzero(series.isna()):
        values[i] = None
    return values


def read_frame(frame: Any, load: Load) -> None:
    load.format = "table"
    with as_request():
        if _is_matrix(frame, load):
            table = of_frame(frame.set_axis(range(frame.shape[1]), axis=1).reset_index(allow_duplicates=True))
            typed.read_matrix(table, 0, _titles(frame), load)
        elif _has_ends_in_index(frame, load):
            typed.read_edges(of_frame(frame.reset_index(allow_duplicates=True)), load)
        else:
            typed.read_typed(of_frame(frame), load)


def _titles(frame: Any) -> list[str]:
    """A pivot without `values` keeps the name of the one column of values as an outer level."""
    columns = frame.columns
    if columns.nlevels == 2 and columns.get_level_values(0).nunique() == 1:
        columns = columns.get_level_values(1)
    return [title if isinstance(title, str) else as_text([title])[0] for title in columns.tolist()]


def _is_matrix(frame: Any, load: Load) -> bool:
    """Whether the index names the rows of a matrix."""
    is_asked = load.asked_format == "matrix"
    if frame.index.nlevels > 1 or not frame.size or not (is_asked or matrix.may_be_matrix(load)):
        return False
    table, titles, rows = of_frame(frame), _titles(frame), as_text(frame.index[:SAMPLE_ROWS].tolist())
    sample = Sample(["", *titles], lambda i: as_text(table.first_rows(i - 1)) if i else rows)
    is_numbered = rows == [str(i) for i in range(len(rows))] and frame.index.name is None
    if is_asked:
        return not is_numbered or not any(table.names)
    if frame.columns.names[-1] is not None and frame.index.name is not None and not names.known_ends(titles):
        # As `pivot` and `crosstab` leave them.
        return all(kind.kind in "iufb" for kind in frame.dtypes)
    if not is_numbered:
        return matrix.is_matrix(sample)
    if any(table.names) or len(titles) < 3 or not all(kind.kind in "iufb" for kind in frame.dtypes):
        return False
    if len(frame) == len(titles) == 3:
        # Three edges with a third column are a square too.
        return matrix.is_adjacency([list(map(number, sample.cells(i))) for i in (1, 2, 3)], 3) or all(
            sample.share_of_fractions(i) for i in (1, 2)
        )
    return matrix.is_matrix(sample)


def _has_ends_in_index(frame: Any, load: Load) -> bool:
    """As `groupby`, `set_index` and recordlinkage leave them."""
    levels = [name for name in frame.index.names if isinstance(name, str)]
    titles = [name for name in frame.columns if isinstance(name, str)]
    asked = [name for name in (load.options.source, load.options.target) if name is not None]
    if asked:
        unnamed = [f"level_{i}" for i in range(frame.index.nlevels)] if frame.index.nlevels > 1 else []
        return any(name in levels + unnamed and name not in titles for name in asked)
    if _names_ends(titles):
        return False
    if len(levels) > 1 or (levels and _names_ends(levels + titles)):
        return True
    return frame.index.nlevels == 2 and not _is_concatenated(frame)


def _names_ends(titles: list[str]) -> bool:
    return bool(names.known_ends(titles)) or any(pair.is_sure and pair.has_id for pair in find_pairs(titles))


def _is_concatenated(frame: Any) -> bool:
    """Whether it is tables of edges, as `concat(keys=…)` joins them, whose index is no pair."""
    sample = of_frame(frame).sample()
    if len(sample.names) < 2 or any(sample.is_measure(i) or names.is_score_name(sample.names[i]) for i in (0, 1)):
        return False
    if any(sample.is_flags(i) or not sample.values(i) for i in (0, 1)):
        return False
    places = frame.index.get_level_values(1)[:SAMPLE_ROWS].tolist()
    counts_rows = all(
        place in (0, before + 1) for before, place in itertools.pairwise([-1, *places]) if isinstance(before, int)
    )
    return sample.is_words(0) or sample.is_words(1) or (isinstance(places[0], int) and counts_rows)


def are_table_rows(rows: list[Any]) -> bool:
    """Whether these are named tuples whose first two items are not the ends, or that have further items."""
    titles = list(getattr(rows[0], "_fields", ()))
    if not isinstance(rows[0], tuple) or len(titles) < 2:
        return False
    if titles[0] != "Index":
        return len(titles) > 3 or (len(titles) == 3 and set((names.known_ends(titles) or (0, 1))[:2]) != {0, 1})
    if isinstance(rows[0][0], tuple) or len(titles) > 3 or _names_ends(titles[1:]):
        return True
    # The index may be one end, as after set_index("source").
    last = Sample(titles, lambda i: as_text([row[i] for row in rows[:SAMPLE_ROWS]]))
    is_weight = names.weight_column(titles) == 2 or names.is_score_name(titles[-1]) or last.is_measure(len(titles) - 1)
    return len(titles) == 3 and not is_weight and (not last.is_words(0) or last.is_words(2))


def read_named_tuples(first: list[Any], parts: Iterator[list[Any]], load: Load) -> None:
    """`parts` starts with `first`. The `Index` of `itertuples` is left out, unless it is the pair."""
    titles, start = list(first[0]._fields), 0
    is_pair = titles[0] == "Index" and isinstance(first[0][0], tuple) and len(first[0][0]) == 2
    if is_pair and not _names_ends(titles[1:]):
        titles = ["source", "target", *titles[1:]]
        first, parts = _with_ends_first(first), map(_with_ends_first, parts)
    elif titles[0] == "Index":
        start = 1

    def batches(which: list[int]) -> Iterator[typed.Batch]:
        for rows in parts:
            if any(not isinstance(row, tuple) or len(row) != len(titles) for row in rows):
                raise InvalidRequestError(f"the rows after {show(first[0])} must have the same fields.")
            yield typed.Batch([[row[start + i] for row in rows] for i in which])

    def first_rows(column: int) -> Values:
        return [
            row[start + column] for row in first[:SAMPLE_ROWS] if isinstance(row, tuple) and len(row) == len(titles)
        ]

    load.format = "table"
    # A column whose name is no identifier gets its position, as in _1.
    shown = ["" if title.startswith("_") else title for title in titles[start:]]
    with as_request():
        typed.read_edges(typed.TypedTable(shown, first_rows, batches), load)


def _with_ends_first(rows: list[Any]) -> list[Any]:
    return [(*row[0], *row[1:]) for row in rows]
