"""A table as plain named columns, a batch of rows at a time. `formats.plain_tables` opens one."""

import datetime
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from lca import columns
from lca.errors import InvalidFileError, InvalidRequestError
from lca.formats.load import Load
from lca.formats.messages import Places, counted, first_true, listed, refusal
from lca.formats.tables.deciding import names
from lca.formats.tables.deciding.plan import Layout
from lca.formats.tables.reading.repeated_headers import without_headers
from lca.formats.tables.text import TextTable
from lca.formats.tables.typed import TypedTable
from lca.formats.tables.typed_columns import ColumnReader, Values
from lca.formats.text.rows import Mask, Rows
from lca.formats.text.scanner import Flag
from lca.labels import show
from lca.models.weights import as_weight, as_weights

_ROWS = 2**13
_BYTES = 2**24
_DEEPEST = 50
_OUTER_BLANKS = " \t\f\v\xa0"
_MISSING_IN_PANDAS = ("NaTType", "NAType")

Slices = Iterator[tuple[list[Values], Places]]


class PlainBatch:
    """Some rows. A column is asked for by its number in the table, from 0, and must be one that was read.

    Attributes:
        places: `places.name(i)` is "line 12" or "row 12", and `places.refusal(i, "has …")` is an error at that row.
    """

    def __init__(self, table: "PlainTable", cells: dict[int, Values], places: Places, load: Load) -> None:
        self._table, self._cells, self.places, self._load = table, cells, places, load

    def __len__(self) -> int:
        return len(next(iter(self._cells.values())))

    def labels(self, column: int) -> columns.Column:
        """As a load reads an end. Refuses a cell that is empty, too long or no label."""
        import pyarrow.compute as pc

        cells = self._cells[column]
        if self._table.text is not None:
            assert self.places.lines is not None
            self._table.text.check_labels([column], int(self.places.lines[0]))
            cells = pc.utf8_trim(cells, _OUTER_BLANKS)
        title = self._table.names[column] or f"#{column + 1}"
        labels = ColumnReader(title, self.places, self._load.settings.max_label_bytes).labels(cells)
        self._load.check_lengths(labels, self.places.lines)
        return labels

    def values(self, column: int) -> list[Any]:
        """What JSON can hold. Text stays as written, and an empty cell of a text file is "".

        In a typed table, what is missing is None. A date, a decimal, a UUID or an infinity is its usual text.
        """
        cells = self._cells[column]
        if isinstance(cells, list):
            return [_plain(cell) for cell in cells]
        if pa.types.is_dictionary(cells.type):
            cells = cells.dictionary_decode()
        if cells.type == pa.float32():
            cells = pa.array(as_weights(cells.to_numpy(zero_copy_only=False)))
        if pa.types.is_timestamp(cells.type) and cells.type.unit == "ns":
            cells = cells.cast(pa.timestamp("us", cells.type.tz), safe=False)
        if cells.type in (columns.TEXT, pa.string()) or pa.types.is_integer(cells.type):
            return list(cells.to_pylist())
        try:
            return [_plain(cell) for cell in cells.to_pylist()]
        except OverflowError:
            raise InvalidFileError(
                f"the column {names.describe(self._table.names, column)} has a date or a time outside the years 1 to "
                "9999. Convert it to text."
            ) from None


class _Source(NamedTuple):
    names: list[str]
    padding: list[int]
    slices: Callable[[list[int]], Slices]


class PlainTable:
    """
    Attributes:
        names: Of all the columns, with "" for one that has none.
        columns: The numbers, from 0, of those that hold data. A sheet's empty margin and pandas' row numbers do not.
        text: The file or the sheet, if the table is text.
    """

    def __init__(self, source: _Source, load: Load, text: TextTable | None = None) -> None:
        self._slices, self._load, self.text = source.slices, load, text
        self.names = source.names
        filled = [i for i in range(len(self.names)) if i not in source.padding]
        has_index = len(filled) > 2 and any(self.names)
        self.columns = [i for i in filled if not (has_index and _is_index(self.names[i], is_first=i == filled[0]))]

    @classmethod
    def of_typed(cls, table: TypedTable, load: Load) -> "PlainTable":
        return cls(_Source(table.names, [], lambda which: _bounded(table.slices(which, _ROWS))), load)

    @classmethod
    def of_text(cls, table: TextTable, layout: Layout | None, load: Load, skips_comments: bool) -> "PlainTable":
        if layout is None:
            return cls(_Source([], [], lambda which: iter(())), load)
        unnamed = (i for i, name in enumerate(layout.names) if not name)
        padding = [i for i in unnamed if not any(any(row.cells[i : i + 1]) for row in layout.sample)]
        if len(layout.names) - len(padding) < 2 and layout.header is None:
            padding = []
        rows = _TextRows(table, layout, padding, load, skips_comments)
        return cls(_Source(layout.names, padding, rows.slices), load, table)

    @property
    def format(self) -> str:
        return self._load.format

    @property
    def notes(self) -> list[str]:
        """What was guessed or passed over. More may come while the batches are read."""
        return self._load.notes

    def find(self, name: str) -> int | None:
        """The column of this name, or else of this name in another letter case."""
        return names.find(name, self.names) if name else None

    def column(self, option: str, asked: int | str) -> int:
        """The column that an option gives, by its name or by its number from 1."""
        if isinstance(asked, str) and (found := self.find(asked)) is not None:
            return found
        number = asked.removeprefix("#") if isinstance(asked, str) else asked
        if names.is_column_number(number) and 1 <= int(number) <= len(self.names):
            return int(number) - 1
        named = f"a name among {listed([show(name) for name in self.names if name])}, or " if any(self.names) else ""
        raise InvalidRequestError(
            f"{option}={show(asked)} is not a column. Give {named}a number from 1 to {len(self.names)}."
        )

    def batches(self, which: Sequence[int] | None = None) -> Iterator[PlainBatch]:
        """These columns, or all of `columns`, of every row. No batch is empty. A table can be read once."""
        chosen = list(dict.fromkeys(self.columns if which is None else which))
        for cells, places in self._slices(chosen) if chosen else ():
            yield PlainBatch(self, dict(zip(chosen, cells, strict=True)), places, self._load)


