import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

import lca
from tests import reference
from tests.algorithms.graphs import graphs, knotted, read_public
from tests.algorithms.local.views import batch_answers, definitions, reference_answers
from tests.behaviour import expected


@settings(max_examples=150)
@given(graphs(max_vertices=11), definitions)
def test_every_answer_equals_the_reference(load, whole, definition):
    _, view = load(whole, definition[0], **definition[1])
    wanted = reference_answers(whole, *definition)
    assert batch_answers(view, wanted) == wanted
    assert all(view.edge(*reversed(asked)).member == wanted[asked] for asked in wanted if len(asked) == 2)


@pytest.mark.parametrize("phases", [2, 3, 4, 6])
def test_augmenting_paths_through_odd_cycles_equal_the_reference(load, phases):
    for seed in range(16):
        whole, parameters = knotted(seed), {"seed": seed, "phases": phases}
        wanted = reference_answers(whole, "augmenting-matching", parameters)
        assert batch_answers(load(whole, "augmenting-matching", **parameters)[1], wanted) == wanted


@pytest.mark.parametrize("name", ["rome99.gr", "1138_bus.mtx", "netscience.gml"])
def test_every_local_algorithm_equals_the_reference_on_public_graphs(load, public_graphs, name):
    whole = read_public(public_graphs, name)
    graph, _ = load(whole)
    plain = [(algorithm, {"index": True}) for algorithm in expected.LOCAL if algorithm != "augmenting-matching"]
    for at, (algorithm, parameters) in enumerate(plain + [("augmenting-matching", {"phases": k}) for k in range(1, 5)]):
        wanted = reference_answers(whole, algorithm, parameters | {"seed": 5})
        assert batch_answers(graph.create_view(f"v{at}", algorithm, seed=5, **parameters), wanted) == wanted


@pytest.mark.parametrize(
    "name",
    [
        "CA-GrQc.txt",
        "CollegeMsg.txt",
        *(pytest.param(name, marks=pytest.mark.soak) for name in ("Email-Enron.txt", "facebook_combined.txt")),
    ],
)
def test_greedy_answers_equal_the_reference_on_public_edge_lists(load, public_graphs, name):
    wanted = reference_answers(read_public(public_graphs, name), "greedy-matching", {})
    graph, indexed = load(public_graphs / name, index=True)
    assert batch_answers(indexed, wanted) == wanted
    some = dict(list(wanted.items())[::50])
    assert batch_answers(graph.view(), some) == some


@pytest.mark.parametrize("phases", [1, 2, 3, 4])
def test_k_phases_leave_no_short_augmenting_path_and_reach_their_share(load, phases):
    for seed in range(8):
        whole = knotted(seed)
        partners = load(whole, "augmenting-matching", phases=phases, seed=seed)[1].vertices(list(whole)).partner
        partner = {v: w for v, w in zip(whole, partners, strict=True) if w is not None}
        assert nx.is_matching(whole, partner)
        assert len(partner) / 2 >= len(nx.max_weight_matching(whole)) * phases / (phases + 1)
        assert not any(any(reference._augmenting_paths(whole, partner, 2 * k)) for k in range(1, phases + 1))


@pytest.mark.parametrize(
    ("shape", "algorithm", "share"),
    [
        ([10**12], "greedy-matching", 1 - math.exp(-2)),
        ([10**12], "independent-set", (1 - math.exp(-2)) / 2),
        ([10**6, 500_000], "greedy-matching", 0.907),
        ([10**6, 500_000], "independent-set", 0.364),
        ([10**4] * 3, "greedy-matching", 0.918),
    ],
)
def test_a_huge_torus_has_the_known_share_of_members(load, shape, algorithm, share):
    asked = np.random.default_rng(0).integers(0, math.prod(shape), 100_000)
    assert load(lca.Torus(shape), algorithm)[1].vertices(asked).member.mean() == pytest.approx(share, abs=0.006)


def test_a_star_of_a_million_leaves_takes_one_pass_over_its_row(load):
    leaves = np.arange(1, 1_000_001)
    graph, view = load(np.column_stack([np.zeros_like(leaves), leaves]))
    answer = view.vertex(1)
    assert answer.probes < len(leaves) + 10
    assert view.solution().elements == [(0, view.vertex(0).partner)]
    assert graph.create_view("set", "independent-set").vertex(0).probes < len(leaves) + 10


def test_a_path_of_a_million_edges_has_a_maximal_matching(load):
    steps = np.arange(1_000_000)
    _, view = load(np.column_stack([steps, steps + 1]))
    matched = view.edges(steps, steps + 1).member
    assert view.solution().to_arrow()["u"].to_numpy().tolist() == steps[matched].tolist()
    assert set(np.diff(steps[matched]).tolist()) == {2, 3}


_UNMIXING = ((31, pow(0x94D049BB133111EB, -1, 2**64)), (27, pow(0xBF58476D1CE4E5B9, -1, 2**64)), (30, 1))


def _unmix(x):
    for shift, inverse in _UNMIXING:
        x = (x ^ x >> shift ^ x >> 2 * shift) * inverse & reference.MASK
    return x


def _falling_path(edges):
    """Labels for a path along which the ranks fall, so that a query at its start depends on all of it."""
    stream, keys, rank = reference.rank(0, reference.EDGE_TAG)[0], [2**63], reference.MASK
    while len(keys) <= edges:
        rank -= 1
        # The key that gives this rank if it is the larger of the two, and the one that does if it is the smaller.
        unmixed = _unmix(rank)
        above = unmixed ^ reference.mix(stream ^ keys[-1])
        below = _unmix(unmixed ^ keys[-1]) ^ stream
        if above > keys[-1] or below < keys[-1]:
            keys.append(above if above > keys[-1] else below)
    return (_unmix(np.array(keys, np.uint64)) - reference.GOLDEN).view(np.int64).tolist()


def test_a_long_chain_of_dependencies_does_not_overflow_the_stack(load):
    order = sorted(range(200_000), key=lambda v: reference.rank(0, reference.VERTEX_TAG, v)[0])
    answer = load(np.column_stack([order[:-1], order[1:]]), "independent-set")[1].vertex(order[-1])
    assert (answer.member, answer.probes >= len(order)) == (False, True)


def test_ranks_that_fall_along_a_path_match_every_other_edge(load):
    path = _falling_path(100_001)
    answer = load(np.column_stack([path[:-1], path[1:]]))[1].edge(*path[:2])
    assert (answer.member, answer.probes >= len(path)) == (True, True)
