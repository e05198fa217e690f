"""A matrix in text: a row of column names, and then each row's name and its numbers."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from lca.formats.load import Load
from lca.formats.messages import Places, counted, first_true, refusal
from lca.formats.tables.deciding.plan import TextMatrixPlan
from lca.formats.tables.deciding.text_plan import without_padding
from lca.formats.tables.reading.matrix import MatrixEdges
from lca.formats.tables.text import TextTable
from lca.formats.text.rows import Rows, split_first
from lca.formats.text.scanner import Flag


def read_text_matrix(table: TextTable, top: TextMatrixPlan, load: Load) -> None:
    """Rows and columns without names are numbered from 1."""

    def parts() -> Iterator[Rows]:
        for rows in table.rows(top.line):
            yield rows[~(rows.has(Flag.SPACE_AFTER_SIGN) | (rows.has(Flag.COMMENT_SIGN) & (rows.filled < 2)))]

    plan = top.matrix
    first, rest = split_first(parts(), most=None)
    assert first is not None
    start = plan.row_names is not None
    if plan.has_header:
        titles = [*([] if top.has_corner else [""]), *without_padding(first.cells)[top.margin :]]
        table.check_names(top.line)
    else:
        titles, rest = [str(i + 1 - start) for i in range(len(first.cells) - top.margin)], parts()
    body = np.array([i for i in range(start, len(titles)) if i not in (*plan.remarks, *plan.spacers)], np.int64)
    if not len(body):
        raise refusal(first.line, "starts a matrix that has no columns of numbers.")
    table.check_labels([top.margin] if start else [], top.line + plan.has_header)
    matrix = MatrixEdges(plan, [titles[i] for i in body], load, first_number=1, delimiter=table.dialect.delimiter)
    for rows in filter(len, rest):
        _check_widths(rows, top.margin + int(body[-1]) + 1, top.margin + len(titles))
        for spacer in plan.spacers:
            _check_empty(rows[rows.widths > top.margin + spacer], top.margin + spacer)
        _add_rows(rows, top.margin if start else None, top.margin + body, matrix)
    matrix.finish()


def _add_rows(rows: Rows, row_names: int | None, body: NDArray[np.int64], matrix: MatrixEdges) -> None:
    places, written = Places.of(rows.lines), rows.cells.take((rows.firsts[:, None] + body).ravel())
    grid = matrix.cells.of_text(written, places, len(body)).reshape(len(rows), -1)
    labels = None if row_names is None else rows.column(row_names)
    matrix.add(labels, grid, places, lambda row, column: written[row * len(body) + column].as_py())


def _check_widths(rows: Rows, least: int, width: int) -> None:
    """A row may go without its remark."""
    if (i := first_true((rows.widths < least) | (rows.filled > width))) is not None:
        advice = "Give every column a name." if rows.filled[i] > width else "Fill in the row, or remove it."
        raise refusal(
            rows.lines[i], f"has {counted(rows.widths[i], 'field')}, and a row of this matrix has {width}. {advice}"
        )


def _check_empty(rows: Rows, column: int) -> None:
    if (i := first_true(rows.lengths(column) > 0)) is not None:
        raise refusal(
            rows.lines[i], f"has a value in column {column + 1} of the matrix, which has no name. Give it one."
        )
