"""Scores as decimals, float32, percentages and words, and the guard on those that a load passes over."""

import io
import sqlite3
from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import scipy.sparse

import lca
from lca.errors import InvalidFileError
from lca.formats.write import write_solution
from lca.models.weights import as_weight, as_weights
from tests.formats.loading import load, refused, weighted


def parquet(table):
    pq.write_table(table, file := io.BytesIO())
    return file.getvalue()


def in_every_form(content, folder):
    """With each column's type found as a program that reads this CSV would find it."""
    frame = pd.read_csv(io.StringIO(content), keep_default_na=False)
    with sqlite3.connect(folder / "pairs.db") as connection:
        frame.to_sql("pairs", connection, index=False)
    connection.close()
    lines = frame.to_json(orient="records", lines=True)
    return content, frame, parquet(pa.table(frame)), lines, lca.Table(f"sqlite:///{folder / 'pairs.db'}", "pairs")


@pytest.mark.parametrize("odd", ["Inf", "-inf", ".", "95%", "#DIV/0!", "n.d.", "<0.01"])
@pytest.mark.parametrize(("ends", "name"), [("p,q", "score"), ("source,target", "x")])
def test_one_odd_cell_does_not_hide_an_unused_column_of_numbers(odd, ends, name, tmp_path):
    forms = in_every_form(f"{ends},{name}\na,b,{odd}\nb,c,0.5\nc,d,0.25\n", tmp_path)
    # A database's rows are not read for this, so there only a name or a type can tell.
    for data in forms if name == "score" else forms[:-1]:
        graph = load(data)
        assert (graph.report.unused_numbers, len(graph.edges)) == (name, 3)


def test_words_and_codes_are_no_scores_and_an_infinite_attribute_is_one():
    assert load("source,target,kind\na,b,x1\nb,c,7\nc,d,y2\n").report.unused_numbers is None
    assert load(pd.DataFrame({"source": ["a"], "target": ["b"], "zip": ["02139"]})).report.unused_numbers is None
    assert load(nx.Graph([(1, 2, {"cost": 3}), (2, 3, {"cost": float("inf")})])).report.unused_numbers == "cost"
    assert load("0.9,a,b\nInf,b,c\nInf,c,d\n0.5,d,e\n").vertices == set("abcde")


def test_a_decimal_is_rounded_once():
    rng = np.random.default_rng(0)
    written = [f"{n / 10**6:.6f}" for n in rng.integers(0, 10**7, 500)]
    ends = {"source": range(500), "target": range(500, 1000)}
    wanted = weighted(*zip(*ends.values(), map(float, written), strict=True))
    decimals = list(map(Decimal, written))
    for kind in (pa.decimal128(10, 6), pa.decimal128(38, 18), pa.decimal256(50, 30)):
        assert load(parquet(pa.table(ends | {"weight": pa.array(decimals, kind)}))).weights == wanted
    assert load(pd.DataFrame(ends | {"weight": decimals})).weights == wanted
    assert (
        load(pd.DataFrame(ends | {"weight": [f"{d * 100}%" for d in decimals]}).to_csv(index=False)).weights == wanted
    )


def test_a_float32_is_the_short_decimal_that_it_is_nearest_to_and_any_other_stays():
    rng = np.random.default_rng(0)
    digits, exponents = rng.integers(-999_999, 10**6, 3000), rng.integers(-35, 30, 3000)
    decimals = [float(f"{n}e{e}") for n, e in zip(digits, exponents, strict=True)] + [0.0, 1.0, 0.001, 1e5, 999999.0]
    assert as_weights(np.float32(decimals)).tolist() == [as_weight(x) for x in np.float32(decimals)] == decimals
    others = [x for x in rng.random(3000, np.float32) if len(np.format_float_scientific(x).partition("e")[0]) > 7]
    assert as_weights(np.float32(others)).tolist() == [as_weight(x) for x in others] == list(map(float, others))


def test_every_kind_of_data_reads_a_float32_alike():
    score = np.float32(0.9)
    frame = pd.DataFrame({"source": [0], "target": [1], "weight": [score]})
    for data in (
        frame,
        frame.astype({"weight": "Float32"}),
        frame.to_records(index=False),
        frame.to_records(),
        [(0, 1, score)],
        np.float32([[0, 1, score]]),
        scipy.sparse.coo_array(np.float32([[0, score], [0, 0]])),
        nx.Graph([(0, 1, {"weight": score})]),
        pd.DataFrame(np.float32([[0, score, 0], [score, 0, 0], [0, 0, 0]])),
    ):
        assert load(data).weights == weighted((0, 1, 0.9))


def test_words_give_weights_in_every_form(tmp_path):
    content = "source,target,bid\na,b,YES\nb,c,Vielleicht \nc,d,-1\nd,e,0.5\ne,f,\nf,g,50%\ng,h,Inf\n"
    words = {"yes": 2, "vielleicht": 1, "-1": None, "": None, "inf": None}
    for data in in_every_form(content, tmp_path):
        graph = load(data, weight="bid", weight_words=words)
        assert graph.weights == weighted(("a", "b", 2), ("b", "c", 1), ("d", "e", 0.5), ("f", "g", 0.5))
        assert "3 rows have no edge" in graph.notes


@pytest.mark.parametrize(("cell", "word"), [(np.inf, "inf"), (None, ""), (False, "false")])
def test_the_advice_for_a_typed_weight_that_is_no_number_works(cell, word):
    content = parquet(pa.table({"source": ["a", "b"], "target": ["b", "c"], "weight": [cell is False or 1.0, cell]}))
    with pytest.raises(InvalidFileError, match=f'weight_words=.*"{word}": null'):
        load(content)
    assert load(content, weight_words={word: None, "true": 1}).weights == weighted(("a", "b", 1))


def test_in_a_list_an_infinity_is_refused_and_a_row_is_counted_past_those_left_out():
    refused("source,target,weight\na,b,1\nb,c,Inf\n", 3, 'weight_words={"Inf": null}')
    table = pa.table({"source": range(70_000), "target": range(1, 70_001), "weight": ["no"] * 69_999 + ["?"]})
    refused(parquet(table), None, "row 70000 has the weight", weight_words={"no": None})


def test_a_list_column_of_parquet_is_refused_from_the_schema():
    table = pa.table({"source": ["a"], "target": ["b"], "weight": [[0.5] * 10]})
    content = parquet(table)
    # With its pages gone, only the schema is left to refuse it by.
    pages = pq.read_metadata(io.BytesIO(content)).row_group(0).column(2)
    start, size = pages.dictionary_page_offset, pages.total_compressed_size
    refused(content[:start] + bytes(size) + content[start + size :], None, "'weight' holds list")
    assert len(load(content, weight="none").edges) == 1


def test_labels_that_a_spreadsheet_or_our_own_csv_has_changed_are_noted():
    rows = "".join(f"r{i},s{i}\n" for i in range(500))
    assert "rounded" in load(f"source,target\n{rows}1.23457E+15,x\n", bipartite=True).notes
    assert "spreadsheet's error" in load(f"source,target\n{rows}x,#REF!\n").notes
    own = b"".join(write_solution(pa.table({"source": ["=1+1"], "target": ["ada"]}), "csv"))
    assert "apostrophe" in load(own).notes
    assert not load("source,target\n't Hart,O'Neil\nE+T,#tag\n").notes
