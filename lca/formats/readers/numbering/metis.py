"""METIS: a line of counts, and then one line of neighbours for each vertex."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lca.errors import Error, InvalidFileError
from lca.formats.load import Load
from lca.formats.messages import Lines, counted, cut_short, first_true, refusal
from lca.formats.readers.numbering import numbered
from lca.formats.text import fields
from lca.formats.text.decoding import TextFile
from lca.formats.text.rows import MAX_LINE, Row, Rows, head_rows, read_rows
from lca.formats.text.scanner import Flag
from lca.graphs.build.builder import Weights

# One line lists every neighbour of a hub.
_MAX_LINE = 2**26
_SHAPE = "the counts of vertices and edges, and perhaps a format code such as 011"


class Header(NamedTuple):
    """A vertex's line starts with `skipped` numbers about the vertex, and then has `step` for each neighbour."""

    line: int
    vertices: int
    edges: int
    skipped: int
    step: int


class _Entries(NamedTuple):
    us: NDArray[np.int64]
    vs: NDArray[np.int64]
    weights: Weights
    lines: Lines


def _parse_header(row: Row) -> Header:
    vertices, edges, code, constraints = [*numbered.counts(row, row.cells, (2, 3, 4), _SHAPE), 0, 0][:4]
    if code not in (0, 1, 10, 11, 100, 101, 110, 111):
        raise refusal(row.line, f"has the format code {code}. METIS has three digits there, each 0 or 1.")
    sizes, vertex_weights, edge_weights = map(int, f"{code:03}")
    if constraints > (2**16 if vertex_weights else 1):
        raise refusal(row.line, f"declares {constraints:,} weights for a vertex, which its format code does not allow.")
    return Header(row.line, vertices, edges, sizes + vertex_weights * max(constraints, 1), 1 + edge_weights)


def _first_rows(text: TextFile) -> list[Row]:
    return [row for row in head_rows(text) if not row.is_comment]


def find_header(text: TextFile) -> Header | None:
    try:
        return next(map(_parse_header, _first_rows(text)), None)
    except InvalidFileError:
        return None


def has_room(text: TextFile, header: Header) -> bool:
    """Whether the first rows are no more than the vertices."""
    return len(_first_rows(text)) - 1 <= header.vertices


def resembles(text: TextFile, header: Header) -> bool:
    """Whether a file that cannot be read is more likely broken METIS than a broken edge list."""
    rows = _first_rows(text)[1:]
    lists = [set(row.cells[header.skipped :: header.step]) for row in rows]
    mutual = sum(str(u) in lists[v - 1] for u, row in enumerate(lists, 1) for v in range(1, u) if str(v) in row)
    unusual = sum(len(row.cells) != 2 + (header.step > 1 or header.skipped > 0) for row in rows)
    varied = len({len(row.cells) for row in rows}) > 2 and 2 * unusual > len(rows)
    return len(rows) <= header.vertices + 1 and (2 * mutual >= len(rows) > 1 or (varied and len(rows) > 10))


def is_also_valid(text: TextFile, header: Header, load: Load) -> bool:
    """Whether the file that `load` has read as an edge list is METIS too. The counts rule out nearly every file."""
    width = len(_first_rows(text)[0].cells)
    if load.rows - 1 > header.vertices or (load.rows - 1) * (width - header.skipped) != 2 * header.edges * header.step:
        return False
    try:
        for _ in _checked(text, header):
            pass
    except Error:
        return False
    return True


def read_metis(text: TextFile, load: Load) -> None:
    load.format = "metis"
    load.allow_options()
    first = _first_rows(text)
    if not first:
        raise InvalidFileError(f"the file does not start with a METIS header, which gives {_SHAPE}.")
    header = _parse_header(first[0])
    if header.skipped:
        load.note("The weights and sizes of the vertices were not used.")
    for us, vs, weights, _ in _checked(text, header):
        forward = us <= vs
        numbered.add(load, us[forward], vs[forward], None if weights is None else weights[forward])
    load.declare(range(1, header.vertices + 1))


