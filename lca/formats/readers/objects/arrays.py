"""NumPy arrays of edges or of scores, and SciPy's sparse matrices."""

from collections import namedtuple
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from lca import columns
from lca.errors import InvalidRequestError
from lca.formats.load import Load
from lca.formats.messages import Notes, first_true
from lca.formats.readers.objects.frames import as_request
from lca.formats.readers.objects.pairs import BATCH, labels_of, weights_of
from lca.formats.tables import typed
from lca.formats.tables.deciding.plan import MatrixPlan
from lca.formats.tables.reading.typed_rows import follow
from lca.formats.tables.typed_columns import Values, are_exact_integers
from lca.models.weights import as_weight

_AS_MATRIX = "If it is a matrix of scores, pass format=matrix."
_TRANSPOSE = "If each column is an edge, pass the transpose, array.T."


def read_array(array: Any, load: Load) -> None:
    load.format = "array"
    if array.ndim == 2:
        load.expect_matrix_again()
    if load.given.format == "matrix":
        read_dense(array, load)
        return
    load.allow_options("bipartite")
    if np.ma.is_masked(array):
        raise InvalidRequestError("the array has masked items. Drop those rows first.")
    array = np.asarray(array)
    if array.ndim == 2 and array.shape[1] in (2, 3):
        _check_small_shape(array, load)
        step = 2**17 if array.dtype.kind in "if" else BATCH
        for start in range(0, len(array), step):
            part = array[start : start + step]
            weights = weights_of(part[:, 2], start) if part.shape[1] == 3 and load.wants_weights else None
            load.add_edges(_ends(part[:, 0], start), _ends(part[:, 1], start), weights)
    elif array.shape != (0,):
        raise InvalidRequestError(
            f"an array of edges has the shape (m, 2), or (m, 3) with weights, and this one has {array.shape}. "
            f"{_AS_MATRIX} Give a sparse one as a SciPy array. {_TRANSPOSE}"
        )


def read_dense(array: Any, load: Load) -> None:
    """A matrix whose rows and columns are numbered from 0. A masked cell is no edge."""
    if array.ndim != 2 or not array.size or array.dtype.kind not in "iufbOU":
        raise InvalidRequestError(
            f"a matrix has rows and columns of numbers, and this array has the shape {array.shape} "
            f"and the type {array.dtype}."
        )
    cells, mask = np.asarray(array), np.ma.getmaskarray(array) if np.ma.is_masked(array) else None

    def column(i: int) -> Values:
        if cells.dtype.kind in "OU":
            return list(array[:, i].ravel().tolist() if mask is not None else cells[:, i].tolist())
        plain = cells[:, i].astype(np.float64 if cells.itemsize > 8 else cells.dtype.newbyteorder("="))
        return pa.array(plain, mask=None if mask is None else mask[:, i])

    height, width = cells.shape
    load.size_matrix(height, width, 0)
    titles = [str(i) for i in range(width)]
    table = typed.TypedTable(titles, column, lambda which: [typed.Batch([column(i) for i in which])])
    with as_request():
        follow(MatrixPlan(None, Notes()), table, load)


def named_rows(records: Any) -> Iterator[tuple[Any, ...]]:
    """The rows of a structured array. pandas' `to_records` puts the index first, as `itertuples` does."""
    titles = ["Index" if title == "index" else title for title in records.dtype.names]
    row = namedtuple("Row", titles, rename=True)  # type: ignore[misc]
    has_float32 = any(records.dtype[name] == np.float32 for name in records.dtype.names)
    return (row(*(_items(record) if has_float32 else record.item())) for record in records)


def _items(record: Any) -> Iterator[Any]:
    return (
        as_weight(item) if type(item) is np.float32 else plain
        for item, plain in zip(record, record.item(), strict=True)
    )


def _check_small_shape(array: Any, load: Load) -> None:
    if array.shape == (2, 3):
        load.note(
            "The array has the shape (2, 3), and its rows were read as two edges with weights. "
            f"{_TRANSPOSE} {_AS_MATRIX}"
        )
    elif (
        array.shape == (3, 3) and array.dtype.kind in "iuf" and (array == array.T).all() and not array.diagonal().any()
    ):
        raise InvalidRequestError(
            "the array is symmetric with zeros on its diagonal, as an adjacency matrix is. "
            f"{_AS_MATRIX} Give three edges as a list."
        )
    elif array.shape == (3, 3) or (array.shape == (2, 2) and load.options.bipartite):
        load.note(f"The array is square, and each row was read as an edge. {_AS_MATRIX}")


def _ends(values: Any, start: int) -> columns.Column:
    """Beside weights that are floats, the ends are floats too."""
    if values.dtype.kind != "f":
        return labels_of(values, "edges", start)
    if (i := first_true(~are_exact_integers(values))) is not None:
        is_whole = float(values[i]).is_integer()
        cause = f"a {values.dtype} this large may have been rounded" if is_whole else "it is not a whole number"
        raise InvalidRequestError(
            f"edges[{start + i}]: {values[i]} is not a label: {cause}. A label is an integer or text. {_AS_MATRIX}"
        )
    return pa.array(values.astype(np.int64))


def read_sparse(matrix: Any, load: Load) -> None:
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
        weights = weights_of(entries.data[kept], 0)
    rows, cols = (pa.array(ends[kept].astype(np.int64)) for ends in (entries.row, entries.col))
    load.add_edges(rows, cols, weights)
    load.declare(range(height), range(width))
