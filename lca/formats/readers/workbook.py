"""An xlsx workbook. One sheet is written as CSV, so that its titles, header and columns are found as a CSV file's are.

calamine reads the sheet in a process of its own. It holds a sheet as one dense array, so two cells that lie far apart
can ask for more memory than there is, and it ends the process when that fails.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, BinaryIO

from lca.errors import InvalidFileError, TooLargeError, UnsupportedError
from lca.formats import archives, files
from lca.formats.load import Load, NoEdgesError, listed, refusal
from lca.formats.readers.edge_list import read_edge_list
from lca.formats.text.decoding import TextFile
from lca.formats.text.rows import Dialect
from lca.labels import show

_PROGRAM = Path(__file__).with_name("sheet_to_csv.py")
_OUT_OF_MEMORY = (b"memory allocation of", b"MemoryError", b"Cell limit exceeded")
# What the program may take, at the least and for each byte of the unpacked workbook.
_MEMORY, _MEMORY_PER_BYTE = 2**29, 20
_SECONDS, _BYTES_PER_SECOND = 30, 2**19


def read_workbook(file: BinaryIO, load: Load) -> None:
    unpacked = archives.verified_size(file, load)
    with tempfile.TemporaryFile() as csv:
        answer = _convert(file, csv, unpacked, load)
        sheets = listed([show(name) for name in answer["sheets"]])
        if "sheet" not in answer:
            if load.options.sheet is None:
                raise InvalidFileError("the workbook has no sheet of cells.")
            raise load.not_found("sheet", f"is not a sheet. Give a name among {sheets}, or a number from 1.")
        files.check_size(answer["size"], load)
        others = f" The option sheet chooses among {sheets}." if len(answer["sheets"]) > 1 else ""
        if not answer["size"]:
            raise NoEdgesError(f"the sheet {show(answer['sheet'])} is empty.{others}")
        if others and load.options.sheet is None:
            load.note(f"The sheet {show(answer['sheet'])} was read.{others}")
        try:
            read_edge_list(TextFile(csv, load, "utf-8"), load, Dialect(",", quotes=True))
        except InvalidFileError as error:
            raise type(error)(f"in the sheet {show(answer['sheet'])}, {error.detail}{others}", error.line) from None
    _refuse_rounded_ids(dict(answer["rounded"]), load)


def _convert(file: BinaryIO, csv: BinaryIO, unpacked: int, load: Load) -> dict[str, Any]:
    sheet = load.options.sheet
    request = {
        "sheet": sheet[:1000] if isinstance(sheet, str) else sheet,
        "max_bytes": load.settings.max_file_bytes,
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


def _refuse_rounded_ids(rounded: dict[int, int], load: Load) -> None:
    """`rounded` has, for each column with a huge number, its first row."""
    found = load.found
    for name in (found.source, found.target):
        if name is not None and (row := rounded.get(found.columns.index(name))):
            raise refusal(
                row,
                f"has a number of 16 digits or more in the column {show(name)}. A spreadsheet rounds such an id. "
                "Format the column as text, and enter or import the ids again.",
            )
