"""The scored matchings on real jobs, through the public interface."""

import numpy as np
import pandas as pd
import pytest

import lca


@pytest.fixture(scope="module")
def scored(public_graphs):
    if not (folder := public_graphs.absolute().parent / "scored").is_dir():
        pytest.skip("needs the folder `scored` beside the one that LCA_TEST_GRAPHS names")
    return folder


@pytest.mark.parametrize(("name", "threshold", "f1"), [("abt-buy", 0.3, 0.931), ("dblp-acm", 0.5, 0.989)])
def test_the_weighted_matching_finds_the_labelled_links_and_nearly_the_best_total(scored, name, threshold, f1):
    truth = set(pd.read_csv(scored / f"{name}-truth.csv").itertuples(index=False, name=None))
    with lca.open(":memory:") as db:
        graph = db.create_graph("g", scored / f"{name}.csv", weight="score")
        found, best = (
            graph.create_view(algorithm, algorithm, min_weight=threshold).solution()
            for algorithm in ("weighted-matching", "optimal-assignment")
        )
    assert 2 * len(truth.intersection(found)) / (len(found) + len(truth)) == pytest.approx(f1, abs=0.0005)
    assert 0.99 <= found.weight / best.weight <= 1


def test_a_changed_weight_moves_few_pairs_of_an_assignment_full_of_ties():
    random = np.random.default_rng(0)
    bids = [(u, 100 + v, random.choice([0.25, 0.5, 1], p=[0.8, 0.1, 0.1])) for u in range(60) for v in range(60)]
    with lca.open(":memory:") as db:
        graph = db.create_graph("g", bids)
        pairs = graph.create_view("v", "optimal-assignment", capacity=3).solution().elements
        lost = [len(graph.edit(add=[(*pair, 0.1)], views=["v"]).changes["v"].removed) for pair in pairs[::18]]
    assert 1 <= np.mean(lost) <= len(pairs) / 15
