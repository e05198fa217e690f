"""The top of an edge list: its titles, its header, and the shape of its rows."""

import re
from collections import Counter

from lca.formats.given import Given
from lca.formats.messages import NoEdgesError, Notes, listed, refusal
from lca.formats.tables.cells import BLANKS, is_placeholder, is_quantity
from lca.formats.tables.deciding import names
from lca.formats.tables.deciding.datasets import is_from_splink
from lca.formats.tables.deciding.delimiters import TITLE_ROWS, has_integer_ends, values, width
from lca.formats.tables.deciding.paired_names import header_pair
from lca.formats.tables.deciding.plan import Layout
from lca.formats.tables.sample import Sample
from lca.formats.text.fields import COUNT, WHOLE, is_number
from lca.formats.text.rows import Row
from lca.formats.text.scanner import Flag
from lca.labels import show

_RULER = re.compile(r"[-=+:| ]*[-=]{3}[-=+:| ]*")
_QUOTED_ROW_NUMBER = re.compile(rb'"[^\r\n]*+\s++"\d++"')


def find_layout(head: list[Row], spaces: bool, given: Given, notes: Notes) -> Layout:
    rows = _candidates(head, spaces)
    if not rows:
        raise NoEdgesError("the file has no edges: it is empty, or has only comments.")
    at = _find_header(rows, spaces, given, notes)
    titles = rows[: _count_titles(rows, spaces) if at is None else at]
    if titles:
        lines = (
            f"Line {titles[0].line} was" if len(titles) == 1 else f"Lines {titles[0].line} to {titles[-1].line} were"
        )
        notes.add(f"{lines} skipped as a title: {show(' '.join(values(titles[0])))}.")
    header = None if at is None else rows[at]
    above = rows[: len(titles) + (header is not None)]
    if header and len(rows) > len(above) and _RULER.fullmatch("".join(rows[len(above)].cells)[:1000]):
        above.append(rows[len(above)])
    sample = rows[len(above) :]
    usual = _usual_width(sample or rows[-1:])
    if header:
        column_names = header.cells
    elif commented := _commented_names(head, sample[0], spaces, given, notes):
        column_names = commented
    else:
        column_names = [""] * usual
        _note_no_header(sample, given, notes)
    first_line = above[-1].line + 1 if above else 1 if not any(column_names) else sample[0].line
    return Layout(column_names, header, first_line, usual, sample)


def _candidates(head: list[Row], spaces: bool) -> list[Row]:
    """The rows that are not comments. If all start with a comment sign, they may be labels such as #tag."""
    plain = [row for row in head if not row.is_comment]
    tight = [
        row
        for row in head
        if row.flags & (Flag.COMMENT_SIGN | Flag.SPACE_AFTER_SIGN) == Flag.COMMENT_SIGN and len(row.cells) > 1
    ]
    return plain or [row for row in tight if not spaces or row.cells[1].startswith(("#", "%"))]


def _usual_width(rows: list[Row]) -> int:
    widths = Counter(size for size in map(width, rows) if size > 1)
    return widths.most_common(1)[0][0] if widths else 2


def _find_header(rows: list[Row], spaces: bool, given: Given, notes: Notes) -> int | None:
    if given.options.header is False:
        return None
    asked = names.asked_names(given.options)
    # The names under which the graph's last load found its ends.
    ends = (given.last.source, given.last.target) if given.last else ()
    last = {name for name in ends if name and not is_number(name)}
    if given.options.header is None and given.hint("header") is False and not names.are_surely_names(rows[0].cells):
        return None
    for at, row in enumerate(rows[:TITLE_ROWS]):
        if len(last) == 2 and all(names.find(name, row.cells) is not None for name in last):
            return at
        if asked and all(names.find(name, row.cells) is not None for name in asked):
            return at
        if _has_known_names(rows, at, spaces, given, notes):
            return at
    at = _count_titles(rows, spaces)
    if given.options.header or (given.options.source in asked or given.options.target in asked):
        return at
    if not (_is_above_numbers(rows[at], rows[at + 1 :]) or _is_above_index(rows[at], rows[at + 1 :])):
        return None
    _note_header(rows[at], given, notes)
    return at


