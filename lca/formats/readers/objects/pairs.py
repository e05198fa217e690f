"""Edges as Python values: pairs, or triples with a weight."""

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from lca import columns
from lca.errors import InvalidRequestError
from lca.formats.load import Load
from lca.formats.messages import first_true
from lca.formats.tables.deciding import names
from lca.formats.tables.typed_columns import plain_label
from lca.graphs.build.builder import Weights
from lca.labels import label, show
from lca.models.weights import as_weight, as_weights

# Python objects are converted this many at a time, so that other threads get their turn.
BATCH = 2**13


def batches(items: Iterable[Any]) -> Iterator[list[Any]]:
    remaining = iter(items)
    while batch := list(itertools.islice(remaining, BATCH)):
        yield batch


def add_pairs(parts: Iterable[list[Any]], load: Load) -> None:
    for rows in parts:
        start = load.rows
        if not set(map(type, rows)) <= {tuple, list} or not set(map(len, rows)) <= {2, 3}:
            rows = [_as_row(row, start + i) for i, row in enumerate(rows)]
        sources, targets = (labels_of([row[end] for row in rows], "edges", start) for end in (0, 1))
        weights = None
        if load.wants_weights and 3 in map(len, rows):
            weights = weights_of([row[2] if len(row) == 3 else 1 for row in rows], start)
        load.add_edges(sources, targets, weights)


def add_vertices(parts: Iterable[list[Any]], load: Load) -> None:
    start = 0
    for vertices in parts:
        load.add_vertices(labels_of(vertices, "vertices", start))
        start += len(vertices)


def _as_row(row: Any, index: int) -> Sequence[Any]:
    is_row = isinstance(row, Sequence | set | frozenset) or getattr(row, "ndim", 0) == 1
    if (
        is_row
        and not isinstance(row, str | bytes)
        and len(row) in ((2,) if isinstance(row, set | frozenset) else (2, 3))
    ):
        return list(row)
    raise InvalidRequestError(f"edges[{index}]: {show(row)} is not an edge. Give [u, v] or [u, v, weight].")


def labels_of(values: Any, name: str, start: int) -> columns.Column:
    try:
        return columns.column(values, name)
    except InvalidRequestError:
        labels = []
        for i, value in enumerate(values.tolist() if isinstance(values, np.ndarray) else values, start):
            try:
                labels.append(label(plain_label(value)))
            except InvalidRequestError as error:
                raise InvalidRequestError(f"{name}[{i}]: {error.detail}") from None
        return columns.column(labels, name)


def weights_of(values: Any, start: int, name: str = "edges") -> Weights:
    if isinstance(values, np.ndarray) and values.dtype.kind in "iuf":
        weights = as_weights(values)
    else:
        weights = np.array([_weight(value) for value in values])
    if (i := first_true(~np.isfinite(weights))) is not None:
        value = values[i].item() if isinstance(values[i], np.generic) else values[i]
        raise InvalidRequestError(f"{name}[{start + i}]: the weight {show(value)} is not a finite number.")
    return weights


def _weight(value: object) -> float:
    if type(value) is float:
        return value
    if isinstance(value, dict):
        value = value.get("weight", 1)
    try:
        return as_weight(value) if isinstance(value, Real | Decimal) and not isinstance(value, bool) else math.nan
    except (OverflowError, ValueError):
        return math.nan


def note_counting_items(rows: list[Any], load: Load) -> None:
    """For triples of which one item only counts: a row's number, or the key of a multigraph's edge."""
    if len(rows) < 2 or not all(type(row) is tuple and len(row) == 3 and type(row[2]) is int for row in rows):
        return
    if all(type(row[0]) is int and row[0] == i for i, row in enumerate(rows)) and len(rows) > 2:
        load.note("The first items count from 0, and were read as ends. If they number the rows, leave them out.")
    if all(isinstance(end, int | str) for row in rows for end in row[:2]):
        repeats = Counter(row[:2] for row in rows)
        if all(0 <= row[2] < repeats[row[:2]] for row in rows):
            load.note("The third items were read as weights. If they are a multigraph's keys, pass weight=none.")


def note_attributes(examples: dict[Any, Any], key: object, load: Load) -> None:
    """`examples` has a value of each attribute of the edges. The weights were looked for under `key`."""
    if key in examples and load.wants_weights:
        load.found.weight = str(key)
    elif load.options.weight is not None and load.wants_weights and load.rows:
        raise load.given.not_found("weight", "is not an attribute of any edge.")
    unused = {name: value for name, value in examples.items() if name != key}
    load.note_unused("edge attribute", [show(name) for name in unused])
    numeric = [name for name, value in unused.items() if isinstance(name, str) and _is_score(value)]
    note_numeric_attributes(numeric, load)


def _is_score(value: object) -> bool:
    """Also an infinity or a NaN, since the other edges may have finite numbers."""
    return isinstance(value, Real | Decimal) and not isinstance(value, bool)


def note_numeric_attributes(numeric: list[str], load: Load) -> None:
    if numeric and load.found.weight is None:
        scores = list(filter(names.is_score_name, numeric))
        load.note_unused_numbers("edge attribute", (scores or numeric)[0][:100], bool(scores))
