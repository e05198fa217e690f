"""DIMACS: a problem line, and then a line for each edge (`e`) or arc (`a`). PACE's variant drops the letter."""

import numpy as np

from lca.errors import InvalidFileError
from lca.formats.load import Load
from lca.formats.messages import counted, first_true, refusal
from lca.formats.readers.numbering import numbered
from lca.formats.text.decoding import TextFile
from lca.formats.text.rows import Row, Rows, split_first
from lca.labels import show

# For each problem: the least and the most fields of an edge's line. The weight is the last of the most.
_SHAPES = {
    "sp": (4, 4, "a letter, two vertices and a length"),
    "max": (4, 4, "a letter, two vertices and a capacity"),
    "asn": (4, 4, "a letter, two vertices and a cost"),
    "min": (6, 6, "a letter, two vertices, two bounds and a cost"),
}
_PLAIN = (3, 4, "a letter, two vertices and perhaps a weight")


def read_dimacs(text: TextFile, load: Load) -> None:
    load.allow_options()
    problem, parts = split_first(rows[rows.initials() != ord("c")] for rows in numbered.data_rows(text))
    if problem is None:
        raise InvalidFileError("the DIMACS file ends before its problem line. It is cut short.")
    if problem.cells[:2] == ["p", "cnf"]:
        raise refusal(problem.line, "declares a formula, not a graph.")
    sizes = problem.cells[2:] if problem.cells[0] == "p" else []
    vertices, edges = numbered.counts(problem, sizes, (2,), "the problem, as in `p edge VERTICES EDGES`")
    load.check_declared(vertices, problem.line)
    for rows in parts:
        _add_edges(rows, problem, vertices, load)
    declared = counted(edges, "edge")
    if load.rows < edges:
        raise numbered.too_few(problem.line, declared, load.rows)
    # Some programs count each edge once and list it in both directions.
    if load.rows not in (edges, 2 * edges):
        raise refusal(problem.line, f"declares {declared}, and the file lists {load.rows:,}. Correct the count.")
    if load.rows > edges:
        load.note(f"Line {problem.line} declares {declared}, and the file lists twice as many. All were read.")
    load.declare(range(1, vertices + 1))


def _add_edges(rows: Rows, problem: Row, vertices: int, load: Load) -> None:
    initials = rows.initials()
    bare = (initials >= ord("0")) & (initials <= ord("9"))
    lettered = np.isin(initials, list(b"ae"))
    known = bare | ((lettered | np.isin(initials, list(b"ndvx"))) & (rows.lengths(0) == 1))
    if (i := first_true(~known)) is not None:
        found = show(rows.row(i).cells[0])
        raise refusal(rows.lines[i], f"starts with {found}. After the problem line, a line starts with e, a, n or c.")
    if not (bare | lettered).all():
        load.note("The lines that describe vertices were not used.")
    numbered.check_widths(rows[bare], 2, 2, "two vertices, or start with e or a")
    numbered.add(load, *numbered.ends(rows[bare], 0, vertices, vertices))
    least, most, shape = _SHAPES.get(problem.cells[1], _PLAIN)
    rows = rows[lettered]
    numbered.check_widths(rows, least, most, shape)
    if most == 6:
        load.note("The weights are the costs of the arcs. Their bounds were not used.")
    ends = numbered.ends(rows, 1, vertices, vertices)
    numbered.add(load, *ends, numbered.optional_weights(rows, most - 1, rows.widths == most, load))
