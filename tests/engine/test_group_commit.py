"""Edits that wait for one graph are committed together, and their differences are found afterwards, once."""

import random
import threading
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest

import lca
from lca.engine.database import engine_of
from lca.engine.history import differences
from lca.engine.writes.edits import QueuedEdit
from lca.kernel.deadline import CancelledError
from lca.models import Edit
from tests.app.server.talk import eventually
from tests.behaviour import expected
from tests.store.test_folder_faults import files_limited_to

START = nx.gnm_random_graph(30, 60, seed=1)


@pytest.fixture(params=["folder", "redis"])
def location(request, new_location):
    return new_location(request.param)


def queued(key=None, abandoned=False, **edit):
    return QueuedEdit(Edit(**edit), key, lambda: abandoned)


def calls_of(monkeypatch, owner, name):
    calls, carry_on = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given: (calls.append(given), carry_on(*given))[1])
    return calls


def test_each_edit_of_a_group_sees_those_before_it(location, open_db, monkeypatch):
    db, chance, states, edits = open_db(location), random.Random(3), [expected.edited(START)], []
    graph = db.create_graph("g", START)
    graph.create_view("scored", "weighted-matching", index=True)
    for version in range(1, 21):
        edits.append(expected.random_scored_edit(states[-1], chance))
        edits[-1]["add"].append((0, f"v{version}"))
        states.append(expected.edited(states[-1], version=version, **edits[-1]))
    commits = calls_of(monkeypatch, engine_of(db).store, "append")
    outcomes = engine_of(db).commit_edits("g", [queued(**edit) for edit in edits])
    assert len(commits) == 1
    for version, outcome in reversed(list(enumerate(outcomes, 1))):
        result = outcome.answer(brief=version % 2)
        assert result.version == version
        for name, algorithm in ("matching", "greedy-matching"), ("scored", "weighted-matching"):
            solutions = [expected.solution(state, algorithm) for state in states[version - 1 : version + 1]]
            assert (result.changes[name].added, result.changes[name].removed) == expected.difference(*solutions)
    expected.assert_holds(open_db(location).graph("g"), states[-1])


def test_each_edit_of_a_group_has_its_own_terms_and_its_own_error(location, open_db):
    db = open_db(location, max_edit_edges=2)
    graph = db.create_graph("g", [(1, 2)])
    group = [
        (queued("k", add=[(3, 4)], if_version=0), 1),
        (queued(add=[(5, 6)], if_version=0), lca.VersionConflictError),
        (queued("k", add=[(3, 4)], if_version=0), 1),
        (queued("k", add=[(7, 8)]), lca.InvalidRequestError),
        (queued(add=[(7, 8)], pin=[(1, "nobody")]), lca.VertexNotFoundError),
        (queued(add=[(7, 8)], views=["nowhere"]), lca.ViewNotFoundError),
        (queued(add=[(7, 8)] * 3), lca.TooLargeError),
        (queued(add=[(7, 8)], abandoned=True), CancelledError),
        (queued(add=[(3, 4)]), 1),
        (queued(remove=[(3, 4)], if_version=1), 2),
    ]
    outcomes = engine_of(db).commit_edits("g", [edit for edit, _ in group])
    got = [type(outcome) if isinstance(outcome, Exception) else outcome.answer().version for outcome in outcomes]
    assert got == [wanted for _, wanted in group]
    assert outcomes[2].answer() == outcomes[0].answer()
    expected.assert_holds(graph, expected.edited(nx.Graph([(1, 2)]), add_vertices=[3, 4]))


def test_an_edit_that_is_too_large_for_the_store_does_not_fail_its_neighbours(new_location, open_db, monkeypatch):
    db = open_db(new_location("redis"))
    db.create_graph("g", [(1, 2)])
    monkeypatch.setattr("lca.store.redis.commit_plan.LARGEST_COMMIT_BYTES", 1000)
    group = [queued(add=[(3, 4)]), queued(add=[(0, v) for v in range(9, 200)]), queued(add=[(5, 6)])]
    first, large, last = engine_of(db).commit_edits("g", group)
    assert (first.answer().version, type(large), last.answer().version) == (1, lca.TooLargeError, 2)


def test_a_full_disk_fails_a_whole_group_cleanly(tmp_path, open_db):
    db = open_db(tmp_path)
    graph, group = db.create_graph("g", START), [queued(f"k{v}", add=[(0, v)]) for v in range(100, 105)]
    with files_limited_to(4096):
        outcomes = engine_of(db).commit_edits("g", group)
    assert all(isinstance(each, lca.StoreUnavailableError) and "full" in each.detail for each in outcomes)
    expected.assert_holds(graph, START)
    assert [each.answer().version for each in engine_of(db).commit_edits("g", group[::-1])] == [1, 2, 3, 4, 5]


