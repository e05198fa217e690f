import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from lca import columns
from lca.algorithms.matching.assignment.gains import exact_prices
from lca.algorithms.matching.assignment.guesses import Guess, auction_guess
from lca.algorithms.matching.assignment.optimal import optimal_assignment, solve_from
from lca.algorithms.matching.assignment.parameters import Assignment
from lca.algorithms.matching.assignment.problem import Problem
from lca.errors import BudgetExceededError, UnsupportedError
from lca.graphs.build.builder import build
from lca.kernel.deadline import Deadline
from tests import reference
from tests.algorithms.graphs import NEVER, edges_of
from tests.algorithms.matching.scored import PARAMETERS, check_scored, scored_adjacency, scored_graphs

MINIMUMS = st.integers(0, 2) | st.dictionaries(st.sampled_from(["left", "right"]), st.integers(0, 4))


def check(graph, parameters):
    adjacency = scored_adjacency(graph)
    solved = optimal_assignment(adjacency, Assignment(**parameters), NEVER)
    check_scored(graph, parameters, adjacency, solved, reference.optimal_assignment(graph, **parameters))
    problem = Problem.of(adjacency, Assignment(**parameters), NEVER)
    if problem.candidates.edges and (problem.places > 0).all():
        # The prices from which the searches start never change the answer, whether they are good or wild.
        wild = np.random.default_rng(0).choice(adjacency.entry_weights(), adjacency.vertices) * 1.5e9
        lacks = np.arange(adjacency.vertices) % 3
        for guess in auction_guess(problem, NEVER), Guess(exact_prices(wild, 1, 32, lacks)):
            assert solve_from(guess, problem, NEVER).chosen_pairs().tolist() == solved.chosen.tolist()


def weighted(us, vs, weights):
    return build(columns.column(us), columns.column(vs), np.asarray(weights, float)).adjacency


@given(scored_graphs(two_sided=True), PARAMETERS, st.none() | st.booleans(), MINIMUMS)
def test_it_equals_the_reference(graph, parameters, most_pairs, minimum):
    check(graph, parameters | {"most_pairs": most_pairs, "minimum": minimum})


