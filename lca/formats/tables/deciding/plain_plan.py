"""The plan for a table in text that lists something other than edges, such as records or capacities."""

from collections import Counter
from collections.abc import Callable, Collection

from lca.formats.given import Given
from lca.formats.messages import Notes, listed
from lca.formats.tables.deciding import names
from lca.formats.tables.deciding.delimiters import TITLE_ROWS, values
from lca.formats.tables.deciding.layout import with_row_names
from lca.formats.tables.deciding.plan import Layout
from lca.formats.tables.sample import Sample
from lca.formats.tables.text import TextTable
from lca.formats.text.fields import is_number
from lca.formats.text.rows import Row
from lca.formats.text.scanner import Flag
from lca.labels import show

HeaderTest = Callable[[Sample], bool]
"""Whether the names of this sample, which are the first row of the table, name its columns."""

_GROUP_WORDS = {"entity", "cluster", "v", "truth", "canonical"}


def looks_like_header(sample: Sample) -> bool:
    """Words such as `id` or `entity`, words above numbers, or a word above labels that all have a side."""
    titles = [(i, title) for i, title in enumerate(sample.names) if title]
    if any(is_number(title) or title in sample.cells(i) for i, title in titles):
        return False
    are_words = all(names.is_kind_name(title) or set(names.words(title)[-1:]) & _GROUP_WORDS for _, title in titles)
    has_sides = bool(sample.cells(0)) and all(":" in cell for cell in sample.cells(0)) and ":" not in sample.names[0]
    return are_words or has_sides or any(sample.is_numbers(i) and len(sample.cells(i)) > 1 for i, _ in titles)


def plan_plain(
    table: TextTable, given: Given, notes: Notes, known_names: Collection[str], is_header: HeaderTest | None
) -> Layout | None:
    """None if there are no rows. Without `is_header`, the table has a header unless the option says otherwise."""
    head = table.head if given.options.header is False else with_row_names(table.head, table.text.head)
    plain = [row for row in head if not row.is_comment] or [row for row in head if _may_be_data(row)]
    if not plain:
        return None
    width = Counter(len(row.cells) for row in reversed(plain)).most_common(1)[0][0]
    rows = [row for row in head if not row.is_comment or (_may_be_data(row) and len(row.cells) == width)]
    at = None if given.options.header is False else _find_header(rows, width, given, notes, known_names, is_header)
    if at is None:
        return Layout([""] * width, None, 1, width, rows)
    if at:
        notes.add(f"What stands above line {rows[at].line} was skipped as a title: {show(' '.join(values(rows[0])))}.")
    return Layout(rows[at].cells, rows[at], rows[at].line + 1, len(rows[at].cells), rows[at + 1 :])


def _may_be_data(row: Row) -> bool:
    return not row.flags & Flag.SPACE_AFTER_SIGN and len(row.cells) > 1


def _find_header(
    rows: list[Row], width: int, given: Given, notes: Notes, known_names: Collection[str], is_header: HeaderTest | None
) -> int | None:
    top = list(enumerate(rows[:TITLE_ROWS]))
    filled = max(len(values(row)) for row in rows)
    # pandas leaves the first name blank, and a title has one value or other columns.
    fitting = [
        at
        for at, row in top
        if len(row.cells) == width and len(values(row)) + (width == 2 and not row.cells[0]) >= min(2, filled)
    ]
    for at in [0, *fitting]:
        for column in (names.find(name, rows[at].cells) for name in known_names):
            if column is not None and (
                at in (0, *fitting[:1]) or not _is_code(rows[fitting[0] + 1 :], rows[at], column)
            ):
                return at
    if is_header is None or given.options.header:
        return fitting[0] if fitting else 0
    if not fitting:
        return None
    row, found = rows[fitting[0]], is_header(Sample.of_rows(rows[fitting[0]].cells, rows[fitting[0] + 1 :]))
    shown = listed([show(cell) for cell in values(row)])
    if found:
        notes.add(f"Line {row.line} ({shown}) was read as a header. Pass header=false if it is a row.")
    elif not any(map(is_number, row.cells)):
        notes.add(f"Line {row.line} ({shown}) was read as a row. Pass header=true if it names the columns.")
    return fitting[0] if found else None


def _is_code(rows: list[Row], row: Row, column: int) -> bool:
    """Whether this row's cell is like most in its column, as Idaho's `ID` is among the codes of states."""
    cell = row.cells[column]
    others = [other.cells[column] for other in rows if other is not row and any(other.cells[column : column + 1])]
    alike = sum(other.isalpha() and (len(other), other.isupper()) == (len(cell), cell.isupper()) for other in others)
    return len(cell) == 2 and 2 * alike > len(others)
