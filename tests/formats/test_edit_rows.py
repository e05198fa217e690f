"""The pairs and capacities of an edit, from files and frames."""

import io

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from lca.errors import InvalidFileError, InvalidRequestError
from lca.formats import edit_rows
from lca.models import LoadOptions
from lca.settings import Settings
from tests.formats.loading import load
from tests.formats.readers.test_columnar_and_memory import parquet
from tests.formats.samples import SAMPLES

SETTINGS = Settings.model_construct()
CAPACITIES = [("ana", 3), (7, 0), ("bo", None)]


def pairs(content, weights=True, last=None, **options):
    return edit_rows.read_pairs(content.encode(), LoadOptions(**options), SETTINGS, weights=weights, last=last).rows


@pytest.mark.parametrize("format", SAMPLES)
def test_any_format_gives_pairs_with_or_without_weights(format):
    assert sorted((*sorted(row[:2]), row[2]) for row in pairs(SAMPLES[format])) == [(1, 2, 5), (2, 3, 0), (3, 4, 7)]
    assert sorted(map(sorted, pairs(SAMPLES[format], weights=False))) == [[1, 2], [2, 3], [3, 4]]


def test_pairs_take_the_graphs_sides_and_its_column_of_weights():
    last = load("reviewer,paper,fit\n1,1,0.5\n", bipartite=True, weight="fit").report
    assert pairs("fit,paper,reviewer\n0.25,1,2\n", last=last) == [("left:2", "right:1", 0.25)]
    assert pairs("left:1,right:2\n", last=last) == pairs("1,2\n", last=last) == [("left:1", "right:2")]
    assert pairs("1,2\n", last=last, bipartite=False) == [(1, 2)]
    assert pairs("source,target\n", last=last) == []
    frame = pd.DataFrame({"fit": [0.25], "paper": [1], "reviewer": [2]})
    assert edit_rows.table_pairs("add", frame, True, last).rows == [(2, 1, 0.25)]


def test_a_frame_gives_pairs_only_where_its_ends_are_no_guess():
    for make in (pd.DataFrame, pl.DataFrame, pl.LazyFrame, pa.table):
        table = make({"weight": [0.5], "id_l": [1], "id_r": ["a"], "note": ["x"]})
        assert edit_rows.is_table(table)
        assert edit_rows.table_pairs("add", table, weights=True).rows == [(1, "a", 0.5)]
        with pytest.raises(InvalidRequestError, match=r"pin: .* source and target"):
            edit_rows.table_pairs("pin", make({"x": [1], "y": [2], "z": [3]}), weights=False)


@pytest.mark.parametrize(
    "content",
    [
        b"ana,3\n7,0\nbo,\n",
        b"ana 3\n7 0\nbo null\n",
        b"Loads, May\n\nreviewer;papers\nana;3\n7;0\nbo;\n",
        b",capacity,note,vertex\n0,3.0,x,ana\n1,0.0,y,7\n2,,z,bo\n",
        b'{"v": "ana", "n": 3}\n{"v": 7, "n": 0}\n{"v": "bo", "n": null}\n',
        parquet(pa.table({"max_load": [3, 0, None], "who": ["ana", "7", "bo"]})),
    ],
    ids=lambda content: content[:12].decode(errors="ignore").encode("ascii", "ignore").hex(),
)
def test_a_table_gives_capacities_and_an_empty_cell_clears_one(content):
    assert edit_rows.read_capacities(io.BytesIO(content), LoadOptions(), SETTINGS).rows == CAPACITIES


def test_a_frame_gives_capacities_and_a_wrong_one_is_named():
    assert edit_rows.table_capacities(pd.DataFrame(CAPACITIES)) == CAPACITIES
    with pytest.raises(InvalidRequestError, match="row 1 has the capacity '-1'"):
        edit_rows.table_capacities(pl.DataFrame({"v": [1], "n": [-1]}))
    for content, cause in ((b"a,1\nb,1.5\n", "line 2"), (b"a,1,2\n", "3 columns"), (SAMPLES["gml"].encode(), "gml")):
        with pytest.raises(InvalidFileError, match=cause):
            edit_rows.read_capacities(content, LoadOptions(), SETTINGS)


def test_a_capacity_with_a_comma_between_thousands_is_not_read_as_a_small_one():
    with pytest.raises(InvalidFileError, match="line 2 has the capacity '1,000'"):
        edit_rows.read_capacities(b'v,capacity\na,"1,000"\nb,2\n', LoadOptions(), SETTINGS)
    assert edit_rows.read_capacities(b"v;n\na;1000\nb;2,00\n", LoadOptions(), SETTINGS).rows == [("a", 1000), ("b", 2)]


@pytest.mark.parametrize(
    ("content", "column"),
    [
        ("p1,r1,-1\np1,r2,0\np2,r2,1\n", "3"),
        ("source,target,weight\na,b,1\n", "'weight'"),
        ("u,v,why\na,b,x\n", "'why'"),
    ],
)
def test_a_column_that_a_file_of_marks_leaves_unused_is_noted(content, column):
    notes = edit_rows.read_pairs(content.encode(), LoadOptions(), SETTINGS, weights=False, last=None).notes
    assert f"The column {column} was not used: every row counts, whatever it has there." in notes
    assert not any("option weight" in note for note in notes)


@pytest.mark.parametrize(
    ("content", "format", "advice"),
    [
        ("source,target,score\na,b,0.5\n", None, "looks like a score"),
        (",x,y\na,1,0\nb,0,1\n", "matrix", "zeros were left out"),
        ('u,v,weight\na,b,"0,5"\n', None, "decimal point"),
    ],
)
def test_a_file_of_marks_gets_no_note_about_weights(content, format, advice):
    for weights in (True, False):
        found = edit_rows.read_pairs(content.encode(), LoadOptions(format=format), SETTINGS, weights=weights, last=None)
        assert any(advice in note for note in found.notes) == weights


def test_a_header_in_another_letter_case_is_a_header():
    last = load("reviewer,paper\nana,x\n", header=True).report
    assert pairs("Paper,REVIEWER\ny,bo\n", weights=False, last=last) == [("bo", "y")]


def test_added_pairs_take_the_graphs_words_and_datasets():
    options = {"source_dataset": "here", "target_dataset": "there", "weight_words": {"yes": 2}}
    last = load("a,b,weight,here,there\n1,1,yes,x,y\n", source="a", target="b", **options).report
    assert pairs("here,a,there,b,weight\nx,2,y,3,Yes\n", last=last) == [("x:2", "y:3", 2)]
    with pytest.raises(InvalidFileError, match="dataset:id"):
        pairs("a,b\n2,3\n", last=last)


def test_a_capacity_may_have_an_exponent_and_a_further_column_is_noted():
    found = edit_rows.read_capacities(b"vertex,capacity,why\na,2E+00,x\nb,1.5e1,y\n", LoadOptions(), SETTINGS)
    assert (found.rows, found.notes[-1]) == ([("a", 2), ("b", 15)], "The column 'why' was not used.")
    with pytest.raises(InvalidFileError, match="'1E-1'"):
        edit_rows.read_capacities(b"a,1E-1\n", LoadOptions(), SETTINGS)


def test_capacities_are_not_misread_by_a_name_or_a_point():
    assert edit_rows.read_capacities(b"load_id,trucks\n5,3\n", LoadOptions(), SETTINGS).rows == [(5, 3)]
    with pytest.raises(InvalidFileError, match=r"1\.000"):
        edit_rows.read_capacities(b"v;n\na;1.000\n", LoadOptions(), SETTINGS)