def _has_known_names(rows: list[Row], at: int, spaces: bool, given: Given, notes: Notes) -> bool:
    row, above, below = rows[at], rows[:at], rows[at + 1 :]
    known = names.known_ends(row.cells) or _paired_ends(row, below)
    if not known or (spaces and below and width(row) > _usual_width(below) and max(known[:2]) > 1):
        return False
    is_well_known = names.known_ends(row.cells) is not None
    if is_well_known and not known.strong and not given.options.header and _names_recur(row, known, below):
        return False
    edges = [other for other in above if _could_be_data(other, row, below)]
    set_apart = bool(edges) and row.line - edges[-1].line > len(above) - above.index(edges[-1])
    is_title = bool(edges) and not has_integer_ends(edges[0]) and (set_apart or _is_unrelated_prose(edges, row, below))
    if not known.strong:
        is_title = is_title and all(" " in "".join(other.cells) for other in edges)
    if edges and not (is_title or (known.strong and given.options.header)):
        if known.strong:
            raise refusal(
                row.line,
                f"looks like a header, but line {edges[0].line} above it looks like an edge. Pass header=true to skip "
                "what is above it, or header=false to read every row as an edge.",
            )
        return False
    if not known.strong:
        _note_header(row, given, notes)
    return True


def _paired_ends(row: Row, below: list[Row]) -> names.NamedEnds | None:
    """Names such as `id_l` and `id_r`, unless the rows below are spelled the same way, as after `rec-1,rec-2`."""
    pair = header_pair(row.cells)
    if pair is None:
        return None
    is_strong = pair.is_sure and (pair.has_id or is_from_splink(row.cells)) and not pair.side.isdigit()
    if not below and not is_strong:
        return None
    cells = [cell for other in below[:TITLE_ROWS] if other.cells != row.cells for cell in other.cells[:100]]
    stems = (tuple(word for word in names.words(cell) if not word.isdigit()) for cell in cells)
    is_numbered = pair.side.isdigit() and pair.stem in stems
    if is_numbered or row.cells[pair.left] in cells or row.cells[pair.right] in cells:
        return None
    next_pair = header_pair(below[0].cells) if below else None
    if next_pair and next_pair.side == pair.side and not pair.has_id and below[0].cells != row.cells:
        return None
    return names.NamedEnds(*pair.columns, is_strong)


def _is_unrelated_prose(above: list[Row], header: Row, below: list[Row]) -> bool:
    """Whether a row or two of prose share no label with the table, and sorting cannot have put them on top."""
    rows = [row.cells for row in (*above, header, *below)]
    cells = {cell for row in below for cell in values(row)}
    words = {cell for row in above for cell in values(row)}
    is_prose = any(" " in cell or cell[0].isupper() for cell in words)
    return len(above) <= 2 and is_prose and rows != sorted(rows) and not cells & words


def _could_be_data(row: Row, header: Row, below: list[Row]) -> bool:
    if len(values(row)) < 2 or width(row) != width(header) or values(row)[0].endswith(":"):
        return False
    return has_integer_ends(row) or not (below and all(map(has_integer_ends, below)))


def _names_recur(header: Row, known: names.NamedEnds, below: list[Row]) -> bool:
    """Whether the names look like the labels below them, as `v1,v2` does above `v3,v4`."""
    stems = {header.cells[i].rstrip("0123456789") for i in known[:2]} - {""}
    others = [row.cells for row in below if row.cells != header.cells]
    recurs = any(cell.rstrip("0123456789") in stems for cells in others for cell in cells)
    return recurs or any(map(names.known_ends, others[:1]))


