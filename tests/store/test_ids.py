"""Lasting ids under rivals, kills, copies and erasure."""

import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import lca
from lca.engine.database import engine_of
from lca.engine.state import GraphState
from lca.engine.writes import compaction, erasure, receipts
from lca.store.copy import copy_graphs
from lca.store.embedded import items

PAIRS = np.arange(2000).reshape(-1, 2)


def files_with(label, folder):
    return [path.name for path in folder.rglob("*") if path.is_file() and label.encode() in path.read_bytes()]


def once_before(monkeypatch, owner, name, rival):
    carry_on = getattr(owner, name)

    def late(*given, **named):
        monkeypatch.setattr(owner, name, carry_on)
        rival()
        return carry_on(*given, **named)

    monkeypatch.setattr(owner, name, late)


def test_an_issue_after_a_few_edits_solves_nothing(open_db, monkeypatch):
    graph = open_db(":memory:").create_graph("g", PAIRS)
    view = graph.create_view("all", "components")
    view.issue_ids()
    graph.edit(add=[(1, 2), (5, "new")])
    graph.edit(remove_vertices=[6, 7], remove=[(8, 9)])
    monkeypatch.delattr(GraphState, "whole")
    issued = view.issue_ids()
    assert issued.assigned == [(2, 1), (3, 1), (9, 1001), ("new", 3)]
    assert (issued.removed, issued.retired, issued.entities) == ([6, 7], [(2, 1), (4, None)], 999)


def test_workers_that_issue_at_once_never_give_one_id_to_two_entities(location, open_db):
    graph = open_db(location).create_graph("g", [(0, 1)])
    graph.create_view("all", "components")

    def arrive_and_issue(worker):
        mine = open_db(location).graph("g")
        answers = []
        for number in range(8):
            mine.edit(add_vertices=[f"{worker}.{number}"])
            answers.append(mine.view("all").issue_ids())
        return answers

    with ThreadPoolExecutor(3) as threads:
        answers = [answer for some in threads.map(arrive_and_issue, "abc") for answer in some if answer.assigned]
    assert sorted(answer.revision for answer in answers) == list(range(1, len(answers) + 1))
    told = [pair for answer in answers for pair in answer.assigned]
    assert (dict(told), len(told)) == (dict(graph.ids()), 26)
    assert sorted(dict(told).values()) == [1, *range(1, 26)]


def test_a_reader_never_sees_a_mixture(location, open_db):
    graph, done = open_db(location).create_graph("g", np.arange(12_000).reshape(-1, 2)), threading.Event()
    views = [graph.create_view(name, "components", min_weight=least) for name, least in (("pairs", 0), ("singles", 2))]
    views[0].issue_ids()

    def keep_reading():
        theirs, seen = open_db(location).graph("g"), []
        while not (done.is_set() and seen):
            listed = theirs.ids()
            seen.append((listed.revision % 2, len({entity for _, entity in listed})))
        return set(seen)

    with ThreadPoolExecutor(1) as threads:
        reading = threads.submit(keep_reading)
        try:
            for turn in range(1, 5):
                views[turn % 2].issue_ids()
        finally:
            done.set()
        assert reading.result() <= {(1, 6000), (0, 12_000)}


def die_issuing(location, committed):
    with lca.open(location) as db:
        store = engine_of(db).store
        commit = store.commit
        store.commit = lambda given: (committed and commit(given), os.kill(os.getpid(), signal.SIGKILL))
        db.graph("g").view("singles").issue_ids(idempotency_key="k")


@pytest.mark.parametrize("committed", [False, True])
def test_a_kill_leaves_the_old_table_or_the_new_one(tmp_path, open_db, processes, committed):
    graph = open_db(tmp_path).create_graph("g", PAIRS)
    graph.create_view("pairs", "components").issue_ids()
    singles = graph.create_view("singles", "components", min_weight=2)
    (doomed := processes.Process(target=die_issuing, args=(tmp_path, committed))).start()
    doomed.join()
    assert (doomed.exitcode, len({entity for _, entity in graph.ids()})) == (
        -signal.SIGKILL,
        2000 if committed else 1000,
    )
    assert singles.issue_ids(idempotency_key="k").assigned == [(2 * pair + 1, 1001 + pair) for pair in range(1000)]


