"""A new view warns when it cannot mean what its maker wants, and only then."""

import io

import networkx as nx
import pytest

import lca
from lca.algorithms.table import ALGORITHMS
from lca.algorithms.weight_use import USES
from lca.engine import view_notes
from tests.behaviour import expected


def square(*weights):
    return [(u, v, weight) for (u, v), weight in zip(["ax", "ay", "bx", "by"], weights, strict=True)]


SCORES, NEGATIVE = square(0.9, 0.7, 0.8, 0.1), square(-1, -2, -3, -5)
WEIGHTS = [
    (NEGATIVE, "optimal-assignment", {}, "do not lower the total, and the graph's run from -5 to -1. Set most_pairs"),
    (NEGATIVE, "optimal-assignment", {"most_pairs": True}, None),
    (NEGATIVE, "optimal-assignment", {"prefer": "low", "most_pairs": False}, None),
    (NEGATIVE, "weighted-matching", {}, None),
    (NEGATIVE, "optimal-assignment", {"minimum": 1}, None),
    (NEGATIVE, "average-clustering", {}, "means of at least 0.5"),
    (NEGATIVE, "components", {}, None),
    (square(-1, -2, 3, -5), "optimal-assignment", {}, None),
    (square(-1, -2, 3, -5), "optimal-assignment", {"max_weight": 2}, "within its limits run from -5 to -1"),
    (square(-1, 0, -3, -5), "optimal-assignment", {}, None),
    (SCORES, "optimal-assignment", {"prefer": "low", "most_pairs": False}, "do not raise the total"),
    (SCORES, "optimal-assignment", {"prefer": "low"}, None),
    (SCORES, "weighted-matching", {"min_weight": 90}, "at least 90, and the graph's run from 0.1 to 0.9"),
    (SCORES, "weighted-matching", {"min_weight": 0.9}, None),
    (SCORES, "weighted-matching", {"min_weight": 0.2, "max_weight": 0.6}, "Change its min_weight or max_weight."),
    (SCORES, "components", {"min_weight": 0.95}, "Change its min_weight."),
    (SCORES, "average-clustering", {"threshold": 0.9}, None),
    ([("a", "x")], "weighted-matching", {"max_weight": 0.5}, "are all 1"),
]


def test_no_weight_can_be_chosen_just_where_the_reference_chooses_none(db):
    for number, (rows, algorithm, parameters, words) in enumerate(WEIGHTS):
        notes = db.create_graph(f"g{number}", rows).create_view("v", algorithm, **parameters).notes
        solution = expected.solution(expected.edited(nx.Graph(), add=rows), algorithm, **parameters)
        assert all(u == v for u, v in solution) == (words is not None)
        assert [note.startswith("No weight can be chosen") and words in note for note in notes] == [True] * bool(words)


def test_notes_are_of_the_graph_as_it_is_when_the_view_is_made(db):
    graph = db.create_graph("g", NEGATIVE)
    first = graph.create_view("v", "optimal-assignment")
    assert len(first.notes) == 1
    assert graph.create_view("v", "optimal-assignment").notes == first.notes
    assert (graph.view("v").notes, first.info()) == ([], graph.view("v").info())
    graph.edit(add=[("a", "x", 2)])
    assert graph.create_view("v", "optimal-assignment").notes == []


def test_an_assignment_without_two_sides_says_so_before_it_refuses(db):
    graph = db.create_graph("g", [(1, 2, 0.9), (2, 3, 0.8), (1, 3, 0.1)])
    view = graph.create_view("v", "optimal-assignment")
    assert ["odd cycle of 3 edges" in note and "bipartite" in note for note in view.notes] == [True]
    with pytest.raises(lca.UnsupportedError, match="odd cycle"):
        view.solution()
    assert graph.create_view("limited", "optimal-assignment", min_weight=0.5).notes == []
    graph.edit(forbid=[(1, 3)])
    assert graph.create_view("v", "optimal-assignment").notes == []
    assert view.solution().elements == [(1, 2)]


@pytest.fixture
def memory():
    with lca.open(":memory:") as db:
        yield db


