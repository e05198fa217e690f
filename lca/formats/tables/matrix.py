"""A matrix of scores with named rows and columns: how to tell one from a table of edges, and its edges."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca import columns
from lca.errors import InvalidFileError
from lca.formats.load import CutShortError, Lines, Load, NoEdgesError, counted
from lca.formats.tables import names
from lca.formats.tables.choosing.paired_names import find_pairs
from lca.formats.tables.sample import Sample, is_fraction, number
from lca.formats.text.fields import is_number
from lca.labels import show

_MOST_SAMPLED = 50
_LARGEST_RATING = 10
_TOTALS = ("total", "totals", "grand total", "sum", "all")
_NO_CORNER = ("", "unnamed0", "index", "indexlevel0")
# A table of vertices also has a name and some numbers in each row.
_ATTRIBUTES = {
    *("lat", "lon", "lng", "latitude", "longitude", "height", "width", "size", "age", "price"),
    *("id", "time", "timestamp", "date", "year", "count", "value", "label"),
}


def may_be_matrix(load: Load) -> bool:
    """Whether the options leave that open."""
    options = load.options
    names_columns = options.source is not None or options.target is not None or (options.weight and load.wants_weights)
    return (
        not names_columns
        and load.may_guess
        and load.other_table is None
        and load.asked_format not in ("edgelist", "jsonl")
    )


def is_matrix(sample: Sample) -> bool:
    """For a table whose first column would hold the names of the rows."""
    corner, *titles = sample.names
    known = ends_named_among(titles if _is_series(titles) else sample.names)
    if len(titles) < 2 or (known and known.strong) or not all(titles) or len(set(titles)) < len(titles):
        return False
    body = range(1, min(len(sample.names), _MOST_SAMPLED))
    if any(pair.is_sure for pair in find_pairs(titles)) or any(map(is_fraction, titles)) or is_number(corner):
        return False
    # A matrix with a flaw is still one. Its reader names the flaw, where that of edges would join the scores.
    if not _is_mostly_numbers(sample, body):
        return False
    rows = sample.cells(0)
    if not rows or not all(rows) or sample.share_of_fractions(0):
        return False
    has_corner, has_words = names.normalized(corner) not in _NO_CORNER, sample.is_words(0)
    if not sample.is_distinct(0) and (has_corner or not has_words or 3 * len(set(rows)) < 2 * len(rows)):
        return False
    sparse = [i for i in body if sample.share_of_fractions(i) or sample.has_blanks(i)]
    are_flags = all(sample.is_flags(i) or not sample.values(i) for i in body)
    if set(rows) <= set(titles) and (len(rows) == len(titles) or len(rows) > _MOST_SAMPLED):
        # With their index, two edges of a data frame are a square too.
        return has_words or len(titles) > 2 or bool(sparse)
    if any(names.is_score_name(title) or not _ATTRIBUTES.isdisjoint(names.words(title)[-1:]) for title in titles[:3]):
        return False
    if has_words and not has_corner:
        has_zeros = any(number(cell) == 0 for i in body for cell in sample.values(i))
        return bool(sparse) or are_flags or (not known and (len(titles) > 2 or has_zeros))
    if known and not (has_words and _is_series(titles)):
        return False
    fractions = [i for i in sparse if sample.share_of_fractions(i)]
    if len(sparse) > 1 and (fractions or len(titles) > 2) and len(body) - len(sparse) < (1 + len(body)) // 2:
        return _largest(sample, [i for i in body if i not in sparse]) <= math.ceil(min(_largest(sample, sparse), 1e18))
    if len(titles) < 3 or len(rows) < 2 or (not has_words and len(rows) < 3):
        return False
    are_ratings = has_words and _largest(sample, body) <= _LARGEST_RATING and not any(map(is_number, titles))
    return are_flags or are_ratings or (has_words and _is_series(titles))


def _is_mostly_numbers(sample: Sample, body: range) -> bool:
    flaws = 0
    for column in body:
        values = [] if sample.is_flags(column) else sample.values(column)
        words = [cell for cell in values if not is_number(cell)]
        if 2 * len(words) > len(values) and set(words) != {"-"}:
            return False
        flaws += len(set(words))
    return flaws <= max(1, len(body) * len(sample.cells(0)) // 3)


def ends_named_among(titles: Sequence[str]) -> names.NamedEnds | None:
    """item1 and item2 would name the ends, but not beside item3."""
    return None if len(titles) > 2 and _is_series(titles) else names.known_ends(titles)


def _largest(sample: Sample, which: Sequence[int]) -> float:
    return max((abs(number(cell)) for i in which for cell in sample.values(i) if is_number(cell)), default=0)


def _is_series(titles: Sequence[str]) -> bool:
    """As p1, p2 and p3 are."""
    stems = {title.rstrip("0123456789") for title in titles}
    return len(stems) == 1 and stems != {""}


def is_adjacency(grid: list[list[float]], size: int) -> bool:
    """Whether these first rows of a square are those of a graph: symmetric, or with nothing on the diagonal."""
    rows = range(len(grid))
    if size < 3 or not (len(grid) == size or _MOST_SAMPLED < len(grid) < size):
        return False
    diagonal = {0 if math.isnan(grid[i][i]) else grid[i][i] for i in rows}
    is_symmetric = not any(abs(grid[i][j] - grid[j][i]) > 1e-6 for i in rows for j in range(i))
    return diagonal == {0} or (is_symmetric and len(diagonal) == 1) or all(x in (0, 1) for row in grid for x in row)


def named_as_columns(titles: list[str], first: int, count: int) -> columns.Column:
    """The names of some rows of a square matrix that names only its columns."""
    if first + count > len(titles):
        raise InvalidFileError("the matrix has more rows than columns, and its rows have no names.")
    return pa.array(titles[first : first + count], columns.TEXT)


class MatrixEdges:
    """Gives a load the filled cells of a matrix, and checks that its names make one graph."""

    def __init__(self, titles: Sequence[str], load: Load) -> None:
        if load.asked_format != "matrix":
            load.note(
                "The table was read as a matrix, with an edge for each cell that is not blank or 0. "
                "If each row is an edge, name its ends with the options source and target."
            )
        load.format = "matrix"
        load.allow_options("bipartite", "delimiter", "header", "sheet")
        if not all(titles):
            raise InvalidFileError(f"column {titles.index('') + 1} of the matrix has no name. Give it one.")
        if repeated := [title for title, count in Counter(titles).items() if count > 1]:
            raise InvalidFileError(f"the matrix has two columns named {show(repeated[0])}. Rename one.")
        load.found.columns = list(titles)
        self._load, self._titles = load, pa.array(titles, columns.TEXT)
        self._rows: dict[str, None] = {}
        self._filled_columns = np.zeros(len(titles), bool)
        self._filled_rows: set[str] = set()

    def add(
        self,
        row_names: columns.Column,
        rows: NDArray[np.int64],
        places: NDArray[np.int64],
        values: NDArray[np.float64],
        lines: Lines | None = None,
    ) -> None:
        """Each value is in the row `rows[i]` of this batch, and in the column `places[i]`."""
        row_names = row_names.cast(columns.TEXT)
        for i, name in enumerate(row_names.to_pylist()):
            if not name or name in self._rows:
                where = f"row {len(self._rows) + 1}" if lines is None else f"line {lines[i]}"
                cause = f"is a second row named {show(name)}. Rename one." if name else "has no name. Give it one."
                raise InvalidFileError(f"{where} of the matrix {cause}", None if lines is None else int(lines[i]))
            self._rows[name] = None
        filled = values != 0
        rows, places = rows[filled], places[filled]
        self._filled_rows.update(row_names.take(np.unique(rows)).to_pylist())
        self._filled_columns[places] = True
        if len(rows):
            ends = row_names.take(rows), self._titles.take(places)
            self._load.add_edges(*ends, values[filled], None if lines is None else lines[rows])

    def finish(self) -> None:
        load, titles = self._load, self._titles.to_pylist()
        shared = [title for title in titles if title in self._rows]
        if shared and load.options.bipartite is None and not len(shared) == len(titles) == len(self._rows):
            other = min(self._rows.keys() ^ set(titles))
            raise (CutShortError if len(shared) == len(self._rows) else InvalidFileError)(
                f"the matrix's rows and columns share some names, such as {show(shared[0])}, and not others, such as "
                f"{show(other)}. Pass bipartite=true if they name different things, or bipartite=false if not."
            )
        if not load.rows:
            raise NoEdgesError("the matrix has no edges: every cell is blank or 0.")
        for name in (titles[-1], next(reversed(self._rows))):
            if name.casefold() in _TOTALS:
                load.note(f"{show(name)} was read as a vertex. If it holds totals, remove it.")
        filled = self._filled_rows | set(self._titles.filter(self._filled_columns).to_pylist())
        if lone := [name for name in dict.fromkeys([*self._rows, *titles]) if name not in filled]:
            load.note(f"{counted(len(lone), 'name')}, such as {show(lone[0])}, had no edge and became no vertex.")
