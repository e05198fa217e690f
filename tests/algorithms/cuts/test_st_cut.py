import itertools
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lca.algorithms.cuts.st_cut import equivalent_price, st_cut
from lca.algorithms.cuts.st_flow import source_side
from lca.errors import VertexNotFoundError
from tests import reference
from tests.algorithms.graphs import NEVER, adjacency_from, adjacency_of, graphs, read_public, seeds, vertices_of


def s_side(graph, seed, s, t):
    adjacency = adjacency_of(graph)
    return vertices_of(adjacency, st_cut(adjacency, seed, s, t, NEVER))


@given(graphs(min_vertices=2), seeds)
def test_the_cut_equals_the_reference(graph, seed):
    s, t, *_ = graph
    assert s_side(graph, seed, s, t) == reference.st_cut(graph, seed, s, t)


def test_sides_of_many_sizes_equal_the_reference():
    sizes = set()
    for seed in range(60):
        graph = nx.random_geometric_graph(70, 0.17, seed=seed)
        t = max(range(1, 70), key=graph.degree)
        expected = reference.st_cut(graph, seed, 0, t)
        assert s_side(graph, seed, 0, t) == expected
        sizes.add(len(expected))
    assert len(sizes) > 15


@pytest.mark.parametrize("name", ["airlines.graphml", "netscience.gml", "1138_bus.mtx"])
def test_public_graphs_equal_the_reference(public_graphs, name):
    graph = read_public(public_graphs, name)
    s, t = sorted(graph, key=graph.degree)[-2:]
    assert s_side(graph, 1, s, t) == reference.st_cut(graph, 1, s, t)


def test_one_removal_moves_vertices_for_at_most_two_units_of_price():
    """The step behind the proven bound. Sides change only at fractions with a denominator of at most n."""
    steps = sorted({Fraction(a, b) for b in range(1, 9) for a in range(b + 1)})
    prices = [(low + high) / 2 for low, high in itertools.pairwise(steps)]

    def sides(graph):
        adjacency = adjacency_of(graph)
        return np.array([source_side(adjacency, 0, 1, *price.as_integer_ratio(), NEVER) for price in prices])

    moved = []
    for seed in range(15):
        graph = nx.gnm_random_graph(8, 10, seed)
        before = sides(graph)
        moved += [(before ^ sides(nx.restricted_view(graph, [], [e]))).sum(1) @ np.diff(steps) for e in graph.edges]
    assert 1 < max(moved) <= 2


@given(st.floats(1e-30, 1) | st.sampled_from([0.5, 0.25, 1 / 3, 2 / 3, 0.2]), st.integers(2, 30))
def test_the_equivalent_price_breaks_every_tie_as_the_price_does(price, n):
    small = equivalent_price(Fraction(price), n)
    assert small.denominator <= 2 * n
    for tie in {Fraction(a, b) for b in range(1, n + 1) for a in range(b + 1)}:
        assert (small < tie, small == tie) == (price < tie, price == tie)


def test_a_tiny_price_on_a_long_path_cuts_off_t_alone():
    us = np.arange(300_000)
    side = source_side(adjacency_from(us, us + 1), 0, 300_000, 1, 600_000, NEVER)
    assert np.flatnonzero(~side).tolist() == [300_000]


def test_where_s_cannot_reach_t_a_cheap_component_is_left_whole():
    graph = nx.disjoint_union(nx.path_graph(500), nx.complete_graph(4))
    assert s_side(graph, 0, 0, 503) == set(range(500))


@pytest.mark.parametrize(("s", "t", "named"), [(9, 1, "s, 9"), (0, "x", "t, 'x'")])
def test_a_missing_terminal_is_named(s, t, named):
    with pytest.raises(VertexNotFoundError, match=named):
        s_side(nx.path_graph(3), 0, s, t)