def test_threads_that_wait_for_a_graph_share_a_commit(tmp_path, open_db, monkeypatch):
    db = open_db(tmp_path)
    graph, engine = db.create_graph("g", START), engine_of(db)
    commits = calls_of(monkeypatch, engine.store, "append")
    with ThreadPoolExecutor(9) as threads:
        with engine.store.writing("g"):
            edits = [threads.submit(graph.edit, add=[("a", 100)])]
            eventually(lambda: engine._edits._waiting.get("g") == [])
            edits += [threads.submit(graph.edit, add=[("a", v)]) for v in range(101, 109)]
            eventually(lambda: len(engine._edits._waiting["g"]) == 8)
        assert sorted(edit.result().version for edit in edits) == list(range(1, 10))
    assert [len(entries) for _, _, entries, _ in commits] == [1, 8]


def test_a_paused_writer_stops_only_its_own_graph_and_only_until_the_time_limit(location, open_db):
    db, paused = open_db(location, time_limit=0.5), engine_of(open_db(location)).store
    graph, other = db.create_graph("g", START), db.create_graph("other", START)
    with paused.writing("g"), ThreadPoolExecutor(4) as threads:
        waiting = [threads.submit(graph.edit, add=[("a", v)]) for v in range(3)]
        waiting.append(threads.submit(graph.create_view, "cover", "vertex-cover"))
        assert other.edit(add=[("a", "b")]).version == 1
        assert graph.edit(add=[("a", "b")], dry_run=True).edges_added == 1
        assert [type(write.exception()) for write in waiting] == [lca.OverloadedError] * 4
    assert graph.edit(add=[("a", "b")]).version == 1


def test_a_slow_difference_holds_no_turn_and_outlives_its_versions(location, open_db, monkeypatch):
    graph = open_db(location).create_graph("g", START)
    monkeypatch.setattr(differences, "BRIEF_ITEMS", 0)
    walking, go_on, walk = threading.Event(), threading.Event(), differences.walk_between
    monkeypatch.setattr(differences, "walk_between", lambda *given: (walking.set(), go_on.wait(), walk(*given))[2])
    with ThreadPoolExecutor(1) as threads:
        slow = threads.submit(graph.edit, remove=expected.solution(START)[:1])
        try:
            walking.wait(30)
            assert graph.edit(add=[("a", "b")], views=[]).version == 2
            assert open_db(location).graph("g").compact().oldest_version == 2
        finally:
            go_on.set()
    after, change = expected.edited(START, remove=expected.solution(START)[:1]), slow.result().changes["matching"]
    assert (change.added, change.removed) == expected.difference(expected.solution(START), expected.solution(after))


def test_large_edits_are_solved_twice_and_hand_their_graph_to_the_compaction(tmp_path, open_db, monkeypatch):
    monkeypatch.setattr(differences, "LEAST_ITEMS_SOLVED", 1)
    monkeypatch.setattr("lca.engine.writes.compaction.SECONDS_PER_ITEM", 60)
    walks, chance, before = calls_of(monkeypatch, differences, "walk_between"), random.Random(5), START
    with lca.open(tmp_path, compact_after=1) as db:
        graph = db.create_graph("g", START)
        graph.create_view("clusters", "pivot-clustering")
        for version in range(8):
            edit = expected.random_edit(before, chance)
            edit["add"] += [(version, f"v{version}-{leaf}") for leaf in range(10)]
            result, after = graph.edit(**edit, views=[] if version == 4 else None), expected.edited(before, **edit)
            for name, change in result.changes.items():
                solutions = [expected.solution(each, graph.view(name).algorithm) for each in (before, after)]
                assert (change.added, change.removed) == expected.difference(*solutions)
            before = after
    assert (walks, len(list(tmp_path.glob("bases/*")))) == ([], 2)
    expected.assert_holds(open_db(tmp_path).graph("g"), after)


def test_the_editor_and_every_follower_share_one_difference(tmp_path, open_db, monkeypatch):
    graph, follower = open_db(tmp_path).create_graph("g", START), open_db(tmp_path).graph("g").view()
    walks = [calls_of(monkeypatch, differences, name) for name in ("walk_between", "walk_difference")]
    graph.edit(add=[("a", "b")]).changes["matching"].added.clear()
    with ThreadPoolExecutor(8) as threads:
        feeds = list(threads.map(lambda view: view.changes(), [graph.view(), follower] * 8))
    assert [[change.added for change in feed] for feed in feeds] == [[[("a", "b")]]] * 16
    assert list(map(len, walks)) == [1, 1]
