"""Gives a load the edges of a matrix, a batch of rows at a time, in whatever format they came."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca import columns
from lca.errors import InvalidFileError
from lca.formats.load import MATRIX_OPTIONS, Load
from lca.formats.messages import CutShortError, NoEdgesError, Places, counted, listed
from lca.formats.tables import cells
from lca.formats.tables.deciding import names
from lca.formats.tables.deciding.plan import MatrixPlan
from lca.formats.tables.reading.matrix_cells import WRONG, MatrixCells
from lca.formats.tables.reading.summaries import Numbers, Sums
from lca.formats.tables.reading.weights import as_no_edge
from lca.labels import show

Indexes = NDArray[np.int64]

# Each edge repeats two names, so long names make a few cells large.
_LABEL_BYTES_AT_ONCE = 2**25
_MOST_SUSPECTS = 100
_TOTALS = ("total", "totals", "grandtotal", "subtotal")
_LIMITS = ("capacity", "capacities", "quota", "supply", "demand")


class _SuspectRow(NamedTuple):
    """`above` has the sums of the ordinary rows above it."""

    number: int
    cells: Numbers
    above: Sums


class MatrixEdges:
    """Also checks that the names make one graph. Rows without names are numbered from `first_number`."""

    def __init__(
        self,
        plan: MatrixPlan,
        titles: Sequence[str],
        load: Load,
        *,
        first_number: int,
        step: int = 1,
        delimiter: str = "",
    ) -> None:
        load.take_notes(plan.notes)
        load.format = "matrix"
        load.allow_options(*MATRIX_OPTIONS, "delimiter", "header", "sheet")
        _check_titles(titles)
        load.found.columns = list(titles)
        self.cells = MatrixCells(load, delimiter)
        self._plan, self._load, self._first_number = plan, load, first_number
        self._step = step
        self._titles, self._title_labels = list(titles), pa.array(titles, columns.TEXT)
        self._column_of = {title: i for i, title in enumerate(titles)}
        self._rows: dict[str, None] = {}
        self._filled_rows: set[str] = set()
        self._filled_columns = np.zeros(len(titles), bool)
        self._zeros = 0
        self._suspect_columns = [i for i, title in enumerate(titles) if names.is_summary_name(title)][:_MOST_SUSPECTS]
        self._is_ordinary = np.ones(len(titles), bool)
        self._is_ordinary[self._suspect_columns] = False
        self._suspect_rows: list[_SuspectRow] = []
        self._column_sums = Sums.of_rows(np.empty((0, len(titles))))
        # For each batch of ordinary rows: their numbers, their cells in the suspect columns, and their sums.
        self._beside: list[tuple[Indexes, Numbers, Sums]] = []

    def add(
        self, row_names: columns.Column | None, grid: Numbers, places: Places, written: Callable[[int, int], object]
    ) -> None:
        """`grid` comes from `cells`. `written` gives the cell in a row and a column as the data has it."""
        done = len(self._rows)
        labels = (self._numbered(len(grid)) if row_names is None else row_names).cast(columns.TEXT)
        batch = labels.to_pylist()
        self._register(batch, places)
        suspects = [i for i, name in enumerate(batch) if row_names is not None and names.is_summary_name(name)]
        suspects = suspects[: _MOST_SUSPECTS - len(self._suspect_rows)]
        if (is_wrong := grid == WRONG).any():
            self._refuse_wrong_cells(is_wrong, batch, suspects, places, written)
            grid = np.where(is_wrong, np.nan, grid)
        self._hold_back(grid, suspects, done)
        if suspects or self._suspect_columns:
            grid = np.where(self._is_ordinary, grid, np.nan)
            grid[suspects] = np.nan
        self._add_cells(labels, batch, grid, places)

    def _numbered(self, count: int) -> columns.Column:
        done = len(self._rows)
        if not self._plan.is_square:
            return pa.array(np.arange(done, done + count) * self._step + self._first_number)
        if done + count > len(self._titles):
            raise InvalidFileError("the matrix has more rows than columns, and its rows have no names.")
        return self._title_labels[done : done + count]

    def _register(self, batch: list[str], places: Places) -> None:
        for i, name in enumerate(batch):
            if not name or name in self._rows:
                cause = f"is a second row named {show(name)}. Rename one." if name else "has no name. Give it one."
                raise places.refusal(i, f"of the matrix {cause}")
            self._rows[name] = None

    def _refuse_wrong_cells(
        self,
        is_wrong: NDArray[np.bool_],
        batch: list[str],
        suspects: list[int],
        places: Places,
        written: Callable[[int, int], object],
    ) -> None:
        """A total that a spreadsheet could not work out is no loss."""
        for row, column in np.argwhere(is_wrong).tolist():
            cell = str(written(row, column))
            if not (cells.SPREADSHEET_ERROR.fullmatch(cell) and (row in suspects or not self._is_ordinary[column])):
                where = f"in the row {show(batch[row])} and the column {show(self._titles[column])} of the matrix"
                advice = _advice(cell, is_whole_column=len(batch) > 1 and bool(is_wrong[:, column].all()))
                raise places.refusal(row, f"has {show(cell)} {where}, which is not a number. {advice}")

    def _hold_back(self, grid: Numbers, suspects: list[int], done: int) -> None:
        start = 0
        for stop in [*suspects, len(grid)]:
            rows = grid[start:stop]
            self._column_sums = self._column_sums.plus(Sums.of_rows(rows))
            if self._suspect_columns:
                sums = Sums.of_rows(rows[:, self._is_ordinary].T)
                self._beside.append((np.arange(done + start, done + stop), rows[:, self._suspect_columns], sums))
            if stop < len(grid):
                self._suspect_rows.append(_SuspectRow(done + stop, grid[stop].copy(), self._column_sums))
            start = stop + 1

    def _add_cells(self, labels: columns.Column, batch: list[str], grid: Numbers, places: Places | None) -> None:
        """`labels` and `batch` are the names of the rows, in Arrow and in Python."""
        is_edge = ~np.isnan(grid)
        if not self._load.options.zeros:
            is_zero = grid == 0
            is_edge &= ~is_zero
            self._zeros += int(np.count_nonzero(is_zero))
            if not self._load.bipartite:
                # A vertex with itself would be no edge anyway.
                own = [(row, self._column_of[name]) for row, name in enumerate(batch) if name in self._column_of]
                self._zeros -= sum(int(is_zero[cell]) for cell in own)
        self._filled_rows.update(batch[row] for row in np.flatnonzero(is_edge.any(axis=1)))
        self._filled_columns |= is_edge.any(axis=0)
        rows, which = np.nonzero(is_edge)
        longest = sum(int(columns.text_lengths(text).max(initial=1)) for text in (labels, self._title_labels))
        lines, step = None if places is None else places.lines, 1 + _LABEL_BYTES_AT_ONCE // longest
        for start in range(0, len(rows), step):
            us, vs = rows[start : start + step], which[start : start + step]
            ends = labels.take(us), self._title_labels.take(vs)
            self._load.add_edges(*ends, grid[us, vs], None if lines is None else lines[us])

    def finish(self) -> None:
        load = self._load
        rows, titles = self._without_summaries()
        _check_shared_names(rows, titles, load)
        self._note_cells()
        if not load.rows:
            advice = " Pass zeros=true if a 0 is an edge." if self._zeros else ""
            raise NoEdgesError(f"the matrix has no edges: every cell is blank or 0.{advice}")
        for name in dict.fromkeys([*titles[-1:], *rows[-1:]]):
            if names.is_summary_name(name):
                load.note(f"{show(name)} was read as a vertex. If it holds totals, remove it.")
            elif names.normalized(name) in _LIMITS:
                load.note(
                    f"{show(name)} was read as a vertex. If it holds capacities, remove it and set them by an edit."
                )
        self._note_lone_names(rows, titles)

    def _without_summaries(self) -> tuple[list[str], list[str]]:
        """Adds the suspects that prove to be vertices. Gives the names of the rows and the columns that are."""
        all_rows, ordinary = list(self._rows), self._is_ordinary
        kept_rows, before = [], Sums.of_rows(np.empty((0, len(ordinary))))
        for row in self._suspect_rows:
            # A subtotal sums up the rows since the last one. No other summary stands amid the rows.
            ranges = [self._column_sums, row.above.plus(before, -1)]
            if 0 < row.above.lines < self._column_sums.lines and "total" not in all_rows[row.number].casefold():
                ranges = []
            if not _is_summary("row", all_rows[row.number], np.where(ordinary, row.cells, np.nan), ranges):
                kept_rows.append(row)
            before = row.above
        is_kept = ordinary.copy()
        if self._beside:
            numbers, beside = (np.concatenate([part[i] for part in self._beside]) for i in (0, 1))
            sums, counts = (np.concatenate([part[2][i] for part in self._beside]) for i in (1, 2))
            for column, line in zip(self._suspect_columns, beside.T, strict=True):
                is_kept[column] = not _is_summary(
                    "column", self._titles[column], line, [Sums(int(ordinary.sum()), sums, counts)]
                )
            if (is_kept & ~ordinary).any():
                self._add_beside(
                    [all_rows[i] for i in numbers], np.where(is_kept[self._suspect_columns], beside, np.nan)
                )
        for row in kept_rows:
            name = [all_rows[row.number]]
            self._add_cells(pa.array(name, columns.TEXT), name, np.where(is_kept, row.cells, np.nan)[None], None)
        dropped = {row.number for row in self._suspect_rows} - {row.number for row in kept_rows}
        left_out = [f"the row {show(all_rows[i])}" for i in sorted(dropped)]
        left_out += [f"the column {show(self._titles[i])}" for i in np.flatnonzero(~is_kept)]
        if left_out:
            self._load.note(f"The totals or averages in {listed(left_out)} were left out.")
        titles = [title for title, stays in zip(self._titles, is_kept, strict=True) if stays]
        return [name for i, name in enumerate(all_rows) if i not in dropped], titles

    def _add_beside(self, rows: list[str], beside: Numbers) -> None:
        """The cells of the suspect columns."""
        step = 1 + _LABEL_BYTES_AT_ONCE // (8 * len(self._titles))
        for start in range(0, len(rows), step):
            batch = rows[start : start + step]
            grid = np.full((len(batch), len(self._titles)), np.nan)
            grid[:, self._suspect_columns] = beside[start : start + step]
            self._add_cells(pa.array(batch, columns.TEXT), batch, grid, None)

    def _note_cells(self) -> None:
        self._load.note_zeros(self._zeros)
        if missing := self.cells.missing:
            self._load.note(f"{counted(missing, 'cell holds', 'cells hold')} an infinity, NA or a dot: no edge.")

    def _note_lone_names(self, rows: list[str], titles: list[str]) -> None:
        filled_rows = self._filled_rows
        filled_columns = {
            title for title, is_filled in zip(self._titles, self._filled_columns, strict=True) if is_filled
        }
        if not self._load.bipartite:
            filled_rows = filled_columns = filled_rows | filled_columns
        for kind, all_names, filled in (("row", rows, filled_rows), ("column", titles, filled_columns)):
            if lone := [show(name) for name in all_names if name not in filled]:
                subject = f"The {kind} {lone[0]} has" if len(lone) == 1 else f"The {kind}s {listed(lone)} have"
                self._load.note(f"{subject} no edge, and became no vertex.")


def _check_titles(titles: Sequence[str]) -> None:
    if not titles:
        raise InvalidFileError("the matrix has no columns of numbers.")
    if not all(titles):
        raise InvalidFileError(f"column {titles.index('') + 1} of the matrix has no name. Give it one.")
    if repeated := [title for title, count in Counter(titles).items() if count > 1]:
        raise InvalidFileError(f"the matrix has two columns named {show(repeated[0])}. Rename one.")


def _check_shared_names(rows: list[str], titles: list[str], load: Load) -> None:
    among_rows = set(rows)
    shared = [title for title in titles if title in among_rows]
    if shared and load.options.bipartite is None and not load.bipartite and not len(shared) == len(titles) == len(rows):
        other = min(among_rows ^ set(titles))
        raise (CutShortError if len(shared) == len(rows) else InvalidFileError)(
            f"the matrix's rows and columns share some names, such as {show(shared[0])}, and not others, such as "
            f"{show(other)}. Pass bipartite=true if they name different things, or bipartite=false if not."
        )


def _is_summary(kind: str, name: str, line: Numbers, ranges: list[Sums]) -> bool:
    if any(sums.are_summed_up_by(line) for sums in ranges):
        return True
    if names.normalized(name) in _TOTALS and any(sums.are_dwarfed_by(line) for sums in ranges[:1]):
        raise InvalidFileError(
            f"the {kind} {show(name)} of the matrix looks like totals, though the other {kind}s do not add up to it. "
            "Remove it, or give it another name if it is a vertex."
        )
    return False


def _advice(cell: str, *, is_whole_column: bool) -> str:
    if cell == cells.UNSAVED_FORMULA:
        return "It is a formula without a saved value. Open the workbook in a spreadsheet, and save it."
    if cells.has_unit(cell) or cells.is_quantity(cell.strip("()\u2212")):
        return "Write it as a plain number, such as -1.5, without a unit."
    remove = " If the column holds remarks, remove it." if is_whole_column else ""
    return f"Correct it, leave it blank for no edge, or say what it stands for, as in {as_no_edge(cell)}.{remove}"
