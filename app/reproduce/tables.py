"""The rows as CSV."""

import csv
import io
from collections.abc import Iterable, Sequence

from .experiments import Row


def results(rows: Sequence[Row]) -> str:
    return _csv(
        ("result", "claim", "measured", "agrees", "family"),
        ((row.result, row.claim, row.measured, _word(row.agrees), row.experiment.family) for row in rows),
    )


def measurements(rows: Sequence[Row]) -> str:
    return _csv(
        ("result", "size", "claimed", "measured", "low", "high", "agrees"),
        (
            (row.result, size, point.claimed, *point.measured.model_dump().values(), _word(row.holds(point)))
            for row in rows
            for size, point in zip(row.experiment.sizes, row.points, strict=True)
        ),
    )


def _word(agrees: bool) -> str:
    return "yes" if agrees else "NO"


def _csv(header: Sequence[str], lines: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows([header, *lines])
    return text.getvalue()
