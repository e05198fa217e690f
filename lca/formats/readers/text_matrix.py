"""A matrix in text: a row of column names, and then each row's name and its numbers."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from lca import columns
from lca.errors import InvalidFileError
from lca.formats.load import Load, counted, first_true, refusal
from lca.formats.tables import matrix
from lca.formats.tables.delimiters import TITLE_ROWS, values
from lca.formats.tables.sample import BLANKS, SAMPLE_ROWS, Sample, number
from lca.formats.tables.weights import WeightColumn
from lca.formats.text.decoding import TextFile
from lca.formats.text.fields import is_number
from lca.formats.text.rows import Dialect, Row, Rows, read_rows, split_first
from lca.formats.text.scanner import Flag
from lca.labels import show

_NO_EDGE = [*BLANKS, "0", "0.0", "false", "False", "FALSE"]
_TRUE = ["true", "True", "TRUE"]


class Top(NamedTuple):
    """How a matrix starts, at `line`, after `margin` empty columns. R writes no cell for the corner."""

    line: int
    margin: int
    has_column_names: bool
    has_row_names: bool
    has_corner: bool


def find_top(head: list[Row], load: Load) -> Top | None:
    """None if the file is no matrix. The option format=matrix makes it one."""
    is_asked = load.asked_format == "matrix"
    if not is_asked and (load.options.header is False or not matrix.may_be_matrix(load)):
        return None
    rows = [row for row in head if not row.is_comment]
    margin = min((next(i for i, cell in enumerate(row.cells) if cell) for row in rows), default=0)
    rows = [row._replace(cells=row.cells[margin:]) for row in rows]
    for at, first in enumerate(rows[:TITLE_ROWS]):
        below = rows[at + 1 :]
        # One row may be too short.
        width = max((len(row.cells) for row in below[:2]), default=len(first.cells))
        is_one_short = len(first.cells) == width - 1 and len(rows[-1].cells) == width and bool(first.cells[0])
        if len(values(first)) < 2 or not (len(first.cells) == width or is_one_short):
            continue
        titles = _without_padding(["", *first.cells] if is_one_short else first.cells)
        if top := (_as_asked if is_asked else _as_found)(
            Top(first.line, margin, True, True, not is_one_short), titles, below, load
        ):
            if at:
                load.note(
                    f"What stands above line {first.line} was skipped as a title: {show(' '.join(values(rows[0])))}."
                )
            return top
        # A row with gaps may be the upper half of a header.
        if len(first.cells) == len(rows[-1].cells) and all(first.cells[1:]):
            break
    if is_asked:
        raise InvalidFileError("the file is no matrix: it has no two rows with the same count of fields.")
    return None


def _without_padding(cells: list[str]) -> list[str]:
    return cells[: max(i for i, cell in enumerate(cells) if cell) + 1]


def _as_found(named: Top, titles: list[str], below: list[Row], load: Load) -> Top | None:
    if len(titles) < 3:
        return None
    if _is_square_without_row_names(titles, below):
        return named._replace(has_row_names=False)
    return named if matrix.is_matrix(Sample.of_rows(titles, below)) else None


def _as_asked(named: Top, titles: list[str], below: list[Row], load: Load) -> Top:
    has_words, has_header = Sample.of_rows(titles, below).is_words(0), load.options.header
    if has_header is not False and (found := _as_found(named, titles, below, load)):
        return found
    if has_header is None:
        has_header = not titles[0] or not all(is_number(title) or title in BLANKS for title in titles[1:])
        has_header |= not has_words and not is_number(titles[0])
    is_square = len(below) == min(len(titles), SAMPLE_ROWS - 1)
    has_row_names = has_words or (has_header and (not titles[0] or not is_square))
    return named._replace(has_column_names=has_header, has_row_names=has_row_names)


def _is_square_without_row_names(titles: list[str], below: list[Row]) -> bool:
    if not titles[0] or any(map(is_number, titles)) or len(below) > len(titles) or matrix.ends_named_among(titles):
        return False
    grid = [row.cells[:SAMPLE_ROWS] for row in below]
    if not all(len(cells) >= len(grid) and all(map(is_number, cells[: len(grid)])) for cells in grid):
        return False
    return matrix.is_adjacency([list(map(number, cells[: len(grid)])) for cells in grid], len(titles))


def read_matrix(text: TextFile, dialect: Dialect, top: Top, load: Load) -> None:
    def parts() -> Iterator[Rows]:
        for rows in read_rows(text, dialect):
            is_comment = rows.has(Flag.SPACE_AFTER_SIGN) | (rows.has(Flag.COMMENT_SIGN) & (rows.filled < 2))
            yield rows[(rows.lines >= top.line) & ~is_comment]

    first, rest = split_first(parts(), most=None)
    assert first is not None
    start = top.margin + top.has_row_names
    if top.has_column_names:
        titles = _without_padding(first.cells)[start if top.has_corner else top.margin :]
    else:
        titles, rest = [str(i + 1) for i in range(len(first.cells) - start)], parts()
    if not titles:
        raise refusal(first.line, "starts a matrix that has no columns of numbers.")
    edges, weights, done = matrix.MatrixEdges(titles, load), WeightColumn(dialect.delimiter, load), 0
    for rows in filter(len, rest):
        _check_widths(rows, start + len(titles))
        if top.has_row_names:
            row_names = rows.column(top.margin)
        elif top.has_column_names:
            row_names = matrix.named_as_columns(titles, done, len(rows))
        else:
            row_names = pa.array(np.arange(done, done + len(rows)) + 1)
        cells = rows.cells.take((rows.firsts[:, None] + start + np.arange(len(titles))).ravel())
        filled, written = _filled(cells)
        which, places = np.divmod(filled, len(titles))
        edges.add(row_names, which, places, weights.read(written, rows.lines[which]), rows.lines)
        done += len(rows)
    edges.finish()


def _check_widths(rows: Rows, width: int) -> None:
    if (i := first_true((rows.widths < width) | (rows.filled > width))) is not None:
        raise refusal(rows.lines[i], f"has {counted(rows.widths[i], 'field')}, and a row of this matrix has {width}.")


def _filled(cells: columns.Column) -> tuple[np.ndarray[tuple[int], np.dtype[np.int64]], columns.Column]:
    """The places of the cells that may be edges, and their numbers as text."""
    import pyarrow.compute as pc

    places = np.flatnonzero(~np.asarray(pc.is_in(cells, pa.array(_NO_EDGE))))
    written = cells.take(places)
    return places, pc.if_else(pc.is_in(written, pa.array(_TRUE)), pa.scalar("1", columns.TEXT), written)
