"""The scored clusterings' oracles, solvers and walks, against the reference."""

import io
import itertools
import random

import networkx as nx
import pytest

import lca
from lca.algorithms.table import define
from tests import reference
from tests.algorithms.clustering import cases
from tests.algorithms.clustering.cases import SCORED
from tests.behaviour import expected

ROUNDS = [60, pytest.param(3000, marks=pytest.mark.soak)]


@pytest.mark.parametrize("rounds", ROUNDS)
@pytest.mark.parametrize("algorithm", SCORED)
def test_every_question_has_the_answer_of_the_reference(db, algorithm, rounds):
    for seed in range(rounds):
        chance = random.Random(seed)
        graph, given = cases.scored_graph(chance), cases.parameters(algorithm, chance)
        view, name = (
            cases.load(db, graph).create_view("v", algorithm, **given),
            cases.clusters(graph, algorithm, **given),
        )
        assert dict(view.solution()) == name, seed
        batch = view.vertices(list(graph))
        assert list(batch.cluster) == [name[v] for v in graph], seed
        assert batch.member.tolist() == [name[v] == v for v in graph]
        pairs = list(itertools.product(graph, repeat=2))
        assert view.edges(*zip(*pairs, strict=True)).member.tolist() == [name[u] == name[v] for u, v in pairs], seed
        v = chance.choice(list(graph))
        found = view.cluster(v)
        assert (found.cluster, found.members) == (name[v], expected.in_order(w for w in graph if name[w] == name[v]))


@pytest.mark.parametrize("rounds", [12, pytest.param(600, marks=pytest.mark.soak)])
def test_the_shortlists_of_hubs_change_no_answer(db, rounds):
    for seed in range(rounds):
        chance = random.Random(seed)
        graph, threshold = cases.graph_with_hubs(chance), chance.choice([1e-9, 0.03, 0.1, 0.3])
        view = cases.load(db, graph).create_view("v", "average-clustering", seed=seed, threshold=threshold)
        name = reference.average_clustering(graph, seed, threshold)
        assert dict(view.solution()) == name, seed
        assert list(view.vertices(list(graph)).cluster) == [name[v] for v in graph], seed


@pytest.mark.parametrize("rounds", [25, pytest.param(1500, marks=pytest.mark.soak)])
@pytest.mark.parametrize("algorithm", [*SCORED, "pivot-clustering"])
def test_a_walk_finds_the_difference_and_its_events(db, algorithm, rounds, monkeypatch):
    monkeypatch.setattr("lca.engine.history.differences.compare", lambda *_: pytest.fail("the walk gave up"))
    for seed in range(rounds):
        chance = random.Random(seed)
        graph, given = cases.scored_graph(chance), cases.parameters(algorithm, chance)
        stored, before = cases.load(db, graph), cases.clusters(graph, algorithm, **given)
        stored.create_view("v", algorithm, **given)
        for _ in range(6):
            edit = cases.random_edit(graph, chance)
            result = stored.edit(**edit, views=["v"])
            graph = cases.edited(graph, result.version, **edit)
            after, found = cases.clusters(graph, algorithm, **given), result.changes["v"]
            assert (found.added, found.removed) == expected.difference(before.items(), after.items()), (seed, edit)
            assert [event.model_dump() for event in found.events] == reference.cluster_events(before, after)
            before = after


@pytest.mark.parametrize("rounds", [30, pytest.param(1000, marks=pytest.mark.soak)])
def test_a_walk_passes_over_only_the_edges_that_change_no_average_cluster(db, rounds, monkeypatch):
    monkeypatch.setattr("lca.engine.history.differences.compare", lambda *_: pytest.fail("the walk gave up"))
    for seed in range(rounds):
        chance = random.Random(seed)
        graph, given = cases.scored_graph(chance), cases.parameters("average-clustering", chance)
        stored = cases.load(db, graph)
        stored.create_view("v", "average-clustering", **given)
        pairs = chance.sample(list(itertools.combinations(cases.LABELS, 2)), 8)
        add = [(*pair, cases.weight(graph, chance)) for pair in pairs]
        result = stored.edit(add=add, views=["v"])
        versions, found = (graph, cases.edited(graph, result.version, add=add)), result.changes["v"]
        before, after = (cases.clusters(version, "average-clustering", **given) for version in versions)
        assert (found.added, found.removed) == expected.difference(before.items(), after.items()), seed


