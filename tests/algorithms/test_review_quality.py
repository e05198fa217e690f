"""Simulated reviews of real data: take the ten closest calls, decide each by the true labels, and ask again."""

import pandas as pd
import pytest

import lca
from tests.algorithms.matching.test_quality import scored as scored

REVIEWS = [
    ("abt-buy", "weighted-matching", {"min_weight": 0.3}, [0.931, 0.969, 0.983]),
    ("dblp-acm", "weighted-matching", {"min_weight": 0.5}, [0.989, 0.995, 0.996]),
    ("abt-buy", "average-clustering", {"threshold": 0.4}, [0.904, 0.929, 0.945]),
    ("dblp-acm", "average-clustering", {"threshold": 0.6}, [0.986, 0.992, 0.996]),
]


@pytest.mark.parametrize(("name", "algorithm", "given", "wanted"), REVIEWS)
def test_a_hundred_decisions_and_then_two_hundred_raise_f1(scored, name, algorithm, given, wanted):
    truth = pd.read_csv(scored / f"{name}-truth.csv")
    true_pairs = set(map(frozenset, truth.itertuples(index=False)))
    with lca.open(":memory:") as db:
        graph = db.create_graph("g", scored / f"{name}.csv", weight="score")
        view, f1s = graph.create_view("v", algorithm, **given), []
        for decided in range(0, 201, 10):
            if decided % 100 == 0:
                f1s.append(view.evaluate(truth, thresholds=[1]).own.f1)
            pairs = {frozenset((pair.u, pair.v)) for pair in view.review(10)}
            graph.edit(pin=map(tuple, pairs & true_pairs), forbid=map(tuple, pairs - true_pairs), views=[])
    assert f1s == pytest.approx(wanted, abs=0.005)
