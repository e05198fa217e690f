"""Whole results, with their probes, notes and messages, are those of a database in memory."""

import io

import pandas as pd
import pytest

import lca
from tests.behaviour.expected import MIXED

EDGE = next(iter(MIXED.edges))
QUESTIONS = {
    "algorithms": lambda db: db.algorithms(),
    "networkx load": lambda db: db.graph("g").load,
    "frame load": lambda db: db.create_graph("f", pd.DataFrame({"a": [1, 1], "b": [2, 2], "c": [0, 0]})).load,
    "file load": lambda db: db.create_graph("t", io.BytesIO(b"a b 1\nb c 2\n")).load,
    "torus load": lambda db: db.create_graph("o", lca.Torus([3])).load,
    "view": lambda db: db.graph("g").create_view("v", "augmenting-matching", epsilon=0.3).info(),
    "neighbor": lambda db: db.graph("g").neighbor(0, 2),
    "edge": lambda db: db.graph("g").view().edge(*EDGE),
    "batch": lambda db: db.graph("g").view("v").vertices([*MIXED, "nobody"], strict=False).to_arrow().to_pylist(),
    "cluster": lambda db: db.graph("g").create_view("c", "pivot-clustering").cluster(0),
    "explanation": lambda db: db.graph("g").view("v").explain(0),
    "report": lambda db: db.graph("g").view().sensitivity(samples=30),
    "no graph": lambda db: db.graph("nowhere"),
    "no view": lambda db: db.graph("g").view("nowhere"),
    "no vertex": lambda db: db.graph("g").view().vertex("nobody"),
    "no edge": lambda db: db.graph("g").view().edge("lone", 0),
    "no version": lambda db: db.graph("g").view().edge(*EDGE, version=9),
    "name in use": lambda db: db.create_graph("g", [(1, 2)]),
    "bad file": lambda db: db.create_graph("b", io.BytesIO(b"1 2\n3\n4 5\n")),
    "absent file": lambda db: db.create_graph("b", "no/such/file.csv"),
    "bad pairs": lambda db: db.create_graph("b", [(1, 2), (3, 4.5)]),
    "bad parameter": lambda db: db.graph("g").create_view("b", "greedy-matching", sed=1),
    "bad edit": lambda db: db.graph("g").edit(add=[(1, 1)]),
    "conflict": lambda db: db.graph("g").edit(if_version=5),
    "over budget": lambda db: db.graph("g").view().vertex(0, budget=1),
    "unsupported": lambda db: db.graph("g").view().cluster(0),
}


def outcomes(db):
    db.create_graph("g", MIXED)
    found = {}
    for name, ask in QUESTIONS.items():
        try:
            found[name] = ask(db)
        except lca.Error as error:
            found[name] = (type(error), error.detail, error.line)
    return found


@pytest.fixture(scope="module")
def in_memory():
    with lca.open(":memory:") as db:
        return outcomes(db)


def test_results_and_errors_are_the_same_everywhere(db, in_memory):
    found = outcomes(db)
    for name in QUESTIONS:
        assert found[name] == in_memory[name], name
