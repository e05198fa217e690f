"""Files that split into columns like an edge list, and would give the wrong graph if they were read as one."""

import re

from lca.errors import InvalidFileError
from lca.formats.messages import Notes, refusal
from lca.formats.tables.cells import number
from lca.formats.tables.deciding import names
from lca.formats.tables.deciding.plan import Layout
from lca.formats.tables.deciding.squares import is_adjacency
from lca.formats.tables.sample import SAMPLE_ROWS, Sample
from lca.formats.text.fields import is_number
from lca.formats.text.rows import Row
from lca.labels import show

_NAME_ENDS = "If the columns are right as they are, pass source=1 and target=2."
_ARROW = re.compile(r"<?[-=]{1,3}>?|<>|[:,;|→↔\u2013]")


def refuse_other_shapes(layout: Layout) -> None:
    """For a file whose ends were not named by an option."""
    known = names.known_ends(layout.names)
    if not names.are_surely_names(layout.names):
        _refuse_matrix(layout)
    rows = [row for row in layout.sample if len(row.cells) > 1]
    if not rows or known:
        return
    line = rows[0].line
    if all(len(row.cells) > 2 and _ARROW.fullmatch(row.cells[1]) for row in rows):
        raise refusal(line, f"has {show(rows[0].cells[1])} between its ends. Pass source=1 and target=3.")
    if all(map(_is_bracketed, rows)) and not any(re.search(r"[)\]] *,? *[(\[]", " ".join(row.cells)) for row in rows):
        raise refusal(line, f"has brackets around the edge. Remove them. {_NAME_ENDS}")
    if 2 * sum(map(_is_split_in_brackets, rows)) >= len(rows):
        raise refusal(
            next(filter(_is_split_in_brackets, rows)).line,
            "has a label in brackets, such as a tuple, that the delimiter splits. Put each such label in quotes, "
            "or separate the columns with tabs.",
        )
    if all(re.fullmatch(r"[^:]+:(?: .+)?", row.cells[0]) for row in rows):
        raise refusal(line, f"starts what looks like an adjacency list. Pass format=adjacency. {_NAME_ENDS}")
    if [names.normalized(name) for name in layout.names[:2]] in (["id", "label"], ["id", "name"]):
        raise refusal(line, f"starts what looks like a table of vertices. Send the table of edges. {_NAME_ENDS}")


def note_adjacency_list(sample: Sample, notes: Notes) -> None:
    """For a table whose first two columns were taken on no evidence."""
    if len(sample.names) < 3 or not (sample.are_linked(2, 0) or sample.are_linked(2, 1)):
        return
    rows = list(zip(*map(sample.cells, range(3)), strict=True))
    has_one_row_each = sample.is_distinct(0) and all(len(set(row)) == 3 for row in rows)
    if sample.is_words(2) or (has_one_row_each and not any(sample.names)):
        notes.add(
            f"Column {names.describe(sample.names, 2)} holds labels too. If each row is a vertex and its neighbours, "
            f"pass format=adjacency{' and header=true' if any(sample.names) else ''}."
        )


def refuse_trivial_graph_format(head: list[Row]) -> None:
    """TGF lists the vertices, then a lone #, and then the edges."""
    at = next((i for i, row in enumerate(head) if row.cells == ["#"]), 0)
    ids, links = [row.cells[0] for row in head[:at]], head[at + 1 :]
    if not ids or not links or len(set(ids)) < len(ids) or any(row.is_comment for row in head[:at]):
        return
    are_vertices = set(ids).isdisjoint(cell for row in head[:at] for cell in row.cells[1:2])
    if are_vertices and all(len(row.cells) > 1 and set(row.cells[:2]) <= set(ids) for row in links):
        raise refusal(head[at].line, "ends a list of vertices, as in Trivial Graph Format. Remove all above it.")


def one_field(line: int, layout: Layout) -> InvalidFileError:
    return refusal(
        line,
        "has 1 field, and an edge needs two ends. Fill in or remove the row, "
        "or name what separates the columns with the option delimiter." + advice_for_ragged_rows(layout),
    )


def advice_for_ragged_rows(layout: Layout) -> str:
    """A sentence with a leading space, if rows of several lengths look like another format."""
    rows = [row for row in layout.sample if not row.is_comment]
    triples = [row.cells for row in rows if len(row.cells) > 2]
    relations = {cells[1] for cells in triples}
    labels = {cell for row in rows for cell in (row.cells[0], *row.cells[2:])}
    has_no_pairs = all(len(row.cells) != 2 for row in rows)
    are_words = not any(map(is_number, relations))
    if has_no_pairs and are_words and len(relations) < len(triples) and relations.isdisjoint(labels):
        return " If each row is a source, a relation and its targets, as in SIF, pass format=sif."
    if len({row.cells[0] for row in rows}) == len(rows):
        header = " and header=true" if layout.header else ""
        return (
            f" If it is an adjacency list, with a vertex and its neighbours in each row, pass format=adjacency{header}."
        )
    return ""


def _is_split_in_brackets(row: Row) -> bool:
    """Whether an end opens a bracket that a later cell closes, as in `(0, 0) (0, 1)`."""
    for at, cell in enumerate(row.cells[:2]):
        rest = "".join(row.cells[at + 1 :])
        if any(cell.count(a) > cell.count(b) and rest.count(b) > rest.count(a) for a, b in ("()", "[]")):
            return True
    return False


def _is_bracketed(row: Row) -> bool:
    first, last = row.cells[0], "".join(row.cells[1:]).rstrip(",")
    return any(first.startswith(a) and b not in first and last.endswith(b) for a, b in ("()", "[]", "{}"))


def _refuse_matrix(layout: Layout) -> None:
    """One without names. With them, it has been read as a matrix."""
    rows = [layout.header, *layout.sample] if layout.header else layout.sample
    grid = [row.cells for row in layout.sample]
    width = len(grid[0]) if grid else 0
    if len(grid) < 3 or width < 3 or any(len(cells) != width for cells in grid):
        return
    # Numbers may name the rows and the columns, under a corner that is a number too.
    is_labelled = [cells[0] for cells in grid[1:]] == grid[0][1:] and len(set(grid[0][1:])) == width - 1 > 2
    if width > 3 and not layout.header and len({cells[0] for cells in grid}) == len(grid):
        # Only its rows have names.
        grid = [cells[1:] for cells in grid] if {cell for cells in grid for cell in cells[1:]} <= {"0", "1"} else grid
    if not all(is_number(cell) for cells in grid for cell in cells[:SAMPLE_ROWS]):
        return
    values = [[number(cell) for cell in cells[:SAMPLE_ROWS]] for cells in grid]
    are_flags = not layout.header and all(value in (0, 1) for row in values for value in row)
    if is_labelled or are_flags or is_adjacency(values, width):
        advice = "leave its first cell blank" if is_labelled else "pass format=matrix"
        raise refusal(
            rows[0].line,
            f"starts what looks like an adjacency matrix. If it is one, {advice}. "
            "If each row is an edge, pass source=1 and target=2.",
        )
