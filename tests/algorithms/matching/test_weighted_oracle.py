import itertools
import random

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lca
from lca.algorithms.local.differences import walk_difference
from lca.algorithms.table import define
from lca.engine.writes.resolving import resolve
from lca.graphs.sources.arrays import ArrayGraph
from lca.graphs.sources.indexes import build_index
from lca.kernel.deadline import Deadline
from lca.models import Edit
from tests import reference
from tests.algorithms.matching.scored import PARAMETERS, scored_adjacency, scored_graphs
from tests.behaviour import expected
from tests.sensitivity.truth import brute_force

SCORES = [("ana", "p7", 0.62), ("bo", "p7", 0.91), ("ana", "p2", 0.4), ("ana", "p9", 0.1)]


@pytest.fixture(scope="module")
def view_of():
    with lca.open(":memory:") as db:

        def view_of(whole, **parameters):
            graph = db.create_graph(f"g{next(names)}", whole)
            if isinstance(whole, nx.Graph):
                marks = {
                    mark: [tuple(ends) for ends in reference.marked(whole, mark)] for mark in ("pinned", "forbidden")
                }
                capacities = nx.get_node_attributes(whole, "capacity")
                graph.edit(pin=marks["pinned"], forbid=marks["forbidden"], capacities=capacities)
            return graph.create_view("v", "weighted-matching", **parameters)

        names = itertools.count()
        yield view_of


@st.composite
def cases(draw):
    """The parameters name only sides that the graph has."""
    whole, parameters = draw(scored_graphs(two_sided=False)), draw(PARAMETERS)
    if isinstance(sides := parameters.get("capacity"), dict):
        parameters["capacity"] = {side: places for side, places in sides.items() if f"{side}:1" in whole}
    return whole, parameters | {"index": draw(st.booleans())}


def partners_in_order(whole, u, seed, prefer="high", **parameters):
    def place(v):
        if frozenset((u, v)) in reference.marked(whole, "pinned"):
            return 0, reference.label_order(v)
        return 1, whole[u][v]["weight"] * (1 if prefer == "low" else -1), reference.rank(seed, reference.EDGE_TAG, u, v)

    pairs = expected.solution(whole, "weighted-matching", seed=seed, prefer=prefer, **parameters)
    return sorted((ends[ends[0] == u] for ends in pairs if u in ends), key=place)


@given(cases())
def test_answers_and_their_explanations_are_the_references(view_of, case):
    whole, parameters = case
    view, pairs = view_of(whole, **parameters), set(expected.solution(whole, "weighted-matching", **parameters))
    edges = set(map(expected.pair, whole.edges))
    for v in whole:
        wanted, why = partners_in_order(whole, v, **parameters), view.explain(v)
        assert (why.member, why.partners, why.partner) == (bool(wanted), wanted, next(iter(wanted), None))
        rest = expected.edited(whole, remove=edges - set(why.dependencies))
        assert partners_in_order(rest, v, **parameters) == wanted
    marked = map(expected.pair, reference.marked(whole, "pinned") | reference.marked(whole, "forbidden"))
    for ends in edges.union(marked):
        why = view.explain(*ends)
        assert view.edge(*ends[::-1]).member == why.member == (ends in pairs) == (" is with " in why.reason)


@settings(max_examples=100)
@given(cases(), st.integers(0, 1000))
def test_the_walk_finds_exactly_what_an_edit_changed(case, seed):
    whole, parameters = case
    spec, adjacency = define("weighted-matching", parameters).oracle_spec, scored_adjacency(whole)
    graph = ArrayGraph(adjacency, build_index(adjacency, spec.ranking) if spec.index else None)
    edit = expected.random_scored_edit(whole, random.Random(seed))
    found = walk_difference(spec, graph, resolve(Edit(**edit), graph, 100, version=1).delta, 10**9, Deadline())
    both = (
        expected.solution(each, "weighted-matching", **parameters) for each in (whole, expected.edited(whole, **edit))
    )
    assert (found.added, found.removed) == expected.difference(*both)


