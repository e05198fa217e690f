import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from lca import columns
from lca.algorithms.matching.scored_parameters import Weighted
from lca.algorithms.matching.solvers.weighted import weighted_matching
from lca.graphs.build.builder import build
from tests import reference
from tests.algorithms.graphs import NEVER
from tests.algorithms.matching.scored import PARAMETERS, check_scored, scored_adjacency, scored_graphs


def check(graph, parameters):
    adjacency = scored_adjacency(graph)
    solved = weighted_matching(adjacency, Weighted(**parameters), NEVER)
    check_scored(graph, parameters, adjacency, solved, reference.weighted_matching(graph, **parameters))


@given(scored_graphs(two_sided=False), PARAMETERS)
def test_it_equals_the_reference(graph, parameters):
    check(graph, parameters)


@pytest.mark.parametrize("prefer", ["high", "low"])
def test_bands_keep_the_order_when_some_weights_tie_and_others_do_not(prefer):
    graph, random = nx.gnm_random_graph(400, 5000, seed=1), np.random.default_rng(1)
    weights = np.where(random.random(5000) < 0.5, random.integers(-1, 2, 5000), random.normal(size=5000))
    nx.set_edge_attributes(graph, dict(zip(graph.edges, weights.tolist(), strict=True)), "weight")
    check(graph, {"seed": 3, "capacity": 9, "prefer": prefer})


def test_a_path_of_rising_weights_takes_every_other_edge_from_its_top():
    us = np.arange(100_000)
    path = build(columns.column(us), columns.column(us + 1), us.astype(float)).adjacency
    assert (weighted_matching(path, Weighted(), NEVER).elements()[0] == us[1::2]).all()