def _checked(text: TextFile, header: Header) -> Iterator[_Entries]:
    """Every entry, and then a refusal unless each edge was listed at both ends and the count is right."""
    # Each vertex has a line, so the file's size bounds what is allocated here.
    if header.vertices > text.size:
        raise cut_short(
            header.line,
            f"declares {header.vertices:,} vertices, each with a line, and the file has only "
            f"{counted(text.size, 'byte')}. It is cut short: copy or download it again.",
        )
    balance, lines = np.zeros(header.vertices + 1, np.uint64), np.zeros(header.vertices + 1, np.int64)
    listed = loops = 0
    for entries in _entries(text, header):
        us, vs = entries.us, entries.vs
        lines[us] = entries.lines
        # The two listings of an edge cancel out at its smaller end.
        np.add.at(balance, np.minimum(us, vs), _fingerprints(entries) * np.sign(vs - us).view(np.uint64))
        listed, loops = listed + len(us), loops + int((us == vs).sum())
        yield entries
    if (v := first_true(balance != 0)) is not None:
        raise refusal(
            lines[v] or header.line + v,
            f"lists the neighbours of vertex {v}, and their lines disagree with it. "
            "METIS lists each edge at both ends, with the same weight.",
        )
    if 2 * header.edges not in (listed, listed + loops):
        declared = counted(header.edges, "edge")
        raise refusal(header.line, f"declares {declared}, and the file lists {(listed + loops) // 2:,}.")


def _fingerprints(entries: _Entries) -> NDArray[np.uint64]:
    mixed = np.maximum(entries.us, entries.vs).view(np.uint64)
    for extra in (np.uint64(0), np.uint64(0) if entries.weights is None else (entries.weights + 0.0).view(np.uint64)):
        mixed = (mixed ^ extra) * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(29)
    return mixed


def _entries(text: TextFile, header: Header) -> Iterator[_Entries]:
    """An empty line is a vertex without neighbours, so a vertex's number follows from its line's."""
    declared = counted(header.vertices, "vertex", "vertices")
    comments = seen = largest = 0
    for part in read_rows(text, max_line=min(_MAX_LINE, MAX_LINE + 32 * header.vertices)):
        rows = part[part.lines > header.line]
        is_comment = rows.has(Flag.COMMENT_SIGN)
        owners = (rows.lines - header.line - comments - np.cumsum(is_comment))[~is_comment]
        rows, comments = rows[~is_comment], comments + int(is_comment.sum())
        seen = part.next_line - 1 - header.line - comments
        if (i := first_true(owners > header.vertices)) is not None:
            raise numbered.too_many(rows.lines[i], declared, header.line)
        entries = _neighbors(rows, owners, header)
        largest = max(largest, int(entries.vs.max(initial=0)))
        yield entries
    # A last vertex without neighbours needs no line break after its empty line.
    if seen < max(largest, header.vertices - (not header.skipped)):
        raise numbered.too_few(header.line, declared, seen)


def _neighbors(rows: Rows, owners: NDArray[np.int64], header: Header) -> _Entries:
    if (
        i := first_true((rows.widths < header.skipped) | ((rows.widths - header.skipped) % header.step > 0))
    ) is not None:
        parts = []
        if header.skipped:
            parts.append(f"{counted(header.skipped, 'number')} for the vertex")
        if header.step == 2:
            parts.append("a weight after each neighbour")
        raise refusal(
            rows.lines[i],
            f"has {counted(rows.widths[i], 'field')}, and line {header.line} asks for {' and '.join(parts)}.",
        )
    which, places = rows.flattened()
    is_neighbor = (places >= header.skipped) & ((places - header.skipped) % header.step == 0)
    which = which[is_neighbor]
    cells, lines = rows.firsts[which] + places[is_neighbor], rows.lines[which]
    neighbors = numbered.vertices(rows, cells, lines, header.vertices)
    weights = fields.weights(rows.cells.take(cells + 1), lines) if header.step == 2 else None
    return _Entries(owners[which], neighbors, weights, lines)
