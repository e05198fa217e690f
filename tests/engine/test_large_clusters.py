"""No small question costs much more than solving, however large a cluster is."""

import itertools
import random

import networkx as nx
import numpy as np
import pytest

import lca
from lca.algorithms.table import ALGORITHMS, Definition
from lca.engine.queries import solving_instead
from tests.algorithms.clustering import cases
from tests.behaviour import expected

LOCAL = [name for name, algorithm in ALGORITHMS.items() if algorithm.local]


@pytest.fixture
def solves(monkeypatch):
    """The algorithms of the whole solves so far."""
    names, solve = [], Definition.solve
    monkeypatch.setattr(
        Definition, "solve", lambda self, *given: (names.append(self.algorithm.name), solve(self, *given))[1]
    )
    return names


def dense_groups(chance):
    """Three near cliques, whose few edges to each other may or may not reach a threshold."""
    graph = nx.Graph(pinned=set(), forbidden=set())
    for u, v in itertools.combinations(range(60), 2):
        if chance.random() < (0.95 if u // 20 == v // 20 else 0.002):
            graph.add_edge(u, v, weight=chance.choice([0.3, 0.9, 0.9, 1]))
        if chance.random() < 0.001:
            graph.graph[chance.choice(["pinned", "forbidden"])].add(frozenset((u, v)))
    return graph


@pytest.mark.parametrize("algorithm", cases.SCORED)
@pytest.mark.parametrize("budget", [None, 300, 500])
def test_a_batch_that_shares_clusters_gives_what_single_queries_give(algorithm, budget):
    def alone(view, v):
        try:
            answer = view.vertex(v, budget=budget)
        except lca.BudgetExceededError:
            return None, None, budget
        return answer.member, answer.cluster, answer.probes

    with lca.open(":memory:") as db:
        for chance in map(random.Random, range(12)):
            whole = dense_groups(chance)
            view = cases.load(db, whole).create_view("v", algorithm, **cases.parameters(algorithm, chance))
            asked = chance.choices(list(whole), k=100)
            batch = view.vertices(asked, budget=budget, strict=False)
            found = zip(batch.to_arrow()["member"].to_pylist(), batch.cluster, batch.probes, strict=True)
            assert list(found) == [alone(view, v) for v in asked]


@pytest.mark.parametrize("algorithm", LOCAL)
def test_pages_parts_and_estimates_are_the_same_by_queries_and_by_solving(algorithm, monkeypatch, solves):
    def read(least_probes):
        monkeypatch.setattr(solving_instead, "LEAST_PROBES", least_probes)
        with lca.open(":memory:") as db:
            graph = db.create_graph("g", expected.MIXED)
            graph.edit(add=[("new", 0, 3), (99, "a", 0.25)], remove_vertices=[4], pin=[(1, "lone")], capacities={0: 3})
            view = graph.create_view("v", algorithm)
            first = view.solution(limit=3)
            pieces = [
                first,
                view.solution(limit=2, after=first.next),
                *(view.solution(part=i, parts=3) for i in range(3)),
            ]
            estimates = [view.estimate(samples=samples) for samples in (50, "all")]
            return [(piece.elements, piece.weight, piece.to_arrow().schema.types) for piece in pieces], estimates

    by_queries = read(10**9)
    assert not solves
    assert read(-(10**6)) == by_queries
    assert solves == [algorithm]


@pytest.mark.parametrize("fits", [True, False])
def test_one_large_component_is_solved_once_or_else_searched_once_for_each_question(fits, solves):
    count = 60_000
    with lca.open(":memory:", time_limit=20, work_bytes=2**30 if fits else 2**20) as db:
        view = db.create_graph("g", np.arange(count - 1)[:, None] + [0, 1]).create_view("v", "components")
        assert view.solution(limit=10).elements == [(v, 0) for v in range(10)]
        assert view.estimate(samples="all").size.value == 1
        assert set(view.solution(part=0, parts=2).to_arrow()["cluster"].to_pylist()) == {0}
        assert set(view.vertices(range(0, count, 7)).probes) == {3 * count - 2}
        assert len(solves) == fits


def test_a_solution_that_is_too_large_to_keep_is_not_kept(monkeypatch, solves):
    monkeypatch.setattr(solving_instead, "LEAST_PROBES", -(10**6))
    with lca.open(":memory:", solution_bytes=100) as db:
        view = db.create_graph("g", nx.path_graph(50)).view()
        assert view.solution(limit=2).elements == view.solution(limit=2).elements
    assert len(solves) == 2


def test_a_report_on_a_whole_graph_view_solves_the_whole_graph_once(solves):
    with lca.open(":memory:") as db:
        view = db.create_graph("g", nx.path_graph(2)).create_view("v", "lexicographic-matching")
        solves.clear()
        assert view.sensitivity(samples="all").measured.value == 1
    assert len(solves) == 1 + 1  # And once without the edge.
