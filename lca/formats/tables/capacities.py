"""A table of vertices and their capacities. An empty cell clears a vertex's capacity."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from lca import columns
from lca.errors import InvalidFileError
from lca.formats.load import Lines, Load, counted, refusal
from lca.formats.tables import names
from lca.formats.tables.delimiters import TITLE_ROWS, values
from lca.formats.tables.sample import BLANKS
from lca.formats.tables.typed import TypedTable
from lca.formats.tables.typed_columns import ColumnReader, as_text
from lca.formats.text.fields import is_number
from lca.formats.text.rows import Row, Rows
from lca.labels import Label, label, show

Capacities = list[tuple[Label, int | None]]

_CAPACITY_WORDS = {"capacity", "capacities", "cap", "load", "limit", "quota", "max", "places", "seats"}
_VERTEX_WORDS = {"vertex", "v", "node", "label", "id"}
# In 1,000 the comma could be a decimal point or could group thousands, so that is refused, as it is in a weight.
_WHOLE = re.compile(r"\+?([0-9]{1,16})(?!,000$)(?:[.,]0*)?")


class CapacityTable:
    def __init__(self, load: Load) -> None:
        self._load = load
        self.rows: Capacities = []
        self.was_read = False

    def read_typed(self, table: TypedTable) -> None:
        self.was_read = True
        chosen = _choose(table.names, [table.index] if len(table.names) > 2 else [])
        for (vertices, numbers), lines in table.batches(chosen):
            reader = ColumnReader(table.names[chosen[0]], self._load, lines, len(self.rows) if lines is None else None)
            self._add(columns.to_labels(reader.labels(vertices)), as_text(numbers), lines)

    def read_text(self, parts: Iterator[Rows]) -> None:
        self.was_read = True
        rows = [part.row(i) for part in map(Rows.without_comments, parts) for i in range(len(part))]
        if not rows:
            return
        header, rows = _split_header(rows, self._load.options.header)
        titles = header.cells if header else [""] * len(rows[0].cells)
        unnamed = [i for i, title in enumerate(titles) if not title]
        padding = unnamed if header else [i for i in unnamed if not any(any(row.cells[i : i + 1]) for row in rows)]
        vertex, capacity = _choose(titles, padding if len(titles) - len(padding) > 1 else [])
        for row in rows:
            if len(row.cells) != len(titles):
                raise refusal(row.line, f"has {counted(len(row.cells), 'field')}, and should have {len(titles)}.")
            if not row.cells[vertex]:
                raise refusal(row.line, "has no vertex. Fill in what is missing, or remove the row.")
        lines = np.array([row.line for row in rows])
        self._add([label(row.cells[vertex]) for row in rows], [row.cells[capacity] for row in rows], lines)

    def _add(self, vertices: list[Label], cells: list[str], lines: Lines | None) -> None:
        for i, (vertex, cell) in enumerate(zip(vertices, cells, strict=True)):
            whole = _WHOLE.fullmatch(cell)
            if not whole and cell not in BLANKS:
                cause = f"has the capacity {show(cell)}. Write a whole number from 0, in digits alone."
                raise (
                    InvalidFileError(f"row {len(self.rows) + 1} {cause}") if lines is None else refusal(lines[i], cause)
                )
            self.rows.append((vertex, int(whole[1]) if whole else None))


def _split_header(rows: list[Row], is_asked: bool | None) -> tuple[Row | None, list[Row]]:
    """A header has no number. Rows above it with one value, or with other columns, are titles."""
    for at, row in enumerate(rows[:TITLE_ROWS] if is_asked is not False else []):
        if len(row.cells) == len(rows[-1].cells) and len(values(row)) > 1:
            is_header = is_asked or not any(is_number(cell) or cell in BLANKS for cell in values(row)[1:])
            return (row, rows[at + 1 :]) if is_header else (None, rows)
    return None, rows


def _choose(titles: Sequence[str], padding: Sequence[int | None]) -> list[int]:
    """The column of the vertices, and that of the capacities."""
    free = [i for i in range(len(titles)) if i not in padding]
    capacities = [i for i in free if not _CAPACITY_WORDS.isdisjoint(names.words(titles[i]))]
    if len(free) == 2:
        return free[::-1] if capacities == free[:1] else free
    vertices = [i for i in free if i not in capacities and not _VERTEX_WORDS.isdisjoint(names.words(titles[i]))]
    if len(vertices) != 1 or len(capacities) != 1:
        raise InvalidFileError(
            f"the table has {counted(len(free), 'column')}. Capacities need two, or columns named vertex and capacity."
        )
    return [*vertices, *capacities]
