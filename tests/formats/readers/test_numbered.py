"""Matrix Market, METIS, DIMACS, KONECT and Pajek."""

import io

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from tests.formats.loading import edges, load, refused, weighted

MATRIX = "%%MatrixMarket matrix "
TRIANGLE = "3 3\n2 3\n1 3\n1 2\n"


@pytest.mark.parametrize("layout", [np.asarray, scipy.sparse.coo_array])
@pytest.mark.parametrize(("symmetry", "sign"), [("general", 0), ("symmetric", 1), ("skew-symmetric", -1)])
def test_a_matrix_that_scipy_wrote_is_read_entry_for_entry(layout, symmetry, sign):
    values = np.random.default_rng(1).integers(0, 3, (7, 7 if sign else 4)) / 2
    values = values + sign * values.T if sign else values
    file = io.BytesIO()
    scipy.io.mmwrite(file, layout(values), symmetry=symmetry)
    graph = load(file.getvalue(), bipartite=True if sign else None)
    assert graph.weights == weighted(
        *((f"left:{i + 1}", f"right:{j + 1}", values[i, j]) for i, j in np.argwhere(values))
    )
    assert len(graph.vertices) == sum(values.shape)


@pytest.mark.parametrize(
    ("content", "wanted"),
    [
        (MATRIX + "coordinate pattern general\n3 3 2\n1 2\n2 1\n", [(1, 2, 1)]),
        ("%MatrixMarket MATRIX Coordinate Real General\n\n3 3 1\n 01 2 1.5D+01\n", [(1, 2, 15)]),
        (MATRIX + "coordinate complex hermitian\n3 3 1\n2 1 4 5\n", [(1, 2, 1)]),
        ("3 1\n3\n\n1\n", [(1, 3, 1)]),
        ("3 1\n\n3\n2", [(2, 3, 1)]),
        ("3 1 10\n7 2\n8 1\n9\n", [(1, 2, 1)]),
        ("3 1 011 2\n7 7 2 4\n8 8 1 4\n9 9\n", [(1, 2, 4)]),
        ("3 1 111\n1 7 2 4\n1 8 1 4\n1 9\n", [(1, 2, 4)]),
        ("3 1 100\n3 2\n3 1\n3\n", [(1, 2, 1)]),
        ("c\np edge 3 2\ne 1 2\ne 2 3 6\n", [(1, 2, 1), (2, 3, 6)]),
        ("p col 3 1\nn 1 8\ne 1 2\ne 2 1\n", [(1, 2, 1)]),
        ("p max 3 1\nn 1 s\nn 3 t\na 1 3 9\n", [(1, 3, 9)]),
        ("p min 3 1\nn 1 4\na 1 2 0 4 -2\n", [(1, 2, -2)]),
        ("c PACE\np tw 3 1\n1 2\n", [(1, 2, 1)]),
        ("% asym unweighted\n% 1 3 3\n1 2 1 999\n", [(1, 2, 1)]),
        ("% sym weighted (undirected)\n% 1 3 3\n1 2 5\n", [(1, 2, 5)]),
        ("% sym positive\n1\t2\t4\n2\t3\n", [(1, 2, 4), (2, 3, 1)]),
        ("% sym signed\n% 1 3 3\n1,2,-1\n", [(1, 2, -1)]),
        ("% made by hand\n*vertices 3\n*Arcslist\n1 2 3\n2\n", [(1, 2, 1), (1, 3, 1)]),
        ('*Vertices 3\n*Arcs :1 "likes"\n1 2 c Blue\n*Edges :2\n2 3 4 l "a b"\n', [(1, 2, 1), (2, 3, 4)]),
        ("*Vertices 3\n*Matrix\n0 2 0\n0 0\n0\n0 0.5 0\n", [(1, 2, 2), (2, 3, 0.5)]),
        ("*Vertices 3 2\n*Matrix\n0\n4\n", [(2, 3, 4)]),
        ("*Network n\n*Vertices 3\n*Edges\n1 2\n*Partition p\n*Vertices 3\n1\n1\n2\n", [(1, 2, 1)]),
    ],
)
def test_each_variant_of_a_format_gives_its_edges_and_every_vertex(content, wanted):
    graph = load(content)
    assert (graph.weights, graph.vertices) == (weighted(*wanted), {1, 2, 3})


