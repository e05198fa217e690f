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
from lca.store.copy import copy_graphs

PAIRS = np.arange(2000).reshape(-1, 2)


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
    held = b"".join(path.read_bytes() for path in tmp_path.rglob("*") if path.is_file())
    assert (b"a.person" in held, b"a.loner" in held) == (False, False)
    assert (graph.entity(id=2).members, graph.ids(retired=True).ids, graph.ids().revision) == (
        ["b", "c"],
        [(1, None)],
        2,
    )
    assert view.issue_ids(idempotency_key="second").removed == []


def test_compacting_names_an_adopted_id_that_is_an_erased_label(open_db):
    graph = open_db(":memory:").create_graph("g", [("a.person", "b")])
    graph.adopt_ids({"a.person": "a.person", "b": "a.person"})
    assert graph.compact().notes == []
    graph.edit(remove_vertices=["a.person"])
    graph.create_view("all", "components").issue_ids()
    assert "'a.person' is still an adopted id" in graph.compact().notes[0]
    graph.adopt_ids({"b": 1}, replace=True)
    assert graph.compact().notes == []
