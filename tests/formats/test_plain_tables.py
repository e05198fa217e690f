"""Any table as plain named columns."""

import csv
import datetime
import decimal
import io
import json
import sqlite3

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import lca
from lca import columns
from lca.errors import InvalidFileError, InvalidRequestError
from lca.formats.plain_tables import encode_table, looks_like_header, open_table
from lca.models import LoadOptions
from lca.settings import Settings

SETTINGS = Settings.model_construct()
PEOPLE = {
    "id": ["007", "#tag", "7"],
    "name": [" Ana  Ruiz ", 'Bo "B", from left to right', "NA"],
    "zip": ["02139", "1.50", "x;y"],
    "extra": ["{a: 1", "b: 2}", "{c}"],
}
FRAME = pd.DataFrame(PEOPLE)
ROWS = [list(row) for row in zip(*PEOPLE.values(), strict=True)]


def read(data, options=None, **how):
    """The names, the rows and the place of each row."""
    with open_table(data, LoadOptions(**options or {}), SETTINGS, **how) as table:
        rows, places = [], []
        for batch in table.batches():
            rows += map(list, zip(*map(batch.values, table.columns), strict=True))
            places += map(batch.places.name, range(len(batch)))
        return [table.names[i] for i in table.columns], rows, places


def written(write):
    write(file := io.BytesIO())
    return file.getvalue()


def in_sqlite(path):
    with sqlite3.connect(path / "people.db") as connection:
        FRAME.to_sql("people", connection, index=False)
    connection.close()
    return lca.Table(f"sqlite:///{path / 'people.db'}", "people")


def in_parts(path):
    for i in range(3):
        FRAME[i : i + 1].to_parquet(path / f"part-{i}.parquet", index=False)
    return path


