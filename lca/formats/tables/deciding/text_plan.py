"""The plan for a table in text, whose titles and header must be found too."""

from lca.errors import InvalidFileError
from lca.formats.given import Given
from lca.formats.messages import Notes, listed, refusal
from lca.formats.tables import cells
from lca.formats.tables.deciding import matrices, names, other_shapes
from lca.formats.tables.deciding.delimiters import TITLE_ROWS, values
from lca.formats.tables.deciding.edge_plan import plan_edges
from lca.formats.tables.deciding.layout import find_layout, with_row_names
from lca.formats.tables.deciding.matrices import Verdict
from lca.formats.tables.deciding.plan import Layout, MatrixPlan, TextEdgePlan, TextMatrixPlan
from lca.formats.tables.sample import Sample
from lca.formats.tables.text import TextTable
from lca.formats.text.fields import WHOLE, is_number
from lca.formats.text.rows import Row
from lca.formats.text.scanner import Flag
from lca.labels import show


def plan_text(table: TextTable, given: Given) -> TextEdgePlan | TextMatrixPlan:
    """Only its content tells a matrix from a list of edges, unless the option `format` does."""
    return _plan_matrix(table.head, given) or _plan_list(table, given)


def _plan_list(table: TextTable, given: Given) -> TextEdgePlan:
    options, head, notes = given.options, table.head, Notes()
    if options.source is None:
        other_shapes.refuse_trivial_graph_format(head)
    if options.header is not False:
        head = with_row_names(head, table.text.head)
    layout = find_layout(head, table.dialect.delimiter == " ", given, notes)
    if len(layout.names) < 2 or any(len(row.cells) < 2 for row in layout.sample[:1]):
        raise other_shapes.one_field(layout.sample[0].line if layout.sample else layout.first_line - 1, layout)
    if options.source is None:
        other_shapes.refuse_other_shapes(layout)
    empty = [i for i in range(len(layout.names)) if not any(any(row.cells[i : i + 1]) for row in layout.sample)]
    if len(layout.names) - len(empty) < 2:
        empty = []
    # Files that were joined repeat their header.
    sample = Sample.of_rows(layout.names, [row for row in layout.sample if row.cells != layout.names])
    attribute = _attribute(layout, given)
    edges = plan_edges(sample, given, notes, empty, weights_elsewhere=attribute not in (None, "weight"))
    if edges.ends == (0, 1) and edges.weight != 2 and options.source is None:
        other_shapes.note_adjacency_list(sample, notes)
    needed = max(edges.columns) + 1
    used = max([needed, *(i + 1 for i, name in enumerate(layout.names) if name or i not in empty)])
    plain = [row for row in layout.sample if not row.is_comment and len(row.cells) >= needed]
    are_integers = bool(plain) and all(WHOLE.fullmatch(row.cells[i]) for row in plain for i in edges.ends)
    return TextEdgePlan(edges, layout, attribute, used, are_integers)


def _attribute(layout: Layout, given: Given) -> str | None:
    """The name to look for in a trailing {…}."""
    if (asked := given.options.weight) is None:
        return "weight"
    has_braces = any(row.flags & Flag.ENDS_IN_BRACES for row in layout.sample) and len(layout.names) <= layout.width
    is_column = names.is_column_number(asked) or names.find(str(asked), layout.names) is not None
    return str(asked) if has_braces and given.wants_weights and not is_column else None


