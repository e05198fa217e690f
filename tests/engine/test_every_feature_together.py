"""Every algorithm and every question, on graphs that have marks, capacities and held edges all at once."""

import itertools
import random

import pytest

import lca
from lca.algorithms.table import ALGORITHMS

SEEDS = [0, 1, *(pytest.param(seed, marks=pytest.mark.soak) for seed in range(2, 30))]
LEFT, RIGHT = [f"a:{i}" for i in range(4)], [f"b:{i}" for i in range(5)]
CHOICES = {
    "switching_cost": [0, 0.25],
    "min_weight": [None, 0.25],
    "capacity": [1, 2],
    "minimum": [None, {"a": 1}],
    "prefer": ["high", "low"],
    "degree_threshold": [None, 3],
    "index": [False, True],
}


def edited_graph(db, chance):
    pairs = chance.sample(list(itertools.product(LEFT, RIGHT)), 16)
    weighted = [(*pair, chance.randrange(9) / 8) for pair in pairs]
    graph = db.create_graph("g", weighted[:10])
    graph.edit(add_vertices=[*LEFT, *RIGHT, "lone"], hold=pairs[:6], capacities={LEFT[0]: 2, RIGHT[0]: 0})
    graph.edit(add=weighted[10:13], remove=pairs[:1], pin=[pairs[1], pairs[13]], forbid=[pairs[2], pairs[14]])
    return graph


def view_of(graph, described, chance):
    takes = described.parameters["properties"]
    given = {name: chance.choice(values) for name, values in CHOICES.items() if name in takes}
    given |= {"s": LEFT[1], "t": RIGHT[1]} if "s" in takes else {}
    return graph.create_view("v", described.name, **{name: v for name, v in given.items() if v is not None})


def answers(graph, view):
    """A refusal counts as an answer."""
    edges = [edge[:2] for edge in graph.export().edges]
    questions = [
        lambda: view.solution().elements,
        lambda: [view.solution(part=part, parts=2).elements for part in range(2)],
        lambda: [view.edge(*edge).member for edge in edges],
        lambda: [view.vertex(v).member for v in (*LEFT, *RIGHT)],
        lambda: [view.explain(*edge).member for edge in edges],
        lambda: [view.explain(v).member for v in (*LEFT, *RIGHT)],
        lambda: view.estimate(samples="all").size,
        lambda: view.review().pairs,
        lambda: view.workloads().workloads,
        lambda: view.clusters().clusters,
        lambda: view.evaluate(edges[::2]).sweep,
        lambda: view.sensitivity(samples=10, removals=2).measured,
    ]
    for question in questions:
        try:
            yield question()
        except lca.UnsupportedError as refusal:
            yield refusal.detail


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_log_and_a_base_answer_alike_and_an_exact_report_is_the_mean_of_the_dry_runs(algorithm, seed):
    chance = random.Random(f"{algorithm} {seed}")
    with lca.open(":memory:") as db:
        graph = edited_graph(db, chance)
        view = view_of(graph, next(each for each in db.algorithms() if each.name == algorithm), chance)
        from_the_log = list(answers(graph, view))
        graph.compact()
        assert list(answers(graph, view)) == from_the_log

        edges = graph.export().edges
        moves = [graph.edit(remove=[edge[:2]], dry_run=True, views=["v"]).changes["v"] for edge in edges]
        mean = sum(len(each.added + each.removed) for each in moves) / len(edges)
        assert view.sensitivity(samples="all", seeds=[view.seed]).measured.value == pytest.approx(mean)
