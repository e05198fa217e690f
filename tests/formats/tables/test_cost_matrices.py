"""Matrices as people who assign things save them: with zeros, infinities, numbered columns, totals and remarks."""

import io
import json
import re
import sqlite3

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest
import scipy.io

import lca
from lca.errors import InvalidFileError, InvalidRequestError
from tests.formats.loading import load, refused, weighted

PEOPLE, JOBS = ["ana", "bo", "cy"], ["paint", "clean", "cook"]
COSTS = pd.DataFrame([[0.0, 5.5, 2.5], [4.5, 1.5, 3.25], [7.5, 0.25, 0.0]], PEOPLE, JOBS)


def written(write):
    write(file := io.BytesIO())
    return file.getvalue()


def with_names(frame):
    return frame.rename(columns=str).reset_index(names="worker")


def in_sqlite(frame, folder):
    with sqlite3.connect(folder / "costs.db") as connection:
        with_names(frame).to_sql("costs", connection, index=False, if_exists="replace")
    connection.close()
    return lca.Table(f"sqlite:///{folder / 'costs.db'}", "costs")


FORMS = {
    "csv": lambda frame, folder: frame.to_csv(index_label="worker"),
    "semicolons": lambda frame, folder: frame.to_csv(sep=";", decimal=","),
    "xlsx": lambda frame, folder: written(frame.to_excel),
    "frame": lambda frame, folder: frame,
    "first column": lambda frame, folder: frame.reset_index(names="worker"),
    "parquet": lambda frame, folder: written(with_names(frame).to_parquet),
    "sql": in_sqlite,
}


@pytest.fixture(params=FORMS)
def read(request, tmp_path):
    return lambda frame, **options: load(FORMS[request.param](frame, tmp_path), bipartite=True, **options)


def cells(frame, zeros=False):
    kept = [(u, v, w) for (u, v), w in frame.stack().items() if np.isfinite(w) and (w or zeros)]
    return weighted(*((f"left:{u}", f"right:{v}", w) for u, v, w in kept))


def test_zeros_are_counted_or_kept_and_an_infinity_is_no_edge(read):
    frame = COSTS.replace({4.5: np.inf, 0.25: -np.inf})
    graph = read(frame)
    assert (graph.weights, graph.report.zeros_left_out) == (cells(frame), 2)
    assert "2 cells hold 0" in graph.notes
    assert "2 cells hold an infinity" in graph.notes
    graph = read(frame, zeros=True)
    assert (graph.weights, graph.report.zeros_left_out) == (cells(frame, zeros=True), 0)


def test_numbered_columns_are_names(read):
    frame = pd.DataFrame([[30, 25, 40], [12, 70, 15]], PEOPLE[:2], [1, 2, 3])
    assert read(frame).weights == cells(frame)


def test_totals_and_remarks_are_left_out(read):
    frame = COSTS.assign(Average=COSTS.mean(axis=1).round(2))
    frame.loc["Total"] = frame.sum()
    graph = read(frame.assign(Comments=["new", "", "ok", ""]))
    assert graph.weights == cells(COSTS)
    assert all(part in graph.notes for part in ("the row 'Total'", "the column 'Average'", "'Comments'"))


def test_words_and_percentages_are_scores_and_the_advice_for_a_wrong_cell_works(read):
    frame = pd.DataFrame([["95%", "Yes", "NA"], ["7%", "no", "."], ["yes", "COI", "50%"]], PEOPLE, JOBS)
    words = {"yes": 2, "no": None}
    with pytest.raises((InvalidFileError, InvalidRequestError)) as refusal:
        read(frame, weight_words=words, format="matrix")
    assert "'COI' in the row 'cy' and the column 'clean'" in refusal.value.detail
    words |= json.loads(re.search(r"weight_words=(\{.*?\})", refusal.value.detail)[1])
    wanted = pd.DataFrame([[0.95, 2, 0], [0.07, 0, 0], [2, 0, 0.5]], PEOPLE, JOBS)
    assert read(frame, weight_words=words).weights == cells(wanted)


def test_a_name_like_a_total_is_a_vertex_unless_its_numbers_add_up():
    frame = COSTS.set_axis(["ana", "Sum", "All"]).set_axis(["Total Recall", "Mean Girls", "Heat"], axis=1)
    assert load(frame, bipartite=True).weights == cells(frame)
    subtotals = (
        ",x,y,z\na,1,2,3\nb,4,5,6\nTeam 1 total,5,7,9\nc,2,2,1\nd,1,1,1\nTeam 2 total,3,3,2\nGrand Total,8,10,11\n"
    )
    assert load(subtotals).vertices == set("abcdxyz")
    refused(",x,y,z\na,1,2,3\nb,4,5,6\nTotal,5,9,9\n", None, "'Total' of the matrix looks like totals")
    long = pd.DataFrame({"who": list("aabbc"), "what": list("xyxyx"), "n": [1.5, 2, 3, 4, 5]})
    table = long.pivot_table(index="who", columns="what", values="n", margins=True)
    assert load(table).weights == weighted(*long.itertuples(index=False))