@pytest.mark.parametrize("algorithm", SCORED)
def test_an_exact_report_equals_brute_force_and_its_bounds_hold(db, algorithm):
    for seed in range(12):
        chance = random.Random(seed)
        graph, given = cases.scored_graph(chance, most=7), cases.parameters(algorithm, chance)
        if not graph.edges:
            continue
        view = cases.load(db, graph).create_view("v", algorithm, **given)
        report, whole = view.sensitivity(samples="all", seeds=[view.seed]), cases.clusters(graph, algorithm, **given)
        changes = [
            len(whole.items() ^ cases.clusters(cases.edited(graph, 0, remove=[edge]), algorithm, **given).items())
            for edge in graph.edges
        ]
        assert report.measured.value == pytest.approx(sum(changes) / len(changes))
        bounds = [report.measured, report.decisive_bound, report.dependency_bound, report.query_bound]
        assert all(low.value <= high.value + 1e-9 for low, high in itertools.pairwise(bounds)), seed


def test_a_query_pays_for_each_degree_edge_and_mark_of_the_rows_that_it_reads(db):
    graph = nx.Graph(pinned={frozenset("bp")}, forbidden={frozenset("ax")})
    graph.add_weighted_edges_from([("a", "b", 2), ("b", "c", 0.1), ("c", "x", 1)])
    graph.add_node("p")
    stored = cases.load(db, graph)
    for algorithm, given in ("average-clustering", {}), ("components", {"min_weight": 0.5}):
        view = stored.create_view(algorithm, algorithm, **given)
        rows = {"a": 1 + 1 + 1, "b": 1 + 2 + 1, "p": 1 + 0 + 1}
        assert view.vertex("a").probes == view.vertex("a", budget=9).probes == sum(rows.values())
        with pytest.raises(lca.BudgetExceededError):
            view.vertex("a", budget=8)


def test_two_edges_of_one_rank_are_ordered_by_their_keys(db):
    """`mix` can be undone, so a label can be chosen that gives a second edge the rank of the first."""

    def unmix(x):
        for shift, factor in (31, 0x94D049BB133111EB), (27, 0xBF58476D1CE4E5B9), (30, 1):
            x = (x ^ x >> shift ^ x >> 2 * shift) * pow(factor, -1, 2**64) & reference.MASK
        return x

    rank, tried = reference.rank(0, reference.EDGE_TAG, 1, 2)[0], 0
    for c in range(3, 40):
        key = unmix(rank) ^ reference.rank(0, reference.EDGE_TAG, c)[0]
        d = (unmix(key) - reference.GOLDEN + 2**63) % 2**64 - 2**63
        if reference.rank(0, reference.EDGE_TAG, c, d)[0] == rank:
            graph = nx.Graph([(1, 2), (c, d)], pinned={frozenset((1, c))}, forbidden={frozenset((2, d))})
            view = cases.load(db, graph).create_view("v", "average-clustering")
            assert dict(view.solution()) == reference.average_clustering(graph, 0)
            tried += 1
    assert tried > 5


def test_a_weight_too_large_to_add_is_refused_by_name_until_a_mark_overrules_it(db):
    stored = cases.load(db, nx.Graph([("a", "b"), ("c", "d")]))
    view = stored.create_view("v", "average-clustering")
    result = stored.edit(add=[("b", "z", -1.5e9)])
    assert not result.changes["v"].complete
    for question in view.solution, lambda: view.vertex("a"), lambda: view.vertices(["z"]):
        with pytest.raises(lca.UnsupportedError, match=r"'[bz]' to '[bz]' has the weight -1500000000"):
            question()
    assert view.vertex("d").cluster == "c"
    stored.edit(forbid=[("b", "z")])
    assert dict(view.solution()) == {"a": "a", "b": "a", "c": "c", "d": "c", "z": "z"}


@pytest.mark.parametrize("threshold", [0, 9e-10, -1, float("nan"), float("inf"), "0.5", True, None])
def test_a_wrong_threshold_is_refused_by_name(db, threshold):
    with pytest.raises(lca.InvalidRequestError, match="threshold"):
        cases.load(db, nx.path_graph(2)).create_view("v", "average-clustering", threshold=threshold)


@pytest.mark.parametrize(("threshold", "clusters"), [(1e9, 1), (1e9 + 1, 30), (1e300, 30)])
def test_the_largest_weights_are_added_exactly(db, threshold, clusters):
    graph = nx.complete_graph(30)
    nx.set_edge_attributes(graph, 1e9, "weight")
    view = cases.load(db, graph).create_view("v", "average-clustering", threshold=threshold)
    assert len(cases.partition(view.solution())) == clusters


def test_a_view_that_reads_weights_is_refused_where_the_load_left_the_scores_out(db):
    graph = db.create_graph("unread", io.BytesIO(b"left,right,score\na,b,0.1\n"))
    for algorithm, given in ("average-clustering", {}), ("components", {"min_weight": 0.5}):
        with pytest.raises(lca.InvalidRequestError, match="score"):
            graph.create_view("v", algorithm, **given)
    assert not define("components", {}).reads_weights
