"""The rows and columns of a matrix that hold totals or averages, and no edges.

A name such as `Total` only makes one a suspect, since a film may be called Total Recall. Its cells are held back until
the whole matrix has been read, and it is left out if they are the sums or the means of the other cells.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.float64]

# A total that was pasted as it is shown has been rounded, and so have its parts.
_RELATIVE_ERROR, _ERROR_OF_SUM, _ERROR_OF_MEAN = 0.02, 0.011, 0.051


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
        """Whether each of its filled cells is the sum, or each is the mean, with or without the blanks."""
        filled = ~np.isnan(line)
        candidates = (
            (self.sums, _ERROR_OF_SUM),
            (self.sums / np.maximum(self.counts, 1), _ERROR_OF_MEAN),
            (self.sums / max(self.lines, 1), _ERROR_OF_MEAN),
        )
        return self.lines > 0 and any(
            np.allclose(line[filled], wanted[filled], _RELATIVE_ERROR, error) for wanted, error in candidates
        )

    def are_dwarfed_by(self, line: Numbers) -> bool:
        """Whether it is far above the mean everywhere, as totals are even when they are out of date."""
        filled = ~np.isnan(line) & (self.counts > 0)
        return self.lines > 1 and bool(filled.any() and (line[filled] >= 0.75 * self.sums[filled]).all())