def die_half_way_through_the_items(location):
    change = items.change

    def half(db, collection, changes):
        change(db, collection, (listed := list(changes))[: len(listed) // 2])
        os.kill(os.getpid(), signal.SIGKILL)

    items.change = half
    lca.open(location).graph("g").view("singles").issue_ids()


@pytest.mark.parametrize("count", [2000, pytest.param(10**6, marks=pytest.mark.soak)])
def test_a_kill_while_the_ids_are_written_leaves_the_old_table(tmp_path, open_db, processes, count):
    graph = open_db(tmp_path).create_graph("g", np.arange(count).reshape(-1, 2))
    graph.create_view("pairs", "components").issue_ids()
    singles = graph.create_view("singles", "components", min_weight=2)
    (doomed := processes.Process(target=die_half_way_through_the_items, args=(tmp_path,))).start()
    doomed.join()
    assert doomed.exitcode == -signal.SIGKILL
    assert graph.ids().ids == [(v, 1 + v // 2) for v in range(count)]
    assert singles.issue_ids().entities == count


def test_a_copy_takes_the_ids_along(location, open_db):
    source, target = open_db(":memory:"), open_db(location)
    issued = source.create_graph("g", PAIRS).create_view("all", "components").issue_ids()
    copy_graphs(engine_of(source).store, engine_of(target).store)
    target.graph("g").edit(add_vertices=["new"])
    assert target.graph("g").view("all").issue_ids().assigned == [("new", 1001)]
    assert target.graph("g").ids().ids == [*issued.assigned, ("new", 1001)]


@pytest.mark.parametrize("issued_since", [False, True])
def test_an_erased_label_is_in_no_file_and_its_entity_keeps_its_id(tmp_path, open_db, monkeypatch, issued_since):
    monkeypatch.setattr("lca.engine.ids.blocks.BLOCK_LABELS", 1)
    graph = open_db(tmp_path).create_graph("g", [("a.person", "b"), ("b", "c"), ("a.loner", "z", 0)])
    view = graph.create_view("all", "components", min_weight=0.5)
    view.issue_ids(idempotency_key="first")
    graph.edit(remove_vertices=["a.person", "a.loner"])
    if issued_since:
        assert view.issue_ids(idempotency_key="second").removed == ["a.loner", "a.person"]
    assert graph.compact().notes == []
    assert files_with("a.person", tmp_path) + files_with("a.loner", tmp_path) == []
    assert (graph.entity(id=2).members, graph.ids(retired=True).ids, graph.ids().revision) == (
        ["b", "c"],
        [(1, None)],
        2,
    )
    assert view.issue_ids(idempotency_key="second").removed == []


def test_compacting_names_an_adopted_id_that_is_an_erased_label(tmp_path, open_db):
    graph = open_db(tmp_path).create_graph("g", [("a.person", "b")])
    graph.adopt_ids({"a.person": "a.person", "b": "a.person"})
    assert graph.compact().notes == []
    graph.edit(remove_vertices=["a.person"], add=[("b", "c")])
    view = graph.create_view("all", "components")
    assert view.issue_ids(idempotency_key="k").assigned == [("c", "a.person")]
    assert "'a.person' is still an adopted id" in graph.compact().notes[0]
    graph.adopt_ids({"b": 1}, replace=True)
    assert (graph.compact().notes, files_with("a.person", tmp_path)) == ([], [])
    assert not view.issue_ids(idempotency_key="k").complete


def test_compacting_erases_a_label_from_the_stored_note_of_an_adoption(tmp_path, open_db):
    graph = open_db(tmp_path).create_graph("g", [("a.person", "b")])
    graph.edit(remove_vertices=["a.person"])
    assert "a.person" in graph.adopt_ids({"a.person": 1, "b": 1}, idempotency_key="k").notes[0]
    assert (graph.compact().notes, files_with("a.person", tmp_path)) == ([], [])


def test_a_replace_that_overtakes_a_compaction_spares_no_label(tmp_path, open_db, monkeypatch):
    graph = open_db(tmp_path).create_graph("g", [("a.person", "b"), ("b", "c")])
    graph.edit(remove_vertices=["a.person"])
    once_before(
        monkeypatch, compaction, "_install", lambda: open_db(tmp_path).create_graph("g", [(1, 2)], replace=True)
    )
    assert (graph.compact().notes, files_with("a.person", tmp_path)) == ([], [])


@pytest.mark.parametrize(("added", "looks"), [("other", 1), ("a.person", 2)])
def test_an_erasure_looks_again_only_for_an_edit_that_brings_a_label_back(tmp_path, open_db, monkeypatch, added, looks):
    graph, versions = open_db(tmp_path).create_graph("g", [("a.person", "b")]), []
    graph.create_view("all", "components").issue_ids()
    graph.edit(remove_vertices=["a.person"])

    def edit_meanwhile(state, _):
        versions.append(state.manifest.version)
        open_db(tmp_path).graph("g").edit(add_vertices=[added])
        return erasure.Erasure()

    monkeypatch.setattr(erasure, "ERASERS", (*erasure.ERASERS, edit_meanwhile))
    graph.compact()
    assert (len(versions), "a.person" in dict(graph.ids())) == (looks, added == "a.person")


def test_an_issue_never_goes_back_behind_a_rivals(location, open_db, monkeypatch):
    view = open_db(location).create_graph("g", [("a", "b")]).create_view("all", "components")
    view.issue_ids()
    rival = open_db(location).graph("g")
    once_before(monkeypatch, receipts, "find", lambda: (rival.edit(add=[("m", "n")]), rival.view("all").issue_ids()))
    issued = view.issue_ids(idempotency_key="k")
    assert (issued.version, issued.removed, rival.entity(id=2).members) == (1, [], ["m", "n"])