@pytest.mark.parametrize("seed", [*range(6), *(pytest.param(seed, marks=pytest.mark.soak) for seed in range(6, 200))])
def test_long_paths_among_ties_equal_the_reference(seed):
    graph, random = nx.bipartite.gnmk_random_graph(60, 50 + seed % 30, 350, seed), np.random.default_rng(seed)
    weights = random.choice([[0.25, 0.5, 1], [-1e9, 1e-9, 1e9], [1, 1, 1]][seed % 3], 350).tolist()
    nx.set_edge_attributes(graph, dict(zip(graph.edges, weights, strict=True)), "weight")
    nx.set_node_attributes(graph, {v: int(random.integers(5)) for v in list(graph)[:: 1 + seed % 5]}, "capacity")
    check(graph, {"seed": seed, "prefer": ["high", "low"][seed % 2], "minimum": seed // 2 % 3 * 2})


@pytest.mark.parametrize(("lefts", "rights", "capacity"), [(3000, 3000, 1), (500, 2000, 3), (150, 150, 20)])
@pytest.mark.parametrize("distinct", [3, 10**6])
def test_the_total_is_that_of_or_tools(lefts, rights, capacity, distinct):
    random = np.random.default_rng(lefts)
    us, vs = np.divmod(np.unique(random.integers(lefts * rights, size=15_000)), rights)
    vs, weights = vs + lefts, random.integers(1, distinct + 1, len(us))
    peer, source, sink = SimpleMinCostFlow(), lefts + rights, lefts + rights + 1
    peer.add_arcs_with_capacity_and_unit_cost(us, vs, np.ones(len(us), int), -weights)
    for v in range(lefts + rights):
        peer.add_arc_with_capacity_and_unit_cost(*((source, v) if v < lefts else (v, sink)), capacity, 0)
    peer.add_arc_with_capacity_and_unit_cost(sink, source, len(us), 0)
    assert peer.solve() == peer.OPTIMAL
    solved = optimal_assignment(weighted(us, vs, weights), Assignment(capacity=capacity), NEVER)
    assert solved.weights().sum() == -peer.optimal_cost()
    assert np.bincount(np.concatenate(solved.elements())).max() == capacity


@pytest.mark.parametrize(
    ("lefts", "rights", "capacity", "minimum"),
    [
        (1500, 2000, {"left": 3, "right": 3}, {"left": 0, "right": 3}),
        (1500, 2000, {"left": 5, "right": 3}, {"left": 4, "right": 2}),
        (4000, 20, {"left": 1, "right": 210}, {"left": 0, "right": 190}),
        (4000, 20, {"left": 1, "right": 190}, {"left": 1, "right": 0}),
    ],
)
def test_the_shortfall_and_the_total_are_those_of_or_tools(lefts, rights, capacity, minimum):
    """Some rights are far more popular than others. The auction guesses the prices, whether it is needed or not."""
    random = np.random.default_rng(rights)
    codes = random.integers(lefts, size=14_000) * rights + (rights * random.random(14_000) ** 2).astype(int)
    us, vs = np.divmod(np.unique(codes), rights)
    weights = random.integers(1, 100, len(us)) + random.integers(300, size=rights)[vs]
    peer, source, sink, for_a_need = SimpleMinCostFlow(), lefts + rights, lefts + rights + 1, 10**7
    arcs = peer.add_arcs_with_capacity_and_unit_cost(us, vs + lefts, np.ones(len(us), int), -weights)
    for v in range(lefts + rights):
        side, ends = ("left", (source, v)) if v < lefts else ("right", (v, sink))
        peer.add_arc_with_capacity_and_unit_cost(*ends, capacity[side] - minimum[side], 0)
        for lacking in range(1, minimum[side] + 1):
            peer.add_arc_with_capacity_and_unit_cost(*ends, 1, -for_a_need * (2 * lacking - 1))
    peer.add_arc_with_capacity_and_unit_cost(sink, source, len(us), 0)
    assert peer.solve() == peer.OPTIMAL

    def aims(chosen):
        counts = np.bincount(us[chosen], minlength=lefts), np.bincount(vs[chosen], minlength=rights)
        short = [np.maximum(0, minimum[side] - count) for side, count in zip(minimum, counts, strict=True)]
        return sum((each**2).sum() for each in short), weights[chosen].sum()

    labels = [(f"left:{u}", f"right:{v}") for u, v in zip(us, vs, strict=True)]
    adjacency, given = (
        weighted(*map(list, zip(*labels, strict=True)), weights),
        Assignment(capacity=capacity, minimum=minimum),
    )
    solved = optimal_assignment(adjacency, given, NEVER)
    pairs = edges_of(adjacency, solved)
    assert aims(np.array([frozenset(ends) in pairs for ends in labels])) == aims(peer.flows(arcs) > 0)
    problem = Problem.of(adjacency, given, NEVER).with_the_many_bidding()
    assert solve_from(auction_guess(problem, NEVER), problem, NEVER).chosen_pairs().tolist() == solved.chosen.tolist()


def test_one_more_pair_outweighs_a_long_path_of_the_largest_weights():
    us = np.arange(40_001)
    path = weighted(us, us + 1, np.where(us % 2, 1e9, -1e9))
    for most_pairs, first in (True, 0), (False, 1):
        solved = optimal_assignment(path, Assignment(most_pairs=most_pairs), NEVER)
        assert solved.elements()[0].tolist() == us[first::2].tolist()


def test_an_odd_cycle_is_shown_unless_a_limit_or_a_mark_breaks_it():
    graph = nx.Graph()
    graph.add_weighted_edges_from([("a", "b", 1), ("b", "c", 2), ("a", "c", 3), ("c", "d", 5)])
    with pytest.raises(UnsupportedError, match=r"odd cycle of 3 edges: 'a' - 'b' - 'c' - 'a'.*bipartite"):
        optimal_assignment(scored_adjacency(graph), Assignment(), NEVER)
    check(graph, {"seed": 0, "min_weight": 2})
    graph.graph["pinned"] = {frozenset("ac")}
    check(graph, {"seed": 0})


def test_a_weight_that_is_too_large_is_named_unless_a_limit_leaves_it_out():
    path = weighted([1, 2, 3], [2, 3, "x"], [1, 5, -1.0000001e9])
    with pytest.raises(UnsupportedError, match=r"between 3 and 'x' weighs -1000000100\.0"):
        optimal_assignment(path, Assignment(), NEVER)
    assert edges_of(path, optimal_assignment(path, Assignment(min_weight=0), NEVER)) == {frozenset((2, 3))}


def test_a_long_search_stops_at_the_deadline():
    us, vs = np.divmod(np.arange(700**2), 700)
    with pytest.raises(BudgetExceededError, match="time limit"):
        optimal_assignment(weighted(us, vs + 700, us * vs), Assignment(), Deadline(0.05))