FORMS = {
    "csv": (lambda path: FRAME.to_csv(index=False).encode(), "line 2"),
    "csv with an index": (lambda path: FRAME.to_csv().encode(), "line 2"),
    "a title": (lambda path: ("People;;;\r\n\r\n" + FRAME.to_csv(index=False, sep=";")).encode("utf-16"), "line 4"),
    "tsv": (lambda path: FRAME.to_csv(index=False, sep="\t").encode(), "line 2"),
    "xlsx": (lambda path: written(lambda file: FRAME.to_excel(file, index=False, startrow=2, startcol=1)), "line 4"),
    "jsonl": (lambda path: FRAME.to_json(orient="records", lines=True).encode(), "line 1"),
    "parquet": (lambda path: written(FRAME.set_axis([5, 3, 9]).to_parquet), "row 1"),
    "parts": (in_parts, "row 1"),
    "arrow": (lambda path: written(pl.DataFrame(PEOPLE).write_ipc), "row 1"),
    "pandas": (lambda path: FRAME.set_index("id"), "row 1"),
    "polars": (lambda path: pl.LazyFrame(PEOPLE), "row 1"),
    "dicts": (lambda path: FRAME.to_dict("records"), "row 1"),
    "named tuples": (lambda path: FRAME.itertuples(index=False), "row 1"),
    "upload": (lambda path: encode_table(FRAME, LoadOptions())[0], "line 1"),
    "sql": (in_sqlite, "row 1"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_names_and_the_text_as_written(form, tmp_path):
    make, first = FORMS[form]
    titles, rows, places = read(make(tmp_path))
    assert (titles, rows, places[0]) == (list(PEOPLE), ROWS, first)


def test_labels_are_read_as_a_load_reads_them_and_a_missing_one_names_its_line():
    with open_table(b"ID,n\n 7 ,1\n007,2\n", LoadOptions(), SETTINGS) as table:
        assert [columns.to_labels(batch.labels(table.find("id"))) for batch in table.batches()] == [[7, "007"]]
        assert (table.column("id", "#2"), table.column("id", "N")) == (1, 1)
        with pytest.raises(InvalidRequestError, match="id='key' is not a column"):
            table.column("id", "key")
    with pytest.raises(InvalidFileError, match="line 4 has no value in the column 'id'"):  # noqa: SIM117
        with open_table(b"id,n\na,1\n  \n,2\n", LoadOptions(), SETTINGS) as table:
            [batch.labels(0) for batch in table.batches()]


def test_a_long_table_comes_in_small_batches_as_the_csv_module_reads_it():
    rng = np.random.default_rng(1)
    rows = [[f"r{i}", "".join(rng.choice(list('ab ,"\n{}#;'), 20)).strip() + "."] for i in range(20_000)]
    csv.writer(text := io.StringIO()).writerows([["id", "text"], *rows])
    assert read(text.getvalue().encode())[1] == rows
    with open_table(text.getvalue().encode(), LoadOptions(), SETTINGS) as table:
        assert max(map(len, table.batches([0]))) < 10_000


def test_typed_values_are_what_json_can_hold_in_process_and_after_an_upload():
    table = pa.table(
        {
            "n": [1, None],
            "x": pa.array([0.9, float("nan")], pa.float32()),
            "price": [decimal.Decimal("1.50"), None],
            "day": [datetime.date(2024, 1, 2), None],
            "ok": [True, False],
            "kind": pa.array(["a", None]).dictionary_encode(),
        }
    )
    wanted = [[1, 0.9, "1.50", "2024-01-02", True, "a"], [None, None, None, None, False, None]]
    for data in (table, written(lambda file: pq.write_table(table, file)), encode_table(table, LoadOptions())[0]):
        assert read(data)[1] == wanted


def test_a_key_that_comes_late_in_json_lines_is_a_column():
    content = (json.dumps({"id": "x" * 1000}) + "\n") * 1500 + '{"id": 1, "late": [2]}\n'
    titles, rows, _ = read(content.encode())
    assert (titles, rows[-1]) == (["id", "late"], [1, [2]])
    assert read(b'{"id": 1}')[:2] == (["id"], [[1]])


@pytest.mark.parametrize(
    ("content", "titles"),
    [
        (b"record,entity\nana,x\nbo,y\n", ["record", "entity"]),
        (b"wer,was\nana,1\nbo,2\n", ["wer", "was"]),
        (b"wer,was\ncrm:1,x\ncrm:2,y\n", ["wer", "was"]),
        (b"ana,x\nbo,y\n", ["", ""]),
        (b"ana,1\nbo,2\n", ["", ""]),
    ],
)
def test_a_header_that_may_be_missing_is_guessed(content, titles):
    found, rows, _ = read(content, is_header=looks_like_header)
    assert (found, len(rows)) == (titles, 2)
    assert len(read(content, {"header": False}, is_header=looks_like_header)[1]) == content.count(b"\n")


def test_odd_tables():
    assert read(b"") == read([]) == ([], [], [])
    assert read(b"id\nAna Lee\nBen Ray\n")[1] == [["Ana Lee"], ["Ben Ray"]]
    assert read(b"id,name\n") == (["id", "name"], [], [])
    assert read(b"id\nAna Ruiz\nBo\nCy de la Vega\n")[1] == [["Ana Ruiz"], ["Bo"], ["Cy de la Vega"]]
    assert read(b"People, May\nid,name\n1,Ana\n", known_names=["id"])[:2] == (["id", "name"], [["1", "Ana"]])
    assert read({"a": 1})[:2] == read([("a", 1)])[:2] == (["", ""], [["a", 1]])
    with pytest.raises(InvalidFileError, match="line 3 has 3 fields, and should have 2"):
        read(b"id,name\n1,Ana\n2,Chen, Bo\n3,Cy\n")
    with pytest.raises(InvalidFileError, match="gml"):
        read(b"graph [ node [ id 1 ] ]")
    with pytest.raises(InvalidRequestError, match="source does not apply"):
        read(b"id,name\n1,Ana\n", {"source": "id"})


@pytest.mark.parametrize("column", [1, "1", "#1", "customer"])
@pytest.mark.parametrize("states", [("ID", "CA", "NY"), ("CA", "ID", "ID"), ("CA", "NY", "TX")])
def test_no_row_of_records_is_taken_for_the_header(column, states):
    data = "customer,state\n" + "".join(f"{v},{state}\n" for v, state in enumerate(states, 1))
    with lca.open(":memory:") as db:
        graph = db.create_graph("g", [(1, 2)])
        graph.load_records(data.encode(), id=column)
        assert graph.records([1, 2, 3]) == [{"state": state} for state in states]


def test_a_known_name_finds_the_header_below_a_title_as_wide_as_the_table():
    assert read(b"Customers,March\nID,name\n1,ada\n2,bo\n", known_names=["id"])[0] == ["ID", "name"]


def test_joined_files_lose_their_repeated_header():
    data = b"id,name\n1,ada\nid,name\n2,bo\n"
    assert read(data)[1:] == ([["1", "ada"], ["2", "bo"]], ["line 2", "line 4"])
    assert len(read(data, {"header": True})[1]) == 3


def test_a_late_value_in_a_column_without_a_name_gets_a_note():
    data = b"id,name,\n" + b"1,ada, \n" * 300 + b"2,bo,moved\n"
    with open_table(data, LoadOptions(), SETTINGS) as table:
        list(table.batches())
        assert "Line 302 has a value in column 3, which has no name and was not used." in table.notes


def test_json_lines_may_have_the_keys_of_a_graph():
    assert read(b'{"id": 1, "links": ["a"]}\n{"id": 2, "links": []}\n')[1] == [[1, ["a"]], [2, []]]


def test_what_pandas_calls_missing_is_none_in_rows_too():
    assert read([{"id": 1, "born": pd.NaT, "age": pd.NA}])[1] == [[1, None, None]]


def test_a_date_that_python_cannot_hold_is_refused_by_its_column():
    with pytest.raises(InvalidRequestError, match="'until' has a date or a time outside"):
        read(pa.table({"id": [1], "until": pa.array([2**31 - 1], pa.date32())}))


NUMBERED = pd.DataFrame({"name": ["Ana", "Bo", "Cy"]}, index=pd.RangeIndex(10, 40, 10, name="id"))


def parquet_bytes(table):
    pq.write_table(table, file := io.BytesIO(), row_group_size=2)
    return file.getvalue()


def test_ids_that_parquet_holds_only_as_a_range_are_read_as_in_the_frame():
    with lca.open(":memory:") as db:
        graph = db.create_graph("g", [(10, 20)])
        graph.load_records(parquet_bytes(pa.table(NUMBERED)))
        assert graph.records([10, 20, 30]) == NUMBERED.to_dict("records")


@pytest.mark.parametrize("rows", [[0, 2], [0, 1, 2, 2]])
def test_a_range_that_was_saved_for_other_rows_is_refused(rows):
    with lca.open(":memory:") as db, pytest.raises(InvalidFileError, match="index 'id' was saved for another number"):
        db.create_graph("g", [(10, 20)]).load_records(parquet_bytes(pa.table(NUMBERED).take(rows)))
