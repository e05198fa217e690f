"""What the formats that number their vertices from 1 and declare their size have in common."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca import columns
from lca.errors import InvalidFileError
from lca.formats.load import Load
from lca.formats.messages import Lines, counted, cut_short, first_true, refusal
from lca.formats.text import fields
from lca.formats.text.decoding import TextFile
from lca.formats.text.rows import WORDS, Dialect, Mask, Row, Rows, read_rows
from lca.formats.text.scanner import integers_at
from lca.graphs.build.builder import Weights
from lca.labels import show


def data_rows(text: TextFile, dialect: Dialect = WORDS) -> Iterator[Rows]:
    return (rows.without_comments() for rows in read_rows(text, dialect))


def counts(row: Row, cells: list[str], sizes: tuple[int, ...], shape: str) -> list[int]:
    """The whole numbers of a size line. `shape` says what it should hold."""
    if len(cells) not in sizes or not all(fields.COUNT.fullmatch(cell) for cell in cells):
        raise refusal(row.line, f"should give {shape}, and is {show(' '.join(row.cells))}.")
    return [int(cell) for cell in cells]


def check_widths(rows: Rows, least: int, most: int | None, shape: str) -> None:
    if (i := first_true((rows.widths < least) | (rows.widths > (most or rows.widths)))) is not None:
        raise refusal(rows.lines[i], f"has {counted(rows.widths[i], 'field')}, and should have {shape}.")


def vertices(
    rows: Rows, cells: NDArray[np.int64], lines: Lines, count: int, first: int = 1, signed: bool = False
) -> NDArray[np.int64]:
    """The values of these cells, each of which must be a whole number from `first` to `count`.

    With `signed`, a minus sign is dropped.
    """
    values = integers_at(*columns.text_buffers(rows.cells), cells, padded=True)
    if signed:
        values = np.abs(values)
    outside = np.flatnonzero((values < first) | (values > count))
    i = outside[0] if len(outside) else len(values)
    if i < len(cells):
        found = show(rows.cells[cells[i]].as_py())
        raise refusal(
            lines[i], f"has {found} where a vertex should be. The vertices here run from {first} to {count:,}."
        )
    return values


def ends(rows: Rows, column: int, left: int, right: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The vertices in this column and the next."""
    cells = rows.firsts + column
    return vertices(rows, cells, rows.lines, left), vertices(rows, cells + 1, rows.lines, right)


def optional_weights(rows: Rows, column: int, given: Mask, load: Load) -> Weights:
    """The weights in a column, and 1 for the rows that give none."""
    if not load.wants_weights or not given.any():
        return None
    weights = np.ones(len(rows))
    weights[given] = fields.weights(rows[given].column(column), rows.lines[given])
    return weights


def add(load: Load, us: NDArray[np.int64], vs: NDArray[np.int64], weights: Weights = None) -> None:
    load.add_edges(pa.array(us), pa.array(vs), weights)


def too_few(line: int, declared: str, found: int) -> InvalidFileError:
    return cut_short(
        line, f"declares {declared}, and the file has {found:,}. It is cut short: copy or download it again."
    )


def too_many(line: int | np.integer, declared: str, header_line: int) -> InvalidFileError:
    return refusal(line, f"is past the {declared} that line {header_line} declares. Correct the count or the rows.")