@settings(max_examples=20)
@given(cases())
def test_an_exact_report_is_brute_force_and_below_its_bounds(view_of, case):
    whole, parameters = case
    seed = parameters.pop("seed")
    report = view_of(whole, **parameters).sensitivity(samples="all", seeds=[seed])
    assert report.measured.value == pytest.approx(brute_force(whole, "weighted-matching", [seed], **parameters))
    figures = [report.measured, report.decisive_bound, report.dependency_bound, report.query_bound]
    assert [figure.value for figure in figures] == sorted(figure.value for figure in figures)


def test_it_takes_the_two_best_edges(view_of):
    solution = view_of([("a", "x", 0.99), ("b", "y", 0.99), ("a", "y", 0.01), ("b", "x", 0.01)]).solution()
    assert (solution.elements, solution.weight) == ([("a", "x"), ("b", "y")], 1.98)


@pytest.mark.parametrize(
    ("asked", "reason"),
    [
        (
            ["ana", "p7"],
            "'ana' is not with 'p7' (0.62), because 'p7' is full with 'bo' (0.91). "
            "It would beat 'bo' if its weight rose by 0.29.",
        ),
        (["ana", "p9"], "'ana' is not with 'p9' (0.1), because the weight is below the min_weight of 0.2."),
        (
            ["ana", "p2"],
            "'ana' is with 'p2' (0.4), because no better edge had filled either of them. "
            "It would pass the min_weight and leave if its weight fell by more than 0.2.",
        ),
        (["p9"], "'p9' has no partner, because each of its edges is forbidden, or outside the limits on weight."),
        (
            ["ana"],
            "'ana' is with 'p2' (0.4): its best edge whose other end had room. "
            "Passed over: 'p7' (0.62) is full with 'bo' (0.91).",
        ),
    ],
)
def test_an_explanation_is_in_a_users_terms(view_of, asked, reason):
    assert view_of(SCORES, min_weight=0.2).explain(*asked).reason == reason


def test_a_path_of_a_million_rising_weights_answers_or_stops_at_its_budget(view_of):
    steps = np.arange(10**6)
    view = view_of(np.column_stack([steps, steps + 1, steps + 1]))
    assert [view.edge(0, 1).member, view.edge(1, 2).member] == [False, True]
    with pytest.raises(lca.BudgetExceededError, match="budget of 1,000"):
        view.edge(0, 1, budget=1000)


def test_it_works_on_a_torus(view_of):
    view = view_of(lca.Torus([4, 5]), capacity=2, seed=3)
    wanted = expected.solution(expected.torus(4, 5), "weighted-matching", capacity=2, seed=3)
    assert sorted((u, v) for u in range(20) for v in view.vertex(u).partners if u < v) == wanted
    assert len(view_of(lca.Torus([10**6, 10**6]), capacity=4).vertex(5).partners) == 4


def test_it_works_on_a_function_that_gives_weights():
    whole = nx.Graph()
    whole.add_weighted_edges_from([("left:1", "right:1", 3), ("left:1", "right:2", 2), ("left:2", "right:1", 1)])
    graph = lca.open(":memory:").attach_graph("g", lambda v: {w: each["weight"] for w, each in whole[v].items()})
    view = graph.create_view("v", "weighted-matching", capacity={"left": 2})
    assert [view.vertex(v).partners for v in ("left:1", "left:2")] == [["right:1", "right:2"], []]


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"capacity": -1}, "capacity"),
        ({"capacity": 1.5}, "capacity"),
        ({"capacity": {"left": "4"}}, "capacity"),
        ({"capacity": {"left": 4}}, "bipartite"),
        ({"capacity": {"a:b": 4}}, "first colon"),
        ({"prefer": "best"}, "prefer"),
        ({"min_weight": 2, "max_weight": 1}, "more than the max_weight"),
        ({"min_weight": float("nan")}, "min_weight"),
    ],
)
def test_a_wrong_parameter_is_named(view_of, parameters, message):
    with pytest.raises(lca.InvalidRequestError, match=message):
        view_of(SCORES, **parameters)
