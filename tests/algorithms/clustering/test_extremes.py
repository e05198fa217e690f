"""Graphs on which a plain implementation takes quadratic time or worse, or overflows its stack."""

import numpy as np
import pandas as pd
import pytest

import lca
from tests.algorithms.clustering.cases import SCORED

SIZES = [50_000, pytest.param(1_000_000, marks=pytest.mark.soak)]


@pytest.fixture
def load():
    with lca.open(":memory:", time_limit=20) as db:
        yield lambda us, vs, weights: db.create_graph(
            "g", pd.DataFrame({"source": us, "target": vs, "weight": weights})
        )


@pytest.mark.parametrize("vertices", [400, pytest.param(2000, marks=pytest.mark.soak)])
@pytest.mark.parametrize("algorithm", SCORED)
def test_a_clique_is_one_cluster(load, algorithm, vertices):
    us, vs = np.triu_indices(vertices, 1)
    view = load(us, vs, np.random.default_rng(0).uniform(0.5, 1, len(us))).create_view("v", algorithm)
    answer = view.cluster(7)
    assert (answer.cluster, len(answer.members), answer.probes) == (0, vertices, vertices**2)
    with pytest.raises(lca.BudgetExceededError, match="budget of 1,000"):
        view.vertex(7, budget=1000)


@pytest.mark.parametrize("leaves", SIZES)
@pytest.mark.parametrize("threshold", [0.5, 0.001, 1e-9])
def test_a_star_takes_leaves_until_the_mean_falls_below_the_threshold(load, leaves, threshold):
    graph = load(np.zeros(leaves, int), np.arange(1, leaves + 1), np.ones(leaves))
    view, size = (
        graph.create_view("v", "average-clustering", threshold=threshold),
        min(leaves, round(1 / threshold)) + 1,
    )
    assert len(view.cluster(0).members) == size
    assert np.count_nonzero(view.solution().to_arrow()["cluster"].to_numpy() == 0) == size


@pytest.mark.parametrize("leaves", SIZES)
def test_a_hub_whose_neighbours_all_prefer_each_other_stays_alone(load, leaves):
    ends = np.arange(1, leaves + 1)
    spokes = np.where(ends % 2, 0.8, 0.1)
    graph = load(np.r_[ends * 0, ends[::2]], np.r_[ends, ends[1::2]], np.r_[spokes, np.full(leaves // 2, 0.9)])
    assert graph.create_view("v", "average-clustering").cluster(0).members == [0]


@pytest.mark.parametrize("edges", SIZES)
def test_a_path_with_rising_weights_is_paired_from_its_far_end(load, edges):
    graph = load(np.arange(edges), np.arange(1, edges + 1), np.linspace(0.5, 0.9, edges))
    average, components = (graph.create_view(algorithm, algorithm) for algorithm in SCORED)
    assert average.cluster(1).members == [1, 2]
    assert components.vertex(edges).cluster == 0


def test_an_edit_inside_a_giant_component_does_not_search_it():
    with lca.open(":memory:") as db:
        side = 10**6
        view = db.create_graph("torus", lca.Torus([side, side])).create_view("v", "components", budget=100_000)
        assert view.edge(0, 3 * side + 2).probes < 500
        with pytest.raises(lca.BudgetExceededError, match="component is large"):
            view.vertex(0)
        for edit in {"remove": [(0, 1)]}, {"add": [(5, 9)]}, {"forbid": [(7, 8)]}, {"pin": [(20, 24)]}:
            difference = db.graph("torus").edit(**edit, views=["v"]).changes["v"]
            assert (difference.complete, difference.added, difference.removed) == (True, [], [])
