"""What separates the columns of an edge list."""

import re
from collections import Counter
from typing import NamedTuple

from lca.errors import InvalidRequestError
from lca.formats.load import Load
from lca.formats.tables import names
from lca.formats.text.decoding import Text
from lca.formats.text.fields import WHOLE
from lca.formats.text.rows import Dialect, Row, head_rows
from lca.formats.text.scanner import Flag
from lca.labels import show

# In order of preference: a name is more likely to hold one that comes later.
NAMES = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", " ": "space"}
_SPELLINGS = {name: mark for mark, name in NAMES.items()} | {"\\t": "\t", "pipe": "|", "whitespace": " "}
EXCEL_HINT = re.compile(rb'"?sep=([^\w"\r\n\x80-\xff])"?[\r\n]', re.IGNORECASE)
TITLE_ROWS = 30
_ATTRIBUTES = re.compile(r"\{(?:\s*\}|.*:)")


class _Fit(NamedTuple):
    """How well a delimiter explains the first rows. The fields are in order of importance."""

    splits: bool
    header: bool
    integers: bool
    braces: bool
    visible: bool
    regular: float
    linked: bool


def find_dialect(text: Text, load: Load) -> tuple[Dialect, list[Row]]:
    """The dialect, and the first rows as it splits them."""
    if load.options.delimiter is not None or load.format == "tsv":
        dialect = Dialect(_asked("tab" if load.options.delimiter is None else load.options.delimiter), quotes=True)
        return dialect, head_rows(text, dialect)
    if hint := EXCEL_HINT.match(text.head):
        dialect = Dialect(hint[1].decode(), quotes=True)
        return dialect, head_rows(text, dialect)
    heads = {mark: head_rows(text, Dialect(mark, True)) for mark in NAMES if mark == " " or mark.encode() in text.head}
    fits = {mark: _fit(mark, rows) for mark, rows in heads.items()}
    best = max(fits, key=fits.__getitem__)
    if _is_within_names(best, fits, heads[" "]):
        best = " "
    if not fits[best].splits:
        best = max(heads, key=lambda mark: _first_split(heads[mark]))
    _note_rivals(best, fits, heads, load)
    return Dialect(best, quotes=True, mixed=best == "\t" and fits[best].integers), heads[best]


def _is_within_names(mark: str, fits: dict[str, _Fit], words: list[Row]) -> bool:
    """Whether spaces separate two labels, and this sign is only part of them, as in `db|7 db|8`."""
    if mark in "\t " or fits[mark].header or fits[mark].integers or fits[mark].linked or not fits[" "].linked:
        return False
    rows = [row for row in words if not row.is_comment]
    is_everywhere = all(mark in cell for row in rows for cell in row.cells[:2])
    return set(map(width, rows)) == {2} and (is_everywhere or fits[mark].regular < 1)


def _asked(delimiter: str) -> str:
    mark = _SPELLINGS.get(delimiter.lower(), _SPELLINGS.get(delimiter.lower().removesuffix("s"), delimiter))
    if len(mark) != 1 or not mark.isascii() or mark.isalnum() or mark in '"\r\n\0':
        raise InvalidRequestError(
            f"delimiter={show(delimiter)} cannot separate columns. Give one ASCII sign, or {', '.join(NAMES.values())}."
        )
    return mark


def width(row: Row) -> int:
    """A trailing {…} is not counted, since a row may go without."""
    return len(row.cells) - bool(row.flags & Flag.BRACED)


def values(row: Row) -> list[str]:
    return [cell for cell in row.cells if cell]


def has_integer_ends(row: Row) -> bool:
    return sum(bool(WHOLE.fullmatch(cell)) for cell in values(row)[:2]) == 2


def _fit(mark: str, head: list[Row]) -> _Fit:
    rows = [row for row in head if not row.is_comment] or [row for row in head if not row.flags & Flag.SPACED]
    header = next((i for i, row in enumerate(rows[:TITLE_ROWS]) if _names_columns(mark, row, rows[-1])), None)
    integers = next((i for i, row in enumerate(rows[:TITLE_ROWS]) if has_integer_ends(row)), None)
    body = rows[header if header is not None else integers or 0 :]
    if not body:
        return _Fit(False, False, False, False, False, 0, False)
    widths = Counter(map(width, body))
    split = sum(count for size, count in widths.items() if size > 1)
    data = body[header is not None :]
    return _Fit(
        splits=header is not None or 2 * split >= len(body),
        header=header is not None,
        integers=2 * sum(map(has_integer_ends, data)) > len(data) and (header is not None or _is_most(data, rows)),
        braces=any(row.flags & Flag.BRACED and _ATTRIBUTES.match(row.cells[-1]) for row in body),
        visible=mark != " " and not (mark == "\t" and _aligns_numbers(data)),
        regular=max(count for size, count in widths.items() if size > 1) / len(body) if split else 0,
        linked=_is_linked(data),
    )


def _is_linked(rows: list[Row]) -> bool:
    """Whether some label stands in both of the first two columns, as pieces of labels seldom do."""
    pairs = [row.cells for row in rows if len(row.cells) > 1]
    return bool({cells[0] for cells in pairs} & {cells[1] for cells in pairs} - {""})


def _is_most(data: list[Row], rows: list[Row]) -> bool:
    return len(rows) - len(data) <= max(3, len(data))


def _names_columns(mark: str, row: Row, last: Row) -> bool:
    """Under the wrong delimiter, a name keeps the right one: `source, target` splits at spaces too."""
    known = names.known_ends(row.cells)
    if not known or any(other in row.cells[i] for i in known[:2] for other in "\t;|,"):
        return False
    return mark != " " or (width(row) == width(last) and not set(row.cells) & set(NAMES))


def _aligns_numbers(rows: list[Row]) -> bool:
    """Whether tabs and spaces together only pad the same count of numbers in every row."""
    words = [" ".join(row.cells).split() for row in rows]
    numeric = all(re.fullmatch(r"[-+.0-9eE]+", word) for row in words for word in row)
    return numeric and len(set(map(len, words))) == 1 and len(set(map(width, rows))) > 1


def _first_split(head: list[Row]) -> float:
    """When no delimiter splits most rows, the one that splits the earliest gives the most useful refusal."""
    return -next((row.line for row in head if len(row.cells) > 1 and not row.is_comment), float("inf"))


def _note_rivals(best: str, fits: dict[str, _Fit], heads: dict[str, list[Row]], load: Load) -> None:
    if fits[best].header or fits[best].braces:
        return
    for mark, fit in fits.items():
        inside = any(mark in cell for row in heads[best] if not row.is_comment for cell in row.cells[:2])
        around = all(best in cell for row in heads[mark] if not row.is_comment for cell in row.cells[:2])
        if mark != best and fit.regular == 1 and (inside or around or (best, mark) == (" ", "\t")):
            load.note(
                f"The columns were split at each {NAMES[best]}, though every row has a {NAMES[mark]} too. "
                "The option delimiter changes that.",
                topic="delimiter",
            )
