"""The theorems that turn probes into a bound."""

import math

import networkx as nx
import numpy as np

import lca
from lca.labels import Edge
from lca.models import SensitivityReport
from lca.sensitivity import average_sensitivity, lca_bound

from . import families, views
from .experiments import Point, experiment

SIZES = (100, 400, 1600, 6400)


def _against_probes(report: SensitivityReport) -> Point:
    assert report.query_bound is not None
    assert report.dependency_bound is not None
    return Point(report.measured, report.query_bound.value, {"dependency bound": report.dependency_bound.value})


@experiment("Probe theorem", "at most", "q, the mean probes", "2 phases of augmenting paths on random graphs", SIZES)
def edges(n: int) -> Point:
    return _against_probes(views.report(families.random_graph(n), "augmenting-matching", "all"))


@experiment("Probe theorem: vertices", "at most", "(n/m)·q", "independent-set on power-law graphs", SIZES)
def vertices(n: int) -> Point:
    return _against_probes(views.report(families.power_law(n), "independent-set", "all"))


@experiment(
    "Probe theorem: degree tests",
    "at most",
    "q, where a test of degree ≥ x costs x",
    "greedy below x = n/2, on a clique with a leaf on each vertex",
    (16, 32, 64, 128),
)
def degree_tests(n: int) -> Point:
    return _against_probes(
        views.report(families.clique_with_leaves(n), "greedy-matching", "all", degree_threshold=n // 2)
    )


@experiment(
    "An LCA that may fail",
    "at most",
    "q + m·δ",
    "greedy on cycles, saying no after q = 4·log₂ n probes",
    (32, 64, 128, 256),
)
def failing(n: int) -> Point:
    budget = 4 * int(math.log2(n))

    def ask(graph: nx.Graph, seed: int) -> tuple[list[Edge], bool]:
        """The edges that it says yes to, and whether any query failed."""
        pairs = np.array(graph.edges)
        with lca.open(":memory:") as db:
            view = db.create_graph("family", graph).create_view("cut-off", "greedy-matching", seed=seed, budget=budget)
            batch = view.edges(pairs[:, 0], pairs[:, 1], strict=False)
        return [edge for edge, member in zip(graph.edges, batch.member, strict=True) if member], any(
            batch.status != "ok"
        )

    graph = nx.cycle_graph(n)
    failure = sum(ask(graph, seed)[1] for seed in views.SEEDS) / len(views.SEEDS)
    measured = average_sensitivity(lambda edited, seed: ask(edited, seed)[0], graph, samples=100, seeds=views.SEEDS)
    return Point(measured, lca_bound(budget, edges=n, failure=failure))
