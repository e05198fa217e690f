"""A program that writes one sheet of a workbook as CSV. `workbook.py` runs it, and says why it is a program.

It reads a JSON request from its argument and the workbook from standard input. It writes the CSV to standard output,
and its answer as the last line of standard error. To start quickly, it imports nothing of lca.
"""

import contextlib
import datetime
import io
import json
import re
import resource
import sys
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

# A spreadsheet keeps 15 digits of a number.
_ROUNDED = 10**15
_NEEDS_QUOTES = re.compile(r'[,"\r\n]|^\s*\{')
_LIKE_A_COMMENT = re.compile(r"\s*(?:[#%]|//)")


def convert(content: bytes, asked: str | int | None, max_bytes: int) -> dict[str, Any]:
    """The answer has `sheets`, and then `sheet` if it was found. `rounded` has the first huge number of each column."""
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    shown = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible] or names
    name = next(iter(shown), None) if asked is None else _find(asked, names)
    if name is None:
        return {"sheets": names}
    sheet = workbook.get_sheet_by_name(name)
    rounded: dict[int, int] = {}
    margin, size = sheet.start[1] if sheet.start else 0, 0
    for number, row in enumerate(sheet.iter_rows() if sheet.start else (), 1):
        for column, value in enumerate(row, margin):
            if type(value) is float and abs(value) >= _ROUNDED:
                rounded.setdefault(column, number)
        line = ("," * margin + _line(row) + "\n").encode(errors="replace")
        if (size := size + len(line)) > max_bytes:
            break
        sys.stdout.buffer.write(line)
    return {"sheets": names, "sheet": name, "size": size, "rounded": list(rounded.items())}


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


def main() -> None:
    request = json.loads(sys.argv[1])
    for kind, limit in (
        (resource.RLIMIT_AS, "memory"),
        (resource.RLIMIT_CPU, "seconds"),
        (resource.RLIMIT_CORE, "core"),
    ):
        # The process may have a lower limit already.
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(kind, (request.get(limit, 0),) * 2)
    try:
        answer = convert(sys.stdin.buffer.read(), request["sheet"], request["max_bytes"])
    except CalamineError as error:
        answer = {"error": str(error)}
    sys.stdout.flush()
    print("\n" + json.dumps(answer), file=sys.stderr)


if __name__ == "__main__":
    main()
