import math

import networkx as nx
import numpy as np
import pytest

import lca
from tests.behaviour import expected
from tests.sensitivity.truth import covers, view_on

TRIALS = 200


@pytest.fixture(scope="module")
def heavy_tailed():
    edges = np.array(nx.gnm_random_graph(4000, 8000, seed=1).edges)
    weights = np.random.default_rng(1).pareto(1.5, len(edges)) + 1
    return lca.open(":memory:").create_graph("g", list(zip(*edges.T.tolist(), weights.tolist(), strict=True)))


@pytest.mark.parametrize(
    ("algorithm", "figure"),
    [("greedy-matching", "size"), ("weighted-matching", "weight"), ("pivot-clustering", "size")],
)
def test_the_intervals_cover_the_exact_value(heavy_tailed, algorithm, figure):
    covered, widths = 0, []
    for seed in range(TRIALS):
        view = heavy_tailed.create_view("v", algorithm, seed=seed)
        solution, found = view.solution(), getattr(view.estimate(samples=300), figure)
        clusters = algorithm.endswith("clustering")
        exact = len(solution.to_arrow()["cluster"].unique()) if clusters else getattr(solution, figure)
        covered += covers(found, exact)
        widths.append((found.high - found.low) / exact)
        view.delete()
    assert covered >= 0.9 * TRIALS
    assert np.median(widths) < {"size": 0.35, "weight": 2.5}[figure]


def test_the_matched_share_of_a_trillion_edges_is_the_known_one():
    side = math.isqrt(10**12 // 2)
    size = view_on(lca.Torus([side, side])).estimate(samples=200_000).size
    assert 2 * size.value / side**2 == pytest.approx(0.907, abs=0.002)


@pytest.mark.parametrize("algorithm", [*expected.LOCAL, "weighted-matching", "spanning-forest"])
def test_all_the_vertices_give_the_exact_size_and_count_no_query(algorithm):
    view, elements = view_on(expected.MIXED, algorithm), expected.solution(expected.MIXED, algorithm)
    size = len({cluster for _, cluster in elements}) if algorithm.endswith("clustering") else len(elements)
    found = view.estimate(samples="all")
    assert (found.exact, found.size) == (True, lca.Estimate(value=size, low=size, high=size))
    assert (found.weight and found.weight.value) == view.solution().weight
    assert view.sensitivity(samples="all").size == found.size
    assert view.stats().queries == 0


def test_a_sample_over_budget_widens_the_interval_and_is_not_dropped():
    whole = nx.barabasi_albert_graph(300, 3, seed=1)
    nx.set_edge_attributes(whole, {(u, v): (u * v) % 7 - 2 for u, v in whole.edges}, "weight")
    free, tight = (view_on(whole, "weighted-matching", capacity=2, budget=budget) for budget in (10**6, 60))
    found, solution = tight.estimate(samples="all"), free.solution()
    assert (found.samples, found.exact) == (300, False)
    assert 0 < found.over_budget < 300
    assert found.size.low < solution.size < found.size.high
    assert found.weight.low < solution.weight < found.weight.high


def test_an_empty_graph_has_an_empty_solution():
    assert view_on(nx.Graph()).estimate().size.high == 0


def test_an_estimate_does_not_depend_on_the_unit_of_the_weights():
    def estimated_weight(unit):
        graph = lca.open(":memory:").create_graph("g", [(v, v + 1, (v % 7 + 1) * unit) for v in range(50)])
        found = graph.create_view("v", "weighted-matching").estimate(samples=30).weight
        return [found.low / unit, found.value / unit, found.high / unit]

    assert estimated_weight(1e-200) == pytest.approx(estimated_weight(1))
    assert estimated_weight(1e200) == pytest.approx(estimated_weight(1))
    with pytest.raises(lca.UnsupportedError, match="Scale them down"):
        estimated_weight(1e307)


def test_a_report_has_its_size_even_where_the_weights_are_too_large_to_add_up():
    def reported_size(unit):
        graph = lca.open(":memory:").create_graph("g", [(v, v + 1, (v % 7 + 1) * unit) for v in range(50)])
        return graph.create_view("v", "weighted-matching").sensitivity(samples=20).size

    assert reported_size(1e307) == reported_size(1)
