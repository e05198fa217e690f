"""Tables in memory: data frames of pandas and polars, Arrow tables, and the rows of `itertuples`."""

import contextlib
import dataclasses
import itertools
import sys
from collections.abc import Iterator, Sized
from typing import Any

import numpy as np
import pyarrow as pa

from lca import columns
from lca.errors import InvalidFileError, InvalidRequestError
from lca.formats.given import Given
from lca.formats.load import Load
from lca.formats.messages import ColumnGoneError, NoEdgesError, Notes
from lca.formats.tables import typed
from lca.formats.tables.cells import number
from lca.formats.tables.deciding import matrices, names, squares
from lca.formats.tables.deciding.edge_plan import may_share_ids, plan_edges, two_sides_note
from lca.formats.tables.deciding.paired_names import find_pairs
from lca.formats.tables.deciding.plan import MatrixPlan
from lca.formats.tables.reading.typed_rows import follow, read_typed
from lca.formats.tables.sample import SAMPLE_ROWS, Sample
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
        read_typed(of_arrow(data), load)


def of_frame(frame: Any) -> typed.TypedTable:
    """Columns that were never named are numbered from 0, which would clash with the options' numbers from 1."""

    def batches(which: list[int]) -> Iterator[typed.Batch]:
        chosen = [frame.iloc[:, i] for i in which]
        for start in range(0, len(frame), typed.BATCH):
            yield typed.Batch([_values(series.iloc[start : start + typed.BATCH]) for series in chosen])

    titles = [name if isinstance(name, str) else "" for name in frame.columns]
    numeric = [kind.kind in "iuf" for kind in frame.dtypes]
    return typed.TypedTable(
        titles, lambda i: _values(frame.iloc[:, i].iloc[:SAMPLE_ROWS]), batches, numeric, None, _titles(frame)
    )


def of_rows(rows: list[Any]) -> typed.TypedTable:
    """Dicts, named tuples, or sequences of one length."""
    if all(map(columns.has_fields, rows)):
        keys = list(dict.fromkeys(key for row in rows for key in row))
        titles, rows = list(map(str, keys)), [[row.get(key) for key in keys] for row in rows]
    else:
        width = len(rows[0]) if isinstance(rows[0], Sized) else 0
        for i, row in enumerate(rows):
            if not (columns.is_list(row) and hasattr(row, "__getitem__") and len(row) == width > 0):
                raise InvalidRequestError(f"row {i + 1} is {show(row)}. Give tuples of one length, or dicts.")
        titles = list(getattr(rows[0], "_fields", [""] * width))
    return typed.TypedTable(
        titles,
        lambda i: [row[i] for row in rows[:SAMPLE_ROWS]],
        lambda which: [typed.Batch([[row[i] for row in rows] for i in which])],
    )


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
    if not names.are_surely_names([name for name in (*frame.index.names, *frame.columns) if isinstance(name, str)]):
        load.expect_matrix_again()
    with as_request():
        if plan := _plan_by_index(frame, load.given):
            table = of_frame(frame.set_axis(range(frame.shape[1]), axis=1).reset_index(allow_duplicates=True))
            follow(plan, dataclasses.replace(table, numbered_names=["", *_titles(frame)]), load)
        elif _has_ends_in_index(frame, load):
            read_edges(of_frame(frame.reset_index(allow_duplicates=True)), load)
            note_two_tables(frame.index, load)
        else:
            read_typed(of_frame(frame), load)


def read_edges(table: typed.TypedTable, load: Load) -> None:
    """For a table that is no matrix."""
    follow(plan_edges(table.sample(), load.given, Notes()), table, load)


def note_two_tables(index: Any, load: Load) -> None:
    """recordlinkage gives its pairs as an index of two levels, which are unnamed, or named as in id_1 and id_2."""
    if index.nlevels != 2 or load.options.bipartite is not None or load.bipartite or load.found.has_datasets:
        return
    levels = [name for name in index.names if isinstance(name, str)]
    sample = Sample(["", ""], lambda i: as_text(index[:SAMPLE_ROWS].get_level_values(i).tolist()))
    if (not levels or any(pair.side == "1" for pair in find_pairs(levels))) and may_share_ids(sample, 0, 1):
        load.note(two_sides_note("in both levels of the index"), topic="two sides")


def _titles(frame: Any) -> list[str]:
    """A pivot without `values` keeps the name of the one column of values as an outer level."""
    titles = frame.columns
    if titles.nlevels == 2 and titles.get_level_values(0).nunique() == 1:
        titles = titles.get_level_values(1)
    return [title if isinstance(title, str) else as_text([title])[0] for title in titles.tolist()]


def _plan_by_index(frame: Any, given: Given) -> MatrixPlan | None:
    """For a matrix whose rows are named by the index, which is the plan's first column."""
    if frame.index.nlevels > 1 or not frame.size or not matrices.may_be_matrix(given):
        return None
    table, rows = of_frame(frame), as_text(frame.index[:SAMPLE_ROWS].tolist())
    sample = Sample(table.titles, lambda i: as_text(table.first_rows(i))).with_row_names(rows)
    is_numbered = rows == [str(i) for i in range(len(rows))] and frame.index.name is None
    are_numbers = all(kind.kind in "iufb" for kind in frame.dtypes)
    if given.format == "matrix":
        # After a filter or a sort, the index is out of order, and the first column still names the rows.
        is_left_over = frame.index.name is None and frame.index.dtype.kind == "i" and sample.is_words(1)
        has_own_names = any(table.names) and (is_numbered or (is_left_over and not given.options.weight_words))
        return None if has_own_names else matrices.asked_matrix(sample, given, is_header_sure=True)
    if frame.columns.names[-1] is not None and frame.index.name is not None and not names.known_ends(table.titles):
        # As `pivot` and `crosstab` leave them.
        is_pivot = are_numbers or given.options.weight_words is not None
        return matrices.guessed_matrix(sample) if is_pivot else None
    if is_numbered and (any(table.names) or len(table.names) < 3 or not are_numbers):
        return None
    if is_numbered and frame.shape == (3, 3):
        # Three edges with a third column are a square too.
        is_adjacency = squares.is_adjacency([list(map(number, sample.cells(i))) for i in (1, 2, 3)], 3)
        is_matrix = is_adjacency or all(sample.share_of_fractions(i) for i in (1, 2))
        return matrices.guessed_matrix(sample) if is_matrix else None
    return matrices.guess_matrix(sample, given, is_header_sure=True)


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
        read_edges(typed.TypedTable(shown, first_rows, batches), load)


def _with_ends_first(rows: list[Any]) -> list[Any]:
    return [(*row[0], *row[1:]) for row in rows]
