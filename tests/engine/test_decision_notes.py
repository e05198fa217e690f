"""A write and its dry run say what they overrule, and are silent otherwise."""

import io
import itertools
import random
import re

import networkx as nx
import pytest

from lca.engine.decisions import pin_chains
from lca.engine.history.segments import Segment
from lca.engine.writes.resolving import MANY_EDGES

PAIRS = [("a", "b", 0.9), ("b", "c", 0.8), ("c", "d", 0.7), ("d", "e", 0.6), ("e", "f", 0.5)]


@pytest.fixture(params=["memory", "redis"])
def db(request, new_location, open_db):
    """A sync or a revert of more than three changes is stored as a base."""
    return open_db(new_location(request.param), max_edit_edges=3)


@pytest.fixture
def graph(db):
    return db.create_graph("g", PAIRS)


def first_sentences(write, *arguments, **given):
    rehearsed, notes = write(*arguments, dry_run=True, **given).notes, write(*arguments, **given).notes
    assert rehearsed == notes
    return [note.partition(". ")[0].removesuffix(".") for note in notes]


def test_a_mark_that_replaces_its_opposite(graph):
    assert first_sentences(graph.edit, forbid=[("a", "b")], pin=[("c", "d")]) == []
    assert first_sentences(graph.edit, pin=[("b", "a")], forbid=[("c", "d")]) == [
        "This replaces 2 marks by their opposites, such as the forbid of 'a' and 'b' by a pin"
    ]
    assert first_sentences(graph.edit, unmark=[("a", "b")]) == []


def test_what_goes_with_a_vertex_or_a_revert_or_an_export(db, graph):
    graph.export_to(backup := io.BytesIO(), "json")
    graph.edit(forbid=[("a", "b"), ("c", "d")], capacities={"a": 2, "e": 3, "f": 4})
    assert first_sentences(graph.edit, remove_vertices=["a"], capacities={"f": None}) == [
        "This drops 1 mark and 1 capacity, such as the forbid of 'a' and 'b'"
    ]
    assert first_sentences(graph.revert, 0, keep_decisions=True) == []
    decided = graph.edit(capacities={"e": 1}).version
    assert first_sentences(graph.revert, decided - 1) == ["This drops 1 capacity: the capacity 1 of 'e'"]
    dropped = ["This drops 1 mark and 1 capacity, such as the forbid of 'c' and 'd'"]
    assert first_sentences(graph.revert, 0) == dropped
    graph.revert(decided)
    assert first_sentences(graph.sync, backup.getvalue()) == dropped
    graph.revert(decided)
    note = db.create_graph("g", backup.getvalue(), replace=True).load.notes[-1]
    assert note.startswith("This drops or replaces 1 mark and 1 capacity.")


def test_more_pins_than_places(graph):
    assert first_sentences(graph.edit, pin=[("a", "b"), ("b", "c")]) == []
    graph.create_view("roomy", "weighted-matching", capacity=9)
    graph.create_view("tight", "optimal-assignment", capacity=2)
    over = "This leaves 1 vertex with more pins than places: 'b', with 3 pins and a capacity of 2"
    assert first_sentences(graph.edit, pin=[("b", "f")]) == [f"{over} in the view 'tight'"]
    assert first_sentences(graph.edit, capacities={"b": 3}) == []
    assert first_sentences(graph.edit, capacities={"b": 2}) == [over]
    assert first_sentences(graph.edit, capacities={"b": None}) == [f"{over} in the view 'tight'"]


@pytest.mark.parametrize("others", [PAIRS[1:], [("x", "y", 1.0), ("y", "z", 1.0)]], ids=["logged", "abridged"])
def test_a_sync_that_lacks_a_pinned_pair(db, graph, others):
    graph.edit(pin=[("a", "b")])
    kept, removed = first_sentences(graph.sync, others)
    assert re.fullmatch("This keeps (1 vertex|2 vertices) that the data lacks, only because of .* 'a'", kept)
    assert removed == "This removes the edge of 1 pinned pair: 'a' and 'b'"
    assert first_sentences(graph.sync, others) == [kept]
    assert first_sentences(graph.sync, others, keep_vertices=True) == []
    assert db.create_graph("g", others, replace=True).load.notes[-1].startswith(kept)
    graph.edit(remove_vertices=["a"])
    assert "'a'" not in " ".join(graph.load.notes)


