"""An xlsx workbook. One sheet is written as CSV, so that its titles, header and columns are found as a CSV file's are.

calamine reads the sheet in a process of its own. It holds a sheet as one dense array, so two cells that lie far apart
can ask for more memory than there is, and it ends the process when that fails.
"""

import contextlib
import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

from lca.errors import InvalidFileError, TooLargeError, UnsupportedError
from lca.formats import archives, files
from lca.formats.load import LIST_OPTIONS, MATRIX_OPTIONS, Load
from lca.formats.messages import NoEdgesError, listed
from lca.formats.readers.edge_list import read_text_table
from lca.formats.tables.cells import UNSAVED_FORMULA
from lca.formats.tables.deciding import names
from lca.formats.tables.text import TextTable
from lca.formats.text.decoding import TextFile
from lca.formats.text.rows import Dialect, head_rows
from lca.labels import show

_PROGRAM = Path(__file__).with_name("sheet_to_csv.py")
_OUT_OF_MEMORY = (b"memory allocation of", b"MemoryError", b"Cell limit exceeded")
# What the program may take, at the least and for each byte of the unpacked workbook.
_MEMORY, _MEMORY_PER_BYTE = 2**29, 20
_SECONDS, _BYTES_PER_SECOND = 30, 2**19


# A cell of the type "error", or a formula that no value follows. Each starts with fixed bytes, for a quick search.
_LOST_CELLS = (re.compile(rb"""t=(?:"e"|'e')"""), re.compile(rb"f>\s*+(?:<(?:\w+:)?v ?/>|<(?:\w+:)?v><|</(?:\w+:)?c>)"))
_OVERLAP = 64


class _LostCellSigns:
    """Whether the workbook may have cells that calamine gives as blank. Finding them takes a second pass."""

    def __init__(self) -> None:
        self.found, self._tail = False, b""

    def watch(self, chunk: bytes) -> None:
        parts = (self._tail + chunk[:_OVERLAP], chunk)
        self.found = self.found or any(pattern.search(part) for part in parts for pattern in _LOST_CELLS)
        self._tail = chunk[-_OVERLAP:]


def read_workbook(file: BinaryIO, load: Load) -> None:
    with sheet_table(file, load) as table:
        load.allow_options(*LIST_OPTIONS, *MATRIX_OPTIONS, "sheet", "header")
        if not any(names.are_surely_names(row.cells) for row in table.head[:1]):
            load.expect_matrix_again()
        read_text_table(table, load)


@contextlib.contextmanager
def sheet_table(file: BinaryIO, load: Load) -> Iterator[TextTable]:
    """A refusal from within names the sheet."""
    signs = _LostCellSigns()
    unpacked = archives.verified_size(file, load, signs.watch)
    with tempfile.TemporaryFile() as csv:
        answer = _convert(file, csv, unpacked, signs.found, load)
        sheets = listed([show(name) for name in answer["sheets"]])
        if "sheet" not in answer:
            if load.options.sheet is None:
                raise InvalidFileError("the workbook has no sheet of cells.")
            raise load.given.not_found("sheet", f"is not a sheet. Give a name among {sheets}, or a number from 1.")
        files.check_size(answer["size"], load)
        others = f" The option sheet chooses among {sheets}." if len(answer["sheets"]) > 1 else ""
        if not answer["size"]:
            raise NoEdgesError(f"the sheet {show(answer['sheet'])} is empty.{others}")
        if others and load.options.sheet is None:
            load.note(f"The sheet {show(answer['sheet'])} was read.{others}")
        if answer["unsaved_row"]:
            load.note(
                f"Rows such as row {answer['unsaved_row']} have only formulas without saved values, and were left out. "
                "Open the workbook in a spreadsheet, and save it."
            )
        text, dialect = TextFile(csv, load, "utf-8"), Dialect(",", quotes=True)
        unfit = {column: [(row, _lost_label(column, cell)) for row, cell in cells] for column, cells in answer["unfit"]}
        try:
            yield TextTable(text, dialect, head_rows(text, dialect), 1, unfit)
        except InvalidFileError as error:
            raise type(error)(f"in the sheet {show(answer['sheet'])}, {error.detail}{others}", error.line) from None


def _lost_label(column: int, cell: str | None) -> str:
    """The cause of a refusal. None stands for a huge number."""
    if cell is None:
        return (
            f"has a number of 16 digits or more in column {column + 1}. A spreadsheet rounds such an id. "
            "Format the column as text, and enter or import the rounded ids again."
        )
    if cell == UNSAVED_FORMULA:
        return f"has a formula without a saved value in column {column + 1}. Open the workbook, and save it."
    return f"has an empty end: column {column + 1} has the error {show(cell)}. Correct it, or remove the row."


def _convert(file: BinaryIO, csv: BinaryIO, unpacked: int, has_lost_cells: bool, load: Load) -> dict[str, Any]:
    sheet = load.options.sheet
    request = {
        "sheet": sheet[:1000] if isinstance(sheet, str) else sheet,
        "max_bytes": load.settings.max_file_bytes,
        "unsaved_formula": UNSAVED_FORMULA,
        "has_lost_cells": has_lost_cells,
        "memory": _MEMORY + _MEMORY_PER_BYTE * unpacked,
        "seconds": _SECONDS + unpacked // _BYTES_PER_SECOND,
    }
    file.seek(0)
    command = [sys.executable, "-P", str(_PROGRAM), json.dumps(request)]
    done = subprocess.run(command, input=file.read(), stdout=csv, stderr=subprocess.PIPE, check=False)
    if b"No module named 'python_calamine'" in done.stderr:
        raise UnsupportedError("a workbook needs python-calamine. Run `pip install python-calamine`.")
    if any(sign in done.stderr for sign in _OUT_OF_MEMORY):
        raise TooLargeError(
            "the sheet takes too much memory to read. Delete any cells that lie far from the table, or save it as CSV."
        )
    answer = {"error": "it cannot be read"} if done.returncode else json.loads(done.stderr.splitlines()[-1])
    if "error" in answer:
        raise InvalidFileError(f"the workbook is damaged: {show(answer['error'])}. Save it again, or save it as CSV.")
    return answer
