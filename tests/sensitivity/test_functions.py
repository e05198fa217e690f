import random

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

import lca
from lca.sensitivity import average_sensitivity
from tests import reference
from tests.algorithms.graphs import graphs
from tests.sensitivity.truth import covers, mean_change

EXACT = {"samples": "all", "seeds": [0]}


@settings(max_examples=25)
@given(graphs(max_vertices=6))
def test_the_earth_movers_distance_lies_between_total_variation_and_the_same_seed(graph):
    variation, moved, same_seed = (
        average_sensitivity(reference.greedy_matching, graph, distance=distance, samples="all", seeds=range(8))
        for distance in ("total-variation", "earth-mover", "same-seed")
    )
    assert same_seed.low == same_seed.high == pytest.approx(mean_change(reference.greedy_matching, graph, range(8)))
    assert variation.value - 1e-9 <= moved.value <= same_seed.value + 1e-9


def test_the_distributions_do_not_see_a_seed_that_is_used_badly():
    def coin(graph, seed):
        return {(seed + graph.size()) % 2}

    path = nx.path_graph(4)
    assert average_sensitivity(coin, path, samples="all", seeds=range(10)).value == 2
    assert average_sensitivity(coin, path, samples="all", distance="earth-mover").value == 0


def test_networkx_is_unstable_on_an_even_cycle():
    # Half of the removals are matched edges, and then all 10 edges leave or enter.
    assert average_sensitivity(lambda graph, _: nx.max_weight_matching(graph), nx.cycle_graph(10), **EXACT).value >= 5


@pytest.mark.parametrize(
    ("function", "wanted"),
    [
        (lambda graph, _: [edge[:: (-1) ** graph.size()] for edge in graph.edges], 1),
        (lambda graph, _: [set(edge) for edge in graph.edges], 1),
        (lambda graph, _: graph, 1),
        (lambda graph, _: graph.edges, 1),
        (lambda graph, _: [(*edge[:: (-1) ** graph.size()], {"weight": 2}) for edge in graph.edges], 1),
        (lambda graph, _: graph.nodes, 0),
        (lambda graph, _: dict(graph.degree), 4),
        (lambda graph, _: graph.clear_edges() or (), 0),
    ],
)
def test_a_solution_may_be_given_as_networkx_gives_it(function, wanted):
    grid = nx.grid_2d_graph(2, 3)
    assert (average_sensitivity(function, grid, **EXACT).value, grid.size()) == (wanted, 7)


def test_pairs_of_a_vertex_and_its_cluster_keep_their_order():
    def clusters(graph, seed):
        return set(reference.pivot_clustering(graph, seed).items())

    graph = nx.path_graph(7)
    found = average_sensitivity(clusters, graph, samples="all", seeds=range(9))
    assert found.value == pytest.approx(mean_change(clusters, graph, range(9)))


def test_the_rows_of_an_array_are_edges():
    assert average_sensitivity(lambda graph, _: np.array(graph.edges), nx.path_graph(5), **EXACT).value == 1


def test_pairs_are_read_in_one_way_whatever_a_removal_makes_of_them():
    def lowest_neighbors(graph, seed):
        return {(v, min(graph[v], default=v)) for v in graph}

    def unordered(graph, seed):
        return set(map(frozenset, lowest_neighbors(graph, seed)))

    # Every pair is an edge until an end of the path is cut off.
    path = nx.path_graph(30)
    assert average_sensitivity(lowest_neighbors, path, **EXACT).value == pytest.approx(
        mean_change(unordered, path, [0])
    )


def test_samples_of_several_removals_repeat_themselves_and_cover_the_mean():
    graph = nx.gnm_random_graph(8, 11, seed=1)
    found, again = (
        average_sensitivity(reference.vertex_cover, graph, samples=300, seeds=[2], removals=2) for _ in range(2)
    )
    assert found == again
    assert covers(found, mean_change(reference.vertex_cover, graph, [2], removals=2))


def test_a_drawn_seed_suits_every_generator():
    def noise(graph, seed):
        return {np.random.RandomState(seed).rand(), random.Random(seed).random()}

    found = average_sensitivity(noise, nx.path_graph(3), samples=20)
    assert 0 == found.value < found.high


@pytest.mark.parametrize(
    ("wrong", "named"),
    [
        ({"function": 3}, "function"),
        ({"function": lambda graph, _: None}, "None"),
        ({"function": lambda graph, _: [list(graph)]}, "cannot hold"),
        ({"function": lambda graph, _: {random.random()}}, "randomness from the seed"),
        ({"graph": nx.DiGraph([(1, 2)])}, "undirected"),
        ({"graph": [(1, 2)]}, "networkx"),
        ({"distance": "far"}, "earth-mover"),
        ({"samples": 0}, "samples"),
        ({"removals": 3}, "removals"),
    ],
)
def test_a_wrong_argument_is_named(wrong, named):
    with pytest.raises(lca.InvalidRequestError, match=named):
        average_sensitivity(**{"function": reference.vertex_cover, "graph": nx.path_graph(3), **wrong})