def _plan_matrix(head: list[Row], given: Given) -> TextMatrixPlan | None:
    is_asked = given.format == "matrix"
    if not matrices.may_be_matrix(given) or (given.options.header is False and not is_asked):
        return None
    rows = [row for row in head if not row.is_comment]
    margin = min((next(i for i, cell in enumerate(row.cells) if cell) for row in rows), default=0)
    rows = [row._replace(cells=row.cells[margin:]) for row in rows]
    for at, first in enumerate(rows[:TITLE_ROWS]):
        below = rows[at + 1 :]
        # One row may be too short.
        width = max((len(row.cells) for row in below[:2]), default=len(first.cells))
        is_one_short = len(first.cells) == width - 1 and len(rows[-1].cells) == width and bool(first.cells[0])
        is_one_column = is_asked and width == 2 and first.cells[:1] == [""]
        if (len(values(first)) < 2 and not is_one_column) or not (len(first.cells) == width or is_one_short):
            continue
        sample = Sample.of_rows(without_padding(["", *first.cells] if is_one_short else first.cells), below)
        if is_asked:
            plan: MatrixPlan | None = _as_asked(sample, first.line, given)
        else:
            plan = matrices.guess_matrix(sample, given, is_header_sure=bool(given.options.header))
        if plan is not None:
            if is_one_short and at and _is_row_of_triangle(rows[at - 1], first):
                cause = "is longer than the row above it, as in one half of a matrix. Fill each row with empty cells."
                raise refusal(first.line, cause)
            if at:
                title = show(" ".join(values(rows[0])))
                plan.notes.add(f"What stands above line {first.line} was skipped as a title: {title}.")
            return TextMatrixPlan(plan, first.line, margin, not is_one_short)
        # A row with gaps may be the upper half of a header.
        if len(first.cells) == len(rows[-1].cells) and all(first.cells[1:]):
            break
    if is_asked:
        raise InvalidFileError("the file is no matrix: it has no two rows with the same count of fields.")
    return None


def _is_row_of_triangle(above: Row, row: Row) -> bool:
    return len(above.cells) + 1 == len(row.cells) > 2 and all(map(is_number, [*above.cells[1:], *row.cells[1:]]))


def without_padding(row: list[str]) -> list[str]:
    return row[: max(i for i, cell in enumerate(row) if cell) + 1]


def _as_asked(sample: Sample, line: int, given: Given) -> MatrixPlan:
    notes = Notes()
    has_header = given.options.header
    if has_header is None:
        has_header = _has_header(sample, line, given, notes)
    if not has_header:
        are_names = sample.is_words(0) and not all(_is_score(cell, given) for cell in sample.cells(0))
        return MatrixPlan(0 if are_names else None, notes, has_header=False)
    plan = matrices.asked_matrix(sample, given, is_header_sure=True)
    plan.notes.extend(notes)
    return plan


def _is_score(cell: str, given: Given) -> bool:
    is_word = cell.casefold() in given.options.words or cell.lower() in ("true", "false")
    return is_word or cells.is_quantity(cell) or cells.is_placeholder(cell)


def _has_header(sample: Sample, line: int, given: Given, notes: Notes) -> bool:
    """Whether the first row of a matrix names its columns. They may be named by numbers."""
    corner, *titles = sample.names
    if not all(_is_score(title, given) for title in titles) or (not corner and all(titles)):
        return True
    if _is_score(corner, given):
        verdict = _numbered_from_zero(sample)
    elif not sample.is_words(0):
        return True
    elif matrices.may_number_columns(sample):
        verdict = matrices.numbers_are_header(sample, given)
    else:
        verdict = None
    if verdict is None:
        return False
    if verdict is Verdict.MIXED:
        if isinstance(earlier := given.hint("header"), bool):
            return earlier
        raise refusal(
            line,
            "could number the columns of the matrix, or be its first row. "
            "Pass header=true if it numbers them, or header=false if it holds scores.",
        )
    shown = listed([show(cell) for cell in sample.names[:4]])
    if verdict is Verdict.YES:
        notes.add(f"Line {line} ({shown}) was read as the names of the columns. Pass header=false if it holds scores.")
    else:
        notes.add(f"Line {line} ({shown}) was read as scores. Pass header=true if it names the columns.")
    return verdict is Verdict.YES


def _numbered_from_zero(sample: Sample) -> Verdict | None:
    """pandas writes such a header for a frame that was made from an array. None if the first row is not like one."""
    width = len(sample.names)
    if list(sample.names) != [str(i) for i in range(width)]:
        return None
    below = [cell for i in range(min(width, 50)) for cell in sample.values(i) if is_number(cell)]
    if below and 2 * sum(not WHOLE.fullmatch(cell) for cell in below) > len(below):
        return Verdict.YES
    return Verdict.MIXED if len(sample.cells(0)) == width > 2 else Verdict.NO
