"""`pytest -s` prints the coverage that docs/sensitivity.md gives."""

import networkx as nx
import pytest
from scipy.stats import binomtest

import lca
from lca.sensitivity.intervals import estimate
from tests.sensitivity.truth import FIGURES, covers

TRIALS = 200
GRAPHS = {
    "grid": lambda: nx.convert_node_labels_to_integers(nx.grid_2d_graph(50, 50)),
    "power-law": lambda: nx.barabasi_albert_graph(2500, 2, seed=1),
}


@pytest.mark.parametrize("shape", GRAPHS)
@pytest.mark.parametrize(
    ("algorithm", "samples"),
    [
        pytest.param("greedy-matching", 1000, marks=pytest.mark.soak),
        pytest.param("greedy-matching", 30, marks=pytest.mark.soak),
        pytest.param("augmenting-matching", 1000, marks=pytest.mark.soak),
        pytest.param("augmenting-matching", 30, marks=pytest.mark.soak),
        pytest.param("pivot-clustering", 1000, marks=pytest.mark.soak),
        pytest.param("pivot-clustering", 30, marks=pytest.mark.soak),
    ],
)
def test_the_intervals_cover_the_exact_figures(shape, algorithm, samples):
    view = lca.open(":memory:").create_graph("g", GRAPHS[shape]()).create_view("v", algorithm)
    covered = dict.fromkeys(FIGURES, 0)
    for seed in range(TRIALS):
        exact, sampled = (view.sensitivity(samples=count, seeds=[seed]) for count in ("all", samples))
        for name in FIGURES:
            covered[name] += covers(getattr(sampled, name), getattr(exact, name).value)
    print(shape, algorithm, samples, {name: f"{count / TRIALS:.1%}" for name, count in covered.items()})
    assert min(covered.values()) >= 0.9 * TRIALS


@pytest.mark.parametrize("hits", [0, 1, 30, 500, 999, 1000])
def test_on_zeros_and_ones_it_is_clopper_and_pearsons(hits):
    counts = {value: count for value, count in {0: 1000 - hits, 1: hits}.items() if count}
    found, wanted = estimate(counts, 0.95, ceiling=1), binomtest(hits, 1000).proportion_ci(0.95)
    assert (found.value, found.low, found.high) == pytest.approx((hits / 1000, *wanted), abs=1e-4)


@pytest.mark.parametrize("confidence", [1e-300, 0.5, 1 - 2**-53])
@pytest.mark.parametrize("counts", [{0: 1}, {5: 1}, {0: 10**6, 2**61: 1}, {3: 10**8}])
def test_an_extreme_interval_still_holds_its_value(counts, confidence):
    found = estimate(counts, confidence)
    assert 0 <= found.low <= found.value <= found.high < float("inf")
    assert found.low < found.high
