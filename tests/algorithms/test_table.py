"""Every row of the table, through the definition that a view holds."""

import itertools
import json
import math
import re
import statistics
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from lca.algorithms.table import ALGORITHMS, define
from lca.errors import InvalidRequestError, UnsupportedError
from tests import reference
from tests.algorithms.graphs import NEVER, adjacency_of, rows_of, shuffled, view_of
from tests.algorithms.matching.test_near_maximum import CHOICE_TAG, papers_thresholded

KITE = nx.krackhardt_kite_graph()


def elements(view, graph):
    adjacency = adjacency_of(graph)
    return set(rows_of(adjacency, view.solve(adjacency, NEVER)))


def changes(view, graph, removals):
    before = elements(view, graph)
    for gone in itertools.combinations(graph.edges, removals):
        yield len(before ^ elements(view, nx.restricted_view(graph, [], gone)))


def proven(view, graph, removals=1):
    return view.proven(len(graph), graph.size(), removals, lambda: view.solve(adjacency_of(graph), NEVER))


@pytest.mark.parametrize("name", [name for name in ALGORITHMS if not name.endswith("cut")])
@pytest.mark.parametrize("vertices", [0, 1, 3])
def test_a_graph_without_edges_has_its_one_solution(name, vertices):
    alone = {(v,) for v in range(vertices)}
    expected = {"independent-set": alone, "two-coloring": alone}
    expected |= {each: {v * 2 for v in alone} for each, row in ALGORITHMS.items() if row.element == "cluster"}
    assert elements(view_of(name), nx.empty_graph(vertices)) == expected.get(name, set())
    assert proven(view_of(name), nx.empty_graph(vertices)) in (0, None)


@pytest.mark.parametrize(
    ("name", "given", "expected"),
    [
        ("greedy-matching", {"degree_threshold": 6}, reference.greedy_matching(reference.below_threshold(KITE, 6), 3)),
        ("augmenting-matching", {"epsilon": 0.3}, reference.augmenting_matching(KITE, 3, 3)),
        ("spanning-forest", {}, reference.spanning_forest(KITE, 3)),
        ("lexicographic-matching", {}, reference.lexicographic_matching(KITE)),
        ("st-cut", {"s": "9", "t": 3}, {frozenset([v]) for v in reference.st_cut(KITE, 3, 9, 3)}),
    ],
)
def test_a_row_hands_its_parameters_to_its_solver(name, given, expected):
    assert set(map(frozenset, elements(define(name, {"seed": 3, **given}), KITE))) == expected


def test_epsilon_sets_the_phases_of_the_thresholded_matching():
    graph = nx.cycle_graph(120)
    expected = {epsilon: papers_thresholded(graph, 3, epsilon) for epsilon in (0.02, 0.2, 0.5, 0.95)}
    assert expected[0.02] == reference.lexicographic_matching(graph)
    assert len(set(map(frozenset, expected.values()))) == len(expected)
    for epsilon, pairs in expected.items():
        view = define("thresholded-matching", {"seed": 3, "epsilon": epsilon})
        assert set(map(frozenset, elements(view, graph))) == pairs


def test_epsilon_sets_the_coin_and_the_phases_of_the_combined_matching():
    """On this cycle the lexicographic matching has a chance above 0.99 at epsilon 0.5, and below 0.8 at the others."""
    graph, seed = nx.cycle_graph(120), 3
    assert 0.8 < reference.uniform(seed, CHOICE_TAG) < 0.99
    expected = {
        0.5: reference.lexicographic_matching(graph),
        0.72: papers_thresholded(graph, seed, 0.72),
        0.95: papers_thresholded(graph, seed, 0.95),
    }
    assert len(set(map(frozenset, expected.values()))) == len(expected)
    for epsilon, pairs in expected.items():
        view = define("combined-matching", {"seed": seed, "epsilon": epsilon})
        assert set(map(frozenset, elements(view, graph))) == pairs


