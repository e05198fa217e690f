import datetime
import io

import openpyxl
import pytest

from lca.errors import InvalidRequestError, TooLargeError
from lca.formats.readers import sheet_to_csv
from tests.formats.loading import edges, load, refused, weighted


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_a_sheet_is_read_as_people_lay_it_out():
    rows = [[], [None, "Pairs, March"], [], [None, " Weight", "To", "From"], [None, 0.1, "007", 7.0], []]
    rows += [[None, "1,5", 'a, "b"', "# 1"], [None, 1e-7, datetime.date(2024, 3, 1), 10**14]]
    graph = load(workbook(pairs=rows))
    assert graph.weights == weighted((7, "007", 0.1), ("# 1", 'a, "b"', 1.5), (10**14, "2024-03-01", 1e-7))
    assert graph.report.format == "xlsx"


def test_the_first_sheet_is_read_unless_another_is_named():
    content = workbook(first=[[1, 2]], **{"1": [[3, 4]], "Last one": [[5, 6]], "empty": []})
    graph = load(content)
    assert graph.edges == edges((1, 2))
    assert "'Last one'" in graph.notes
    assert [load(content, sheet=sheet).edges for sheet in ("1", 3)] == [edges((3, 4)), edges((5, 6))]
    refused(content, None, "among 'first'", InvalidRequestError, sheet="other")
    refused(content, None, "'empty' is empty", sheet="EMPTY")
    refused("1 2\n", None, "sheet does not apply", InvalidRequestError, sheet=1)


@pytest.mark.parametrize(("cell", "cause"), [(None, "empty end"), ("#N/A", "empty end"), (12345678901234567, "rounds")])
def test_a_refusal_names_the_row_of_the_sheet(cell, cause):
    refused(workbook(pairs=[[], ["source", "target", "other"], [1, 2, 1e20], [], [3, cell, 0]]), 5, cause)


def test_a_workbook_cannot_take_more_than_its_limits():
    refused(workbook(a=[[1, 2]] * 2000), None, "LCA_MAX_FILE_BYTES", TooLargeError, settings={"max_file_bytes": 50_000})
    for corner in ("XFD1048576", "CA1048576"):
        book = openpyxl.Workbook()
        book.active["A1"] = book.active[corner] = 1
        book.save(file := io.BytesIO())
        refused(file.getvalue(), None, "far from the table", TooLargeError)


def test_a_damaged_workbook_is_called_so():
    content = workbook(a=[[1, 2]])
    at = content.index(b"xl/worksheets/sheet1.xml") + 60
    refused(content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :], None, "damaged")


def test_where_memory_cannot_be_limited_cells_that_lie_far_apart_are_refused_before_they_are_read():
    book = openpyxl.Workbook()
    book.active["A1"], book.active["ALL9000"] = "a", "b"
    book.save(file := io.BytesIO())
    request = {"sheet": None, "unsaved_formula": "", "has_lost_cells": False, "memory": 2**27, "max_bytes": 0}
    with pytest.raises(MemoryError):
        sheet_to_csv.convert(file.getvalue(), request, is_memory_limited=False)
