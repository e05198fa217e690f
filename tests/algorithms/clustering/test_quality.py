"""The scored clusterings on labelled records, and beside SciPy and Splink."""

import itertools

import numpy as np
import pandas as pd
import pytest
from scipy.cluster import hierarchy

import lca
from tests.algorithms.clustering.cases import partition


@pytest.fixture
def db():
    with lca.open(":memory:") as db:
        yield db


@pytest.fixture(scope="module")
def scored(public_graphs):
    if not (folder := public_graphs.absolute().parent / "scored").is_dir():
        pytest.skip("needs the folder `scored` beside the one that LCA_TEST_GRAPHS names")
    return lambda name: pd.read_csv(folder / f"{name}.csv")


@pytest.mark.parametrize(
    ("name", "threshold", "f1"), [("abt-buy", 0.4, 0.907), ("dblp-acm", 0.6, 0.986), ("febrl3", 0.4, 0.999)]
)
def test_average_clustering_finds_the_labelled_pairs(db, scored, name, threshold, f1):
    view = db.create_graph("g", scored(name), weight="score").create_view(
        "v", "average-clustering", threshold=threshold
    )
    found = {frozenset(pair) for members in partition(view.solution()) for pair in itertools.combinations(members, 2)}
    true = set(map(frozenset, scored(f"{name}-truth").to_numpy().tolist()))
    assert round(2 * len(found & true) / (len(found) + len(true)), 3) == f1


@pytest.mark.parametrize(
    "name", ["abt-buy", *(pytest.param(n, marks=pytest.mark.soak) for n in ["dblp-acm", "febrl3"])]
)
def test_components_are_the_clusters_of_splink(db, scored, name):
    pytest.importorskip("splink")
    from benchmarks.entities import Splink

    view = db.create_graph("g", scored(name), weight="score").create_view("v", "components", min_weight=0.5)
    assert dict(view.solution()) == Splink(scored(name)).names(0.5)


@pytest.mark.parametrize(("density", "threshold"), [(1, 0.5), (1, 0.55), (0.3, 0.2), (0.05, 0.02), (0.02, 0.4)])
def test_average_clustering_is_the_average_linkage_of_scipy(db, density, threshold):
    random, vertices = np.random.default_rng(0), 200
    us, vs = np.triu_indices(vertices, 1)
    weights = np.round(random.random(len(us)), 9) * (random.random(len(us)) < density)
    labels = hierarchy.fcluster(hierarchy.linkage(1 - weights, "average"), 1 - threshold, "distance")
    graph = db.create_graph("g", pd.DataFrame({"source": us, "target": vs, "weight": weights})[weights > 0])
    view = graph.create_view("v", "average-clustering", threshold=threshold)
    names = {v: v for v in range(vertices)} | dict(view.solution())
    assert partition(names) == partition(enumerate(labels))
    asked = us[weights > 0][::2000].tolist()
    assert list(view.vertices(asked).cluster) == [names[v] for v in asked]


def test_an_arriving_record_hardly_ever_changes_the_id_of_another(db, scored):
    pairs = scored("febrl3")
    latest = pairs[["left", "right"]].max(axis=1)
    arriving = np.union1d(pairs["left"], pairs["right"])[-500:].tolist()
    early = np.union1d(pairs["left"], pairs["right"])[:-500].tolist()
    rows = list(pairs.itertuples(index=False, name=None))
    graph = db.create_graph("g", {"edges": [rows[i] for i in np.flatnonzero(latest < arriving[0])], "vertices": early})
    graph.create_view("v", "average-clustering", threshold=0.4)
    changed = 0
    for record in arriving:
        edges = [rows[i] for i in np.flatnonzero(latest == record)]
        difference = graph.edit(add_vertices=[record], add=edges, views=["v"]).changes["v"]
        assert record in dict(difference.added)
        changed += len(difference.removed)
    assert changed / len(arriving) <= 0.02
