import itertools
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from scipy.stats import chisquare

from lca import columns
from lca.graphs.edits.delta import Delta
from lca.graphs.source import ArrayNumbering
from lca.graphs.sources.computed import TorusNumbering
from lca.models import SensitivityRequest, Torus
from lca.sensitivity.population import Population
from lca.sensitivity.sampler import Sampler
from tests.algorithms.graphs import adjacency_of, graphs
from tests.behaviour import expected


def delta_between(before, after):
    old, new = ({expected.pair(edge) for edge in graph.edges} for graph in (before, after))
    return Delta(
        add=[(*pair, 1.0) for pair in new - old],
        remove=list(old - new),
        add_vertices=list(set(after) - set(before)),
        remove_vertices=list(set(before) - set(after)),
    )


def assert_lists(population, graph):
    def labels(ids):
        return columns.to_labels(population.graph.labels(ids.ravel()))

    assert labels(population.vertices_at(np.arange(population.vertices))) == expected.in_order(graph)
    ends = labels(population.edges_at(np.arange(2 * population.edges)))
    assert list(zip(ends[::2], ends[1::2], strict=True)) == expected.in_order(graph.to_directed().edges)


@given(kept=graphs(), gone=graphs(max_vertices=5), new=graphs(max_vertices=5))
def test_places_follow_the_label_order_of_the_edited_graph(kept, gone, new):
    before, after = nx.compose(kept, gone), nx.compose(kept, new)
    assert_lists(Population(ArrayNumbering(adjacency_of(before)), delta_between(before, after)), after)


def test_places_in_an_edited_torus_follow_label_order():
    before = expected.torus(3, 4)
    after = expected.edited(before, add=[(-2, 5), (40, "a"), (0, 6)], remove=[(1, 2)], remove_vertices=[11])
    assert_lists(Population(TorusNumbering(Torus([3, 4])), delta_between(before, after)), after)


@pytest.mark.parametrize("removals", [1, 2, 4])
def test_every_set_of_edges_is_as_likely_to_go(removals):
    graph = nx.Graph([(0, 1), (0, 2), (0, 3), (0, 4), (4, 5)])
    sampler = Sampler(SensitivityRequest(samples=3000, removals=removals), 0, ArrayNumbering(adjacency_of(graph)))
    drawn = Counter(frozenset(map(frozenset, edges)) for _, batch in sampler.removals() for edges in batch.tolist())
    assert set(drawn) == set(map(frozenset, itertools.combinations(map(frozenset, graph.edges), removals)))
    assert chisquare(list(drawn.values())).pvalue > 0.001
