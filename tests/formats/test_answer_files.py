import io
import tempfile
import zipfile

import openpyxl
import pyarrow as pa
import pytest
from python_calamine import CalamineWorkbook

import lca
from lca.formats.answer_files import write_answer
from lca.formats.edit_rows import read_pairs
from lca.formats.load import NO_LIMITS
from lca.formats.workbooks import write_workbook
from lca.kernel.deadline import Cancellation, CancelledError
from lca.models import LoadOptions
from tests.formats.test_write import FORMULAS, HARMLESS

AWKWARD = ["{=1+1}", "http://example.com/a", "<r><t>x</t></r>", "a\x01b", "_x0041_", " both ", "1e5", "TRUE", "😀"]


def rows(data):
    return CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_index(0).to_python()


def no_records(labels):
    return [None] * len(labels)


def workbook(answer):
    return b"".join(write_answer(answer, "xlsx", no_records))


@pytest.fixture
def db():
    with lca.open(":memory:") as db:
        yield db


def test_text_comes_back_as_it_was_and_is_no_formula_or_link():
    texts = FORMULAS + HARMLESS + AWKWARD
    data = b"".join(write_workbook(pa.table({"=heading": texts})))
    assert rows(data) == [["=heading"], *([text] for text in texts)]
    sheet = zipfile.ZipFile(io.BytesIO(data)).read("xl/worksheets/sheet1.xml")
    assert b"<f" not in sheet
    assert b"hyperlink" not in sheet


def test_labels_are_text_and_weights_are_numbers(db):
    view = db.create_graph("g", [(7, 2**63 - 1, 0.25)]).create_view("best", "weighted-matching")
    assert rows(workbook(view.solution())) == [["u", "v", "weight"], ["7", str(2**63 - 1), 0.25]]
    assert rows(workbook(db.graph("g").neighbors(7)))[1][:3] == [str(2**63 - 1), 0.25, ""]
    assert openpyxl.load_workbook(io.BytesIO(workbook(view.solution()))).active["A2"].number_format == "@"


def test_two_sides_get_a_column_each_unless_a_pair_lies_within_one(db):
    graph = db.create_graph("g", [("007", "é:1", 0.5), (1, 1, 0.5)], bipartite=True)
    view = graph.create_view("best", "weighted-matching")
    assert rows(workbook(view.solution())) == [["left", "right", "weight"], ["007", "é:1", 0.5], ["1", "1", 0.5]]
    graph.edit(add=[("left:8", "left:9", 1)])
    assert [row[:2] for row in rows(workbook(view.solution()))][::3] == [["u", "v"], ["left:8", "left:9"]]


def test_an_empty_table_has_its_header(db):
    assert rows(workbook(db.create_graph("g", [(1, 2)]).find("x"))) == [["v"]]


@pytest.mark.parametrize(
    ("table", "word"),
    [
        (pa.table({"v": pa.nulls(2**20)}), "1,048,575 rows"),
        (pa.table({str(i): [] for i in range(2**14 + 1)}), "16,385 columns"),
        (pa.table({"v": ["x" * 2**15]}), "32,767 characters"),
    ],
    ids=["rows", "columns", "text"],
)
def test_what_a_sheet_cannot_hold_is_refused_and_leaves_no_file(table, word, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with pytest.raises(lca.TooLargeError, match=word):
        next(write_workbook(table))
    assert list(tmp_path.iterdir()) == []


def test_writing_stops_when_nobody_waits_for_it():
    with Cancellation() as cancellation:
        cancellation.cancel()
        with pytest.raises(CancelledError):
            next(write_workbook(pa.table({"v": ["a"]})))


def test_a_listing_is_a_data_frame_with_its_columns_even_if_empty(db):
    graph = db.create_graph("g", [(1, 2, 0.5), (1, 2**62 + 1, 0.75), (3, 4, 1)])
    graph.edit(forbid=[(1, 3)])
    frame = graph.neighbors(1).to_pandas()
    assert (frame.v.tolist(), frame.weight.isna().tolist()) == ([2, 3, 2**62 + 1], [False, True, False])
    assert b"".join(write_answer(graph.neighbors(1), "csv", no_records)).splitlines()[2].startswith(b"3,,forbidden")
    groups = graph.create_view("groups", "components", min_weight=0.9)
    assert groups.clusters(2).to_pandas().to_dict("list") == {"cluster": [3, 3], "v": [3, 4]}
    assert list(groups.clusters(3).to_pandas()) == ["cluster", "v"]


@pytest.mark.parametrize("bipartite", [False, True])
def test_a_review_says_in_words_what_would_be_chosen_instead(db, bipartite):
    edges = [("ana", "x", 3), ("ana", "y", 0.5), ("bo", "x", 2), ("cy", "z", 9)]
    review = (
        db.create_graph("g", edges, bipartite=bipartite)
        .create_view("best", "weighted-matching", min_weight=0.1)
        .review()
    )
    assert [row[-1] for row in rows(workbook(review))] == ["instead", "ana and y (0.5); bo and x (2)", ""]
    assert b"".join(write_answer(review, "csv", no_records)).endswith(b",[]\n")


@pytest.mark.parametrize("with_records", [False, True])
@pytest.mark.parametrize("other", ["shop", "crm"])
def test_a_review_of_datasets_comes_back_with_its_full_labels(db, with_records, other):
    links = f"match_probability,source_dataset_l,source_dataset_r,unique_id_l,unique_id_r\n0.9,crm,{other},1,2\n"
    graph = db.create_graph("g", links.encode())
    if with_records:
        graph.load_records(b"id,name\n1,Ada\n", side="crm")
        graph.load_records(b"id,name\n2,A. L.\n", side=other)
    graph.write_workbook(graph.create_view("best", "weighted-matching", min_weight=0.1).review(), file := io.BytesIO())
    found = read_pairs(file.getvalue(), LoadOptions(), NO_LIMITS, weights=False, last=graph.load)
    assert found.rows == [("crm:1", f"{other}:2")]
