"""Random graphs with awkward labels, written by other libraries and read back."""

import csv
import io
import re

import networkx as nx
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import scipy.io
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from lca import columns
from lca.formats.write import write_solution
from tests import reference
from tests.formats.loading import edges, load, weighted

QUICK = settings(max_examples=30, derandomize=True, deadline=None, database=None)
AWKWARD = ["007", "NA", "null", "nan", "1.0", "#x", "# x", "// x", "%", "{}", '"', "a,b", "a;b", "a|b", "<&>", "é😀"]
TEXT = st.sampled_from(AWKWARD) | st.text("ab01 ,;|\"'#%&<{}\\-=é", min_size=1, max_size=5).map(str.strip).filter(bool)
LABELS = (st.integers(0, 5) | st.integers(-(2**64), 2**64) | TEXT).map(reference.label)
WEIGHTS = st.floats(allow_nan=False, allow_infinity=False)


@st.composite
def graphs(draw, labels=LABELS, weights=WEIGHTS):
    vertices = draw(st.lists(labels, min_size=2, max_size=7, unique=True))
    pairs = st.lists(st.sampled_from(vertices), min_size=2, max_size=2, unique=True)
    graph = nx.empty_graph(vertices)
    graph.add_weighted_edges_from((*pair, draw(weights)) for pair in draw(st.lists(pairs, min_size=1, max_size=10)))
    return graph


def triples(graph):
    return list(graph.edges(data="weight"))


def through(write, *arguments):
    file = io.BytesIO()
    write(*arguments, file)
    return file.getvalue()


def as_table(graph):
    us, vs, weights = zip(*triples(graph), strict=True)
    return pa.table({"source": map(str, us), "target": map(str, vs), "weight": weights})


def as_arrow(graph):
    file, table = io.BytesIO(), as_table(graph)
    with pa.ipc.new_file(file, table.schema) as writer:
        writer.write_table(table)
    return file.getvalue()


def as_gml(graph):
    def quoted(v):
        return '"' + str(v).replace("&", "&amp;").replace('"', "&quot;") + '"'

    nodes = "".join(f"node [ id {quoted(v)} ]\n" for v in graph)
    links = "".join(f"edge [ source {quoted(u)} target {quoted(v)} value {w} ]\n" for u, v, w in triples(graph))
    return f"graph [\n{nodes}{links}]"


def as_metis(graph):
    lines = (" ".join(f"{v} {graph[u][v]['weight']}" for v in graph[u]) + "\n" for u in graph)
    return f"{len(graph)} {len(graph.edges)} 1\n" + "".join(lines)


def as_lines(header, prefix=""):
    def write(graph):
        lines = (f"{prefix}{u} {v} {w}\n" for u, v, w in triples(graph))
        return header.format(n=len(graph), m=len(graph.edges)) + "".join(lines)

    return write


def as_matrix(graph):
    file = io.BytesIO()
    scipy.io.mmwrite(file, nx.to_scipy_sparse_array(graph), precision=17)
    return file.getvalue()


KEEP_LABELS = {
    "graphml": lambda graph: through(nx.write_graphml, graph),
    "gml": as_gml,
    "parquet": lambda graph: through(pq.write_table, as_table(graph)),
    "arrow": as_arrow,
}
NUMBER_VERTICES = {
    "mtx": (as_matrix, 1),
    "metis": (as_metis, 1),
    "dimacs": (as_lines("p sp {n} {m}\n", "a "), 1),
    "konect": (as_lines("% sym weighted\n% {m} {n} {n}\n"), 1),
    "pajek": (lambda graph: through(nx.write_pajek, graph), 1),
    "gml": (lambda graph: through(nx.write_gml, graph), 0),
}


# Drawing a graph costs more than reading it, so each one goes through all the formats.
@QUICK
@given(graph=graphs())
def test_a_format_with_labels_keeps_them(graph):
    for format, write in KEEP_LABELS.items():
        found = load(write(graph))
        assert (found.report.format, found.weights) == (format, weighted(*triples(graph)))
        assert found.vertices == {v for v in graph if graph[v] or format in ("graphml", "gml")}, format


@QUICK
@given(graph=graphs())
def test_a_format_with_numbers_keeps_them(graph):
    for format, (write, first) in NUMBER_VERTICES.items():
        numbered = nx.convert_node_labels_to_integers(graph, first)
        found = load(write(graph if format in ("pajek", "gml") else numbered), filename=f"graph.{format}")
        assert (found.report.format, found.weights) == (format, weighted(*triples(numbered)))
        assert found.vertices == set(numbered), format


@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
@QUICK
@given(graph=graphs())
def test_csv_keeps_labels(quoting, graph):
    # Without quotes, a label that starts a line as a comment does is a comment.
    assume(quoting == csv.QUOTE_ALL or not any(re.match(r"[#%]([ #%]|-?\d*$)|// ", str(v)) for v in graph))
    rows = [("source", "target", "weight"), *triples(graph)]
    for delimiter in ",;\t|":
        csv.writer(file := io.StringIO(), delimiter=delimiter, quoting=quoting).writerows(rows)
        assert load(file.getvalue()).weights == weighted(*triples(graph)), delimiter


@QUICK
@given(graph=graphs(st.integers() | st.sampled_from(["007", "NA", "a,b", "a;b", "é", "C#", "it's"])))
def test_a_networkx_edge_list_keeps_labels(graph):
    graph = nx.relabel_nodes(graph, reference.label)
    assert load(through(nx.write_edgelist, graph)).weights == weighted(*triples(graph))


@QUICK
@given(graph=graphs(LABELS.filter(lambda v: isinstance(v, int) or v[0] not in "-=")))
def test_a_written_solution_loads_as_its_edges(graph):
    table = pa.table(dict(zip("uv", map(columns.column, zip(*graph.edges, strict=True)), strict=True)))
    for format in ("csv", "arrow", "parquet"):
        assert load(b"".join(write_solution(table, format)), header=True).edges == edges(*graph.edges), format
