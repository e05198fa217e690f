"""Matrix Market: each entry of the matrix is an edge between its row and its column."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lca.errors import InvalidFileError
from lca.formats.load import Load
from lca.formats.messages import counted, refusal
from lca.formats.readers.numbering import numbered
from lca.formats.text import fields
from lca.formats.text.decoding import TextFile, line_breaks
from lca.formats.text.rows import Row, Rows, split_first
from lca.graphs.build.builder import Weights
from lca.labels import show

_BANNER = re.compile(rb"(?<![^\r\n])[ \t]*%%?[ \t]*matrixmarket([^\r\n]*)", re.IGNORECASE)
_VALUES = {"pattern": 0, "real": 1, "double": 1, "integer": 1, "unsigned-integer": 1, "complex": 2}
_SYMMETRIES = ("general", "symmetric", "skew-symmetric", "hermitian")

_Entries = tuple[NDArray[np.int64], NDArray[np.int64], Weights]


class _Kind(NamedTuple):
    """`values` is how many numbers make the value of an entry, or None if the file does not say."""

    dense: bool
    values: int | None
    symmetry: str


def read_matrix_market(text: TextFile, load: Load) -> None:
    kind = _read_banner(text, load)
    load.allow_options("bipartite", *(["zeros"] if kind.dense else []))
    size, parts = split_first(numbered.data_rows(text))
    if size is None:
        raise InvalidFileError("the Matrix Market file ends before its size line. It is cut short.")
    shape = "the rows and the columns" if kind.dense else "the rows, the columns and the count of entries"
    height, width, *entries = numbered.counts(size, size.cells, (2 if kind.dense else 3,), shape)
    if height != width and kind.symmetry != "general":
        raise refusal(size.line, f"declares a {kind.symmetry} matrix that is not square.")
    load.size_matrix(height, width, 1, size.line)
    if kind.values == 2:
        load.note("The matrix is complex, so its values were not used as weights.")
    if kind.dense:
        found = _dense(parts, kind, size, height, width, load)
    else:
        found = _sparse(_exactly(parts, entries[0], size), kind, height, width, load)
    for rows, cols, weights in found:
        numbered.add(load, rows, cols, weights)
        if load.bipartite and kind.symmetry != "general":
            _add_mirror(load, (rows, cols, weights), -1 if kind.symmetry == "skew-symmetric" else 1)
    load.declare(range(1, height + 1), range(1, width + 1))


def _read_banner(text: TextFile, load: Load) -> _Kind:
    banner = _BANNER.search(text.head)
    if not banner:
        load.note("The file has no banner, and was read as a sparse matrix. Pass format=edgelist if it is not one.")
        return _Kind(False, None, "general")
    words = banner[1].decode(errors="replace").lower().split()
    what, layout, field, symmetry = [*words, "general" if len(words) == 3 else "", "", "", ""][:4]
    known = what == "matrix" and field in _VALUES and symmetry in _SYMMETRIES
    if not known or not (layout == "coordinate" or (layout == "array" and field != "pattern")):
        raise refusal(
            line_breaks(text.head[: banner.start()]) + 1,
            f"declares {show(' '.join(words))}. A graph is a matrix, as in `matrix coordinate real general`.",
        )
    return _Kind(layout == "array", _VALUES[field], symmetry)


def _exactly(parts: Iterator[Rows], count: int, size: Row) -> Iterator[Rows]:
    seen, declared = 0, counted(count, "entry", "entries")
    for rows in filter(len, parts):
        if seen + len(rows) > count:
            raise numbered.too_many(rows.lines[count - seen], declared, size.line)
        seen += len(rows)
        yield rows
    if seen < count:
        raise numbered.too_few(size.line, declared, seen)


def _sparse(parts: Iterator[Rows], kind: _Kind, height: int, width: int, load: Load) -> Iterator[_Entries]:
    values = kind.values or None
    for rows in parts:
        if values is None:
            values = int(rows.widths[0] > 2)
            if values and kind.values == 0:
                load.note("The matrix is declared a pattern, so its third column was not used.")
        shape = ("a row and a column", "a row, a column and a value", "a row, a column and two values")[values]
        numbered.check_widths(rows, 2 + values, 2 + values, shape)
        weighted = values == 1 and kind.values != 0 and load.wants_weights
        yield *numbered.ends(rows, 0, height, width), fields.weights(rows.column(2), rows.lines) if weighted else None


def _dense(parts: Iterator[Rows], kind: _Kind, size: Row, height: int, width: int, load: Load) -> Iterator[_Entries]:
    """The values come column by column. Of a symmetric matrix only the lower triangle is given."""
    assert kind.values
    below = int(kind.symmetry == "skew-symmetric")
    side, seen, zeros = max(height - below, 0), 0, 0
    count = height * width if kind.symmetry == "general" else side * (side + 1) // 2
    for rows in _exactly(parts, count, size):
        numbered.check_widths(rows, kind.values, kind.values, counted(kind.values, "value"))
        values = [fields.weights(rows.column(i), rows.lines) for i in range(kind.values)]
        is_edge = np.any(values, axis=0) | bool(load.options.zeros)
        filled, first = np.flatnonzero(is_edge), seen
        places, seen = first + filled, seen + len(rows)
        if kind.symmetry == "general":
            cols, at = np.divmod(places, height)
            diagonal = np.arange(first // (height + 1), seen // (height + 1) + 1) * (height + 1)
        else:
            # No column is empty, so the values read so far reach at most this many columns.
            reached = np.arange(min(side, seen))
            starts = reached * side - reached * (reached - 1) // 2
            cols = np.searchsorted(starts, places, "right") - 1
            at = places - starts[cols] + cols + below
            diagonal = starts[:0] if below else starts
        # A vertex with itself would be no edge anyway.
        own = diagonal[(diagonal >= first) & (diagonal < seen) & (not load.bipartite)] - first
        zeros += len(rows) - len(filled) - int(np.count_nonzero(~is_edge[own]))
        yield at + 1, cols + 1, values[0][filled] if kind.values == 1 else None
    load.note_zeros(zeros)


def _add_mirror(load: Load, entries: _Entries, sign: int) -> None:
    """Between two sides, the entries that symmetry implies are edges of their own."""
    rows, cols, weights = entries
    off = rows != cols
    numbered.add(load, cols[off], rows[off], None if weights is None else sign * weights[off])
