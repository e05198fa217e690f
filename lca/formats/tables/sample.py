"""The first rows of a table as text, and what they say about each column."""

import functools
import re
from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from lca.errors import InvalidFileError
from lca.formats.messages import Lines, Places
from lca.formats.tables.cells import BLANKS, brief, is_fraction, is_placeholder, is_quantity, number
from lca.formats.text.fields import is_number
from lca.formats.text.rows import Row

SAMPLE_ROWS = 200
_DATE = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:.*)?|\d\d?[./]\d\d?[./]\d{4}(?: \d\d?:.*)?")


def _share_of_fractions(values: list[str]) -> float:
    fractions = words = 0
    for cell, count in Counter(values).items():
        if is_fraction(cell):
            fractions += count
        elif not (is_quantity(cell) or is_placeholder(cell)) and (words := words + count) > 1:
            return 0
    return fractions / max(len(values), 1)


class Sample:
    """A column's cells are read when they are first needed, since a wide file has many that never are.

    A column without a name has "". Where the columns have types, `typed_numbers` says which are numeric.
    The rows of a text file have `lines`.
    """

    def __init__(
        self, names: Sequence[str], read: Callable[[int], list[str]], typed_numbers: Sequence[bool] | None = None
    ) -> None:
        self.lines: Lines | None = None
        self.names, self.typed_numbers = names, typed_numbers
        self.cells: Callable[[int], list[str]] = functools.cache(read)
        self._fraction_shares: dict[int, float] = {}

    @classmethod
    def of_rows(cls, names: Sequence[str], rows: list[Row]) -> "Sample":
        sample = cls(names, lambda i: [brief(row.cells[i]) if i < len(row.cells) else "" for row in rows])
        sample.lines = np.array([row.line for row in rows], np.int64)
        return sample

    def select(self, columns: Sequence[int], names: Sequence[str] | None = None) -> "Sample":
        """These columns in this order, perhaps under other names."""
        typed = self.typed_numbers and [self.typed_numbers[i] for i in columns]
        chosen = Sample(names or [self.names[i] for i in columns], lambda i: self.cells(columns[i]), typed)
        chosen.lines = self.lines
        return chosen

    def with_row_names(self, row_names: list[str]) -> "Sample":
        """In a first column that has no name, as a data frame's index is."""
        return Sample(["", *self.names], lambda i: self.cells(i - 1) if i else row_names)

    def refusal(self, row: int, cause: str) -> InvalidFileError:
        return Places.of(self.lines).refusal(row, cause)

    def values(self, column: int) -> list[str]:
        return [cell for cell in self.cells(column) if cell not in BLANKS]

    def has_blanks(self, column: int) -> bool:
        return not BLANKS.isdisjoint(self.cells(column))

    def is_numbers(self, column: int) -> bool:
        values = self.values(column)
        return bool(values) and all(map(is_number, set(values)))

    def is_words(self, column: int) -> bool:
        values = self.values(column)
        return 2 * sum(map(is_number, values)) < len(values)

    def is_flags(self, column: int) -> bool:
        """Whether it holds only 0 and 1, or true and false."""
        values = self.values(column)
        return bool(values) and all(number(cell) in (0, 1) or cell.lower() in ("true", "false") for cell in set(values))

    def share_of_fractions(self, column: int) -> float:
        """0 unless the column is numbers. One cell may be a header that was not told from the rows."""
        if column not in self._fraction_shares:
            self._fraction_shares[column] = _share_of_fractions(self.values(column))
        return self._fraction_shares[column]

    def is_dates(self, column: int) -> bool:
        cells = self.cells(column)
        has_dates = any(map(_DATE.fullmatch, cells[:2]))
        return has_dates and sum(bool(_DATE.fullmatch(cell)) for cell in cells) >= len(cells) - 1

    def is_measure(self, column: int) -> bool:
        """Whether it holds fractions or dates, and so no labels."""
        return self.share_of_fractions(column) > 0 or self.is_dates(column)

    def is_distinct(self, column: int) -> bool:
        return len(set(self.cells(column))) == len(self.cells(column))

    def are_linked(self, one: int, other: int) -> bool:
        """Whether some value stands in both columns, as labels do."""
        return not set(self.values(one)).isdisjoint(self.values(other))

    def pairs(self, one: int, other: int) -> set[tuple[str, str]]:
        return set(zip(self.cells(one), self.cells(other), strict=False))
