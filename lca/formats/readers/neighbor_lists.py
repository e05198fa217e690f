"""Files that give a vertex once, with all its neighbours: adjacency lists, Cytoscape's SIF, and LGL."""

import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from lca import columns
from lca.formats.load import Load
from lca.formats.messages import NoEdgesError, first_true, refusal
from lca.formats.readers.numbering import numbered
from lca.formats.tables.cells import is_fraction
from lca.formats.tables.deciding.delimiters import asked_delimiter
from lca.formats.text import fields
from lca.formats.text.decoding import TextFile
from lca.formats.text.rows import WORDS, Dialect, Rows, head_rows, read_rows
from lca.formats.text.scanner import Flag
from lca.graphs.sides import LEFT

# The row of a hub is long.
_MAX_LINE = 2**26
_COLON = r"^(?P<vertex>[^:]+):(?: +(?P<neighbor>.*))?$"


def read_adjacency(text: TextFile, load: Load) -> None:
    """Each row is a vertex and then its neighbours. The vertex may be followed by a colon."""
    load.allow_options("bipartite", "delimiter", "header")
    dialect = _dialect(text, load, "\t;|,")
    top = [row for row in head_rows(text, dialect) if not row.is_comment][bool(load.options.header) :]
    has_colons = all(re.match(_COLON, row.cells[0]) for row in top)
    for rows in _rows(text, dialect, load):
        if (
            i := first_true(rows.has(Flag.ENDS_IN_BRACES) | fields.matches(rows.column(rows.widths - 1), r"^\{.*\}$"))
        ) is not None:
            raise refusal(
                rows.lines[i], "has attributes, as a multiline adjacency list does. Save it with write_edgelist."
            )
        vertices = _before_colons(rows, load) if has_colons else rows.column(0)
        _add_lists(vertices, rows, 1, load)


def read_sif(text: TextFile, load: Load) -> None:
    """Each row is a source, a relation and one or more targets, or a vertex alone. Tabs separate if there are any."""
    load.allow_options("bipartite", "delimiter", "header")
    for rows in _rows(text, _dialect(text, load, "\t"), load):
        if (i := first_true(rows.filled == 2)) is not None:
            raise refusal(rows.lines[i], "has 2 fields. A row of SIF is a source, a relation and its targets.")
        _add_lists(rows.column(0), rows, 2, load)
    load.note("The edges of all the relations were read as one graph.")


def _dialect(text: TextFile, load: Load, signs: str) -> Dialect:
    if load.options.delimiter is not None:
        return Dialect(asked_delimiter(load.options.delimiter), quotes=True)
    for sign in signs:
        rows = [row for row in head_rows(text, Dialect(sign, True)) if not row.is_comment]
        # Where spaces separate more rows, the sign is part of some labels.
        split = sum(len(row.cells) > 1 for row in rows)
        if split and (sign == "\t" or split >= sum(len(row.cells) == 1 and " " in row.cells[0] for row in rows)):
            return Dialect(sign, quotes=True)
    return Dialect(" ", quotes=True)


def _rows(text: TextFile, dialect: Dialect, load: Load) -> Iterator[Rows]:
    skip, is_empty = int(bool(load.options.header)), True
    for part in read_rows(text, dialect, _MAX_LINE):
        rows = part.without_comments()
        rows, skip = rows[skip:], 0 if len(rows) else skip
        if len(rows):
            is_empty = False
            yield rows
    if is_empty:
        raise NoEdgesError("the file has no edges: it has only a header or comments.")


def _before_colons(rows: Rows, load: Load) -> columns.Column:
    """In `ana: bo, cy` the first cell holds the first neighbour too. That edge is added here."""
    import pyarrow.compute as pc

    parts = pc.extract_regex(rows.column(0), _COLON)
    if (i := first_true(np.asarray(parts.is_null()))) is not None:
        raise refusal(rows.lines[i], "has no colon after its vertex, as the rows above it have.")
    vertices, neighbors = pc.utf8_rtrim_whitespace(parts.field("vertex")), parts.field("neighbor")
    if (given := _is_filled(neighbors)).any():
        load.add_edges(vertices.filter(given), neighbors.filter(given), None, rows.lines[given])
    return vertices


def _add_lists(vertices: columns.Column, rows: Rows, first: int, load: Load) -> None:
    """The neighbours start at the cell `first`. Empty cells pad the shorter rows."""
    load.add_vertices(vertices, rows.lines, LEFT)
    which, places = rows.flattened()
    cells = rows.cells.take(rows.firsts[which] + places)
    if (listed := (places >= first) & _is_filled(cells)).any():
        load.add_edges(vertices.take(which[listed]), cells.filter(listed), None, rows.lines[which[listed]])


def _is_filled(cells: columns.Column) -> np.ndarray[tuple[int], np.dtype[np.bool_]]:
    return columns.text_lengths(cells) > 0


def read_lgl(text: TextFile, load: Load) -> None:
    """`# ana` names a vertex. Each row below it is a neighbour, and perhaps a weight."""
    load.allow_options("bipartite")
    current = pa.array([], columns.TEXT)
    for rows in filter(len, read_rows(text, WORDS)):
        is_heading = rows.has(Flag.COMMENT_SIGN)
        headings, neighbors = rows[is_heading], rows[~is_heading]
        numbered.check_widths(headings, 2, 2, "# and the name of a vertex")
        numbered.check_widths(neighbors, 1, 2, "a neighbour, and perhaps a weight")
        owners = np.cumsum(is_heading)[~is_heading] - 1 + len(current)
        if len(owners) and owners[0] < 0:
            raise refusal(neighbors.lines[0], "comes before the first `# vertex`, which starts a file of LGL.")
        load.add_vertices(headings.column(1), headings.lines, LEFT)
        vertices = pa.concat_arrays([current, headings.column(1)])
        weights = numbered.optional_weights(neighbors, 1, neighbors.widths > 1, load)
        load.add_edges(vertices.take(owners), neighbors.column(0), weights, neighbors.lines)
        current = vertices[-1:]


def resembles_lgl(text: TextFile) -> bool | None:
    """None if the file could as well be an edge list whose comments are single words."""
    if not re.match(rb"\s*+#[ \t]++\S++[ \t]*+[\r\n]", text.head):
        return False
    sections: dict[str, list[list[str]]] = {}
    for row in head_rows(text):
        if row.is_comment and (row.cells[:1] != ["#"] or len(row.cells) != 2):
            return False
        if row.is_comment:
            section = sections.setdefault(row.cells[1], [])
        elif len(row.cells) > 2 or not all(map(fields.is_number, row.cells[1:])):
            return False
        else:
            section.append(row.cells)
    rows = [cells for section in sections.values() for cells in section]
    if not rows or any(cells[0] == name for name, section in sections.items() for cells in section):
        return False
    if all(len(cells) == 1 for cells in rows):
        return not any(set(cells[0]) & set(",;|") for cells in rows)
    if any(cells[0] in sections or is_fraction(cells[-1]) for cells in rows if len(cells) == 2):
        return not all(is_fraction(cells[0]) for cells in rows)
    are_alike = all(fields.is_number(name) == fields.is_number(rows[0][0]) for name in sections)
    return None if are_alike else False