@pytest.mark.parametrize(
    ("weights", "algorithm", "parameters", "is_lost"),
    [
        ((4e-12, 3e-12, 2e-12, 1e-12), "optimal-assignment", {}, True),
        ((4e-12, 3e-12, 2e-12, 1e-12), "weighted-matching", {}, False),
        ((4e-9, 3e-9, 2e-9, 1e-9), "optimal-assignment", {}, False),
        ((4.4e-9, 3.3e-9, 2.2e-9, 1.1e-9), "average-clustering", {"threshold": 1e-9}, True),
        ((0.9, 1e-12, 2e-12, 0.8), "optimal-assignment", {}, False),
        ((0.9, 1e-12, 2e-12, 0.8), "optimal-assignment", {"prefer": "low"}, True),
        ((0, 0, 0, 0), "optimal-assignment", {}, False),
    ],
)
def test_weights_that_billionths_lose_are_noted(memory, weights, algorithm, parameters, is_lost):
    notes = memory.create_graph("g", square(*weights)).create_view("v", algorithm, **parameters).notes
    assert ["billionths" in note for note in notes] == [True] * is_lost


@pytest.mark.parametrize(
    ("column", "is_cost"),
    [
        *((name, True) for name in ("distance", "Cost", "travel_cost", "DistanceKm", "dist (m)", "COSTS")),
        *((name, False) for name in ("score", "costume_fit", "district_score", "inverse_distance", "cost saving")),
    ],
)
def test_a_cost_that_is_preferred_high_is_noted(memory, column, is_cost):
    graph = memory.create_graph("g", io.BytesIO(f"source,target,{column}\na,x,3\nb,x,4\n".encode()), weight=column)
    for algorithm, advice in ("weighted-matching", "prefer to low"), ("average-clustering", "a similarity"):
        notes = graph.create_view(algorithm, algorithm).notes
        assert [column in note and advice in note for note in notes] == [True] * is_cost
    assert graph.create_view("low", "optimal-assignment", prefer="low").notes == []
    assert graph.create_view("cover", "vertex-cover").notes == []


def test_zeros_that_a_cost_matrix_left_out_are_noted(memory):
    def notes(name, prefer, **options):
        graph = memory.create_graph(name, io.BytesIO(b",x,y\na,0,2\nb,3,1\n"), format="matrix", **options)
        return graph.create_view("v", "optimal-assignment", prefer=prefer).notes

    assert ["zeros (1)" in note and "zeros=true" in note for note in notes("costs", "low")] == [True]
    assert notes("scores", "high") == notes("kept", "low", zeros=True) == notes("meant", "low", zeros=False) == []


def test_a_large_graph_is_judged_by_a_sample(db, backend, monkeypatch):
    graph = db.create_graph("g", lca.Torus([1_000_000, 500_000]))
    (note,) = graph.create_view("v", "weighted-matching", min_weight=2).notes
    assert "a sample of 2,000 edges are all 1" in note
    if "client" not in backend:
        monkeypatch.setattr(view_notes, "MOST_EDGES", 1)
        stored = db.create_graph("stored", SCORES)
        stored.edit(remove_vertices=["b"])
        assert "edges run from 0.7 to 0.9" in stored.create_view("v", "components", min_weight=1).notes[0]


def test_an_attached_function_is_asked_nothing(memory):
    assert memory.attach_graph("g", pytest.fail).create_view("v", "weighted-matching", min_weight=2).notes == []


def test_every_algorithm_that_reads_weights_says_how():
    assert USES.keys() == {name for name, row in ALGORITHMS.items() if row.reads_weights}


def test_a_minimum_that_the_capacity_caps_is_noted(memory):
    graph = memory.create_graph("g", square(1, 2, 3, 4), bipartite=True)
    for number, (parameters, words) in enumerate(
        [
            ({"minimum": 2}, ["of this view is 2, but its capacity of 1"]),
            ({"minimum": {"right": 3}, "capacity": {"left": 5}}, ["of the side 'right' is 3, but its capacity of 1"]),
            ({"minimum": 2, "capacity": {"left": 2, "right": 3}}, []),
        ]
    ):
        notes = graph.create_view(f"v{number}", "optimal-assignment", **parameters).notes
        assert all(part in note for part, note in zip(words, notes, strict=True))
