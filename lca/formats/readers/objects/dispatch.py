"""Tells what kind of object a graph is, and hands it to its reader."""

import itertools
import sys
from collections.abc import Iterable
from numbers import Integral, Real
from typing import Any

import numpy as np

from lca import columns
from lca.errors import InvalidRequestError
from lca.formats.load import Load
from lca.formats.readers.objects import arrays, frames, libraries, linkage, pairs
from lca.formats.tables.typed import TypedTable
from lca.labels import show


def read_memory(data: Any, load: Load) -> None:
    data = linkage.as_table(data)
    if _is_from("networkx", "Graph", data):
        libraries.read_networkx(data, load)
    elif _is_from("igraph", "Graph", data):
        libraries.read_igraph(data, load)
    elif _is_from("scipy.sparse", "sparray", data) or _is_from("scipy.sparse", "spmatrix", data):
        arrays.read_sparse(data, load)
    elif isinstance(data, np.ndarray) and data.ndim == 1 and data.dtype.names and not np.ma.is_masked(data):
        _read_rows(arrays.named_rows(data), load, "array")
    elif isinstance(data, np.ndarray):
        arrays.read_array(data, load)
    elif _is_from("pandas", "DataFrame", data):
        frames.read_frame(data, load)
    elif _is_from("pandas", "Series", data) and data.index.nlevels == 2 and data.dtype != object:
        frames.read_frame(data.to_frame(), load)
    elif _is_from("pandas", "MultiIndex", data):
        _read_rows(data, load, "pairs")
        frames.note_two_tables(data, load)
    elif is_table(data):
        frames.read_arrow_table(data, load)
    elif isinstance(data, Iterable):
        _read_rows(libraries.without_edge_keys(data), load, "pairs")
    else:
        raise InvalidRequestError(
            f"{show(data)} is not a graph. Give a file, pairs, an array, a data frame, a networkx or igraph graph, "
            "a SciPy matrix or a Torus."
        )


def is_table(data: object) -> bool:
    """Whether this has named columns: a data frame of pandas or polars, lazy or not, or any Arrow table."""
    if _is_from("pandas", "DataFrame", data) or _is_from("polars", "LazyFrame", data) or linkage.is_table(data):
        return True
    is_column = any(_is_from(*kind, data) for kind in (("pandas", "Series"), ("polars", "Series")))
    return hasattr(data, "__arrow_c_stream__") and not is_column


def plain_table(data: Any) -> TypedTable:
    """For a table that lists no edges. An index that has a name is among its columns, and a series is two columns."""
    data = linkage.as_table(data)
    if _is_from("pandas", "Series", data):
        data = data.to_frame().reset_index(allow_duplicates=True)
    if _is_from("pandas", "DataFrame", data):
        is_named = any(name is not None and name not in data.columns for name in data.index.names)
        return frames.of_frame(data.reset_index(allow_duplicates=True) if is_named else data)
    if is_table(data):
        return frames.of_arrow(data)
    if isinstance(data, np.ndarray) and data.ndim == 1 and data.dtype.names:
        data = arrays.named_rows(data)
    if not columns.is_list(data) and not columns.has_fields(data):
        raise InvalidRequestError(
            f"{show(data)} is not a table. Give a file, a data frame, or rows as tuples or dicts."
        )
    return frames.of_rows(list(data.items() if columns.has_fields(data) else data))


def _is_from(module: str, name: str, data: object) -> bool:
    """An object cannot come from a library that was never imported, so none is imported here."""
    return isinstance(data, getattr(sys.modules.get(module), name, ()))


def _read_rows(rows: Iterable[Any], load: Load, format: str) -> None:
    parts = pairs.batches(rows)
    first = next(parts, [])
    parts = itertools.chain([first] if first else [], parts)
    if first and frames.are_table_rows(first):
        frames.read_named_tuples(first, parts, load)
        return
    if first and linkage.is_scored_pair(first[0]):
        linkage.read_scored_pairs(parts, load)
        return
    if first and load.given.follows_matrix:
        _expect_grid_again(first, load)
    if load.given.format == "matrix":
        arrays.read_dense(_as_grid(list(itertools.chain.from_iterable(parts))), load)
        return
    load.format = format
    load.allow_options("bipartite")
    pairs.note_counting_items(first, load)
    pairs.add_pairs(parts, load)


def _expect_grid_again(rows: list[Any], load: Load) -> None:
    """Rows that are valid edges stay edges."""
    if not all(isinstance(row, list | tuple) for row in rows):
        return
    if not all(len(row) in (2, 3) and all(isinstance(end, str | Integral) for end in row[:2]) for row in rows):
        if all(cell is None or isinstance(cell, Real) for row in rows for cell in row):
            load.expect_matrix_again()
    elif not any(isinstance(end, str) for row in rows for end in row[:2]):
        load.note("The last data was a matrix, and these rows were read as edges. If they are one, pass format=matrix.")


def _as_grid(rows: list[Any]) -> Any:
    """Each cell keeps its own type."""
    grid = np.array([list(row) if columns.is_list(row) else row for row in rows], object)
    if grid.ndim != 2:
        raise InvalidRequestError("a matrix is a list of rows that all have the same length.")
    return grid
