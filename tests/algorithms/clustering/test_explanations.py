"""The scored clusterings' reasons, steps and dependencies."""

import itertools
import random

import networkx as nx
import pytest

from tests import reference
from tests.algorithms.clustering import cases
from tests.algorithms.clustering.cases import SCORED

RECORDS = nx.Graph(pinned={frozenset(["p1", "p2"])}, forbidden={frozenset(["f1", "f2"])})
RECORDS.add_weighted_edges_from(
    [
        *[("r3", "r9", 0.95), ("r17", "r3", 0.82), ("r17", "r9", 0.8), ("r40", "r3", 0.48), ("r40", "r9", 0.48)],
        *[("f1", "f2", 0.9), ("f1", "f3", 0.8), ("f2", "f3", 0.7), ("x", "y", 0.49996), ("p2", "p3", 1)],
    ]
)
RECORDS.add_nodes_from(["p1", "lone"])

AVERAGE = {
    "r17": "'r17' joined 'r3', 'r9' at a mean of 0.81; the next best group, 'r40', has 0.32, below 0.5.",
    "r3": "'r3' joined 'r9' at a mean of 0.95, and the cluster grew to 3 members; "
    "the next best group, 'r40', has 0.32, below 0.5.",
    "x": "'x' is alone; the best group, 'y', has 0.49996, below 0.5.",
    "lone": "'lone' is alone; no edge leads to another group.",
    "p1": "'p1' is pinned to 'p2', and the cluster grew to 3 members; no edge leads to another group.",
    "f1": "'f1' joined 'f3' at a mean of 0.8; "
    "the next best group, 'f2', has 0.8, but 'f1' and 'f2' are a forbidden pair.",
    "r9 r17": "'r9' and 'r17' share a cluster, because 'r17' joined 'r3', 'r9' at a mean of 0.81.",
    "p1 p2": "'p1' and 'p2' share a cluster, because they are pinned.",
    "r17 r40": "'r17' and 'r40' are in different clusters, "
    "because the mean from 'r17', 'r3', 'r9' to 'r40' is 0.32, below 0.5.",
    "x lone": "'x' and 'lone' are in different clusters, because no edge lies between their clusters.",
}
COMPONENTS = {
    "r9": "'r9' is in the cluster of 'r17', to which it is joined by an edge of 0.8; "
    "the best edge out of it, from 'r9' to 'r40', has 0.48, below 0.5.",
    "p1": "'p1' gives its name to the cluster of 'p1', 'p2', 'p3'; no edge leads out of it.",
    "p2": "'p2' is in the cluster of 'p1', to which it is joined by a pin; no edge leads out of it.",
    "f1 f2": "'f1' and 'f2' share a cluster although they are a forbidden pair, "
    "because they are joined by a chain of 2 steps, whose weakest, from 'f2' to 'f3', has 0.7.",
    "r3 x": "'r3' and 'x' are in different clusters, because that of 'x' has only 'x'; "
    "the best edge out of it, from 'x' to 'y', has 0.49996, below 0.5.",
}


@pytest.mark.parametrize(
    ("algorithm", "given", "reasons"),
    [("average-clustering", {}, AVERAGE), ("components", {"min_weight": 0.5}, COMPONENTS)],
)
def test_a_reason_gives_the_figures_that_decided(db, algorithm, given, reasons):
    view = cases.load(db, RECORDS).create_view("v", algorithm, **given)
    assert {asked: view.explain(*asked.split()).reason for asked in reasons} == reasons


@pytest.mark.parametrize("algorithm", SCORED)
def test_the_steps_rebuild_the_cluster_and_no_other_edge_matters(db, algorithm):
    for seed in range(25):
        chance = random.Random(seed)
        graph, given = cases.scored_graph(chance, most=9), cases.parameters(algorithm, chance)
        view, name = (
            cases.load(db, graph).create_view("v", algorithm, **given),
            cases.clusters(graph, algorithm, **given),
        )
        u, v = chance.sample(list(graph), 2)
        for asked in (v,), (u, v):
            why = view.explain(*asked)
            assert why.probes == (view.edge if len(asked) == 2 else view.vertex)(*asked).probes
            joined = nx.Graph(step.path for step in why.steps if step.member)
            joined.add_nodes_from(asked)
            others = [edge for edge in graph.edges if set(edge) not in map(set, why.dependencies)]
            gone = chance.sample(others, chance.randint(len(others) // 2, len(others)))
            without = cases.clusters(cases.edited(graph, 0, remove=gone), algorithm, **given)
            if len(asked) == 2:
                assert why.member == nx.has_path(joined, u, v) == (name[u] == name[v]) == (without[u] == without[v])
            else:
                assert nx.node_connected_component(joined, v) == {w for w in graph if name[w] == name[v]}
                assert why.cluster == name[v] == without[v]


def test_a_step_has_two_groups_and_the_mean_between_them(db):
    for seed in range(25):
        graph = cases.scored_graph(random.Random(seed))
        why = cases.load(db, graph).create_view("v", "average-clustering", threshold=0.3).explain(next(iter(graph)))
        for step in why.steps:
            assert step.sizes == list(map(len, step.groups))
            assert all(end in group for end, group in zip(step.path, step.groups, strict=True))
            if step.mark == "pinned":
                assert frozenset(step.path) in graph.graph["pinned"]
                continue
            pairs = list(itertools.product(*step.groups))
            total = sum(reference.units(graph.edges[pair]["weight"]) for pair in pairs if graph.has_edge(*pair))
            assert step.weight == pytest.approx(total / 1e9 / len(pairs))
            forbidden = any(frozenset(pair) in graph.graph["forbidden"] for pair in pairs)
            assert (step.mark == "forbidden") == forbidden
            assert step.member == (total >= reference.units(0.3) * len(pairs) and not forbidden)


@pytest.mark.parametrize("algorithm", SCORED)
def test_the_explanation_does_not_depend_on_the_order_of_rows(db, algorithm):
    graph = nx.gnm_random_graph(14, 40, seed=1)
    whys = []
    for name, first in ("loaded", list(graph.edges)), ("edited", list(graph.edges)[::3]):
        stored = db.create_graph(name, {"edges": first, "vertices": list(graph)})
        stored.edit(add=list(graph.edges)[::-1], pin=[(3, 9), (3, 1)])
        whys.append(stored.create_view("v", algorithm).explain(3))
        db.delete_graph(name)
    assert whys[0] == whys[1]


def test_a_long_list_of_steps_keeps_those_that_decided(db):
    star = [("hub", leaf, 0.9 - leaf / 10_000) for leaf in range(1500)]
    stored = db.create_graph("star", [*star, (1499, "tail", 0.6), ("tail", "weak", 0.1)])
    why = stored.create_view("average", "average-clustering").explain("hub")
    assert (why.truncated, len(why.steps)) == (True, 1000)
    assert [(step.member, step.groups) for step in why.steps if 0 in step.path or 1 in step.path] == [
        (True, [[0], ["hub"]]),
        (False, [[0, "hub"], [1]]),
    ]
    why = stored.create_view("components", "components", min_weight=0.5).explain("tail")
    assert (why.truncated, len(why.steps)) == (True, 1000)
    assert all(path in [step.path for step in why.steps] for path in [["tail", 1499], ["hub", 0], ["tail", "weak"]])
    db.delete_graph("star")
