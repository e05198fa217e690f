import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lca.algorithms.forests.kruskal import spanning_forest
from lca.algorithms.forests.prim import prim_forest
from tests import reference
from tests.algorithms.graphs import NEVER, PUBLIC, adjacency_of, edges_of, graphs, read_public, seeds

weights = st.sampled_from([0.0, -0.0, 1, -1, 2, 5e-324, -5e-324, 1e-300, 1e308, -1e308]) | st.floats(-3, 3)
any_graphs = graphs() | graphs(weights=weights)


def plain_prim(graph):
    spanned, forest = set(), set()
    for start in sorted(graph, key=reference.label_order):
        spanned.add(start)
        while leaving := [edge for edge in graph.edges(spanned, data="weight", default=1) if edge[1] not in spanned]:
            u, v, _ = min(leaving, key=lambda e: (e[2], reference.label_order(e[0]), reference.label_order(e[1])))
            spanned.add(v)
            forest.add(frozenset((u, v)))
    return forest


@given(any_graphs, seeds)
def test_kruskal_equals_the_reference(graph, seed):
    adjacency = adjacency_of(graph)
    assert edges_of(adjacency, spanning_forest(adjacency, seed, NEVER)) == reference.spanning_forest(graph, seed)


def test_kruskal_breaks_long_ties_as_the_reference_does():
    graph = nx.gnm_random_graph(1500, 5000, seed=1)
    nx.set_edge_attributes(graph, {(u, v): (u + v) % 3 - 1 for u, v in graph.edges}, "weight")
    adjacency = adjacency_of(graph)
    assert edges_of(adjacency, spanning_forest(adjacency, 9, NEVER)) == reference.spanning_forest(graph, 9)


@given(any_graphs)
def test_prim_breaks_ties_by_the_trees_end_and_then_the_other(graph):
    adjacency = adjacency_of(graph)
    assert edges_of(adjacency, prim_forest(adjacency, NEVER)) == plain_prim(graph)


@pytest.mark.parametrize("name", PUBLIC)
def test_both_forests_have_the_weight_that_networkx_finds(public_graphs, name):
    graph = read_public(public_graphs, name)
    adjacency, expected = adjacency_of(graph), nx.minimum_spanning_tree(graph)
    for solved in spanning_forest(adjacency, 0, NEVER), prim_forest(adjacency, NEVER):
        forest = nx.Graph((u, v, graph[u][v]) for u, v in edges_of(adjacency, solved))
        assert nx.is_forest(forest)
        assert forest.size() == expected.size()
        assert forest.size("weight") == pytest.approx(expected.size("weight"))
