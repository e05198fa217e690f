"""Files that split into columns like an edge list, and would give the wrong graph if they were read as one."""

import re

from lca.formats.load import refusal
from lca.formats.tables import names
from lca.formats.tables.layout import Layout
from lca.formats.text.fields import is_number
from lca.formats.text.rows import Row
from lca.labels import show

_NAME_ENDS = "If the columns are right as they are, pass source=1 and target=2."
_ARROW = re.compile(r"<?[-=]{1,3}>?|<>|[:,;|→↔\u2013]")
_DATE = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:.*)?|\d\d?[./]\d\d?[./]\d{4}(?: \d\d?:.*)?")
_FRACTION = re.compile(r"-?\d*[.,]\d*[1-9]\d*")


def refuse_other_shapes(layout: Layout) -> None:
    """For a file whose ends were not named by an option."""
    known = names.known_ends(layout.names)
    if not (known and known.strong):
        _refuse_matrix(layout)
    rows = [row for row in layout.sample if len(row.cells) > 1]
    if not rows or known:
        return
    line = rows[0].line
    if all(len(row.cells) > 2 and _ARROW.fullmatch(row.cells[1]) for row in rows):
        raise refusal(line, f"has {show(rows[0].cells[1])} between its ends. Pass source=1 and target=3.")
    if all(map(_is_bracketed, rows)):
        raise refusal(line, f"has brackets around the edge. Remove them. {_NAME_ENDS}")
    if all(re.fullmatch(r"[0-9]+:", row.cells[0]) for row in rows):
        raise refusal(line, f"starts what looks like an adjacency list. Give one row for each edge. {_NAME_ENDS}")
    if [names.normalized(name) for name in layout.names[:2]] in (["id", "label"], ["id", "name"]):
        raise refusal(line, f"starts what looks like a table of vertices. Send the table of edges. {_NAME_ENDS}")


def refuse_dates_and_fractions(layout: Layout, ends: tuple[int, int]) -> None:
    """Where a guessed end holds dates or fractions and a column is left over, the guess is wrong."""
    rows = [row for row in layout.sample if len(row.cells) > max(*ends, 2) and any(row.cells[2:])]
    if not rows:
        return
    measures = [i for i in ends if _holds_dates_or_fractions([row.cells[i][:100] for row in rows])]
    # The columns from and to may say when an edge held, beside two that say who it joins.
    is_period = len(measures) == 2 and len(layout.names) > 3 and bool(_DATE.fullmatch(rows[0].cells[ends[0]]))
    if is_period or (len(measures) == 1 and not names.known_ends(layout.names)):
        raise refusal(
            rows[0].line,
            f"has {show(rows[0].cells[measures[0]])} in column {names.describe(layout.names, measures[0])}, which "
            "looks like a date or a weight, not a vertex. Name the two ends with the options source and target.",
        )


def _holds_dates_or_fractions(cells: list[str]) -> bool:
    fractions = sum(bool(_FRACTION.fullmatch(cell)) for cell in cells)
    dates = sum(bool(_DATE.fullmatch(cell)) for cell in cells)
    return dates >= max(len(cells) - 1, 1) or (
        2 * fractions >= len(cells) and sum(map(is_number, cells)) >= len(cells) - 1
    )


def _is_bracketed(row: Row) -> bool:
    first, last = row.cells[0], "".join(row.cells[1:]).rstrip(",")
    return any(first.startswith(a) and b not in first and last.endswith(b) for a, b in ("()", "[]", "{}"))


def _refuse_matrix(layout: Layout) -> None:
    rows = [layout.header, *layout.sample] if layout.header else layout.sample
    grid = [row.cells for row in rows]
    if len(grid) < 3 or any(len(cells) != len(grid[1]) for cells in grid[1:]):
        return
    labelled = [cells[0] for cells in grid[1:]] == grid[0][1 - len(grid[1]) :][: len(grid) - 1]
    labelled &= len({cells[0] for cells in grid[1:]}) == len(grid) - 1
    grid = [cells[1:] for cells in grid[1:]] if labelled else [row.cells for row in layout.sample]
    size = len(grid[0]) if grid else 0
    if size < 3 or not (len(grid) == size or 50 < len(grid) < size) or any(len(cells) != size for cells in grid):
        return
    if all(is_number(cell) for cells in grid for cell in cells[: len(grid)]):
        diagonal = {float(cells[i].replace(",", ".").lower().replace("d", "e")) for i, cells in enumerate(grid)}
        if labelled or diagonal == {0} or all(cell in ("0", "1") for cells in grid for cell in cells):
            raise refusal(
                rows[0].line,
                "starts what looks like an adjacency matrix. Give one row for each edge, or a Matrix Market file. "
                "If each row is an edge, pass source=1 and target=2.",
            )