def _count_titles(rows: list[Row], spaces: bool) -> int:
    """How many rows come before the table, when no known names show where it starts."""
    usual = _usual_width(rows[len(rows) // 2 :] if len(rows) > 2 else rows[-1:])
    top = rows[: min(TITLE_ROWS, len(rows) - 1)]
    integers = next((i for i, row in enumerate(rows[: len(top) + 1]) if has_integer_ends(row)), 0)
    if integers and all(map(has_integer_ends, rows[integers:])):
        last = rows[integers - 1]
        count = integers - (width(last) == usual and len(values(last)) > 1)
        set_apart = count and rows[count].line > rows[count - 1].line + 1 and count < integers
        is_title = set_apart or (count < integers and _are_phrases(rows[:count], rows[count:]))
        if all(_is_words(row) and (is_title or width(row) != usual or len(values(row)) < 2) for row in rows[:count]):
            return count
    count = 0
    for i, row in enumerate(top):
        if not _is_words(row) or (width(row) == usual and len(values(row)) > 1) or _is_label(row, rows[i + 1 :]):
            break
        if rows[i + 1].line > row.line + 1 or (len(row.cells) == 1 and not spaces and count == i):
            count = i + 1
    return count


def _are_phrases(above: list[Row], table: list[Row]) -> bool:
    """Above a header and integers, a phrase is a title even where a comma gives it the table's columns."""
    cells = {cell for row in table for cell in values(row)}
    are_phrases = all(" " in "".join(row.cells) and cells.isdisjoint(row.cells) for row in above)
    return are_phrases and _is_above_numbers(table[0], table[1:])


def _is_words(row: Row) -> bool:
    return bool(values(row)) and not all(is_number(word) for word in values(row)[0].split()[:2])


def _is_label(row: Row, below: list[Row]) -> bool:
    return any(values(row)[0] in other.cells for other in below)


def _is_above_numbers(row: Row, below: list[Row]) -> bool:
    below = [other for other in below if len(other.cells) >= len(row.cells) and other.cells != row.cells]
    below = below[bool(below and _RULER.fullmatch("".join(below[0].cells)[:1000])) :]
    if not below or len(values(row)) < 2 or any(is_number(cell) for cell in values(row)[:2]):
        return False
    if any(cell in other.cells[:2] for other in below for cell in values(row)[:2]):
        return False
    weight = names.weight_column(row.cells)
    if weight is not None and (weight > 1 or all(is_number(other.cells[weight]) for other in below)):
        return True
    sample = Sample.of_rows(row.cells, below)
    if len(row.cells) > 2 and any(_names_its_column(sample, i) for i in (0, 1)):
        return True
    numeric = []
    for i, name in enumerate(row.cells):
        cells = [other.cells[i] for other in below if other.cells[i] and (i < 2 or not is_placeholder(other.cells[i]))]
        fits = WHOLE.fullmatch if i < 2 else is_quantity
        # Under the name of a score, a few cells may be words.
        least = len(cells) / 2 if i > 1 and names.is_score_name(name) else len(cells)
        if cells and sum(map(bool, map(fits, cells))) >= least and not is_quantity(name):
            numeric.append(i)
    named = [i for i in numeric if names.normalized(row.cells[i]) and not is_placeholder(row.cells[i])]
    return len(numeric) > 1 or (bool(named) and (named[0] > 1 or len(below) > 2))


def _names_its_column(sample: Sample, column: int) -> bool:
    """Whether a word stands above scores, or a word such as `relation` above the relations."""
    name = sample.names[column]
    if names.is_relation_name(name) or (names.is_score_name(name) and sample.is_numbers(column)):
        return True
    return name not in BLANKS and sample.is_numbers(column) and sample.share_of_fractions(column) >= 0.5


def _is_above_index(row: Row, below: list[Row]) -> bool:
    """pandas and R number the rows in a first column that has no name. A filter leaves gaps in the numbers."""
    first, *others = row.cells
    if not first and len(others) > 1 and not others[0] and all(others[1:]):
        # An index of two levels, as recordlinkage gives its pairs.
        return bool(below) and all(len(other.cells) > 2 and all(other.cells[:2]) for other in below)
    if first or len(others) < 2 or not all(others) or not _are_numbered(below):
        return False
    return others[:2] == ["0", "1"] or not any(map(is_number, others[:2]))


def _are_numbered(rows: list[Row]) -> bool:
    return bool(rows) and all(COUNT.fullmatch(row.cells[0]) for row in rows)


def with_row_names(head: list[Row], start: bytes) -> list[Row]:
    """R's write.table starts each row with its number in quotes, and gives that column no cell in the header."""
    if not _QUOTED_ROW_NUMBER.match(start) or not _are_numbered(head[1:]):
        return head
    if any(len(row.cells) != len(head[0].cells) + 1 for row in head[1:]):
        return head
    return [head[0]._replace(cells=["", *head[0].cells]), *head[1:]]


def _commented_names(head: list[Row], first: Row, spaces: bool, given: Given, notes: Notes) -> list[str] | None:
    """The names in a comment such as `# source target weight`, just above the data."""
    above = [row for row in head if row.line < first.line and row.cells]
    if not above or not above[-1].is_comment or given.options.header is False:
        return None
    cells = [above[-1].cells[0].lstrip("#%/ \t"), *above[-1].cells[1:]]
    cells = cells[1:] if not cells[0] and (spaces or len(cells) > width(first)) else cells
    known = names.known_ends(cells)
    asked = names.asked_names(given.options)
    is_asked = asked and all(names.find(name, cells) is not None for name in asked)
    if len(cells) != width(first) or not (is_asked or (known and abs(known.source - known.target) == 1)):
        return None
    if len(cells) > 2:
        notes.add(f"The comment on line {above[-1].line} names the columns. Pass header=false to ignore it.")
    return cells


def _note_header(row: Row, given: Given, notes: Notes) -> None:
    if given.options.header is None:
        cells = listed([show(cell) for cell in values(row)])
        notes.add(f"Line {row.line} ({cells}) was read as a header. Pass header=false if it is an edge.")


def _note_no_header(sample: list[Row], given: Given, notes: Notes) -> None:
    row = sample[0]
    # pandas names columns 0 and 1 when they have no names of their own.
    is_default = row.cells[:2] == ["0", "1"] and len(sample) > 1 and not any(map(has_integer_ends, sample[1:]))
    if given.options.header is None and (is_default or not has_integer_ends(row)):
        cells = listed([show(cell) for cell in values(row)[:2]])
        notes.add(f"Line {row.line} ({cells}) was read as an edge. Pass header=true if it names the columns.")
