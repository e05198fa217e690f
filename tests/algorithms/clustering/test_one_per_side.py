"""Average clustering in which some sides have no duplicates of their own, against the reference."""

import itertools
import random

import networkx as nx
import pytest

import lca
from tests import reference
from tests.algorithms.clustering import cases
from tests.algorithms.test_margins import closest_calls, cluster_calls
from tests.behaviour import expected

LABELS = ["a:1", "a:2", "a:3", "a:", "b:1", "b:2", "b:a:1", "ab:1", "ab:2", "é:1", "é:2", "a", "b", 7]
SIDES = ["a", "b", "é", "ab"]
ROUNDS = [40, pytest.param(2000, marks=pytest.mark.soak)]


@pytest.fixture(autouse=True)
def sided_labels(monkeypatch):
    monkeypatch.setattr(cases, "LABELS", LABELS)


def case(db, seed, most=12):
    chance = random.Random(seed)
    graph, given = cases.scored_graph(chance, most), cases.parameters("average-clustering", chance)
    present = [side for side in SIDES if any(str(v).startswith(f"{side}:") for v in graph)]
    given["one_per_side"] = [side for side in present if chance.random() < 0.7]
    return chance, graph, given, cases.load(db, graph).create_view("v", "average-clustering", **given)


@pytest.mark.parametrize("rounds", ROUNDS)
def test_solutions_queries_and_differences_equal_the_reference(db, rounds, monkeypatch):
    monkeypatch.setattr("lca.engine.history.differences.compare", lambda *_: pytest.fail("the walk gave up"))
    mattered = 0
    for seed in range(rounds):
        chance, graph, given, view = case(db, seed)
        before = reference.average_clustering(graph, **given)
        mattered += before != reference.average_clustering(graph, **given | {"one_per_side": ()})
        assert dict(view.solution()) == before, seed
        assert list(view.vertices(list(graph)).cluster) == [before[v] for v in graph], seed
        for _ in range(3):
            edit = cases.random_edit(graph, chance)
            result = db.graph("g").edit(**edit, views=["v"])
            graph = cases.edited(graph, result.version, **edit)
            after, found = reference.average_clustering(graph, **given), result.changes["v"]
            assert (found.added, found.removed) == expected.difference(before.items(), after.items()), (seed, edit)
            before = after
    assert mattered > rounds / 5


@pytest.mark.parametrize("rounds", [5, pytest.param(300, marks=pytest.mark.soak)])
def test_the_shortlists_of_hubs_heed_the_sides(db, rounds):
    for seed in range(rounds):
        chance = random.Random(seed)
        graph, names = cases.graph_with_hubs(chance), {v: f"{'aaabc'[v % 5]}:{v}" for v in range(70)}
        graph = nx.relabel_nodes(graph, names)
        for mark in ("pinned", "forbidden"):
            graph.graph[mark] = {frozenset(map(names.get, pair)) for pair in graph.graph[mark]}
        given = {"seed": seed, "threshold": chance.choice([1e-9, 0.03, 0.1]), "one_per_side": ["a", "b"]}
        view = cases.load(db, graph).create_view("v", "average-clustering", **given)
        name = reference.average_clustering(graph, **given)
        assert dict(view.solution()) == name, seed
        assert list(view.vertices(list(graph)).cluster) == [name[v] for v in graph], seed


def test_an_exact_report_equals_brute_force_and_its_bounds_hold(db):
    for seed in range(12):
        _, graph, given, view = case(db, seed, most=7)
        if not graph.edges:
            continue
        report, whole = view.sensitivity(samples="all", seeds=[view.seed]), reference.average_clustering(graph, **given)
        after = [reference.average_clustering(cases.edited(graph, 0, remove=[edge]), **given) for edge in graph.edges]
        assert report.measured.value == pytest.approx(sum(len(whole.items() ^ a.items()) for a in after) / len(after))
        bounds = [report.measured, report.decisive_bound, report.dependency_bound, report.query_bound]
        assert all(low.value <= high.value + 1e-9 for low, high in itertools.pairwise(bounds)), seed


def test_two_clusters_that_share_a_side_are_no_close_call(db):
    for seed in range(40):
        _, graph, given, _ = case(db, seed)
        found, wanted = closest_calls(graph, "average-clustering", given, 100), cluster_calls(graph, **given)
        assert {call[:4] for call in found} == {call[:4] for call in wanted}, seed


def test_a_clique_is_parted_and_the_reason_names_the_two_of_one_side(db):
    graph = db.create_graph("clique", [("a:1", "b:1", 0.9), ("a:2", "b:1", 0.8), ("a:1", "a:2", 0.7)])
    view = graph.create_view("v", "average-clustering", one_per_side=["b", "a", "a"])
    assert view.one_per_side == ["a", "b"]
    assert dict(view.solution()) == {"a:1": "a:1", "a:2": "a:2", "b:1": "a:1"}
    assert view.explain("a:2", "b:1").reason.endswith(
        "is 0.75, but 'a:2' and 'a:1' are on the same side, and one_per_side lists it."
    )
    assert "one_per_side" in view.explain("a:2").reason
    graph.edit(pin=[("a:1", "a:2")])
    assert view.cluster("b:1").members == ["a:1", "a:2", "b:1"]


@pytest.mark.parametrize(
    ("sides", "cause"),
    [(["c"], "no vertex is on the side 'c'"), (["a:"], "is not a side"), ("a", "one_per_side"), (["\ud800"], "side")],
)
def test_a_side_that_cannot_have_been_meant_is_refused(db, sides, cause):
    graph = db.create_graph("pair", [("a:1", "b:1")], replace=True)
    with pytest.raises(lca.InvalidRequestError, match=cause):
        graph.create_view("v", "average-clustering", one_per_side=sides)