class _TextRows:
    def __init__(self, table: TextTable, layout: Layout, padding: list[int], load: Load, skips_comments: bool) -> None:
        self._table = table._replace(dialect=table.dialect._replace(verbatim=not table.dialect.mixed))
        self._layout, self._padding, self._load = layout, padding, load
        self._skips_comments = skips_comments or table.dialect.delimiter == " "

    def slices(self, which: list[int]) -> Slices:
        for block in self._table.rows(self._layout.first_line):
            rows = self._without_comments(self._without_blank_rows(block))
            rows, width = without_headers(rows, self._layout.header, self._load), self._layout.width
            if (odd := first_true((rows.widths < width) | (rows.filled > width))) is not None:
                advice = (
                    "Fill in the row." if rows.widths[odd] < width else "Put a value that has the delimiter in quotes."
                )
                raise refusal(
                    rows.lines[odd], f"has {counted(rows.widths[odd], 'field')}, and should have {width}. {advice}"
                )
            self._note_late_values(rows)
            for start in range(0, len(rows), _ROWS):
                part = rows[start : start + _ROWS]
                yield [part.column(i) for i in which], Places.of(part.lines)

    def _note_late_values(self, rows: Rows) -> None:
        """Only the first rows showed a column without a name to be empty."""
        for column in self._padding:
            filled = rows[rows.lengths(column) > 0]
            if len(filled) and (i := first_true(~_are_blank(filled.column(column)))) is not None:
                self._load.note(
                    f"Line {filled.lines[i]} has a value in column {column + 1}, which has no name and was not used.",
                    topic="late",
                )

    def _without_blank_rows(self, rows: Rows) -> Rows:
        """Cells keep their spaces here, so a row of nothing else is not empty to the scanner."""
        blank = np.flatnonzero(rows.widths > 0)
        for i in range(int(rows.filled.max(initial=0))):
            cells = rows[blank].column(np.minimum(i, rows.widths[blank] - 1))
            if not len(blank := blank[_are_blank(cells)]):
                return rows
        return rows[np.delete(np.arange(len(rows)), blank)]

    def _without_comments(self, rows: Rows) -> Rows:
        """A label may start with # or %."""
        commented = rows.has(Flag.COMMENT_SIGN)
        shaped = commented & (rows.widths == self._layout.width) & ~rows.has(Flag.SPACE_AFTER_SIGN)
        if self._skips_comments:
            self._note(rows, shaped, "were skipped as comments. To keep one, put its first field in quotes.")
            return rows[~commented]
        self._note(rows, shaped, "were read as rows. To make one a comment, put a space after the sign.")
        unsure = commented & ~shaped & ((rows.widths == self._layout.width) | ~rows.has(Flag.SPACE_AFTER_SIGN))
        self._note(rows, unsure, "were skipped as comments. To keep one, put its first field in quotes.")
        return rows[~commented | shaped]

    def _note(self, rows: Rows, which: Any, fate: str) -> None:
        if (i := first_true(which)) is not None:
            self._load.note(f"Lines such as line {rows.lines[i]} start with # or %, and {fate}", topic=fate)


def _are_blank(cells: columns.Column) -> Mask:
    import pyarrow.compute as pc

    return np.asarray(pc.equal(pc.utf8_trim(cells, _OUTER_BLANKS), ""))


def _is_index(name: str, *, is_first: bool) -> bool:
    """As pandas writes its row numbers, and reads them back."""
    return name == "__index_level_0__" or (is_first and name in ("", "Unnamed: 0"))


def _bounded(slices: Slices) -> Slices:
    """One long value of a dictionary can stand in every row."""
    import pyarrow.compute as pc

    for cells, places in slices:
        packed = (column.dictionary for column in cells if isinstance(column, pa.DictionaryArray))
        text = (values for values in packed if values.type in (pa.string(), pa.binary(), columns.TEXT))
        step = 1 + _BYTES // (1 + sum(pc.max(pc.binary_length(values)).as_py() or 0 for values in text))
        for start in range(0, len(cells[0]), step):
            part = [column[start : start + step] for column in cells]
            yield part, places.take(np.arange(start, start + len(part[0])))


def _plain(value: Any, depth: int = 0) -> Any:
    if value is None or type(value) in (str, int, bool):
        return value
    if isinstance(value, float | np.floating):
        return None if math.isnan(value) else as_weight(value) if math.isfinite(value) else str(value)
    if isinstance(value, np.datetime64):
        return None if np.isnat(value) else str(value)
    if isinstance(value, np.generic | np.ndarray):
        return _plain(value.tolist(), depth)
    if type(value).__name__ in _MISSING_IN_PANDAS:
        return None
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    if isinstance(value, dict | list | tuple) and depth >= _DEEPEST:
        raise InvalidRequestError(f"a cell of the table has lists or objects more than {_DEEPEST} deep.")
    if isinstance(value, dict):
        return {str(key): _plain(item, depth + 1) for key, item in value.items()}
    return [_plain(item, depth + 1) for item in value] if isinstance(value, list | tuple) else str(value)
