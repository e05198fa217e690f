"""Decisions are whole at any size, in a group, through a kill, a copy and an upgrade, and erasure leaves no trace."""

import contextlib
import io
import itertools
import random
import sqlite3
import threading
import time
from multiprocessing.connection import wait

import numpy as np
import pytest

import lca
from lca.engine.database import engine_of
from lca.engine.history.differences import Transition
from lca.engine.writes import erasure, item_commits
from lca.store.copy import copy_graphs
from tests.behaviour.steward import exported, in_force
from tests.engine.test_group_commit import commit_group, queued
from tests.redis_servers import running_redis
from tests.releases.stores.saved import unpack
from tests.store.conftest import processes  # noqa: F401

PATH = list(itertools.pairwise(range(8)))
SOAK = pytest.mark.soak


@pytest.mark.parametrize("kind", ["folder", "redis"])
@pytest.mark.parametrize("count", [6000, pytest.param(100_000, marks=SOAK)])
def test_one_large_edit_lists_every_mark(new_location, open_db, kind, count):
    pairs = np.arange(2 * count).reshape(-1, 2)
    graph = open_db(new_location(kind)).create_graph("g", pairs)
    graph.edit(pin=pairs, views=[])
    graph.edit(forbid=pairs, by="ana", views=[])
    listed = graph.decisions()
    assert [[each.u, each.v] for each in listed] == 2 * pairs.tolist()
    assert [(each.by, each.in_force) for each in listed] == [("ana", True)] * count + [(None, False)] * count


@pytest.mark.parametrize("kind", ["folder", "redis"])
def test_writes_too_large_for_one_step_are_staged(new_location, open_db, monkeypatch, kind):
    monkeypatch.setattr(item_commits, "MOST_IN_PROCESS" if kind == "folder" else "MOST_ELSEWHERE", 6)
    db = open_db(new_location(kind))
    graph, collections = db.create_graph("g", PATH), set()
    graph.export_to(backup := io.BytesIO(), "json")
    for write in (
        lambda: graph.edit(pin=PATH[:1]),
        lambda: graph.edit(forbid=PATH, capacities={3: 2}, comment="all"),
        lambda: (graph.edit(remove_vertices=[1]), graph.compact()),
        lambda: db.create_graph("g", backup.getvalue(), replace=True),
    ):
        write()
        assert in_force(graph) == exported(graph)
        collections.add(engine_of(db).state("g").manifest.collections["decisions"])
    assert (len(collections), len(graph.decisions()), len(graph.decisions(1))) == (4, 17, 0)


def test_the_edits_of_one_group_see_each_others_decisions(open_db):
    db = open_db(":memory:")
    graph = db.create_graph("g", PATH)
    graph.edit(pin=[(0, 1)])
    edits = [{"forbid": [(0, 1)]}, {"unmark": [(0, 1)], "unchanged_since": 1}, {"pin": [(0, 1), (0, 99)]}]
    edits += [{"unmark": [(0, 1)]}, {"pin": [(0, 1)]}, {"forbid": [(0, 1)]}]
    outcomes = commit_group(db, [queued(**edit) for edit in edits])
    assert [type(each) for each in outcomes[1:3]] == [lca.VersionConflictError, lca.VertexNotFoundError]
    assert [(each.version, each.kind) for each in graph.decisions()] == [
        *((5, "forbid"), (4, "pin"), (3, "unmark"), (2, "forbid"), (1, "pin"))
    ]
    assert [each.version for each in graph.decisions(in_force=True)] == [5]


def test_erasure_leaves_no_trace_and_spares_the_rest(tmp_path, open_db):
    secret, remark = "a.person@example.org", "moved to Elm Street"
    graph = open_db(tmp_path).create_graph("g", [*PATH, (secret, 0), (secret, 5)])
    graph.edit(pin=[(6, 7)], by="bo", comment="stays")
    graph.edit(forbid=[(secret, 0), (2, 3)], capacities={secret: 2}, by="cai", comment=remark, idempotency_key="a")
    graph.edit(pin=[(secret, 0)], idempotency_key="b")
    graph.edit(remove_vertices=[secret], comment=f"{secret} asked", idempotency_key="c")

    def traces():
        stored = b"".join(path.read_bytes() for path in tmp_path.rglob("*") if path.is_file())
        return [text for text in (secret, remark) if text.encode() in stored]

    before = graph.decisions().decisions
    graph.compact(keep=2)
    assert (graph.decisions().decisions, traces()) == (before, [secret, remark])
    graph.compact()
    assert traces() == []
    assert [(each.kind, each.u, each.v, each.by, each.comment, each.in_force) for each in graph.decisions()] == [
        ("unmark", 0, None, None, None, False),
        ("capacity", None, None, None, None, False),
        ("pin", 0, None, None, None, False),
        ("forbid", 0, None, "cai", None, False),
        ("forbid", 2, 3, "cai", None, True),
        ("capacity", None, None, "cai", None, False),
        ("pin", 6, 7, "bo", "stays", True),
    ]