def test_the_rows_and_columns_with_no_edge_are_named_and_a_diagonal_has_no_zeros_to_count():
    notes = load(",a,b,c\na,0,0,0\nb,1,2,0\nc,0,0,\n", bipartite=True).notes
    assert "The rows 'a', 'c' have no edge" in notes
    assert "The column 'c' has no edge" in notes
    assert load(",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\n").report.zeros_left_out == 0
    assert "not symmetric" in load(",a,b,c\na,0,1,2\nb,5,0,3\nc,2,3,0\n").notes


@pytest.mark.parametrize(
    ("content", "options", "advice"),
    [
        (",day,night\nana,3,1\nbo,2,5\n", {}, {"format": "matrix"}),
        ("Wer,day,night,noon\nana,30,10,25\nbo,20,50,15\n", {}, {"format": "matrix"}),
        ("Wer,101,102,103\nana,3,1,2\nbo,1,3,2\n", {}, {"format": "matrix"}),
        ("Wer,1,2,3\nana,3,1,2\nbo,1,3,2\n", {"format": "matrix"}, {"header": True}),
    ],
)
def test_mixed_evidence_is_refused_with_the_option_that_settles_it(content, options, advice):
    with pytest.raises(InvalidFileError, match="".join(f"{k}={v}".lower() for k, v in advice.items())):
        load(content, bipartite=True, **options)
    wanted = cells(pd.read_csv(io.StringIO(content), index_col=0))
    assert load(content, bipartite=True, **options, **advice).weights == wanted


def test_a_matrix_may_lack_the_names_of_its_rows_or_of_its_columns():
    frame = pd.DataFrame([[9, 5, 4], [3, 8, 1]], [1, 2], ["d1", "d2", "d3"])
    options = {"format": "matrix", "bipartite": True}
    assert load(frame.to_csv(index=False), **options).weights == cells(frame)
    assert load(pl.from_pandas(frame), **options).weights == cells(frame.reset_index(drop=True))
    frame = pd.DataFrame([[9, 5, 4], [3, 8, 1]], ["ana", "bo"], [1, 2, 3])
    assert load(frame.to_csv(header=False), **options).weights == cells(frame)
    frame = pd.DataFrame([[0.5, 0.25], [0.75, 1.5], [2.5, 0.1]], [1, 2, 3])
    assert load(frame.to_csv(index=False), **options).weights == cells(frame)


@pytest.mark.parametrize("shape", [(2, 2), (2, 3), (3, 3), (4, 2), (1, 5)])
def test_an_array_is_a_matrix_if_the_format_says_so(shape):
    array = np.arange(np.prod(shape)).reshape(shape) / 4
    wanted = cells(pd.DataFrame(array), zeros=True)
    for data in (array, array.astype(">f4"), array.tolist(), pd.DataFrame(array)):
        assert load(data, format="matrix", bipartite=True, zeros=True).weights == wanted
    assert load(np.ma.masked_equal(array, 0), format="matrix", bipartite=True, zeros=True).weights == cells(
        pd.DataFrame(array)
    )
    assert load(array, format="matrix").report.bipartite == (shape[0] != shape[1])


@pytest.mark.parametrize("array", [[[0, 5, 0], [4, 0, 1], [2, 2, 3]], [[0, 5, 0], [5, 0, 1], [0, 1, 3]]])
def test_a_matrix_market_array_has_zeros_too(array):
    content = written(lambda file: scipy.io.mmwrite(file, np.array(array)))
    frame = pd.DataFrame(array, [1, 2, 3], [1, 2, 3])
    assert load(content, bipartite=True, zeros=True).weights == cells(frame, zeros=True)
    assert load(content).report.zeros_left_out == 1


def test_long_names_that_start_alike_stay_apart():
    rows, titles = ([f"{side * 995}{i:05}" for i in range(60)] for side in "rc")
    frame = pd.DataFrame(np.arange(3600).reshape(60, 60) + 1, rows, titles)
    for data in (frame.to_csv(), frame):
        assert len(load(data).edges) == 3600


