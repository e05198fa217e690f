"""`weighted-matching` on graphs with held edges, against the reference."""

import itertools
import random

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lca
from lca.algorithms.local.differences import walk_difference
from lca.algorithms.table import define
from lca.graphs.edits.edited import EditedGraph
from lca.graphs.edits.overlay import Overlay
from lca.graphs.sources.arrays import ArrayGraph
from lca.graphs.sources.indexes import build_index
from lca.kernel.deadline import Deadline
from tests import reference
from tests.algorithms.matching.scored import PARAMETERS, scored_graphs
from tests.behaviour import expected
from tests.graphs.held import as_export, edited_with_holds, held_edit, random_held_edit, with_some_held
from tests.graphs.holding import scored_adjacency
from tests.sensitivity.truth import brute_force

# The smallest is lost when it is added to most weights, so that a held edge ties with itself.
COSTS = st.sampled_from([1e-20, 0.1, 0.7, 1.0, 2.5, 1e10])


@pytest.fixture(scope="module")
def view_of():
    with lca.open(":memory:") as db:
        names = itertools.count()
        yield lambda data, **given: db.create_graph(f"g{next(names)}", data).create_view(
            "v", "weighted-matching", **given
        )


@st.composite
def cases(draw):
    whole, parameters = draw(scored_graphs(two_sided=False)), draw(PARAMETERS)
    if isinstance(sides := parameters.get("capacity"), dict):
        parameters["capacity"] = {side: places for side, places in sides.items() if f"{side}:1" in whole}
    whole = with_some_held(whole, draw(st.randoms(use_true_random=True)))
    return whole, parameters | {"index": draw(st.booleans()), "switching_cost": draw(COSTS)}


def partners_in_order(whole, u, parameters):
    terms = {name: parameters[name] for name in ("prefer", "switching_cost") if name in parameters}
    merits = reference.merits(whole, **terms)

    def place(v):
        if (merit := merits.get(frozenset((u, v)))) is None:
            return 0, reference.label_order(v)
        return 1, -merit, reference.rank(parameters["seed"], reference.EDGE_TAG, u, v)

    pairs = expected.solution(whole, "weighted-matching", **parameters)
    return sorted((ends[ends[0] == u] for ends in pairs if u in ends), key=place)


@given(cases())
def test_solutions_answers_and_explanations_are_the_references(view_of, case):
    whole, parameters = case
    view = view_of(as_export(whole), **parameters)
    pairs, edges = expected.solution(whole, "weighted-matching", **parameters), set(map(expected.pair, whole.edges))
    assert view.solution().elements == pairs
    assert [view.edge(*ends).member for ends in edges] == [ends in pairs for ends in edges]
    for v in whole:
        wanted, why = partners_in_order(whole, v, parameters), view.explain(v)
        assert why.partners == wanted
        assert all(step.weight == whole.edges[step.path]["weight"] for step in why.steps if step.mark is None)
        assert (
            partners_in_order(edited_with_holds(whole, remove=edges - set(why.dependencies)), v, parameters) == wanted
        )


@settings(max_examples=100)
@given(cases(), st.integers(0, 1000))
def test_the_walk_finds_exactly_what_an_edit_changed(case, seed):
    whole, parameters = case
    spec, adjacency = define("weighted-matching", parameters).oracle_spec, scored_adjacency(whole)
    graph = ArrayGraph(adjacency, build_index(adjacency, spec.ranking) if spec.index else None)
    edit = random_held_edit(whole, random.Random(seed))
    found = walk_difference(spec, graph, held_edit(graph, edit, 1), 10**9, Deadline())
    both = whole, edited_with_holds(whole, **edit)
    solutions = (expected.solution(each, "weighted-matching", **parameters) for each in both)
    assert (found.added, found.removed) == expected.difference(*solutions)


@settings(max_examples=15)
@given(cases())
def test_an_exact_report_is_brute_force_and_below_its_bounds_with_an_index_or_without(view_of, case):
    whole, parameters = case
    seed = parameters.pop("seed")
    report, indexed = (
        view_of(as_export(whole), **parameters | {"index": index}).sensitivity(samples="all", seeds=[seed])
        for index in (False, True)
    )
    assert report.measured.value == pytest.approx(brute_force(whole, "weighted-matching", [seed], **parameters))
    figures = [report.measured, report.decisive_bound, report.dependency_bound, report.query_bound]
    assert [figure.value for figure in figures] == sorted(figure.value for figure in figures)
    assert figures == [indexed.measured, indexed.decisive_bound, indexed.dependency_bound, indexed.query_bound]


@pytest.mark.parametrize("index", [False, True])
def test_long_rows_that_edits_have_changed_give_the_references_differences(index):
    chance, whole = random.Random(3), nx.complete_graph(24)
    nx.set_edge_attributes(whole, {ends: chance.randint(0, 9) for ends in whole.edges}, "weight")
    whole = with_some_held(whole, chance)
    parameters = {"capacity": 9, "switching_cost": 3, "prefer": "low", "min_weight": 1, "max_weight": 7}
    spec, adjacency = define("weighted-matching", parameters).oracle_spec, scored_adjacency(whole)
    base, overlay = ArrayGraph(adjacency, build_index(adjacency, spec.ranking) if index else None), Overlay()
    for version in range(40):
        graph, edit = EditedGraph(base, overlay, version), random_held_edit(whole, chance)
        delta, after = held_edit(graph, edit, version + 1), edited_with_holds(whole, **edit)
        found = walk_difference(spec, graph, delta, 10**9, Deadline())
        solutions = (expected.solution(each, "weighted-matching", **parameters) for each in (whole, after))
        assert (found.added, found.removed) == expected.difference(*solutions)
        overlay.apply(base, delta)
        whole = after


def test_each_held_edge_of_a_vertex_is_a_probe_within_the_budget(view_of):
    star = {"export": 1, "edges": [[0, v, v] for v in range(1, 1000)], "held": [[0, v] for v in range(1, 501)]}
    plain, priced = (view_of(star, index=True, switching_cost=cost) for cost in (0, 0.5))
    assert priced.vertex(0).probes == plain.vertex(0).probes + 500
    with pytest.raises(lca.BudgetExceededError):
        priced.vertex(0, budget=100)


RIDES = {
    "export": 1,
    "edges": [["ana", "car1", 60], ["ana", "car2", 57], ["bo", "car1", 58]],
    "held": [["ana", "car1"]],
}


def test_a_held_pair_moves_only_for_more_than_the_cost_and_keeps_its_true_weight(view_of):
    kept, moved = (view_of(RIDES, prefer="low", switching_cost=cost).solution() for cost in (5, 1))
    assert (kept.elements, kept.weight) == ([("ana", "car1")], 60)
    assert (moved.elements, moved.weight) == ([("ana", "car2"), ("bo", "car1")], 115)
    assert ("ana", "car1") not in view_of(RIDES, prefer="low", switching_cost=5, max_weight=59).solution().elements


@pytest.mark.parametrize("cost", [-1, float("nan"), float("inf"), "5", True])
def test_a_wrong_cost_is_named(view_of, cost):
    with pytest.raises(lca.InvalidRequestError, match="switching_cost"):
        view_of(RIDES, switching_cost=cost)
