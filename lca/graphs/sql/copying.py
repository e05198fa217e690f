"""Reads all the edges of a table, a part at a time."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca import columns
from lca.graphs.sql.cells import checked_row
from lca.graphs.sql.connection import Connection, Kind
from lca.graphs.sql.statements import Statements


class Edges(NamedTuple):
    """The labels are as the table has them, without a side."""

    sources: columns.Column
    targets: columns.Column
    weights: NDArray[np.float64] | None


def read_edges(connection: Connection, statements: Statements) -> Iterator[Edges]:
    layout = statements.layout
    types = [pa.int64() if end.kind is Kind.INTEGER else columns.TEXT for end in (layout.source, layout.target)]
    schema = pa.schema(zip("uvw", [*types, pa.float64()] if layout.weight else types, strict=False))
    for cells in connection.batches(statements.all_rows, schema):
        yield _in_bulk(cells) or _row_by_row(cells)


def _in_bulk(cells: Sequence[Any]) -> Edges | None:
    """None unless each column holds one type, and every value is right."""
    try:
        sources, targets, *rest = (column if isinstance(column, pa.Array) else pa.array(column) for column in cells)
    except pa.ArrowException:
        return None
    ends = [end.cast(columns.TEXT) if end.type == pa.string() else end for end in (sources, targets)]
    for end in ends:
        if end.type != pa.int64() and not (end.type == columns.TEXT and columns.text_lengths(end).all()):
            return None
    if not rest:
        return Edges(ends[0], ends[1], None)
    if rest[0].type not in (pa.int64(), pa.float64()):
        return None
    weights = rest[0].cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)
    return Edges(ends[0], ends[1], weights) if np.isfinite(weights).all() else None


def _row_by_row(cells: Sequence[Any]) -> Edges:
    sources, targets, *rest = (column.to_pylist() if isinstance(column, pa.Array) else column for column in cells)
    us, vs, weights = zip(*map(checked_row, sources, targets, rest[0] if rest else [1] * len(sources)), strict=True)
    return Edges(columns.column(us), columns.column(vs), np.array(weights) if rest else None)
