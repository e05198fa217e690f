import random

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lca.algorithms.local.differences import walk_difference
from lca.algorithms.table import define
from lca.engine.writes.resolving import resolve
from lca.graphs.sources.arrays import ArrayGraph
from lca.graphs.sources.indexes import build_index
from lca.kernel.deadline import Deadline
from lca.models import Edit
from tests.algorithms.graphs import adjacency_of, graphs, knotted
from tests.algorithms.local.views import definitions
from tests.behaviour import expected


def walked(whole, edit, algorithm, parameters, allowance=10**9):
    """By the walk alone: the engine would hide its failure by solving both versions."""
    spec, adjacency = define(algorithm, parameters).oracle_spec, adjacency_of(whole)
    graph = ArrayGraph(adjacency, build_index(adjacency, spec.index_ranking) if spec.index else None)
    return walk_difference(spec, graph, resolve(Edit(**edit), graph, 100).delta, allowance, Deadline())


def assert_exact(whole, edit, algorithm, parameters):
    found = walked(whole, edit, algorithm, parameters)
    solutions = (expected.solution(each, algorithm, **parameters) for each in (whole, expected.edited(whole, **edit)))
    assert (found.added, found.removed) == expected.difference(*solutions)


@settings(max_examples=200)
@given(graphs(max_vertices=11), definitions, st.integers(0, 1000))
def test_the_walk_finds_exactly_what_an_edit_changed(whole, definition, seed):
    assert_exact(whole, expected.random_edit(whole, random.Random(seed)), *definition)


@pytest.mark.parametrize("phases", [2, 3, 5])
@pytest.mark.parametrize("threshold", [None, 5])
def test_the_walk_follows_long_augmenting_paths(phases, threshold):
    for seed in range(40):
        whole, parameters = knotted(seed), {"seed": seed, "phases": phases, "degree_threshold": threshold}
        assert_exact(whole, expected.random_edit(whole, random.Random(seed)), "augmenting-matching", parameters)


def test_the_walk_costs_what_the_change_costs():
    whole = nx.cycle_graph(50_000)
    edit = {"remove": expected.solution(whole)[:1]}
    assert edit["remove"][0] in walked(whole, edit, "greedy-matching", {}, allowance=200).removed
    assert walked(whole, edit, "greedy-matching", {}, allowance=2) is None
