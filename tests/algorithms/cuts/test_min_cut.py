import itertools
import math
import operator
from collections import Counter
from functools import reduce

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chisquare

from lca.algorithms.cuts.cut_sampler import CutSampler
from lca.algorithms.cuts.min_cut import min_cut, size_limit
from lca.algorithms.cuts.unit_flow import connectivity
from lca.errors import BudgetExceededError, UnsupportedError
from tests import reference
from tests.algorithms.graphs import (
    NEVER,
    adjacency_from,
    adjacency_of,
    graphs,
    read_public,
    seeds,
    shuffled,
    vertices_of,
)

CUT_TAG = 2**32 + 3
epsilons = st.sampled_from([5e-324, 0.1, 0.5, 0.99])


def all_cuts(graph):
    """The size of each cut, by its side without the first vertex."""
    rest = sorted(graph, key=reference.label_order)[1:]
    sides = (frozenset(side) for count in range(len(rest)) for side in itertools.combinations(rest, count + 1))
    return {side: sum((u in side) != (v in side) for u, v in graph.edges) for side in sides}


def smaller(graph, side):
    return side if 2 * len(side) <= len(graph) else frozenset(graph) - side


def papers_log_weights(graph, epsilon):
    cuts = all_cuts(graph)
    optimum = min(cuts.values())
    alpha = (2 + 1 / epsilon) * math.log(len(graph)) / max(optimum, 1e-9)
    return {
        side: -alpha * (size - optimum) if size > optimum else 0
        for side, size in cuts.items()
        if size <= (2 + 7 * epsilon) * optimum + 2 * epsilon
    }


def noise(hashes):
    return -math.log(-math.log(((reference.mix(reduce(operator.xor, hashes)) >> 12) + 0.5) / 2**52))


def drawn(adjacency, seed, epsilon=0.5):
    return frozenset(vertices_of(adjacency, min_cut(adjacency, seed, epsilon, NEVER)))


@given(graphs(min_vertices=2, max_vertices=9), seeds, epsilons)
def test_the_winner_is_that_of_a_draw_among_all_the_papers_cuts(graph, seed, epsilon):
    nx.add_path(graph, [next(iter(graph.subgraph(part))) for part in nx.connected_components(graph)])
    hashes = {v: reference.rank(seed, CUT_TAG, v)[0] for v in graph}
    weights = papers_log_weights(graph, epsilon)
    winner = max(weights, key=lambda side: weights[side] + noise(map(hashes.get, side)))
    assert drawn(adjacency_of(graph), seed, epsilon) == smaller(graph, winner)


@pytest.mark.parametrize("seed", range(25))
def test_every_cut_up_to_the_limit_can_win_and_no_other(seed):
    """With alpha = 0 the noise alone decides, so a cut that is left out of the listing soon shows."""
    graph = nx.connected_watts_strogatz_graph(9, 2 + 2 * (seed % 2), 0.5, seed=seed)
    adjacency, cuts, random = adjacency_of(graph), all_cuts(graph), np.random.default_rng(seed)
    smallest = min(cuts.values())
    for limit in range(smallest, min(4 * smallest, 10) + 1):
        listed = [side for side, size in cuts.items() if size <= limit]
        for _ in range(8):
            order, hashes = random.permutation(9).astype(np.uint32), random.integers(2**64, size=9, dtype=np.uint64)
            hashes[0] = np.bitwise_xor.reduce(hashes[1:])
            sampler = CutSampler(adjacency, order, hashes, 0, smallest, limit, NEVER)
            side = sampler.drawn_side()
            assert set(np.flatnonzero(side ^ side[0])) == max(listed, key=lambda side: noise(map(hashes.item, side)))
            assert sampler.minimum_cuts == list(cuts.values()).count(smallest)