def test_a_vertex_that_comes_back_during_an_erasure_is_spared(open_db, monkeypatch):
    graph, look = open_db(":memory:").create_graph("g", PATH), erasure._Look.at
    graph.edit(pin=[(0, 1)])
    graph.edit(remove_vertices=[0])

    def look_and_be_overtaken(state):
        monkeypatch.undo()
        found = look(state)
        graph.edit(forbid=[(0, 1)], add_missing=True)
        return found

    monkeypatch.setattr(erasure._Look, "at", look_and_be_overtaken)
    graph.compact()
    assert [each.kind for each in graph.decisions(0)] == ["forbid", "unmark", "pin"]


def test_a_copy_has_the_decisions(new_location, open_db):
    source, target = open_db(new_location("folder")), open_db(new_location("redis"))
    source.create_graph("g", PATH).edit(pin=PATH[:2], by="ana")
    copy_graphs(engine_of(source).store, engine_of(target).store)
    assert target.graph("g").decisions() == source.graph("g").decisions()
    target.graph("g").edit(unmark=PATH[:1])
    assert in_force(target.graph("g")) == ({PATH[1]: "pinned"}, {})


@pytest.mark.parametrize("kind", ["folder", "redis"])
def test_the_marks_of_format_2_are_listed_before_and_after_the_first_decision(tmp_path, kind):
    with running_redis(tmp_path / "redis") if kind == "redis" else contextlib.nullcontext() as server:
        location, answers = unpack(kind, tmp_path, server)
        with lca.open(location) as db:
            graphs = [db.graph(name) for name in answers["graphs"]]
            marked = [graph for graph in graphs if len(graph.decisions())]
            assert len(marked) > 3
            for graph in marked:
                old, first = graph.decisions().decisions, graph.decisions(limit=1)
                assert {(each.cause, each.time, each.version, each.in_force) for each in old} == {(*[None] * 3, True)}
                graph.edit(unmark=[(old[0].u, old[0].v)])
                assert graph.decisions().decisions[1:] == [old[0].model_copy(update={"in_force": False}), *old[1:]]
                assert first.next is None or graph.decisions(after=first.next).decisions == old[1:]
            assert all(in_force(graph) == exported(graph) for graph in graphs if graph.name != "huge-torus")


def decide_until_killed(location, seed, running):
    graph = lca.open(location, compact_after=100, max_edit_edges=4).graph("g")

    def keep_deciding(chance):
        while True:
            u, v, w = chance.sample(range(8), 3)
            edit = {chance.choice(["pin", "forbid", "unmark"]): [(u, v)], "capacities": {u: chance.choice([None, 1])}}
            graph.edit(**edit, remove_vertices=[w] * (chance.random() < 0.2), add_missing=True)

    for thread in range(3):
        threading.Thread(target=keep_deciding, args=[random.Random(3 * seed + thread)]).start()
    for round_ in itertools.count():
        graph.revert(max(graph.info().oldest_version, graph.version - 9))
        graph.compact()
        if not round_:
            running.send(None)


@pytest.mark.parametrize("kind", ["folder", "redis"])
@pytest.mark.parametrize("kills", [2, pytest.param(100, marks=[SOAK, pytest.mark.timeout(3600)])])
def test_a_kill_leaves_the_decisions_in_force_equal_to_the_graph(request, new_location, open_db, kind, kills):
    location, delays, context = new_location(kind), random.Random(0), request.getfixturevalue("processes")
    graph = open_db(location).create_graph("g", PATH)
    for life in range(kills):
        started, running = context.Pipe(duplex=False)
        writer = context.Process(target=decide_until_killed, args=(location, life, running))
        writer.start()
        try:
            assert wait([started, writer.sentinel], 50) == [started]
            time.sleep(delays.uniform(0, 0.1))
        finally:
            writer.kill()
            writer.join()
        if kind == "redis":
            # Spares the test the wait for the dead process's turn to run out.
            with request.getfixturevalue("shared_redis").client() as client:
                for turn in client.keys(f"{location.rpartition('=')[2]}:*:turn:*"):
                    client.delete(turn)
        assert in_force(graph) == exported(graph)
    assert len(graph.decisions()) > kills


def test_a_large_hold_solves_no_view_that_ignores_it(open_db, monkeypatch):
    graph = open_db(":memory:", max_edit_edges=2).create_graph("g", PATH)
    view = graph.create_view("best", "weighted-matching")
    monkeypatch.setattr(Transition, "_solve", None)
    for result in view.hold(dry_run=True), view.hold():
        assert (result.holds_changed > 2, [each.complete for each in result.changes.values()]) == (True, [True, True])


def test_a_replace_repairs_decisions_that_are_damaged(tmp_path, open_db):
    graph = open_db(tmp_path).create_graph("g", PATH)
    graph.edit(pin=PATH[:1])
    graph.export_to(backup := io.BytesIO(), "json")
    with contextlib.closing(sqlite3.connect(tmp_path / "catalogue.sqlite")) as file, file:
        file.execute("UPDATE items SET value = x'00'")
    db = open_db(tmp_path)
    with pytest.raises(lca.StoreUnavailableError, match="checksum"):
        db.graph("g").edit(unmark=PATH[:1])
    repaired = db.create_graph("g", backup.getvalue(), replace=True)
    assert "decisions could not be read" in repaired.load.notes[-1]
    assert in_force(repaired) == exported(repaired) == ({PATH[0]: "pinned"}, {})