def workbook(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return written(book.save)


@pytest.mark.parametrize(("cell", "cause"), [("#DIV/0!", "DIV/0"), ("#REF!", "REF"), ("=1/3", "without a saved value")])
def test_a_cell_that_a_workbook_has_no_number_for_is_refused(cell, cause):
    refused(workbook([None, *JOBS], ["ana", 1, 2, 3], ["bo", 4, cell, 6]), 3, cause)
    refused(workbook(["source", "target", "weight"], ["a", "b", 1], ["a", "c", cell]), 3, cause)
    refused(workbook(["source", "target"], ["a", "b"], [cell, "c"]), 3, cause)
    totals = workbook([None, *JOBS], ["ana", 1, 2, "#N/A"], ["bo", 4, 5, 6], ["Total", cell, cell, cell])
    assert len(load(totals).edges) == 5


def test_an_empty_column_may_set_the_totals_apart_but_must_stay_empty():
    content = "worker,paint,clean,cook,,Total\n" + "".join(f"w{i},30,25,{i + 1},,{56 + i}\n" for i in range(250))
    assert len(load(content).edges) == 750
    refused(content + "zed,1,2,3,4,10\n", 252, "column 5 of the matrix, which has no name")


def test_the_option_zeros_is_for_a_matrix():
    refused("source,target,weight\na,b,0\n", None, "format=matrix", InvalidRequestError, zeros=True)


@pytest.mark.parametrize(
    ("content", "edge"),
    [
        ("Dept/Team,Room,Hours\nOps,101,4\nHR,102,3\nIT,103,5\n", ("Ops", 101)),
        ("driver,route,stops\nAna,12,30\nBen,7,41\nCai,9,22\n", ("Ana", 12)),
        ("ana,9:00,10:00\nbo,10:00,11:00\n", ("ana", "9:00")),
        ("user,101,5\nben,102,3\n", ("user", 101)),
        ("customer,product,qty,total\nana,1000,2,1010\nbo,2000,1,2020\n", ("ana", 1000)),
    ],
)
def test_a_list_with_one_sign_of_a_matrix_stays_a_list(content, edge):
    assert frozenset((f"left:{edge[0]}", f"right:{edge[1]}")) in load(content, bipartite=True).edges


def test_ranks_are_no_names_and_a_stored_range_is():
    assert len(load("paint,weld,drive\n1,2,3\n2,3,1\n3,1,2\n", format="matrix", bipartite=True).edges) == 9
    frame = COSTS.set_axis(pd.RangeIndex(101, 107, 2))
    assert load(written(frame.to_parquet), format="matrix", bipartite=True).weights == cells(frame)
    assert len(load("Worker,T1,T2,T3,Notes\nana,40,10,30,\nbo,20,50,60,\n").edges) == 6
    assert "format=matrix" in load('"","V1","V2","V3"\n"1",4,1,3\n"2",2,7,5\n').notes


def test_a_row_of_formulas_without_values_is_noted():
    assert "row 3" in load(workbook(["source", "target"], ["a", "b"], ["=A2", "=B2"])).notes


@pytest.mark.parametrize("titles", [[*JOBS, "wash"], ["Mon", "Tue", "Wed", "Thu"]], ids=["words", "days"])
def test_one_odd_cell_does_not_make_a_matrix_a_list(read, titles):
    def costs(cell, others=((3, 1, 2), (4, 5, 1, 2), (2, 2, 5, 3))):
        return pd.DataFrame([[cell, *others[0]], *others[1:]], PEOPLE, titles)

    assert read(costs(9999)).weights == cells(costs(9999))
    for cell in ("-", "x"):
        with pytest.raises((InvalidFileError, InvalidRequestError), match=f"'{cell}' in the row 'ana'|format=matrix"):
            read(costs(cell, ((30, 10, 25), (45, 50, 15, 20), (20, 25, 55, 35))).astype({titles[0]: str}))


WHOLE_COSTS = np.random.default_rng(0).integers(10, 99, (9, 7))


def saved(array, **style):
    return written(lambda file: np.savetxt(file, array, **style))


@pytest.mark.parametrize(
    "data",
    [
        saved(WHOLE_COSTS[:, :2] / 100),
        saved(WHOLE_COSTS[:, :4] / 8, fmt="%g", delimiter=","),
        saved(WHOLE_COSTS, fmt="%d"),
        pd.DataFrame(WHOLE_COSTS).to_csv(),
        pd.DataFrame(WHOLE_COSTS, range(1, 10)).add_prefix("V").to_csv(),
        pd.DataFrame(WHOLE_COSTS[:, :3], range(1, 10)).add_prefix("Task ").to_csv(),
        pd.DataFrame(WHOLE_COSTS[:, :2], range(1, 10), ["2024-03-01", "2024-03-02"]).to_csv(),
        written(pd.DataFrame(WHOLE_COSTS[:, :3], pd.RangeIndex(1, 10)).add_prefix("Task ").to_parquet),
    ],
    ids=["exponents", "fractions", "integers", "pandas", "r", "tasks", "dates", "range"],
)
def test_a_grid_of_like_numbers_is_refused_until_it_is_called_a_matrix(data):
    with pytest.raises(InvalidFileError, match="format=matrix"):
        load(data)
    assert len(load(data, format="matrix", bipartite=True).edges) in (9 * 2, 9 * 3, 9 * 4, 9 * 7)


@pytest.mark.parametrize("data", [saved(WHOLE_COSTS[:, :3]), saved(WHOLE_COSTS[:, :4], fmt="%d")], ids=range(2))
def test_a_narrow_grid_stays_a_list_with_a_note(data):
    graph = load(data)
    assert (len(graph.edges), "format=matrix" in graph.notes) == (9, True)


def test_a_matrix_in_pajek_has_zeros_too():
    content = "*Vertices 3\n*Matrix\n0 0 4\n0 0 2\n4 2 0\n"
    assert load(content).report.zeros_left_out == 2
    assert load(content, zeros=True).weights == weighted((1, 2, 0), (1, 3, 4), (2, 3, 2))


@pytest.mark.parametrize("header", ["reviewer,101,102,103", "reviewer,Gala,Fair,Quiz"])
def test_a_matrix_of_words_is_refused_with_advice_that_works(header):
    content = f"{header}\nana,yes,no,maybe\nbo,maybe,yes,\n"
    refused(content, None, "weight_words")
    assert len(load(content, format="matrix", weight_words={"yes": 2, "maybe": 1, "no": None}).edges) == 4


def test_labels_that_differ_in_a_letter_are_no_header():
    assert len(load("a77,b77\na0,b0\na1,b1\n").edges) == 3


@pytest.mark.parametrize("shown", ["${}.50", "{},50 €", "{} km", "0:{}5"])
def test_a_matrix_that_was_saved_as_a_sheet_shows_it_is_refused(shown):
    content = pd.DataFrame([[1, 2, 3], [4, 5, 1]], PEOPLE[:2], JOBS).map(shown.format).to_csv(index_label="worker")
    refused(content, None, "plain numbers")
    refused(content, 2, "plain number", format="matrix")


def test_marks_that_may_group_thousands_and_half_a_matrix_are_not_read_in_silence():
    assert "groups thousands" in load(";Nord;Süd;Ost\nA1;1.200;2.300;900\nB1;1.100;800;3.000\n").notes
    assert "groups thousands" not in load(";Nord;Süd;Ost\nA1;1.200;0.300;9.5\nB1;1.100;8;3.000\n").notes
    grouped = 'site,North,South,East\nA1,"1,200","2,300",900\nB1,"1,100",800,"3,000"\n'
    refused(grouped, None, "format=matrix", bipartite=True)
    refused(",a,b,c\na,0\nb,1,0\nc,2,3,0\n", 3, "half of a matrix", bipartite=True)


def test_a_short_list_of_names_under_numbered_columns_is_no_matrix_of_words():
    frame = pd.DataFrame([("a", "x", "y"), ("b", "y", "x")], [3, 5])
    wanted = weighted(("a", "x", 1), ("b", "y", 1))
    assert load(frame[[0, 1]]).weights == load(frame[[0, 1]].to_csv()).weights == wanted
    assert load(frame.to_csv(index=False), header=True).weights == wanted


def test_words_give_the_weights_of_flags_in_a_frame_as_in_its_csv():
    flags = pd.DataFrame({"x": [True, False], "y": [False, True]}, ["ana", "bo"])
    with lca.open(":memory:") as db:
        for name, data in ("frame", flags), ("text", flags.to_csv().encode()):
            graph = db.create_graph(name, data, format="matrix", weight_words={"true": 5, "false": 1})
            assert graph.export().edges == [("ana", "x", 5), ("ana", "y", 1), ("bo", "x", 1), ("bo", "y", 5)]


@pytest.mark.parametrize("grid", [[[4, 1, 3, 2], [2, 7, None, 1]], [[0.5, 1.5], [2.5, 3.5]]])
def test_a_sync_reads_a_list_of_lists_as_a_matrix_again(grid):
    with lca.open(":memory:") as db:
        graph = db.create_graph("g", grid, format="matrix", bipartite=True)
        before = graph.export().edges
        graph.sync(grid)
        assert graph.export().edges == before
        assert "pass format=matrix" in graph.sync([[0, 1, 5]]).notes[0]
        assert graph.export().edges == [("left:0", "right:1", 5)]