@pytest.mark.parametrize(
    "graph",
    [
        nx.cycle_graph(6),
        nx.wheel_graph(6),
        pytest.param(nx.complete_multipartite_graph(2, 1, 1, 1, 1, 1, 1), marks=pytest.mark.soak),
        nx.Graph([(0, 1), (2, 3), (3, 4), (5, 6), (7, 8)]),
    ],
    ids=["cycle", "wheel", "complete less an edge", "disconnected"],
)
def test_the_draws_follow_the_exponential_weights(graph):
    draws, adjacency = 2000, adjacency_of(graph)
    weights = {smaller(graph, side): math.exp(weight) for side, weight in papers_log_weights(graph, 0.9).items()}
    counts = Counter(drawn(adjacency, seed, 0.9) for seed in range(draws))
    assert set(counts) <= {side for side, weight in weights.items() if weight}
    expected = {side: draws * weight / sum(weights.values()) for side, weight in weights.items()}
    common = [side for side in expected if expected[side] >= 5]
    cells = [(counts[side], expected[side]) for side in common]
    rare = (draws - sum(counts[side] for side in common), draws - sum(expected[side] for side in common))
    assert chisquare(*zip(*cells, *[rare] * (rare[1] > 1e-6), strict=True)).pvalue > 0.001


@pytest.mark.parametrize("seed", range(10))
def test_the_minimum_is_what_stoer_and_wagner_find(seed):
    graph = nx.disjoint_union(nx.random_regular_graph(6, 20, seed), nx.random_regular_graph(7, 24, seed))
    graph.add_edges_from((i, 20 + i) for i in range(seed + 1))
    order = np.random.default_rng(seed).permutation(44).astype(np.uint32)
    assert connectivity(adjacency_of(graph), order, NEVER) == nx.stoer_wagner(graph)[0]


def test_two_large_grids_part_at_the_edge_that_joins_them():
    graph = nx.disjoint_union(nx.grid_2d_graph(60, 60), nx.grid_2d_graph(60, 61))
    graph.add_edge(1000, 5000)
    assert drawn(adjacency_of(graph), 0) == set(range(3600))


def test_a_long_path_loses_one_edge():
    us = np.arange(200_000)
    assert min_cut(adjacency_from(us, us + 1), 0, 0.5, NEVER).edges(us, us + 1).sum() == 1


def test_a_road_network_loses_one_bridge(public_graphs):
    graph = read_public(public_graphs, "rome99.gr")
    assert nx.cut_size(graph, drawn(adjacency_of(graph), 0)) == 1


def test_the_choice_outlasts_edits_elsewhere():
    graph = shuffled(nx.complete_graph(12), 0)
    graph.add_edges_from((v % 12, v) for v in range(12, 200))
    before = drawn(adjacency_of(graph), 4)
    graph.remove_edges_from([(0, 1), (5, 7)])
    assert drawn(adjacency_of(graph), 4) == before


def test_the_limit_is_the_papers_until_the_larger_cuts_are_negligible():
    """With n = 3 and a minimum of 2, the cuts of c edges weigh at most 3^(4 - c) times one minimum cut."""
    assert size_limit(3, 2, 1, 0.5) == 12
    assert size_limit(3, 2, 3, 0.5) == 11
    assert size_limit(5000, 1, 1, 0.5) == 1


def test_too_many_cuts_for_the_memory_is_an_error():
    order, hashes = np.arange(50, dtype=np.uint32), np.arange(50, dtype=np.uint64)
    with pytest.raises(BudgetExceededError, match="too many cuts of at most 4 edges"):
        CutSampler(adjacency_of(nx.cycle_graph(50)), order, hashes, 1, 2, 4, NEVER, memory=1000)


@pytest.mark.parametrize("vertices", [0, 1])
def test_fewer_than_two_vertices_have_no_cut(vertices):
    with pytest.raises(UnsupportedError, match=f"at least 2 vertices, and the graph has {vertices}"):
        drawn(adjacency_of(nx.empty_graph(vertices)), 0)
