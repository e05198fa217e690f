"""A program that writes one sheet of a workbook as CSV. `workbook.py` runs it, and says why it is a program.

It reads a JSON request from its argument and the workbook from standard input. It writes the CSV to standard output,
and its answer as the last line of standard error. To start quickly, it imports nothing of lca.
"""

import contextlib
import datetime
import io
import json
import posixpath
import re
import sys
from collections.abc import Callable
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

# A spreadsheet keeps 15 digits of a number.
_ROUNDED = 10**15
_NEEDS_QUOTES = re.compile(r'[,"\r\n]|^\s*\{')
_LIKE_A_COMMENT = re.compile(r"\s*(?:[#%]|//)")


# Of each column: more than any title can have.
_MOST_UNFIT = 40
# What calamine takes for each cell of the rectangle that holds a sheet's values, filled or not.
_CELL_BYTES = 32
_REFERENCE = re.compile(r"([A-Z]{1,3})([0-9]{1,9})")


def convert(content: bytes, request: dict[str, Any], is_memory_limited: bool) -> dict[str, Any]:
    """The answer has `sheets`, and then `sheet` if it was found.

    `unfit` has, for each column, the first cells that cannot be labels: the row, and the error (None for a huge id).
    """
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    shown = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible] or names
    name = next(iter(shown), None) if request["sheet"] is None else _find(request["sheet"], names)
    if name is None:
        return {"sheets": names}
    survey = _Survey(request["unsaved_formula"])
    if request["has_lost_cells"] or not is_memory_limited:
        survey.read(content, name)
        if survey.area * _CELL_BYTES > request["memory"]:
            raise MemoryError
    sheet = workbook.get_sheet_by_name(name)
    unfit: dict[int, list[tuple[int, str | None]]] = {}
    margin, size = sheet.start[1] if sheet.start else 0, 0

    def note_unfit(column: int, number: int, error: str | None) -> None:
        if len(found := unfit.setdefault(column, [])) < _MOST_UNFIT:
            found.append((number, error))

    for number, row in enumerate(sheet.iter_rows() if sheet.start else (), 1):
        for column, value in enumerate(row, margin):
            if type(value) is float and abs(value) >= _ROUNDED:
                note_unfit(column, number, None)
        # A row of nothing but errors is left where formulas were filled down past the table.
        if number in survey.lost and any(value != "" for value in row):
            for column, error in survey.lost.pop(number).items():
                if 0 <= column - margin < len(row):
                    row[column - margin] = error
                    note_unfit(column, number, error)
        line = ("," * margin + _line(row) + "\n").encode(errors="replace")
        if (size := size + len(line)) > request["max_bytes"]:
            break
        sys.stdout.buffer.write(line)
    unsaved = min((row for row, lost in survey.lost.items() if request["unsaved_formula"] in lost.values()), default=0)
    return {"sheets": names, "sheet": name, "size": size, "unfit": list(unfit.items()), "unsaved_row": unsaved}


