import math

import networkit
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lca.algorithms.matching.solved import Matching
from lca.algorithms.matching.solvers import by_phases
from lca.algorithms.matching.solvers.augmenting import augmented_partners
from lca.algorithms.table import define
from lca.graphs.filters.threshold import DegreeThreshold
from tests import reference
from tests.algorithms.graphs import (
    NEVER,
    adjacency_from,
    adjacency_of,
    edges_of,
    graphs,
    knotted,
    read_public,
    rows_of,
    seeds,
    vertices_of,
)


def matching(graph, seed, phases, threshold=math.inf):
    adjacency = adjacency_of(graph)
    return edges_of(adjacency, by_phases.matching(adjacency, seed, phases, DegreeThreshold(threshold), NEVER))


@given(graphs(), seeds, st.integers(1, 5), st.sampled_from([math.inf, math.inf, -1, 0, 2, 3, 4.5, 11]))
def test_a_matching_equals_the_reference(graph, seed, phases, threshold):
    expected = reference.augmenting_matching(reference.below_threshold(graph, threshold), seed, phases)
    assert matching(graph, seed, phases, threshold) == expected


@given(graphs(), seeds, st.integers(1, 4))
def test_a_matching_by_degree_equals_the_reference(graph, seed, phases):
    adjacency = adjacency_of(graph)
    found = edges_of(adjacency, by_phases.matching(adjacency, seed, phases, None, NEVER, "degree"))
    assert found == reference.augmenting_matching(graph, seed, phases, "degree")


@pytest.mark.parametrize("graph", [nx.barabasi_albert_graph(2000, 3, seed=1), nx.complete_graph(90)], ids=str)
def test_crowded_bands_keep_the_order_by_degree(graph):
    adjacency = adjacency_of(graph)
    found = edges_of(adjacency, by_phases.matching(adjacency, 5, 1, None, NEVER, "degree"))
    assert found == reference.greedy_matching(graph, 5, "degree")


@given(graphs(), seeds)
def test_cover_independent_set_and_clusters_equal_the_reference(graph, seed):
    adjacency = adjacency_of(graph)
    assert vertices_of(adjacency, by_phases.vertex_cover(adjacency, seed, NEVER)) == reference.vertex_cover(graph, seed)
    independent = vertices_of(adjacency, define("independent-set", {"seed": seed}).solve(adjacency, NEVER))
    assert independent == reference.independent_set(graph, seed)
    clusters = dict(rows_of(adjacency, define("pivot-clustering", {"seed": seed}).solve(adjacency, NEVER)))
    assert clusters == reference.pivot_clustering(graph, seed)


@pytest.mark.parametrize("first", range(0, 200, 50))
def test_late_phases_are_right_among_odd_cycles(first):
    for seed in range(first, first + 50):
        graph = knotted(seed)
        assert matching(graph, seed, 9) == reference.augmenting_matching(graph, seed, 9)


@pytest.mark.parametrize("memory", [0, 300, 2000])
def test_too_little_memory_for_a_phase_changes_no_answer(memory):
    graph = nx.gnm_random_graph(600, 1500, seed=memory)
    adjacency = adjacency_of(graph)
    solved = Matching(augmented_partners(adjacency, 3, 4, NEVER, memory))
    assert edges_of(adjacency, solved) == reference.augmenting_matching(graph, 3, 4)


@pytest.mark.parametrize("name", ["rome99.gr", "1138_bus.mtx", "netscience.gml"])
def test_public_graphs_equal_the_reference(public_graphs, name):
    graph = read_public(public_graphs, name)
    for phases in range(1, 5):
        assert matching(graph, 7, phases) == reference.augmenting_matching(graph, 7, phases)


@pytest.mark.parametrize(
    "name",
    [
        "CA-GrQc.txt",
        "CollegeMsg.txt",
        pytest.param("facebook_combined.txt", marks=pytest.mark.soak),
        pytest.param("Email-Enron.txt", marks=pytest.mark.soak),
    ],
)
def test_the_greedy_matching_of_a_public_edge_list_equals_the_reference(public_graphs, name):
    graph = read_public(public_graphs, name)
    assert matching(graph, 7, 1) == reference.greedy_matching(graph, 7)


def test_the_greedy_matching_is_what_suitor_finds_with_ranks_as_weights():
    graph = nx.barabasi_albert_graph(5000, 4, seed=1)
    peer = networkit.Graph(len(graph), weighted=True)
    for weight, (u, v) in enumerate(sorted(graph.edges, key=lambda e: reference.rank(5, 1, *e), reverse=True), 1):
        peer.addEdge(u, v, weight)
    suitor = networkit.matching.SuitorMatcher(peer, False)
    suitor.run()
    found = suitor.getMatching()
    assert matching(graph, 5, 1) == {frozenset((v, found.mate(v))) for v in graph if found.isMatched(v)}


def test_a_long_cycle_has_the_known_shares():
    us = np.arange(200_000)
    cycle = adjacency_from(us, np.roll(us, 1))
    assert by_phases.vertex_cover(cycle, 0, NEVER).member.mean() == pytest.approx(1 - math.exp(-2), abs=0.003)
    independent = define("independent-set", {}).solve(cycle, NEVER)
    assert independent.member.mean() == pytest.approx((1 - math.exp(-2)) / 2, abs=0.003)


def test_a_large_star_has_one_pair():
    leaves = np.arange(1, 200_001)
    assert len(by_phases.matching(adjacency_from(0 * leaves, leaves), 0, 8, None, NEVER)) == 1
