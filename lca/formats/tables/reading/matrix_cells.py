"""The cells of a matrix as numbers. A cell that is no edge becomes NaN, and one that cannot be read becomes `WRONG`."""

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca import columns
from lca.formats.load import Load
from lca.formats.messages import Places
from lca.formats.tables.cells import BLANKS, INFINITY
from lca.formats.tables.reading.weights import WeightReader
from lca.formats.text.fields import matches

WRONG = np.inf

_MISSING = sorted({*BLANKS, ".", "Inf", "inf"} - {""})
# These are most of the cells of many a matrix, and looking them up is quicker than parsing them.
_USUAL: dict[str, float] = {
    **dict.fromkeys([*_MISSING, "", "false", "False", "FALSE"], np.nan),
    **dict.fromkeys(["0", "0.0"], 0),
    **dict.fromkeys(["true", "True", "TRUE"], 1),
}


class MatrixCells:
    """`missing` counts the infinities, and the cells such as `NA` and `.`."""

    def __init__(self, load: Load, delimiter: str) -> None:
        self._weights = WeightReader(load, delimiter)
        words = load.options.words
        # A word, and a number that is given as one, goes the long way.
        usual = {} if words else _USUAL
        self._others = {cell: value for cell, value in _USUAL.items() if cell not in usual}
        self._usual, self._values = pa.array(usual, columns.TEXT), np.array([*usual.values(), np.nan])
        self._missing_places = len(_MISSING) if usual else 0
        self._has_words = bool(words)
        self.missing = 0

    def of_column(self, written: pa.Array, places: Places) -> NDArray[np.float64]:
        """Text or float64, which may be null."""
        if written.type == columns.TEXT:
            return self.of_text(written.fill_null(""), places, 1)
        if not self._has_words:
            return self.of_numbers(written.to_numpy(zero_copy_only=False))
        values, no_edge = self._weights.read(written, places)
        return self.of_numbers(values if no_edge is None else np.where(no_edge, np.nan, values))

    def of_numbers(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        if (infinite := np.isinf(values)).any():
            self.missing += int(infinite.sum())
            return np.where(infinite, np.nan, values)
        return values

    def of_text(self, written: columns.Column, places: Places, width: int) -> NDArray[np.float64]:
        """Row after row, each of `width` cells."""
        import pyarrow.compute as pc

        found = pc.index_in(written, self._usual).fill_null(len(self._usual)).to_numpy()
        self.missing += int(np.count_nonzero(found < self._missing_places))
        values: NDArray[np.float64] = self._values[found]
        rest = np.flatnonzero(found == len(self._usual))
        if len(rest):
            others = written if len(rest) == len(written) else written.take(rest)
            values[rest] = self._parsed(others, places.take(rest // width))
        return values

    def _parsed(self, written: columns.Column, places: Places) -> NDArray[np.float64]:
        values, no_edge = self._weights.read(written, places)
        unread = ~np.isfinite(values) if no_edge is None else ~np.isfinite(values) & ~no_edge
        if no_edge is not None:
            values = np.where(no_edge, np.nan, values)
        if unread.any():
            values = values.copy()
            values[unread] = self._unread(written.filter(unread))
        return values

    def _unread(self, written: columns.Column) -> NDArray[np.float64]:
        import pyarrow.compute as pc

        found = pc.index_in(written, pa.array(self._others, columns.TEXT)).fill_null(len(self._others)).to_numpy()
        values = np.array([*self._others.values(), WRONG])[found]
        is_missing = matches(written, f"^(?i:{INFINITY.pattern}|nan)$") | np.asarray(
            pc.is_in(written, pa.array(_MISSING, columns.TEXT))
        )
        self.missing += int(is_missing.sum())
        return np.where(is_missing, np.nan, values)
