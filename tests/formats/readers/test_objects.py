"""Python objects whose first two items are not what they seem."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from lca.errors import InvalidRequestError
from lca.formats.upload import encode_upload
from lca.models import LoadOptions
from tests.formats.loading import edges, load, refused, weighted

PAIRS = [(5, 7), (5, 9), (7, 8)]
PLAIN, SCORED = dict.fromkeys(edges(*PAIRS), 1), weighted((5, 7, 0.5), (5, 9, 0.25), (7, 8, 2))
INDEX = pd.MultiIndex.from_tuples(PAIRS)
FRAME = pd.DataFrame({"source": [5, 5, 7], "target": [7, 9, 8], "weight": [0.5, 0.25, 2]})
UNKNOWN = FRAME.set_axis(["who", "whom", "weight"], axis=1)
MULTIGRAPH = nx.MultiGraph([*PAIRS, (5, 7)])
OBJECTS = {
    "features": (lambda: pd.DataFrame({"name": [1, 0, 1], "born": [1.0, 1.0, 0.0]}, INDEX), PLAIN),
    "unnamed features": (lambda: pd.DataFrame([[3, 4], [5, 6], [7, 8]], INDEX), PLAIN),
    "index alone": (lambda: pd.DataFrame(index=INDEX), PLAIN),
    "multi-index": (lambda: INDEX, PLAIN),
    "series": (lambda: pd.Series([0.5, 0.25, 2], INDEX, name="weight"), SCORED),
    "concatenated": (lambda: pd.concat([UNKNOWN[:2], UNKNOWN[2:].reset_index(drop=True)], keys=[1, 2]), SCORED),
    "itertuples": (FRAME.itertuples, SCORED),
    "itertuples of two": (UNKNOWN[["who", "whom"]].itertuples, PLAIN),
    "itertuples, unnamed": (pd.DataFrame(PAIRS).itertuples, PLAIN),
    "itertuples, an end in the index": (UNKNOWN.set_index("who").itertuples, SCORED),
    "itertuples, both in the index": (FRAME.set_index(["source", "target"]).itertuples, SCORED),
    "itertuples, reordered": (lambda: FRAME[["weight", "target", "source"]].itertuples(index=False), SCORED),
    "records": (FRAME.to_records, SCORED),
    "records without the index": (lambda: UNKNOWN.to_records(index=False), SCORED),
    "multigraph edges": (lambda: MULTIGRAPH.edges, PLAIN),
    "multigraph keys": (lambda: nx.MultiDiGraph(MULTIGRAPH).edges(keys=True, data=True), PLAIN),
    "float array": (FRAME.to_numpy, SCORED),
    "float32 array": (lambda: FRAME.to_numpy(np.float32), SCORED),
    "float frame": (lambda: FRAME.astype(float), SCORED),
    "lazy frame": (lambda: pl.from_pandas(FRAME).lazy().with_columns(other=pl.lit("x")), SCORED),
    "igraph": (lambda: igraph.Graph.TupleList(FRAME.itertuples(index=False), weights=True), SCORED),
}


@pytest.mark.parametrize("kind", OBJECTS)
def test_an_object_gives_its_edges_and_the_same_report_when_uploaded(kind):
    make, wanted = OBJECTS[kind]
    graph = load(make())
    assert graph.weights == wanted
    upload, options = encode_upload(make(), LoadOptions())
    assert load(upload, **options.model_dump()) == graph


def test_an_igraph_without_names_is_numbered_and_one_with_a_name_twice_is_refused():
    graph = igraph.Graph(3, [(0, 1)])
    assert load(graph).vertices == {0, 1, 2}
    graph.vs["name"] = ["a", "b", "a"]
    refused(graph, None, "same name", InvalidRequestError)
    assert load(graph, labels="id").edges == edges((0, 1))


@pytest.mark.parametrize(("kind", "bits"), [(np.float64, 53), (np.float32, 24)])
def test_a_float_is_a_label_only_if_it_cannot_have_been_rounded(kind, bits):
    for form in (np.asarray, pd.DataFrame, lambda array: pa.table({"u": array[:, 0], "v": array[:, 1]})):
        assert load(form(np.array([[2**bits - 1, 1 - 2**bits]], kind))).edges == edges((2**bits - 1, 1 - 2**bits))
        for wrong in (2**bits, -(2**bits), 0.5, np.inf, np.nan):
            refused(form(np.array([[1, 2], [3, wrong]], kind)), None, r"row 2|edges\[1\]", InvalidRequestError)


def test_what_could_be_read_in_two_ways_is_noted_or_refused():
    assert "array.T" in load(np.array([[1, 2, 3], [2, 3, 4]])).notes
    assert "multigraph" in load(list(MULTIGRAPH.edges)).notes
    assert "number the rows" in load(FRAME[["source", "target"]].itertuples(name=None)).notes
    refused(nx.to_numpy_array(nx.path_graph(3)), None, "adjacency matrix", InvalidRequestError)
    refused(pl.LazyFrame({"u": ["a"]}).select(pl.col("x")), None, "query", InvalidRequestError)
