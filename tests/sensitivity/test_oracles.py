import random

import networkx as nx
import pytest
from hypothesis import given, settings

import lca
from lca.sensitivity import oracle_report, rank
from tests import reference
from tests.algorithms.graphs import graphs, seeds
from tests.sensitivity.truth import brute_force, clique_with_leaves, covers, mean_change

EXACT = {"samples": "all", "seeds": [0]}


def matched(graph, edge, seed):
    around = [(rank(seed, u, w), u, w) for u in edge for w in graph.neighbors(u)]
    earlier = sorted((item for item in around if item[0] < rank(seed, *edge)), key=lambda item: item[0])
    return not any(matched(graph, (u, w), seed) for _, u, w in earlier)


def pivot(graph, v, seed):
    earlier = sorted((w for w in graph.neighbors(v) if rank(seed, w) < rank(seed, v)), key=lambda w: rank(seed, w))
    return next((w for w in earlier if pivot(graph, w, seed) == w), v)


ORACLES = {
    "greedy-matching": (matched, "edge"),
    "independent-set": (lambda graph, v, seed: pivot(graph, v, seed) == v, "vertex"),
    "pivot-clustering": (pivot, "cluster"),
}


@pytest.mark.parametrize("algorithm", ORACLES)
@settings(max_examples=25)
@given(graph=graphs(max_vertices=7), seed=seeds)
def test_an_exact_report_is_brute_force_and_below_its_bounds(algorithm, graph, seed):
    oracle, element = ORACLES[algorithm]
    report = oracle_report(oracle, graph, element=element, samples="all", seeds=[seed])
    assert report.exact
    assert report.measured.value == pytest.approx(brute_force(graph, algorithm, [seed]))
    assert report.query_bound.value >= report.dependency_bound.value >= report.measured.value


@pytest.mark.parametrize(
    ("read", "truth"),
    [
        (lambda graph, v: graph.degree(v) % 2 == 0, lambda graph, v: graph.degree(v) % 2 == 0),
        (lambda graph, v: graph.degree_at_least(v, 7.5), lambda graph, v: graph.degree(v) >= 8),
        (lambda graph, v: graph.neighbor(v, 7) == v + 8, lambda graph, v: sorted(graph[v])[7:] == [v + 8]),
    ],
)
def test_one_probe_pays_for_every_edge_that_could_change_it(read, truth):
    graph = clique_with_leaves(8)
    report = oracle_report(lambda graph, v, _: read(graph, v), graph, element="vertex", **EXACT)
    wanted = mean_change(lambda graph, _: {v for v in graph if truth(graph, v)}, graph, [0])
    assert report.mean_probes.value == 1
    assert report.query_bound.value >= report.dependency_bound.value >= report.measured.value == pytest.approx(wanted)
    assert wanted > 1


@pytest.mark.parametrize("algorithm", ORACLES)
def test_several_removals_measure_the_mean_over_all_sets_of_edges(algorithm):
    graph, (oracle, element) = nx.gnm_random_graph(7, 8, seed=3), ORACLES[algorithm]
    report = oracle_report(oracle, graph, element=element, samples=400, seeds=[1], removals=3, confidence=0.99)
    assert covers(report.measured, brute_force(graph, algorithm, [1], removals=3))
    assert report.measured.high < 1.6 * report.measured.low


def test_a_query_with_many_dependencies_has_some_stand_for_all():
    report = oracle_report(lambda graph, *_: graph.degree(0) % 2 == 0, nx.star_graph(200), element="vertex", samples=5)
    assert report.measured.value == pytest.approx(201)


def test_a_trillion_edges_give_the_change_that_a_view_measures():
    torus = lca.Torus([10**6, 500_000])
    wanted = lca.open(":memory:").create_graph("g", torus).view().sensitivity(samples=20_000).measured.value
    assert covers(oracle_report(matched, torus, samples=100).measured, wanted)
    with pytest.raises(lca.TooLargeError):
        oracle_report(matched, torus, samples="all")


def test_an_oracle_cannot_catch_the_end_of_its_budget():
    def endless(graph, edge, seed):
        while True:
            try:
                graph.degree(edge[0])
            except Exception:
                return False

    report = oracle_report(endless, nx.path_graph(5), budget=9, **EXACT)
    assert (report.over_budget, report.exact, report.mean_probes.value, report.query_bound.value) == (4, False, 9, 4)


def test_a_cache_between_queries_is_refused():
    cache = {}

    def cached(graph, edge, seed):
        if edge not in cache:
            cache[edge] = matched(graph, edge, seed)
        return cache[edge]

    chance = random.Random(0)
    for oracle in (cached, lambda *_: chance.random() < 0.5):
        with pytest.raises(lca.InvalidRequestError, match="no cache"):
            oracle_report(oracle, nx.path_graph(30), **EXACT)


@pytest.mark.parametrize(
    ("wrong", "named"),
    [
        ({"oracle": None}, "function"),
        ({"oracle": lambda *_: None}, "True or False"),
        ({"oracle": lambda *_: True, "element": "cluster"}, "cluster"),
        ({"oracle": lambda graph, *_: graph.neighbor(0, -1)}, "from 0"),
        ({"oracle": lambda graph, *_: graph.degree_at_least(0, "2")}, "threshold"),
        ({"oracle": lambda graph, *_: graph.degree("nobody")}, "nobody"),
        ({"element": "face"}, "element"),
        ({"budget": 0}, "budget"),
    ],
)
def test_a_wrong_argument_is_named(wrong, named):
    with pytest.raises(lca.Error, match=named):
        oracle_report(**{"oracle": matched, "graph": nx.path_graph(3), **wrong})


def test_ranks_are_those_of_the_views():
    assert rank(5, "a") == reference.rank(5, reference.VERTEX_TAG, "a")[0]
    assert rank(5, "7", "a") == reference.rank(5, reference.EDGE_TAG, "a", 7)[0]
    with pytest.raises(lca.InvalidRequestError, match="seed"):
        rank(-1, 1)
