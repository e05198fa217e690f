"""The rows and columns of a matrix that hold totals or averages, and no edges.

A name such as `Total` only makes one a suspect, since a film may be called Total Recall. Its cells are held back until
the whole matrix has been read, and it is left out if they are the sums or the means of the other cells.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.float64]

_MOST_DECIMALS = 6


class Sums(NamedTuple):
    """Of some lines of a matrix, rows or columns: how many, and for each place across them, the sum and the count."""

    lines: int
    sums: Numbers
    counts: Numbers

    @classmethod
    def of_rows(cls, grid: Numbers) -> "Sums":
        """A blank cell is NaN."""
        filled = ~np.isnan(grid)
        with np.errstate(over="ignore", invalid="ignore"):
            return cls(len(grid), grid.sum(axis=0, where=filled), filled.sum(axis=0).astype(np.float64))

    def plus(self, other: "Sums", sign: int = 1) -> "Sums":
        with np.errstate(over="ignore", invalid="ignore"):
            sums = self.sums + sign * other.sums
        return Sums(self.lines + sign * other.lines, sums, self.counts + sign * other.counts)

    def are_summed_up_by(self, line: Numbers) -> bool:
        """Whether each of its cells is the sum, or each is the mean, with or without the blanks.

        A line with no numbers at all is one of formulas that have no values.
        """
        filled = ~np.isnan(line)
        if not self.lines or not filled.any():
            return bool(self.lines)
        if 2 * filled.sum() <= np.count_nonzero(self.sums):
            return False
        # What was saved as it is shown has been rounded, and so have its parts.
        unit = _last_digit(line[filled])
        candidates = (
            (self.sums, unit * self.lines**0.5),
            (self.sums / np.maximum(self.counts, 1), unit),
            (self.sums / self.lines, unit),
        )
        return any(_are_close(line[filled], wanted[filled], error) for wanted, error in candidates)

    def are_dwarfed_by(self, line: Numbers) -> bool:
        """Whether it is far above the mean everywhere, as totals are even when they are out of date."""
        filled = ~np.isnan(line) & (self.counts > 0)
        return self.lines > 1 and bool(filled.any() and (line[filled] >= 0.75 * self.sums[filled]).all())


def _last_digit(values: Numbers) -> float:
    """0.01 for numbers with two decimals."""
    with np.errstate(over="ignore", invalid="ignore"):
        fitting = (d for d in range(_MOST_DECIMALS) if np.allclose(values, values.round(d), 1e-12, 0))
        return 10.0 ** -next(fitting, _MOST_DECIMALS)


def _are_close(written: Numbers, wanted: Numbers, error: float) -> bool:
    """Small whole numbers would be close by chance."""
    with np.errstate(over="ignore", invalid="ignore"):
        size = np.abs(wanted)
        return bool((np.abs(written - wanted) <= np.minimum(error, 0.03 * size + 0.005) + 1e-6 * size).all())
