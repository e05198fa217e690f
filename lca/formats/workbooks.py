"""A table as an Excel workbook of one sheet. Text is always written as text, so no cell is a formula or a link."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import pyarrow as pa

from lca.errors import TooLargeError
from lca.kernel.deadline import Deadline
from lca.labels import show

# Excel's limits. The header takes one row.
MOST_ROWS, MOST_COLUMNS, MOST_CHARACTERS = 2**20 - 1, 2**14, 2**15 - 1

_BATCH = 1024
_PIECE_BYTES = 2**20
_NARROWEST, _WIDEST = 8, 60
_OTHER_FORMATS = "Choose csv or parquet"


def check_rows(rows: int) -> None:
    if rows > MOST_ROWS:
        raise TooLargeError(
            f"the table has more than the {MOST_ROWS:,} rows that a sheet holds. {_OTHER_FORMATS}, or give a limit."
        )


def check_columns(count: int) -> None:
    if count > MOST_COLUMNS:
        raise TooLargeError(f"the table has {count:,} columns, and a sheet holds {MOST_COLUMNS:,}. {_OTHER_FORMATS}.")


def write_workbook(table: pa.Table) -> Iterator[bytes]:
    """The file, a piece at a time. The first piece comes only once the whole is made, in a temporary folder."""
    import xlsxwriter

    check_rows(table.num_rows)
    check_columns(table.num_columns)
    with tempfile.TemporaryDirectory(prefix="lca-") as folder:
        path = Path(folder, "table.xlsx")
        workbook = xlsxwriter.Workbook(path, {"constant_memory": True, "tmpdir": folder, "use_zip64": True})
        sheet = workbook.add_worksheet()
        try:
            _fill(workbook, sheet, table)
        except BaseException:
            # Closing the workbook would first pack all that was written.
            sheet.row_data_fh.close()
            raise
        workbook.close()
        with path.open("rb") as file:
            yield from iter(partial(file.read, _PIECE_BYTES), b"")


def _fill(workbook: Any, sheet: Any, table: pa.Table) -> None:
    # With this number format, a cell stays text when someone edits it.
    as_text, heading = workbook.add_format({"num_format": "@"}), workbook.add_format({"num_format": "@", "bold": True})

    def write_text(row: int, column: int, text: str, style: Any = as_text) -> None:
        if text and sheet.write_string(row, column, text, style):
            raise TooLargeError(
                f"the text {show(text)} is longer than the {MOST_CHARACTERS:,} characters that a cell holds. "
                f"{_OTHER_FORMATS}."
            )

    by_type = {pa.int64(): sheet.write_number, pa.float64(): sheet.write_number, pa.bool_(): sheet.write_boolean}
    writers = [by_type.get(field.type, write_text) for field in table.schema]
    for column, field in enumerate(table.schema):
        sheet.set_column(column, column, _width(field.name, table[column][:_BATCH].to_pylist()))
        write_text(0, column, field.name, heading)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, table.num_rows, table.num_columns - 1)

    row, cancellable = 0, Deadline()
    for batch in table.to_batches(_BATCH):
        cancellable.check()
        for values in zip(*(column.to_pylist() for column in batch.columns), strict=True):
            row += 1
            for column, value in enumerate(values):
                if value is not None:
                    writers[column](row, column, value)


def _width(heading: str, first_values: list[object]) -> int:
    """In characters, with room for the heading's filter button."""
    longest = max(len(str(value)) for value in [heading, *first_values])
    return min(max(longest + 3, _NARROWEST), _WIDEST)
