"""What the text of one cell may stand for."""

import math
import re
import zlib

from lca.formats.text.fields import WHOLE, is_number

CELL_CHARACTERS = 100
BLANKS = frozenset({"", "NA", "N/A", "n/a", "NaN", "nan", "null", "NULL", "None", "\\N", "<NA>", "#N/A"})
"""How programs write that a value is missing."""

INFINITY = re.compile("[-+\u2212]?(?:inf|infinity|∞)", re.IGNORECASE)
UNSAVED_FORMULA = "#UNSAVED!"
"""What stands for a formula whose value the workbook does not hold."""

SPREADSHEET_ERROR = re.compile(r"#(?:N/A|NAME\?|[A-Z/0]{3,12}!)")
_PERCENTAGE = re.compile(r"([-+]?[0-9]*[.,]?[0-9]+)\s?%")
_GROUPED = re.compile(r"[-+]?[0-9]{1,3}(?:[ ,.'\xa0\u202f\u2019][0-9]{3})+(?:[.,][0-9]+)?")
_WITH_UNIT = re.compile(r"-?[$€£¥₹]\s?-?[0-9][0-9.,]*|-?[0-9][0-9.,\s]*(?:[$€£¥₹]|km|mi|min)|[0-9]+(?::[0-9]{2}){1,2}")
_PLACEHOLDER = re.compile(r"[-.?\u2013\u2014]{1,3}|n\.?/?a\.?|nan|null|none", re.IGNORECASE)


def brief(cell: str) -> str:
    """Short enough for a sample. Two long names that start alike stay different."""
    if len(cell) <= CELL_CHARACTERS:
        return cell
    return f"{cell[: CELL_CHARACTERS - 9]}…{zlib.crc32(cell.encode(errors='replace')):08x}"


def number(cell: str) -> float:
    """NaN for a cell that is not a number."""
    return float(cell[:CELL_CHARACTERS].lower().replace(",", ".").replace("d", "e")) if is_number(cell) else math.nan


def without_percent_sign(cell: str) -> str:
    """
    >>> without_percent_sign("7,5 %"), without_percent_sign("7")
    ('7,5e-2', '7')
    """
    found = _PERCENTAGE.fullmatch(cell)
    return f"{found[1]}e-2" if found else cell


def is_fraction(cell: str) -> bool:
    return not WHOLE.fullmatch(cell) and (number(cell) % 1 > 0 or bool(_PERCENTAGE.fullmatch(cell)))


def is_quantity(cell: str) -> bool:
    """A number in any spelling: also `95%`, `1,200.5` and `Inf`."""
    return is_number(cell) or bool(_PERCENTAGE.fullmatch(cell) or _GROUPED.fullmatch(cell) or INFINITY.fullmatch(cell))


def has_unit(cell: str) -> bool:
    """As a spreadsheet shows money, distances and durations: `$12.50`, `7 km`, `0:45`. None is read as a number."""
    return bool(_WITH_UNIT.fullmatch(cell))


def is_placeholder(cell: str) -> bool:
    """What people and programs write where they have no number, such as `NA`, `.` and `#DIV/0!`."""
    if cell[-1:].isdigit():
        return False
    return cell in BLANKS or bool(_PLACEHOLDER.fullmatch(cell) or SPREADSHEET_ERROR.fullmatch(cell))


def means_no_edge(cell: str) -> bool:
    """In a matrix."""
    return cell in BLANKS or cell == "." or bool(INFINITY.fullmatch(cell))
