"""The options for reading tables, and what a replace leaves unread, through every way in."""

import io

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linear_sum_assignment

import lca

BIDS = "who,what,bid,here,there\n1,1,Yes,a,b\n1,2,conflict,a,b\n2,2,maybe,a,b\n"
WORDS = {"yes": 2, "maybe": 1, "conflict": None}


def file(text):
    return io.BytesIO(text.encode())


def frame(text):
    return pd.read_csv(file(text))


@pytest.mark.parametrize("form", [file, frame])
def test_a_sync_remembers_the_words_and_the_datasets(db, form):
    columns = {"source": "who", "target": "what", "weight": "bid", "source_dataset": "here", "target_dataset": "there"}
    graph = db.create_graph("bids", form(BIDS), weight_words=WORDS, **columns)
    assert graph.export().edges == [("a:1", "b:1", 2), ("a:2", "b:2", 1)]
    assert graph.load.options["weight_words"] == '{"yes": 2, "maybe": 1, "conflict": null}'
    graph.sync(form(BIDS.replace("conflict", "YES")))
    assert graph.export().edges == [("a:1", "b:1", 2), ("a:1", "b:2", 2), ("a:2", "b:2", 1)]


def test_an_array_of_costs_gives_scipys_assignment_and_a_sync_keeps_its_zeros(db):
    costs = np.array([[0, 5, 9], [4, 1, 7], [3, 8, 6]])
    assert db.create_graph("left-out", costs, format="matrix", bipartite=True).load.zeros_left_out == 1
    graph = db.create_graph("costs", costs, format="matrix", bipartite=True, zeros=True)
    view = graph.create_view("best", "optimal-assignment", prefer="low")
    for matrix in (costs, costs[::-1]):
        graph.sync(matrix)
        wanted = {(f"left:{u}", f"right:{v}") for u, v in zip(*linear_sum_assignment(matrix), strict=True)}
        assert set(view.solution()) == wanted


def test_a_float32_in_an_edit_is_the_decimal_that_it_stands_for(db):
    graph = db.create_graph("g", [("a", "b", np.float32(0.9))])
    graph.edit(add=[("b", "c", np.float32(0.35)), ("c", "d", np.float32(1 / 3))])
    graph.edit(add=pd.DataFrame({"source": ["d"], "target": ["e"], "weight": np.float32([0.1])}))
    assert [weight for *_, weight in graph.export().edges] == [0.9, 0.35, float(np.float32(1 / 3)), 0.1]


@pytest.mark.parametrize("words", ["yes", "{}", '{"a": "b"}', {"a": True}, {"a": float("inf")}, {"a": 1, "A": 2}])
def test_wrong_words_are_refused(db, words):
    with pytest.raises(lca.InvalidRequestError, match="weight_words"):
        db.create_graph("bids", file(BIDS), weight="bid", weight_words=words)


SCORES = "a,b,score\nana,x,0.1\nana,y,0.9\nbo,x,0.8\nbo,y,0.1\n"


@pytest.mark.parametrize("algorithm", ["weighted-matching", "optimal-assignment"])
def test_after_a_replace_that_left_the_scores_unread_a_scored_view_refuses(db, algorithm):
    graph = db.create_graph("g", file(SCORES), weight="score")
    view = graph.create_view("best", algorithm)
    assert view.vertex("ana").partners == ["y"]
    assert "refuse to answer: 'best'" in " ".join(db.create_graph("g", file(SCORES), replace=True).load.notes)
    assert graph.edit(update=[("no", "edge", 0.5)]).skipped == 1
    for ask in (view.solution, view.changes, view.estimate, lambda: view.vertex("ana"), lambda: view.edge("ana", "x")):
        with pytest.raises(lca.InvalidRequestError, match="weight=score"):
            ask()
    assert len(graph.view("matching").solution()) == 2
    assert graph.views == ["best", "matching"]
    for dry_run in (True, False):
        changes = graph.edit(add=[("cy", "z", 0.5)], views=graph.views, dry_run=dry_run).changes
        assert (changes["best"].complete, changes["best"].added, changes["matching"].complete) == (False, [], True)
    graph.sync(file(SCORES), weight="score")
    assert set(view.solution()) == {("ana", "y"), ("bo", "x")}
    db.create_graph("g", file(SCORES), replace=True, weight="none")
    assert len(view.solution()) == 2


def test_a_replace_that_drops_the_sides_says_what_used_them(db):
    def replaced(**options):
        graph = db.create_graph("g", file(SCORES), weight="score", replace=True, **options)
        return " ".join(note for note in graph.load.notes if "lost the sides" in note)

    assert not replaced(bipartite=True)
    assert not replaced()
    replaced(bipartite=True)
    db.graph("g").create_view("best", "weighted-matching", capacity={"right": 2})
    db.graph("g").edit(pin=[("left:ana", "right:x")])
    assert not replaced(bipartite=True)
    note = replaced()
    assert all(part in note for part in ("the view 'best'", "the marks", "bipartite=true"))


def test_an_edit_notes_what_its_frames_had_that_was_not_used(db):
    graph = db.create_graph("g", [(1, 3), (2, 4)])
    marks, scores = frame("source,target,conflict\n1,3,True\n2,4,False\n"), frame("source,target,fit\n1,2,0.5\n")
    result = graph.edit(add=scores, forbid=marks)
    assert result.marks_changed == 2
    assert sorted(note.partition(" was not used")[0] for note in result.notes) == [
        "add: The column 'fit'",
        "forbid: The column 'conflict'",
    ]


@pytest.mark.parametrize("dry_run", [True, False])
def test_a_sync_that_leaves_scores_unread_gives_no_difference_for_a_view_that_needs_them(db, dry_run):
    graph = db.create_graph("g", frame("source,target\na,b\n"))
    graph.create_view("best", "weighted-matching")
    changes = graph.sync(frame("source,target,score\na,c,0.3\nb,c,0.9\n"), dry_run=dry_run).changes
    assert (changes["best"].complete, changes["best"].added, changes["matching"].complete) == (False, [], True)