@pytest.mark.parametrize(
    ("format", "content", "line", "cause"),
    [
        (None, MATRIX + "coordinate real general\n3 3 2\n1 2 1\n", 2, "cut short"),
        (None, MATRIX + "coordinate real general\n3 3 1\n1 2 1\n2 3 1\n", 4, "past the 1 entry"),
        (None, MATRIX + "coordinate real general\n3 3 1\n0 2 1\n", 3, "from 1 to 3"),
        (None, MATRIX + "coordinate real general\n3 2 1\n1 3 1\n", 3, "from 1 to 2"),
        (None, MATRIX + "coordinate real general\n3 3 1\n1 2\n", 3, "2 fields"),
        (None, MATRIX + "coordinate real general\n3 3 1\n1 2 x\n", 3, "'x'"),
        (None, MATRIX + "coordinate real general\n3 3\n", 2, "count of entries"),
        (None, MATRIX + "coordinate real symmetric\n3 2 0\n", 2, "not square"),
        (None, MATRIX + "array real general\n2 2\n1\n2\n3\n", 2, "cut short"),
        (None, "%%MatrixMarket vector coordinate real general\n3 1\n1 2\n", 1, "vector"),
        (None, "Roads\n" + MATRIX + "coordinate real general\n3 3 1\n1 2 4\n", 1, "'Roads'"),
        (None, "p 3 2\ne 1 2\ne 2 3\n", 1, "should give the problem"),
        (None, "5 4\n2\n1 3\n2 4\n", 1, "cut short"),
        ("metis", "3 1\n2\n3\n\n", 2, "both ends"),
        ("metis", "2 1 1\n2 5\n1 6\n", 2, "same weight"),
        ("metis", "2 2\n2\n1\n", 1, "declares 2 edges, and the file lists 1"),
        ("metis", "2 1\n2\n1\n1\n", 4, "past the 2 vertices"),
        ("metis", "2 1\n1\n0\n", 3, "from 1 to 2"),
        ("metis", "2 1 1\n2 5\n1\n", 3, "a weight after each"),
        ("metis", "2 1 2\n2\n1\n", 1, "format code"),
        (None, "p edge 3 2\ne 1 2\n", 1, "cut short"),
        (None, "p edge 3 2\ne 1 2\ne 2 3\ne 1 3\n", 1, "lists 3"),
        (None, "p edge 3 1\ne 1 4\n", 2, "from 1 to 3"),
        (None, "p sp 3 1\na 1 2\n", 2, "a length"),
        (None, "p edge 3 1\np edge 3 1\ne 1 2\n", 2, "starts with 'p'"),
        (None, "p cnf 3 1\n1 -2 0\n", 1, "formula"),
        (None, "% sym unweighted\n% 2 3 3\n1 2\n", 2, "cut short"),
        (None, "% bip unweighted\n% 1 3 2\n1 3\n", 3, "from 1 to 2"),
        (None, "% sym weighted\n1 2 x\n", 2, "'x'"),
        (None, "*Vertices 2\n*Edges\n1 3\n", 3, "from 1 to 2"),
        (None, "*Vertices 2\n*Edges\n1\n", 3, "1 field"),
        (None, "*Vertices 2\n*Edges\n1 2 heavy\n", 3, "'heavy'"),
        (None, "*Vertices 2\n*Matrix\n0 1\n*Edges\n", 2, "cut short"),
        (None, '*Vertices 2\n1 "a"\n', None, "cut short"),
        (None, "*Vertices 2\n*Events\nAE 1 2\n", 2, "Events"),
        (None, "*Vertices 2\n*Edges\n1 2\n*Vertices 3\n", 4, "second network"),
    ],
)
def test_a_refusal_names_the_line_and_the_cause(format, content, line, cause):
    refused(content, line, cause, format=format)


def test_two_sides_keep_their_lone_vertices_and_can_be_made_one():
    for content in ("% a note\n% bip rating\n% 1 1 2\n1 2\n", MATRIX + "coordinate pattern general\n1 2 1\n1 2\n"):
        graph = load(content)
        assert (graph.edges, graph.vertices) == (edges(("left:1", "right:2")), {"left:1", "right:1", "right:2"})
        assert load(content, bipartite=False).edges == edges((1, 2))


def test_a_matrix_without_its_banner_is_known_by_its_name():
    assert load("3 3 1\n1 2 5\n", filename="a.mtx.gz").weights == weighted((1, 2, 5))


def test_a_file_that_is_both_is_an_edge_list_unless_told():
    graph = load(TRIANGLE)
    assert (graph.report.self_loops, "format=metis" in graph.notes) == (1, True)
    for options in ({"format": "metis"}, {"filename": "mesh.GRAPH.gz"}):
        assert load(TRIANGLE, **options).report.format == "metis"
    assert "METIS" not in load("3 3\n2 3\n1 3\n1 1\n").notes


def test_a_name_that_suggests_metis_neither_hides_a_cut_nor_bars_an_edge_list():
    refused(TRIANGLE[:-4], 1, "cut short", filename="mesh.graph")
    graph = load("1 2\n2 3\n3 4\n", filename="path.graph")
    assert (len(graph.edges), "not valid METIS" in graph.notes) == (3, True)


def test_metis_is_found_even_where_it_starts_like_an_edge_list():
    graph = nx.cycle_graph(range(1, 100_001))
    graph.add_edge(99_000, 99_500)
    lines = [" ".join(map(str, graph[v])) for v in graph]
    found = load("\n".join([f"{len(graph)} {graph.number_of_edges()}", *lines]))
    assert (found.edges, found.report.rows) == (edges(*graph.edges), graph.number_of_edges())


def test_a_metis_line_may_be_longer_than_any_line_of_an_edge_list():
    leaves = 700_000
    content = f"{leaves + 1} {leaves}\n" + " ".join(map(str, range(2, leaves + 2))) + "\n1" * leaves
    assert load(content).report.rows == leaves


def test_what_was_passed_over_is_noted():
    assert "column 3 was not used" in load("% sym unweighted\n1 2 1\n").notes
    assert "removals" in load("% sym dynamic\n1 2 +1 5\n1 2 -1 6\n").notes
    assert "names beside them" in load('*Vertices 2\n1 "a"\n*Edges\n1 2\n').notes
    assert "vertices were not used" in load("2 1 10\n5 2\n5 1\n", format="metis").notes
    assert load("% sym unweighted\n1 2 1 77\n", weight=4).weights == weighted((1, 2, 77))
