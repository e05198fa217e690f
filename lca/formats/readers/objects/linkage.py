"""What linkage tools return: Splink's predictions, and dedupe's scores."""

import itertools
from collections.abc import Iterator
from numbers import Real
from typing import Any

import numpy as np
import pyarrow as pa

from lca.errors import InvalidRequestError
from lca.formats.load import Load
from lca.formats.readers.objects import frames
from lca.formats.tables import typed
from lca.formats.tables.sample import SAMPLE_ROWS
from lca.labels import show

_COLUMNS = ["source", "target", "weight"]


def is_table(data: object) -> bool:
    return _is_from_splink(data) or _is_from_dedupe(data)


def as_table(data: Any) -> Any:
    """An Arrow table or a data frame for what `is_table` accepts, and anything else as it is."""
    if _is_from_dedupe(data):
        pairs, scores = np.asarray(data["pairs"]), np.asarray(data["score"])
        ends = [pairs[:, i].tolist() if pairs.dtype.kind in "OSU" else pairs[:, i] for i in (0, 1)]
        return pa.table([*ends, scores], _COLUMNS)
    if not _is_from_splink(data):
        return data
    if type(data).__name__ == "DuckDBDataFrame" and hasattr(data, "as_duckdbpyrelation"):
        # It streams, so the predictions are never all in memory.
        return data.as_duckdbpyrelation()
    return data.as_pyarrow_table() if hasattr(data, "as_pyarrow_table") else data.as_pandas_dataframe()


def _is_from_splink(data: object) -> bool:
    """Its class has moved between modules from release to release."""
    return any(kind.__name__ == "SplinkDataFrame" for kind in type(data).__mro__)


def _is_from_dedupe(data: object) -> bool:
    """`score()` gives a structured array, whose field `pairs` has two ids."""
    if not isinstance(data, np.ndarray) or data.ndim != 1 or data.dtype.names != ("pairs", "score"):
        return False
    return bool(data.dtype["pairs"].shape == (2,))


def is_scored_pair(row: Any) -> bool:
    """As in `((a, b), score)`, which dedupe's `join` gives as a tuple, or as a row of the array of scores."""
    if isinstance(row, np.void):
        row = tuple(row[name] for name in row.dtype.names or ())
    if not isinstance(row, tuple | list) or len(row) != 2:
        return False
    return isinstance(row[0], tuple | list | np.ndarray) and len(row[0]) == 2 and isinstance(row[1], Real)


def read_scored_pairs(parts: Iterator[list[Any]], load: Load) -> None:
    def as_columns(rows: list[Any]) -> list[Any]:
        if (odd := next((row for row in rows if not is_scored_pair(row)), None)) is not None:
            raise InvalidRequestError(f"{show(odd)} is not a pair and its score, as the first row is.")
        return [[row[0][0] for row in rows], [row[0][1] for row in rows], [row[1] for row in rows]]

    def batches(which: list[int]) -> Iterator[typed.Batch]:
        for values in itertools.chain([first], map(as_columns, parts)):
            yield typed.Batch([values[i] for i in which])

    first = as_columns(next(parts))
    load.format = "pairs"
    with frames.as_request():
        frames.read_edges(typed.TypedTable(_COLUMNS, lambda i: first[i][:SAMPLE_ROWS], batches), load)
