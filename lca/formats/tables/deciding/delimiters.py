"""What separates the columns of an edge list."""

import re
from collections import Counter
from typing import NamedTuple

from lca.errors import InvalidRequestError
from lca.formats.given import Given
from lca.formats.messages import Notes
from lca.formats.tables.deciding import names
from lca.formats.tables.deciding.paired_names import header_pair
from lca.formats.text.decoding import TextFile
from lca.formats.text.fields import WHOLE
from lca.formats.text.rows import Dialect, Row, head_rows
from lca.formats.text.scanner import Flag
from lca.labels import show

# In order of preference: a name is more likely to hold one that comes later.
NAMES = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", " ": "space"}
_SPELLINGS = {name: sign for sign, name in NAMES.items()} | {"\\t": "\t", "pipe": "|", "whitespace": " "}
EXCEL_HINT = re.compile(rb'"?sep=([^\w"\r\n\x80-\xff])"?[\r\n]', re.IGNORECASE)
TITLE_ROWS = 30
_ATTRIBUTES = re.compile(r"\{(?:\s*\}|.*:)")


class _DelimiterFit(NamedTuple):
    """How well a delimiter explains the first rows. The fields are in order of importance."""

    splits: bool  # Most rows get two fields or more.
    header: bool  # A row has well-known names for the ends.
    integers: bool  # Most rows start with two integers.
    braces: bool  # A row ends in networkx's {…}.
    visible: bool  # The delimiter is not mere padding.
    regular: float  # The share of rows that have the usual count of fields.
    linked: bool  # Some label stands in both of the first two columns.


def find_dialect(text: TextFile, given: Given, notes: Notes, has_edges: bool) -> tuple[Dialect, list[Row]]:
    """The dialect, and the first rows as it splits them. A table of records has prose, which is no evidence."""
    if given.options.delimiter is not None or given.format == "tsv":
        dialect = Dialect(
            asked_delimiter("tab" if given.options.delimiter is None else given.options.delimiter), quotes=True
        )
        return dialect, head_rows(text, dialect)
    if isinstance(earlier := given.hint("delimiter"), str):
        dialect = Dialect(asked_delimiter(earlier), quotes=True)
        if _fit(dialect.delimiter, head := head_rows(text, dialect)).regular == 1:
            return dialect, head
    if hint := EXCEL_HINT.match(text.head):
        dialect = Dialect(hint[1].decode(), quotes=True)
        return dialect, head_rows(text, dialect)
    heads = {sign: head_rows(text, Dialect(sign, True)) for sign in NAMES if sign == " " or sign.encode() in text.head}
    fits = {sign: _fit(sign, rows) for sign, rows in heads.items()}
    if not has_edges:
        fits = {sign: fit._replace(header=False, braces=False) for sign, fit in fits.items()}
    best = max(fits, key=fits.__getitem__)
    if _is_within_names(best, fits, heads[" "]):
        best = " "
    if not fits[best].splits:
        best = max(heads, key=lambda sign: _first_split(heads[sign]))
    firsts = [rows[0].cells for rows in heads.values() if rows]
    has_one_name = not has_edges and bool(firsts) and all(len(cells) == 1 for cells in firsts)
    if has_one_name and (fits[best].regular < 0.5 or (best == " " and names.is_kind_name(firsts[0][0]))):
        # One column, whose values may have spaces.
        return Dialect("\t", quotes=True), head_rows(text, Dialect("\t", quotes=True))
    _note_other_delimiters(best, fits, heads, notes)
    return Dialect(best, quotes=True, mixed=best == "\t" and fits[best].integers), heads[best]


def _is_within_names(sign: str, fits: dict[str, _DelimiterFit], words: list[Row]) -> bool:
    """Whether spaces separate two labels, and this sign is only part of them, as in `db|7 db|8`."""
    if sign in "\t " or fits[sign].header or fits[sign].integers or fits[sign].linked or not fits[" "].linked:
        return False
    rows = [row for row in words if not row.is_comment]
    is_everywhere = all(sign in cell for row in rows for cell in row.cells[:2])
    return set(map(width, rows)) == {2} and (is_everywhere or fits[sign].regular < 1)


