"""KONECT: an edge list whose first two comments give its kind and its size."""

import re

import numpy as np

from lca.formats.load import Load
from lca.formats.messages import NoEdgesError, counted
from lca.formats.readers.numbering import numbered
from lca.formats.sniff import KONECT_BANNER
from lca.formats.tables.deciding import names
from lca.formats.text import fields
from lca.formats.text.decoding import TextFile, line_breaks
from lca.formats.text.rows import Dialect, head_rows

_WEIGHTED = re.compile(rb"positive|rating|(?:multi)?(?:posweighted|signed|weighted)")
_SIZES = re.compile(rb"\s*+%[ \t]*+(\d{1,40})(?:[ \t]++(\d{1,40})(?:[ \t]++(\d{1,40}))?)?[ \t]*+(?![^\r\n])")
_ANY_VERTEX = 2**63 - 1


def read_konect(text: TextFile, load: Load) -> None:
    load.allow_options("weight", "bipartite")
    banner = KONECT_BANNER.match(text.head)
    kind, weighting = (banner[1], banner[2] or b"unweighted") if banner else (b"sym", b"unweighted")
    if kind == b"bip" and load.options.bipartite is None:
        load.bipartite = True
        load.note(
            "The file is bipartite, so its labels are left:1, right:1 and so on. The option bipartite changes that."
        )
    if weighting == b"dynamic":
        load.note("The file is a history of additions and removals. Every pair in it was read as an edge.")
    sizes = _SIZES.match(text.head, banner.end()) if banner else None
    line = line_breaks(text.head[: sizes.end()]) + 1 if sizes else 0
    left, right = (int(sizes[2]), int(sizes[3] or sizes[2])) if sizes and sizes[2] else (0, 0)
    load.check_declared(left + right if load.bipartite else max(left, right), line)
    column = _weight_column(weighting, load)
    repeats = _add_edges(text, (left, right) if kind == b"bip" else (max(left, right),) * 2, column, load)
    if sizes:
        declared = counted(int(sizes[1]), "edge")
        # Where a weight counts repeats of an edge, the declared size may count them too.
        if load.rows < int(sizes[1]) and (weighting != b"positive" or repeats != int(sizes[1])):
            raise numbered.too_few(line, declared, load.rows)
        if load.rows > int(sizes[1]):
            load.note(f"Line {line} declares {declared}, and the file lists {load.rows:,}. All were read.")
    elif not load.rows:
        raise NoEdgesError("the file has no edges: it has only comments.")
    load.declare(range(1, left + 1), range(1, right + 1))


def _weight_column(weighting: bytes, load: Load) -> int | None:
    asked = load.options.weight
    if asked is None or not load.wants_weights:
        return 2 if _WEIGHTED.fullmatch(weighting) else None
    if not names.is_column_number(asked) or int(asked) not in (3, 4):
        raise load.given.not_found("weight", "is not a column of a KONECT file. Give 3 or 4.")
    return int(asked) - 1


def _add_edges(text: TextFile, sides: tuple[int, ...], column: int | None, load: Load) -> float:
    """Gives the sum of the weights."""
    first = next((row.cells[0] for row in head_rows(text) if not row.is_comment), "")
    least = column + 1 if column and load.options.weight and load.wants_weights else 2
    total, widest = 0.0, 2
    for rows in filter(len, numbered.data_rows(text, Dialect("," if "," in first else " "))):
        numbered.check_widths(rows, least, 4, "two vertices, and then perhaps a weight and a time")
        weights = None if column is None else numbered.optional_weights(rows, column, rows.widths > column, load)
        if all(sides):
            numbered.add(load, *numbered.ends(rows, 0, *sides), weights)
        else:
            ends = (numbered.vertices(rows, rows.firsts + i, rows.lines, _ANY_VERTEX, first=0) for i in (0, 1))
            numbered.add(load, next(ends), next(ends), weights)
        total += np.minimum(np.abs(fields.numbers(rows[rows.widths > 2].column(2))), 2.0**53).sum()
        widest = max(widest, int(rows.widths.max()))
    load.note_unused("column", [str(i + 1) for i in range(2, widest) if i != column or not load.wants_weights])
    if column is None and widest > 2 and total != load.rows:
        load.note_unused_numbers("column", "#3", is_score=False)
    return total
