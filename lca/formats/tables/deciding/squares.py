"""Square tables of numbers that are the adjacency matrix of a graph."""

import math
from collections.abc import Sequence

from lca.formats.tables.cells import number
from lca.formats.tables.deciding import names
from lca.formats.tables.deciding.series import is_numbered_series
from lca.formats.tables.sample import SAMPLE_ROWS, Sample
from lca.formats.text.fields import is_number

# Of a square that is not all in the sample, how many rows are evidence enough, and how many are looked at.
_ENOUGH_ROWS, _MOST_ROWS = 50, 100


def is_square_without_row_names(sample: Sample) -> bool:
    """As an adjacency matrix is once its index is dropped."""
    titles, size = sample.names, len(sample.names)
    is_text = sample.lines is not None
    if size < 3 or ends_named_among(titles):
        return False
    if is_text:
        is_possible = bool(titles[0]) and not any(map(is_number, titles)) and len(sample.cells(0)) <= size
    else:
        is_possible = all(titles) and all(sample.typed_numbers or [False])
        is_possible = is_possible and len(sample.cells(0)) == min(size, SAMPLE_ROWS)
    if not is_possible:
        return False
    side = min(len(sample.cells(0)), _MOST_ROWS)
    if is_text and not all(all(map(is_number, sample.cells(i)[:side])) for i in range(side)):
        return False
    return is_adjacency([list(map(number, sample.cells(i)[:side])) for i in range(side)], size)


def is_adjacency(grid: list[list[float]], size: int) -> bool:
    """Whether these first rows of a square are those of a graph: symmetric, or with nothing on the diagonal."""
    rows = range(len(grid))
    if size < 3 or not (len(grid) == size or _ENOUGH_ROWS < len(grid) < size):
        return False
    diagonal = {0 if math.isnan(grid[i][i]) else grid[i][i] for i in rows}
    is_symmetric = not any(abs(grid[i][j] - grid[j][i]) > 1e-6 for i in rows for j in range(i))
    return diagonal == {0} or (is_symmetric and len(diagonal) == 1) or all(x in (0, 1) for row in grid for x in row)


def ends_named_among(titles: Sequence[str]) -> names.NamedEnds | None:
    """item1 and item2 would name the ends, but not beside item3."""
    return None if len(titles) > 2 and is_numbered_series(titles) else names.known_ends(titles)