def test_the_edge_of_a_pinned_pair(graph):
    graph.edit(pin=[("a", "b"), ("c", "d"), ("e", "f")])
    removed = "This removes the edge of 1 pinned pair: "
    assert first_sentences(graph.edit, remove=[("b", "a"), ("b", "c")]) == [removed + "'a' and 'b'"]
    assert first_sentences(graph.edit, remove_edges_of=["d"]) == [removed + "'c' and 'd'"]
    assert first_sentences(graph.edit, remove=[("e", "f")], unmark=[("e", "f")]) == []


def test_a_chain_of_pins_is_noted_when_networkx_finds_a_new_one(open_db):
    chance, pairs, noted = random.Random(0), list(itertools.combinations(range(9), 2)), 0
    graph, marks = open_db(":memory:").create_graph("g", pairs), {}
    for _ in range(300):
        kinds = chance.choices(["pin", "forbid", "unmark"], [1, 2, 2], k=2)
        asked = dict(zip(chance.sample(pairs, 2), kinds, strict=True))
        new = {ends for ends, kind in asked.items() if marks.get(ends) != kind}
        marks |= asked
        pins = nx.empty_graph(9)
        pins.add_edges_from(ends for ends, kind in marks.items() if kind == "pin")
        old_pins = nx.restricted_view(pins, [], new)
        joined = sorted(
            ends
            for ends, kind in marks.items()
            if kind == "forbid" and nx.has_path(pins, *ends) and (ends in new or not nx.has_path(old_pins, *ends))
        )
        notes = graph.edit(**{kind: [ends for ends in asked if asked[ends] == kind] for kind in kinds}).notes
        found = re.findall(r"chain of pins now joins (\d+) .*? (\d) and (\d)", " ".join(notes))
        assert [tuple(map(int, each)) for each in found] == [(len(joined), *ends) for ends in joined[:1]]
        noted += bool(joined)
    assert noted > 30


def test_notes_read_neither_the_whole_graph_nor_more_pins_than_the_limit(open_db, monkeypatch):
    path = list(itertools.pairwise(range(60)))
    graph = open_db(":memory:").create_graph("g", path)
    monkeypatch.setattr(Segment, "snapshot", lambda self, version, real=Segment.snapshot: Partial(real(self, version)))
    graph.edit(pin=path, views=[])
    monkeypatch.setattr(pin_chains, "MOST_PINS_SEARCHED", 59)
    assert len(graph.edit(forbid=[(0, 59)], dry_run=True, views=[]).notes) == 1
    monkeypatch.setattr(pin_chains, "MOST_PINS_SEARCHED", 58)
    assert graph.edit(forbid=[(0, 59)], views=[]).notes == []


class Partial:
    """A snapshot that can be read only a row at a time."""

    def __init__(self, snapshot):
        self.oracle = snapshot.oracle


def test_the_pinned_edge_of_a_vertex_with_very_many(open_db):
    graph = open_db(":memory:").create_graph("g", [(0, leaf) for leaf in range(1, MANY_EDGES + 2)])
    graph.edit(pin=[(0, 7)])
    assert first_sentences(graph.edit, remove_edges_of=[0], views=[]) == [
        "This removes the edge of 1 pinned pair: 0 and 7"
    ]


@pytest.mark.parametrize("store", ["memory", "redis"])
@pytest.mark.parametrize("is_compacted", [False, True])
def test_a_notes_example_does_not_depend_on_how_the_rows_are_stored(new_location, open_db, store, is_compacted):
    graph = open_db(new_location(store)).create_graph("g", [("a", "z")])
    for v in ["q", "left:é", 2**63 - 1, "b", 5, 40]:
        graph.edit(add=[("a", v)], pin=[("a", v)])
    if is_compacted:
        graph.compact()
    assert "such as the pin of 5 and 'a'." in graph.edit(remove_vertices=["a"], dry_run=True).notes[0]
    assert "such as 5 and 'a'." in graph.edit(remove_edges_of=["a"], dry_run=True).notes[0]
