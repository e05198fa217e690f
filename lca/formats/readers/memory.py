"""Graphs that are already in memory: pairs, arrays, networkx graphs and SciPy matrices."""

import itertools
import math
import sys
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pyarrow as pa

from lca import columns
from lca.errors import InvalidRequestError
from lca.formats.load import Load, first_true
from lca.formats.tables import typed
from lca.graphs.build.builder import Weights
from lca.labels import label, show

# Python objects are converted this many at a time, so that other threads get their turn.
BATCH = 2**13


def read_memory(data: Any, load: Load) -> None:
    if _is_from("networkx", "Graph", data):
        _read_networkx(data, load)
    elif _is_from("scipy.sparse", "sparray", data) or _is_from("scipy.sparse", "spmatrix", data):
        _read_matrix(data, load)
    elif _is_from("pandas", "DataFrame", data):
        typed.read_frame(data, load)
    elif isinstance(data, np.ndarray):
        _read_array(data, load)
    elif hasattr(data, "__arrow_c_stream__") and not _is_from("pandas", "Series", data):
        typed.read_table(data, load)
    elif isinstance(data, Iterable):
        load.format = "pairs"
        load.allow_options("bipartite")
        add_pairs(batches(data), load)
    else:
        raise InvalidRequestError(
            f"{show(data)} is not a graph. Give a file, pairs, an array, a data frame, a networkx graph, "
            "a SciPy matrix or a Torus."
        )


def _is_from(module: str, name: str, data: object) -> bool:
    """An object cannot come from a library that was never imported, so none is imported here."""
    return isinstance(data, getattr(sys.modules.get(module), name, ()))


def batches(items: Iterable[Any]) -> Iterator[list[Any]]:
    remaining = iter(items)
    while batch := list(itertools.islice(remaining, BATCH)):
        yield batch


def add_pairs(parts: Iterable[list[Any]], load: Load) -> None:
    for rows in parts:
        start = load.rows
        if not set(map(type, rows)) <= {tuple, list} or not set(map(len, rows)) <= {2, 3}:
            rows = [_as_row(row, start + i) for i, row in enumerate(rows)]
        sources, targets = (_labels([row[end] for row in rows], "edges", start) for end in (0, 1))
        weights = None
        if load.wants_weights and 3 in map(len, rows):
            weights = _weights([row[2] if len(row) == 3 else 1 for row in rows], start)
        load.add_edges(sources, targets, weights)


def add_vertices(parts: Iterable[list[Any]], load: Load) -> None:
    start = 0
    for vertices in parts:
        load.add_vertices(_labels(vertices, "vertices", start))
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


def _labels(values: Any, name: str, start: int) -> columns.Column:
    try:
        return columns.column(values, name)
    except InvalidRequestError:
        for i, value in enumerate(values.tolist() if isinstance(values, np.ndarray) else values, start):
            try:
                label(value)
            except InvalidRequestError as error:
                raise InvalidRequestError(f"{name}[{i}]: {error.detail}") from None
        raise


def _weights(values: Any, start: int) -> Weights:
    if isinstance(values, np.ndarray) and values.dtype.kind in "iuf":
        weights = values.astype(np.float64)
    else:
        weights = np.array([_weight(value) for value in values])
    if (i := first_true(~np.isfinite(weights))) is not None:
        value = values[i].item() if isinstance(values[i], np.generic) else values[i]
        raise InvalidRequestError(f"edges[{start + i}]: the weight {show(value)} is not a finite number.")
    return weights


def _weight(value: object) -> float:
    if type(value) is float:
        return value
    if isinstance(value, dict):
        value = value.get("weight", 1)
    try:
        return float(value) if isinstance(value, Real | Decimal) and not isinstance(value, bool) else math.nan
    except (OverflowError, ValueError):
        return math.nan


def _read_array(array: Any, load: Load) -> None:
    load.format = "array"
    load.allow_options("bipartite")
    if np.ma.is_masked(array):
        raise InvalidRequestError("the array has masked items. Drop those rows first.")
    array = np.asarray(array)
    if array.dtype.names and array.ndim == 1:
        add_pairs(batches(row.item() for row in array), load)
    elif array.ndim == 2 and array.shape[1] in (2, 3):
        step = 2**17 if array.dtype.kind == "i" else BATCH
        for start in range(0, len(array), step):
            part = array[start : start + step]
            weights = _weights(part[:, 2], start) if part.shape[1] == 3 and load.wants_weights else None
            load.add_edges(_labels(part[:, 0], "edges", start), _labels(part[:, 1], "edges", start), weights)
    elif array.shape != (0,):
        raise InvalidRequestError(
            f"an array of edges has the shape (m, 2), or (m, 3) with weights, and this one has {array.shape}. "
            "Give an adjacency matrix as a SciPy sparse array."
        )


def _read_networkx(graph: Any, load: Load) -> None:
    load.format = "networkx"
    load.allow_options("weight")
    key = load.options.weight or "weight"
    seen: dict[object, None] = {}

    def triples() -> Iterator[tuple[Any, Any, Any]]:
        for u, v, attributes in graph.edges(data=True):
            if attributes and len(seen) < 100:
                seen.update(dict.fromkeys(attributes))
            yield u, v, attributes.get(key, 1)

    add_vertices(batches(graph), load)
    add_pairs(batches(triples()), load)
    if load.options.weight and load.wants_weights and load.rows and key not in seen:
        raise InvalidRequestError(f"weight={show(key)} is not an attribute of any edge.")
    load.note_unused("edge attribute", [show(name) for name in seen if name != key])


def _read_matrix(matrix: Any, load: Load) -> None:
    load.format = "scipy"
    load.allow_options("bipartite")
    if matrix.ndim != 2:
        raise InvalidRequestError(f"a matrix has two dimensions, and this one has the shape {matrix.shape}.")
    height, width = matrix.shape
    load.size_matrix(height, width, 0)
    entries = matrix.tocoo()
    # These two layouts pad with zeros. In the others a stored zero is an edge of weight 0.
    kept = entries.data != 0 if matrix.format in ("bsr", "dia") or matrix.dtype.kind == "b" else slice(None)
    weights = None
    if matrix.dtype.kind == "c":
        load.note("The matrix is complex, so its values were not used as weights.")
    elif matrix.dtype.kind != "b" and load.wants_weights:
        weights = _weights(entries.data[kept], 0)
    rows, cols = (pa.array(ends[kept].astype(np.int64)) for ends in (entries.row, entries.col))
    load.add_edges(rows, cols, weights)
    load.declare(range(height), range(width))