def asked_delimiter(delimiter: str) -> str:
    sign = _SPELLINGS.get(delimiter.lower(), _SPELLINGS.get(delimiter.lower().removesuffix("s"), delimiter))
    if len(sign) != 1 or not sign.isascii() or sign.isalnum() or sign in '"\r\n\0':
        raise InvalidRequestError(
            f"delimiter={show(delimiter)} cannot separate columns. Give one ASCII sign, or {', '.join(NAMES.values())}."
        )
    return sign


def width(row: Row) -> int:
    """A trailing {…} is not counted, since a row may go without."""
    return len(row.cells) - bool(row.flags & Flag.ENDS_IN_BRACES)


def values(row: Row) -> list[str]:
    return [cell for cell in row.cells if cell]


def has_integer_ends(row: Row) -> bool:
    return sum(bool(WHOLE.fullmatch(cell)) for cell in values(row)[:2]) == 2


def _fit(sign: str, head: list[Row]) -> _DelimiterFit:
    rows = [row for row in head if not row.is_comment] or [row for row in head if not row.flags & Flag.SPACE_AFTER_SIGN]
    header = next((i for i, row in enumerate(rows[:TITLE_ROWS]) if _names_columns(sign, row, rows[-1])), None)
    integers = next((i for i, row in enumerate(rows[:TITLE_ROWS]) if has_integer_ends(row)), None)
    body = rows[header if header is not None else integers or 0 :]
    if not body:
        return _DelimiterFit(False, False, False, False, False, 0, False)
    widths = Counter(map(width, body))
    split = sum(count for size, count in widths.items() if size > 1)
    data = body[header is not None :]
    return _DelimiterFit(
        splits=header is not None or 2 * split >= len(body),
        header=header is not None,
        integers=2 * sum(map(has_integer_ends, data)) > len(data) and (header is not None or _is_most(data, rows)),
        braces=any(row.flags & Flag.ENDS_IN_BRACES and _ATTRIBUTES.match(row.cells[-1]) for row in body),
        visible=sign != " " and not (sign == "\t" and _aligns_numbers(data)),
        regular=max(count for size, count in widths.items() if size > 1) / len(body) if split else 0,
        linked=_is_linked(data),
    )


def _is_linked(rows: list[Row]) -> bool:
    """Whether some label stands in both of the first two columns, as pieces of labels seldom do."""
    pairs = [row.cells for row in rows if len(row.cells) > 1]
    return bool({cells[0] for cells in pairs} & {cells[1] for cells in pairs} - {""})


def _is_most(data: list[Row], rows: list[Row]) -> bool:
    return len(rows) - len(data) <= max(3, len(data))


def _names_columns(sign: str, row: Row, last: Row) -> bool:
    """Under the wrong delimiter, a name keeps the right one: `source, target` splits at spaces too."""
    if not names.has_two_words(row.cells):
        return False
    known, pair = names.known_ends(row.cells), header_pair(row.cells)
    ends = known[:2] if known else pair.columns if pair and pair.is_sure and not pair.side.isdigit() else ()
    if not ends or any(other in row.cells[i] for i in ends for other in "\t;|,"):
        return False
    return sign != " " or (width(row) == width(last) and not set(row.cells) & set(NAMES))


def _aligns_numbers(rows: list[Row]) -> bool:
    """Whether tabs and spaces together only pad the same count of numbers in every row."""
    words = [" ".join(row.cells).split() for row in rows]
    numeric = all(re.fullmatch(r"[-+.0-9eE]+", word) for row in words for word in row)
    return numeric and len(set(map(len, words))) == 1 and len(set(map(width, rows))) > 1


def _first_split(head: list[Row]) -> float:
    """When no delimiter splits most rows, the one that splits the earliest gives the most useful refusal."""
    return -next((row.line for row in head if len(row.cells) > 1 and not row.is_comment), float("inf"))


def _note_other_delimiters(
    best: str, fits: dict[str, _DelimiterFit], heads: dict[str, list[Row]], notes: Notes
) -> None:
    if fits[best].header or fits[best].braces:
        return
    for sign, fit in fits.items():
        inside = any(sign in cell for row in heads[best] if not row.is_comment for cell in row.cells[:2])
        around = all(best in cell for row in heads[sign] if not row.is_comment for cell in row.cells[:2])
        if sign != best and fit.regular == 1 and (inside or around or (best, sign) == (" ", "\t")):
            notes.add(
                f"The columns were split at each {NAMES[best]}, though every row has a {NAMES[sign]} too. "
                "The option delimiter changes that.",
                topic="delimiter",
            )
