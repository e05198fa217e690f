"""Matrices of scores with named rows and columns, in text and in typed tables."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

from lca.errors import InvalidFileError, InvalidRequestError
from tests.formats.loading import edges, load, refused, weighted

FRAMES = {
    "scores": pd.DataFrame([[0.5, None, 0], [0, 0.25, -1.5]], ["ana", "bo"], ["fair", "gala", "quiz"]),
    "two papers": pd.DataFrame([[0.5, 0.75], [0, 0.25], [1, 0.5]], ["ana", "bo", "cy"], ["paper1", "paper2"]),
    "ratings": pd.DataFrame([[5, 3, 1], [2, 0, 4]], ["ana", "bo"], ["fair", "gala", "quiz"]),
    "numbered rows": pd.DataFrame([[0.5, 0.1, 0], [0, 0.25, 1]], [11, 12], ["p1", "p2", "p3"]),
    "numbered columns": pd.DataFrame([[0.5, 0.1, 0], [0, 0.25, 1]], ["ana", "bo"], [101, 102, 103]),
    "adjacency": nx.to_pandas_adjacency(nx.Graph([("b", "a", {"weight": 30}), ("b", "c", {"weight": 2})])),
}


def written(write):
    write(file := io.BytesIO())
    return file.getvalue()


FORMS = {
    "frame": lambda frame: frame,
    "first column": lambda frame: frame.rename(columns=str).reset_index(names="who"),
    "polars": lambda frame: pl.from_pandas(frame.rename(columns=str).reset_index(names="who")),
    "csv": lambda frame: frame.to_csv(),
    "corner": lambda frame: frame.to_csv(index_label="who"),
    "spreadsheet": lambda frame: "Scores, March;;;\r\n\r\n" + frame.to_csv(sep=";", decimal=",", lineterminator="\r\n"),
    "r": lambda frame: frame.to_csv(sep=" ", index_label=False, na_rep="NA", quoting=2),
    "tabs": lambda frame: frame.to_csv(sep="\t"),
    "parquet": lambda frame: written(frame.rename(columns=str).to_parquet),
}


def cells(frame):
    return weighted(*((u, v, w) for (u, v), w in frame.stack().dropna().items() if w))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", FRAMES)
def test_a_matrix_has_an_edge_for_each_cell_that_is_not_blank_or_zero(name, form):
    frame, data = FRAMES[name], FORMS[form](FRAMES[name])
    for graph in (load(data), load(data, format="matrix")):
        assert (graph.weights, graph.report.format, graph.report.bipartite) == (cells(frame), "matrix", False)


def test_a_matrix_in_a_workbook_may_stand_anywhere():
    workbook = written(lambda file: FRAMES["scores"].to_excel(file, startrow=1, startcol=2))
    assert load(workbook).weights == cells(FRAMES["scores"])


@pytest.mark.parametrize("size", [3, 4, 210])
def test_an_adjacency_frame_with_numbered_vertices_is_its_graph(size):
    graph = nx.cycle_graph(size)
    frame = nx.to_pandas_adjacency(graph)
    for data in (frame, frame.to_csv(), frame.rename(columns="v{}".format).to_csv(index=False)):
        assert {frozenset(int(str(v).lstrip("v")) for v in edge) for edge in load(data).edges} == edges(*graph.edges)


def test_a_pivot_is_a_matrix_whatever_its_numbers():
    long = pd.DataFrame({"who": [7, 7, 8, 8], "what": ["x", "y", "x", "y"], "n": [20, 30, 40, 50]})
    assert load(long.pivot(index="who", columns="what")).weights == weighted(*long.itertuples(index=False))


def test_names_that_overlap_only_partly_need_the_option_bipartite():
    content = ",a,b,x\na,0.5,0.25,0\nb,0,0,0.75\n"
    refused(content, None, "bipartite=true")
    assert load(content, bipartite=False).weights == weighted(("a", "b", 0.25), ("b", "x", 0.75))
    sided = weighted(("left:a", "right:a", 0.5), ("left:a", "right:b", 0.25), ("left:b", "right:x", 0.75))
    assert load(content, bipartite=True).weights == sided
    refused(pd.DataFrame(np.full((2, 4), 0.5)), None, "bipartite=true", InvalidRequestError)


@pytest.mark.parametrize(
    ("last", "cause"),
    [("r1,1,0,1", "second row named 'r1'"), ("z,1,0", "3 fields"), ("z,1,high,0", "'high'"), (",1,0,0", "no name")],
)
def test_a_fault_far_down_a_matrix_names_its_line(last, cause):
    refused(",a,b,c\n" + "".join(f"r{i},1,0,1\n" for i in range(300)) + last, 302, cause)


@pytest.mark.parametrize(
    "content",
    [
        "user,item,rating\nana,1,0.5\nbo,2,0.25\n",
        "user,item,stars,time\nana,1,5,1700000000\nbo,2,3,1700000001\n",
        "ana,1,0.5\nbo,2,0.25\n",
    ],
)
def test_a_table_of_edges_with_one_row_for_each_name_is_no_matrix(content):
    assert load(content).edges == load(pd.read_csv(io.StringIO(content), header=0 if "user" in content else None)).edges
    assert load(content).edges == edges(("ana", 1), ("bo", 2))


def test_a_table_of_vertices_or_with_a_missing_end_is_no_matrix():
    with pytest.raises(InvalidFileError, match="not a vertex"):
        load("name,lat,lon\nana,1.5,2.5\nbo,3.5,4.5\n")
    refused(pd.DataFrame({"who": [1, None], "whom": [2, 3]}, [5, 9]), None, "row 2", InvalidRequestError)


def test_the_upper_half_of_a_header_is_a_title_and_totals_are_pointed_out():
    content = "Who,Events,,\nwho,fair,gala,quiz\nana,0.5,,0.25\nbo,0,0.75,n/a\n"
    assert load(content).weights == weighted(("ana", "fair", 0.5), ("ana", "quiz", 0.25), ("bo", "gala", 0.75))
    assert "'Total' was read as a vertex" in load(content + "Total,0.1,0.2,0.9\n").notes


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (",alpha,beta,gamma\nana,5,3,2\nbo,2,1,COI\ncy,3,4,1\n", 3, "'COI'"),
        ("reviewer,alpha,beta,gamma\nana,5,3,2\nbo,2,1,COI\ncy,3,4,1\n", 3, "'COI'"),
        (",alpha,beta,gamma\nana,0.5,-,0.2\nbo,-,-,0.1\ncy,0.3,0.4,-\n", 2, "'-'"),
        (",alpha,beta,gamma\nana,5,3,2\nbo,2,1,4\nana,3,4,1\n", 4, "second row"),
        (",alpha,beta,gamma\nana,5,3\nbo,2,1,4\n", 2, "3 fields"),
    ],
)
def test_a_matrix_with_one_flaw_is_not_taken_for_edges(content, line, cause):
    refused(content, line, cause)
