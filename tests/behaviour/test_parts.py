"""Solutions in parts, and estimates, which both come from a view's oracle alone."""

import networkx as nx
import pytest

import lca
from lca.algorithms.table import ALGORITHMS
from tests.behaviour import expected
from tests.sensitivity.truth import view_on

EDIT = {"add": [("new", 0, 3), (99, "a")], "remove_vertices": [4], "pin": [(1, "lone")], "capacities": {0: 3}}


@pytest.mark.parametrize("algorithm", ["weighted-matching", "pivot-clustering"])
def test_the_parts_of_any_version_make_its_solution(graph, algorithm):
    view = graph.create_view("v", algorithm)
    graph.edit(**EDIT)
    for version, whole in enumerate([expected.MIXED, expected.edited(expected.MIXED, **EDIT)]):
        parts = [view.solution(part=part, parts=3, version=version) for part in range(3)]
        assert all(part.elements == expected.in_order(part.elements) for part in parts)
        assert expected.in_order(element for part in parts for element in part) == expected.solution(whole, algorithm)
        assert sum(part.weight or 0 for part in parts) == (view.solution(version=version).weight or 0)
    assert view.estimate(samples="all", version=0).version == 0
    assert view.stats().queries == 0


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_parts_of_every_algorithm_are_disjoint_and_make_the_solution(algorithm):
    whole = nx.relabel_nodes(nx.grid_2d_graph(4, 5), lambda at: at[1] if at[0] == 0 else f"{at[0]}-{at[1]}")
    view = view_on(whole, algorithm, **({"s": 0, "t": 1} if algorithm == "st-cut" else {}))
    for parts in (1, 2, 7):
        found = [element for part in range(parts) for element in view.solution(part=part, parts=parts)]
        assert expected.in_order(found) == view.solution().elements


def test_parts_are_about_equal_and_depend_on_the_labels_alone():
    whole = nx.gnm_random_graph(4000, 9000, seed=1)
    views = [view_on(whole, name) for name in ("greedy-matching", "spanning-forest")]
    matched, forest = ([{u for u, _ in view.solution(part=part, parts=4)} for part in range(4)] for view in views)
    assert max(map(len, matched)) < 1.25 * min(map(len, matched))
    assert [[bool(some & others) for others in forest] for some in matched] == [
        [i == j for j in range(4)] for i in range(4)
    ]


@pytest.mark.parametrize("given", [{"part": 0}, {"parts": 2}, {"part": 2, "parts": 2}, {"part": 0, "parts": 0}])
def test_a_part_that_does_not_exist_is_refused(path, given):
    with pytest.raises(lca.InvalidRequestError, match="part"):
        path.view().solution(**given)


def test_an_estimate_is_the_same_on_every_store(graph):
    graph.edit(**EDIT)
    in_memory = lca.open(":memory:").create_graph(
        "g", expected.edited(expected.MIXED, add=EDIT["add"], remove_vertices=[4])
    )
    in_memory.edit(pin=EDIT["pin"], capacities=EDIT["capacities"])
    found, wanted = (each.create_view("v", "weighted-matching").estimate(samples=50) for each in (graph, in_memory))
    assert found == wanted
    assert found.size.low < found.size.high
