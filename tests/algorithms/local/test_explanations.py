import networkx as nx
import pytest
from hypothesis import given, settings

from tests import reference
from tests.algorithms.graphs import graphs, knotted
from tests.algorithms.local.views import definitions, reference_answers
from tests.behaviour import expected


def assert_dependencies_suffice(view, whole, definition):
    """Each other edge is removed in turn, and then all of them at once."""
    answers = reference_answers(whole, *definition)
    edges = set(map(expected.pair, whole.edges))
    without = {gone: reference_answers(expected.edited(whole, remove=[gone]), *definition) for gone in edges}
    for asked, answer in answers.items():
        why = view.explain(*asked)
        mate = why.cluster if why.partner is None else why.partner
        assert (why.member if len(asked) == 2 else (why.member, mate)) == answer
        assert set(why.dependencies) <= edges
        others = edges - set(why.dependencies)
        assert all(without[gone][asked] == answer for gone in others), (asked, why.reason)
        if definition[1].get("degree_threshold") is None:
            assert reference_answers(expected.edited(whole, remove=others), *definition)[asked] == answer


@settings(max_examples=75)
@given(graphs(max_vertices=8), definitions)
def test_removing_an_edge_outside_the_dependencies_never_changes_the_answer(load, whole, definition):
    assert_dependencies_suffice(load(whole, definition[0], **definition[1])[1], whole, definition)


@pytest.mark.parametrize("seed", range(4))
def test_the_dependencies_of_long_augmenting_paths_suffice(load, seed):
    whole, definition = knotted(seed), ("augmenting-matching", {"seed": seed, "phases": 3})
    assert_dependencies_suffice(load(whole, definition[0], **definition[1])[1], whole, definition)


def test_the_steps_are_real_paths_with_the_ranks_of_the_reference(load):
    whole = knotted(1)
    _, view = load(whole, "augmenting-matching", phases=3, seed=2)
    after = [set(), *(reference.augmenting_matching(whole, 2, phases) for phases in (1, 2, 3))]
    steps = [step for v in whole for step in view.explain(v).steps]
    assert {step.phase for step in steps} == {1, 2, 3}
    for step in steps:
        assert nx.is_simple_path(whole, step.path)
        assert step.rank == pytest.approx(reference.rank(2, step.phase, *step.path)[0] / 2**64)
        flipped = after[step.phase] ^ after[step.phase - 1]
        assert step.member == all(frozenset(edge) in flipped for edge in nx.utils.pairwise(step.path))


def test_a_long_explanation_says_that_it_is_cut_short(load):
    order = sorted(range(1500), key=lambda v: reference.rank(0, reference.VERTEX_TAG, v))
    _, view = load(nx.path_graph(order), "independent-set")
    short, long = view.explain(order[500]), view.explain(order[-1])
    assert (short.truncated, len(short.steps), len(short.dependencies)) == (False, 500, 500)
    assert (long.truncated, len(long.steps), long.steps[-1].path) == (True, 1000, [order[-1], order[-2]])
