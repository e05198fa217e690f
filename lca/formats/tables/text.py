"""A table in text: a file of delimited lines, or a sheet of a workbook."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from lca.formats.messages import refusal
from lca.formats.text.decoding import TextFile
from lca.formats.text.rows import Dialect, Row, Rows, read_rows

UnfitLabels = Mapping[int, list[tuple[int, str]]]


class TextTable(NamedTuple):
    """
    Attributes:
        head: The first rows, with the comments among them.
        start: The first line that belongs to the table, which is 2 after Excel's `sep=;`.
        unfit_labels: For each column of a sheet, its first cells that cannot be labels: the line, and the cause.
    """

    text: TextFile
    dialect: Dialect
    head: list[Row]
    start: int
    unfit_labels: UnfitLabels

    def rows(self, first_line: int = 1) -> Iterator[Rows]:
        for rows in read_rows(self.text, self.dialect):
            yield rows[rows.lines.searchsorted(max(first_line, self.start)) :]

    def check_labels(self, columns: Iterable[int], first_line: int) -> None:
        """Refuses a sheet that has lost a label in one of these columns."""
        unfit = [cell for column in columns for cell in self.unfit_labels.get(column, ()) if cell[0] >= first_line]
        if unfit:
            raise refusal(*min(unfit))

    def check_names(self, line: int) -> None:
        """The same for the header of a matrix."""
        if unfit := [cell for column in self.unfit_labels.values() for cell in column if cell[0] == line]:
            raise refusal(*unfit[0])