class _Survey:
    """What calamine does not tell of a sheet.

    Attributes:
        lost: By row from 1 and column from 0, the errors and the formulas without a value. It gives both as blanks.
    """

    def __init__(self, unsaved_formula: str) -> None:
        self.lost: dict[int, dict[int, str]] = {}
        self._unsaved_formula = unsaved_formula
        self._row, self._column = 0, -1
        self._top = self._left = sys.maxsize
        self._bottom = self._right = -1
        self._kind, self._value, self._has_formula, self._is_in_value = "", "", False, False

    @property
    def area(self) -> int:
        """Of the rectangle around the cells that have a value."""
        return max(self._bottom - self._top + 1, 0) * max(self._right - self._left + 1, 0)

    def read(self, content: bytes, sheet: str) -> None:
        import zipfile

        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            parts = {name.lower(): name for name in archive.namelist()}

            def elements(part: str, tag: str) -> list[dict[str, str]]:
                found: list[dict[str, str]] = []
                with archive.open(parts[part]) as file:
                    _parse(file, lambda name, fields: found.append(fields) if name == tag else None)
                return found

            fields = next(fields for fields in elements("xl/workbook.xml", "sheet") if fields.get("name") == sheet)
            link = next(value for key, value in fields.items() if key.endswith(":id"))
            links = elements("xl/_rels/workbook.xml.rels", "Relationship")
            target = next(fields["Target"] for fields in links if fields.get("Id") == link)
            path = target if target.startswith(("/", "xl/")) else f"xl/{target}"
            with archive.open(parts[posixpath.normpath(path).lstrip("/").lower()]) as file:
                _parse(file, self._start, self._end, self._text)

    def _start(self, tag: str, fields: dict[str, str]) -> None:
        if tag == "row":
            self._row, self._column = int(fields.get("r", self._row + 1)), -1
        elif tag == "c":
            self._column += 1
            if place := _REFERENCE.fullmatch(fields.get("r", "").upper()):
                letters = enumerate(reversed(place[1]))
                self._row, self._column = int(place[2]), sum((ord(c) - ord("A") + 1) * 26**i for i, c in letters) - 1
            self._kind, self._value, self._has_formula = fields.get("t", "n"), "", False
        self._has_formula |= tag == "f"
        self._is_in_value = tag in ("v", "t")

    def _text(self, text: str) -> None:
        if self._is_in_value:
            self._value = (self._value + text)[:40]

    def _end(self, tag: str) -> None:
        self._is_in_value = False
        if tag != "c":
            return
        if self._value:
            self._top, self._bottom = min(self._top, self._row), max(self._bottom, self._row)
            self._left, self._right = min(self._left, self._column), max(self._right, self._column)
        if self._kind == "e" and self._value:
            self.lost.setdefault(self._row, {})[self._column] = self._value
        elif self._has_formula and not self._value and self._kind == "n":
            self.lost.setdefault(self._row, {})[self._column] = self._unsaved_formula


def _parse(
    file: Any,
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None] = lambda tag: None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Tags are given without their prefixes."""
    from xml.parsers import expat

    def refuse_entity(*declaration: object) -> None:
        raise ValueError("it declares an XML entity")

    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda tag, fields: start(tag.rpartition(":")[2], fields)
    parser.EndElementHandler = lambda tag: end(tag.rpartition(":")[2])
    parser.CharacterDataHandler, parser.EntityDeclHandler = text, refuse_entity
    parser.ParseFile(file)


def _find(asked: str | int, names: list[str]) -> str | None:
    alike = [name for name in names if isinstance(asked, str) and name.strip().casefold() == asked.strip().casefold()]
    if alike:
        return str(asked) if asked in alike else alike[0]
    is_number = re.fullmatch(r"[0-9]{1,9}", str(asked))
    return names[int(asked) - 1] if is_number and 1 <= int(asked) <= len(names) else None


def _line(row: list[Any]) -> str:
    """Only a cell that stands alone in its row may be a comment."""
    cells = list(map(_text, row))
    is_table_row = len(cells) - cells.count("") > 1
    return ",".join(
        '"' + cell.replace('"', '""') + '"'
        if _NEEDS_QUOTES.search(cell) or (is_table_row and _LIKE_A_COMMENT.match(cell))
        else cell
        for cell in cells
    )


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < _ROUNDED:
        return str(int(value))
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return str(value.date())
    return str(value).upper() if isinstance(value, bool) else str(value)


def _set_limits(request: dict[str, Any]) -> bool:
    """Whether memory is limited now. Only Linux enforces that: macOS refuses the limit, or ignores it."""
    try:
        import resource
    except ImportError:
        return False
    limits = {resource.RLIMIT_CPU: request["seconds"], resource.RLIMIT_CORE: 0}
    if is_enforced := sys.platform == "linux":
        limits[resource.RLIMIT_AS] = request["memory"]
    for kind, limit in limits.items():
        # The process may have a lower limit already.
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(kind, (limit, limit))
    return is_enforced


def main() -> None:
    request = json.loads(sys.argv[1])
    is_memory_limited = _set_limits(request)
    try:
        answer = convert(sys.stdin.buffer.read(), request, is_memory_limited)
    except CalamineError as error:
        answer = {"error": str(error)}
    sys.stdout.flush()
    print("\n" + json.dumps(answer), file=sys.stderr)


if __name__ == "__main__":
    main()