@pytest.mark.parametrize("name", ALGORITHMS)
def test_point_answers_agree_with_the_elements_or_are_unsupported(name):
    row, adjacency = ALGORITHMS[name], adjacency_of(shuffled(nx.grid_2d_graph(4, 5), 0))
    for array in adjacency.arrays().values():
        array.flags.writeable = False
    solved, (us, vs), everyone = view_of(name).solve(adjacency, NEVER), adjacency.ends(), np.arange(20)
    found = rows_of(adjacency, solved)
    assert found == sorted(set(found))
    other = dict([*found, *map(reversed, found)] if row.shape.first == "partner" else found) if row.shape.first else {}
    says = {
        "edge": (lambda u, v: (u, v) in found, lambda v: v in other),
        "vertex": (lambda u, v: ((u,) in found) != ((v,) in found), lambda v: (v,) in found),
        "cluster": (lambda u, v: other[u] == other[v], lambda v: other[v] == v),
    }
    edge_says, vertex_says = says[row.element]
    if row.edge:
        assert solved.edges(us, vs).tolist() == solved.edges(vs, us).tolist() == list(map(edge_says, us, vs))
    else:
        with pytest.raises(UnsupportedError):
            solved.edges(us, vs)
    if row.vertex:
        member, named = solved.vertices(everyone)
        assert member.tolist() == list(map(vertex_says, everyone))
        assert named.counts.tolist() == [v in other for v in everyone]
        assert named.vertices.tolist() == [other[v] for v in everyone if v in other]
    else:
        with pytest.raises(UnsupportedError):
            solved.vertices(everyone)


@pytest.mark.parametrize("name", [name for name, row in ALGORITHMS.items() if proven(view_of(name), KITE)])
def test_the_mean_change_is_within_the_proven_bound(name):
    graph = nx.lollipop_graph(4, 3)
    for removals, seeds in (1, 40), (2, 8):
        measured = [c for seed in range(seeds) for c in changes(view_of(name, seed), graph, removals)]
        assert 0 < statistics.mean(measured) <= proven(view_of(name), graph, removals)


def test_the_bounds_have_their_closed_forms():
    cycle = nx.cycle_graph(8)
    assert {name: bound for name in ALGORITHMS if (bound := proven(view_of(name), cycle)) is not None} == {
        "greedy-matching": 1,
        "vertex-cover": 2,
        "independent-set": 1,
        "spanning-forest": 2 * 7 / 8,
        "lexicographic-matching": 2 * 4**2 / 8,
        "st-cut": 2 * 2,
    }
    assert proven(define("greedy-matching", {"degree_threshold": 3}), cycle) is None


@pytest.mark.parametrize("name", ["spanning-forest", "lexicographic-matching"])
def test_an_even_cycle_meets_the_bound_or_comes_within_one(name):
    cycle = nx.cycle_graph(16)
    bound = proven(view_of(name), cycle)
    assert bound - 1 <= statistics.mean(changes(view_of(name), cycle, 1)) <= bound


@pytest.mark.parametrize("name", ALGORITHMS)
def test_a_definition_survives_json(name):
    view = view_of(name, 2**64 - 1)
    assert define(name, json.loads(json.dumps(view.as_dict()))) == view
    assert view.info("v").seed == 2**64 - 1


@pytest.mark.parametrize(
    ("name", "given", "cause"),
    [
        ("kruskal", {}, "Choose from .*spanning-forest"),
        ("st-cut", {"s": 7, "t": "7"}, "s and t are both 7"),
        ("st-cut", {"s": 7}, "^t: .*required"),
        ("st-cut", {"s": 1.5, "t": 2}, "^s: 1.5 is not a label"),
        ("two-coloring", {"epsilon": 0.5}, "epsilon"),
        ("spanning-forest", {"budget": 5}, "budget"),
        ("augmenting-matching", {"epsilon": 0.5, "phases": 1}, "not both"),
        ("augmenting-matching", {"epsilon": 5e-324}, "more than 8 phases"),
        ("greedy-matching", {"degree_threshold": {"tau": math.inf, "delta": 0}}, "tau"),
        *[("min-cut", {"epsilon": wrong}, "epsilon") for wrong in (0, 1, math.nan, True)],
    ],
)
def test_wrong_parameters_are_refused_by_name(name, given, cause):
    with pytest.raises(InvalidRequestError, match=cause):
        define(name, given)


def test_the_page_on_the_paper_names_every_whole_graph_algorithm_and_only_code_that_exists():
    root = Path(__file__).parents[2]
    page = (root / "docs/paper.md").read_text()
    assert [name for name, row in ALGORITHMS.items() if not row.local and f"`{name}`" not in page] == []
    assert [path for path in re.findall(r"\]\(\.\./([^)]+)", page) if not (root / path).exists()] == []
