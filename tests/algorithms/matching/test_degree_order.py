"""What is special to the order by degree. Its answers and walks are among the `definitions` of ../local/."""

import random

import networkx as nx
import pytest
from hypothesis import given, settings

import lca
from tests.algorithms.graphs import graphs
from tests.algorithms.local.views import batch_answers, by_degree, reference_answers
from tests.behaviour import expected
from tests.sensitivity.truth import brute_force, view_on


@pytest.mark.parametrize("phases", [1, 2, 3, 4])
def test_the_index_stays_exact_as_degrees_cross_powers_of_two(phases):
    chance, whole = random.Random(phases), nx.gnm_random_graph(14, 24, seed=phases)
    graph = lca.open(":memory:").create_graph("g", whole)
    definition = "augmenting-matching", {"phases": phases, "order": "degree"}
    views = [graph.create_view(f"v{index}", definition[0], **definition[1], index=index) for index in (False, True)]
    for _ in range(25):
        pairs = [(0, v) for v in chance.sample(range(1, 14), 2)] + [chance.sample(range(1, 14), 2)]
        edit = {"add": [p for p in pairs if not whole.has_edge(*p)], "remove": [p for p in pairs if whole.has_edge(*p)]}
        before, whole = whole, expected.edited(whole, **edit)
        wanted = expected.difference(*(expected.solution(g, definition[0], **definition[1]) for g in (before, whole)))
        changes, answers = graph.edit(**edit).changes, reference_answers(whole, *definition)
        for view in views:
            assert (changes[view.name].added, changes[view.name].removed) == wanted
            assert batch_answers(view, answers) == answers


@settings(max_examples=60)
@given(graphs(max_vertices=9), by_degree)
def test_an_exact_report_is_brute_force_and_below_its_bounds(whole, definition):
    algorithm, parameters = definition[0], dict(definition[1])
    seed = parameters.pop("seed")
    report = view_on(whole, algorithm, **parameters).sensitivity(samples="all", seeds=[seed])
    assert report.measured.value == pytest.approx(brute_force(whole, algorithm, [seed], **parameters))
    figures = [report.measured, report.decisive_bound, report.dependency_bound, report.query_bound]
    assert [figure.value for figure in figures] == sorted(figure.value for figure in figures)
    assert report.proven is None


@pytest.mark.parametrize("removals", [2, 3])
def test_the_bounds_for_several_removals_hold_and_count_more_witnesses(removals):
    whole = nx.gnm_random_graph(8, 14, seed=3)
    view = view_on(whole, order="degree")
    one, several = (view.sensitivity(samples="all", seeds=[0], removals=k) for k in (1, removals))
    assert several.decisive_bound.value > removals * one.decisive_bound.value
    assert several.decisive_bound.value >= brute_force(whole, "greedy-matching", [0], removals, order="degree")


def test_the_class_of_a_neighbour_that_was_never_opened_is_a_dependency():
    """v takes its leaf, of class 1. Without the edge (w, x), w is a leaf too, and with some seeds it goes first."""
    whole = nx.Graph([("v", "leaf"), ("v", "w"), ("w", "x")])
    without = expected.edited(whole, remove=[("w", "x")])
    seed = next(seed for seed in range(99) if ("v", "w") in expected.solution(without, seed=seed, order="degree"))
    why = view_on(whole, order="degree", seed=seed).explain("v")
    assert [step.path for step in why.steps] == [["v", "leaf"]]
    assert ("w", "x") in why.dependencies


def test_it_cannot_go_with_a_threshold():
    with pytest.raises(lca.InvalidRequestError, match="degree_threshold"):
        view_on(nx.path_graph(3), order="degree", degree_threshold=4)


def test_an_explanation_that_is_cut_keeps_the_steps_that_decided_it():
    whole = nx.barabasi_albert_graph(3000, 4, seed=1)
    view = view_on(whole, "augmenting-matching", phases=3)
    explanations = [view.explain(hub) for hub in range(6)]
    assert any(len(why.steps) == 1000 for why in explanations)
    for why in explanations:
        last = max((step for step in why.steps if step.member and why.v in step.path), key=lambda step: step.phase)
        assert last.path[last.path.index(why.v) ^ 1] == why.partner
