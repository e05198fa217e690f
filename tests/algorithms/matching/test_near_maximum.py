import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from lca.algorithms.matching.solvers import near_maximum
from lca.algorithms.matching.solvers.maximum import maximum_matching
from tests import reference
from tests.algorithms.graphs import (
    NEVER,
    PUBLIC,
    adjacency_from,
    adjacency_of,
    edges_of,
    graphs,
    knotted,
    layered,
    maximum_matching_size,
    read_public,
    shuffled,
    triangle_chain,
)

CHOICE_TAG = 2**32 + 2


def solve(solver, graph, *arguments):
    adjacency = adjacency_of(graph)
    return edges_of(adjacency, solver(adjacency, *arguments, NEVER))


def is_matching(graph, edges):
    return nx.is_matching(graph, set(map(tuple, edges)))


def papers_thresholded(graph, seed, epsilon):
    n, m, optimum = len(graph), graph.size(), len(nx.max_weight_matching(graph, maxcardinality=True))
    if optimum <= 2 / epsilon + 1 or m <= 1 / (3 * epsilon):
        return reference.lexicographic_matching(graph)
    inner = epsilon / 3 - 1 / (3 * optimum)
    threshold = reference.laplace_threshold(seed, m / (inner * optimum), 1 / (2 * math.log(n)))
    return reference.augmenting_matching(reference.below_threshold(graph, threshold), seed, math.ceil(1 / inner - 1))


@given(graphs(max_vertices=16))
def test_the_lexicographic_matching_equals_the_reference(graph):
    assert solve(near_maximum.lexicographic, graph) == reference.lexicographic_matching(graph)


@pytest.mark.parametrize("first", range(0, 120, 40))
def test_the_lexicographic_matching_is_right_among_odd_cycles(first):
    for seed in range(first, first + 40):
        graph = shuffled(knotted(seed), seed)
        graph.remove_nodes_from(range(seed % 3))
        expected = reference.lexicographic_matching(graph)
        assert solve(near_maximum.lexicographic, graph) == expected
        found = solve(maximum_matching, graph)
        assert is_matching(graph, found)
        assert len(found) == len(expected)


@pytest.mark.parametrize("count", [60, pytest.param(5000, marks=pytest.mark.soak)])
def test_the_lexicographic_matching_is_right_where_most_edges_are_in_no_perfect_matching(count):
    for seed in range(count):
        graph = nx.powerlaw_cluster_graph(50, 1 + seed % 2, 0.5, seed)
        graph.add_edges_from((v, 49 - v) for v in range(25))
        graph = shuffled(graph, seed)
        assert solve(near_maximum.lexicographic, graph) == reference.lexicographic_matching(graph)


@pytest.mark.parametrize("name", PUBLIC)
def test_public_graphs_reach_their_known_maximum(public_graphs, name):
    graph, optimum = read_public(public_graphs, name), maximum_matching_size(public_graphs, name)
    adjacency = adjacency_of(graph)
    exact = edges_of(adjacency, near_maximum.lexicographic(adjacency, NEVER))
    close = edges_of(adjacency, near_maximum.thresholded(adjacency, 0, 0.5, NEVER))
    assert is_matching(graph, exact)
    assert is_matching(graph, close)
    assert optimum / 2 <= len(close) <= len(exact) == optimum


@pytest.mark.parametrize("seed", range(3))
def test_a_long_chain_of_triangles_is_matched_but_for_one_vertex(seed):
    graph = shuffled(triangle_chain(10_000), seed)
    found = solve(near_maximum.lexicographic, graph)
    assert is_matching(graph, found)
    assert len(found) == 10_000


def test_a_deep_layered_graph_is_matched_perfectly():
    graph = shuffled(layered(1000, 4), 0)
    assert nx.is_perfect_matching(graph, set(map(tuple, solve(near_maximum.lexicographic, graph))))


def test_one_augmenting_path_can_run_through_the_whole_graph():
    walk = np.array([200_000, *range(200_000), 200_001])
    found = near_maximum.lexicographic(adjacency_from(walk[:-1], walk[1:]), NEVER)
    assert (found.partner[walk[::2]] == walk[1::2]).all()


@pytest.mark.parametrize("epsilon", [0.1, 0.3, 0.5, 0.95])
def test_the_thresholded_matching_follows_the_paper(epsilon):
    for seed in range(12):
        graph = nx.gnm_random_graph(8 + 5 * seed, 10 + 6 * seed, seed)
        graph.add_edges_from((-1, v) for v in list(graph))
        assert solve(near_maximum.thresholded, graph, seed, epsilon) == papers_thresholded(graph, seed, epsilon)


@pytest.mark.parametrize(("n", "m", "optimum", "epsilon"), [(60, 60, 30, 0.9), (10**6, 10**6, 500_000, 0.5)])
def test_the_chance_of_the_lexicographic_matching_is_the_papers(n, m, optimum, epsilon):
    f = optimum**2 / m
    g = epsilon / (1 - epsilon) * math.log(n) + (m / (epsilon**3 * optimum)) ** math.ceil(1 / Fraction(epsilon) ** 2)
    assert near_maximum.lexicographic_chance(n, m, optimum, epsilon) == pytest.approx(g / (f + g))


@pytest.mark.parametrize(("optimum", "epsilon"), [(0, 0.5), (7, 0.5), (10**6, 0.01), (10**6, 5e-324)])
def test_a_small_optimum_or_epsilon_makes_the_lexicographic_matching_certain(optimum, epsilon):
    assert near_maximum.lexicographic_chance(2 * optimum, 2 * optimum, optimum, epsilon) == 1


def test_the_combined_matching_takes_each_branch_by_its_coin():
    graph, epsilon = nx.cycle_graph(120), 0.8
    chance = near_maximum.lexicographic_chance(120, 120, 60, epsilon)
    exact = reference.lexicographic_matching(graph)
    coins = [reference.uniform(seed, CHOICE_TAG) < chance for seed in range(12)]
    assert set(coins) == {True, False}
    for seed, heads in enumerate(coins):
        expected = exact if heads else papers_thresholded(graph, seed, epsilon)
        assert solve(near_maximum.combined, graph, seed, epsilon) == expected
