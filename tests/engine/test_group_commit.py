"""Edits that wait for one graph are committed together, and their differences are found afterwards, once."""

import random
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext

import networkx as nx
import pytest

import lca
from lca.engine.database import engine_of
from lca.engine.history import differences
from lca.engine.writes import drafts
from lca.engine.writes.edit_queue import Waiter
from lca.engine.writes.edits import QueuedEdit
from lca.engine.writes.late_answers import awaited
from lca.errors import DamagedError
from lca.kernel.deadline import Cancellation, CancelledError
from lca.models import Edit
from tests.app.server.talk import eventually
from tests.behaviour import expected
from tests.store.test_folder_faults import files_limited_to

START = nx.gnm_random_graph(30, 60, seed=1)


def queued(key=None, abandoned=False, **edit):
    cancellation = Cancellation()
    if abandoned:
        cancellation.cancel()
    return QueuedEdit(Edit(**edit), key, cancellation)


class Listener(Waiter):
    def wake(self):
        pass


def commit_group(db, group):
    """The outcome of each. No late answer is asked for."""
    queue, waiters = engine_of(db).edit_queue, [Listener("g", each) for each in group]
    assert [queue.join(waiter) for waiter in waiters] == [True] + [False] * (len(group) - 1)
    queue.lead(waiters[0])
    return [waiter.outcome for waiter in waiters]


def calls_of(monkeypatch, owner, name):
    calls, carry_on = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given: (calls.append(given), carry_on(*given))[1])
    return calls


@pytest.mark.parametrize("brief_items", [0, 64], ids=["slow", "brief"])
def test_each_edit_of_a_group_sees_those_before_it(location, open_db, monkeypatch, brief_items):
    monkeypatch.setattr(drafts, "BRIEF_ITEMS", brief_items)
    db, chance, states, edits = open_db(location), random.Random(3), [expected.edited(START)], []
    graph = db.create_graph("g", START)
    graph.create_view("scored", "weighted-matching", index=True)
    for version in range(1, 21):
        edits.append(expected.random_scored_edit(states[-1], chance))
        edits[-1]["add"].append((0, f"v{version}"))
        states.append(expected.edited(states[-1], version=version, **edits[-1]))
    commits = calls_of(monkeypatch, engine_of(db).store, "commit")
    outcomes = commit_group(db, [queued(**edit) for edit in edits])
    assert len(commits) == 1
    for version, outcome in reversed(list(enumerate(outcomes, 1))):
        result = awaited(outcome)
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
    outcomes = commit_group(db, [edit for edit, _ in group])
    got = [type(outcome) if isinstance(outcome, Exception) else awaited(outcome).version for outcome in outcomes]
    assert got == [wanted for _, wanted in group]
    assert awaited(outcomes[2]) == awaited(outcomes[0])
    expected.assert_holds(graph, expected.edited(nx.Graph([(1, 2)]), add_vertices=[3, 4]))


def test_an_edit_that_is_too_large_for_the_store_does_not_fail_its_neighbours(new_location, open_db, monkeypatch):
    db = open_db(new_location("redis"))
    db.create_graph("g", [(1, 2)])
    monkeypatch.setattr("lca.store.redis.commit_plan.LARGEST_COMMIT_BYTES", 1000)
    group = [queued(add=[(3, 4)]), queued(add=[(0, v) for v in range(9, 200)]), queued(add=[(5, 6)])]
    first, large, last = commit_group(db, group)
    assert (awaited(first).version, type(large), awaited(last).version) == (1, lca.TooLargeError, 2)


def test_damage_that_one_edit_meets_does_not_fail_its_neighbours(open_db, monkeypatch):
    def damaged(_):
        raise DamagedError("the marks are damaged.")

    (db := open_db(":memory:")).create_graph("g", [(1, 2)])
    monkeypatch.setattr(drafts, "inherited", damaged)
    first, pin, last = commit_group(db, [queued(add=[(3, 4)]), queued(pin=[(1, 2)]), queued(add=[(5, 6)])])
    assert (awaited(first).version, type(pin), awaited(last).version) == (1, DamagedError, 2)


def test_a_full_disk_fails_a_whole_group_cleanly(tmp_path, open_db):
    db = open_db(tmp_path)
    graph, group = db.create_graph("g", START), [queued(f"k{v}", add=[(0, v)]) for v in range(100, 105)]
    with files_limited_to(4096):
        outcomes = commit_group(db, group)
    assert all(isinstance(each, lca.StoreUnavailableError) and "full" in each.detail for each in outcomes)
    expected.assert_holds(graph, START)
    assert [awaited(each).version for each in commit_group(db, group[::-1])] == [1, 2, 3, 4, 5]


def test_threads_that_wait_for_a_graph_share_a_commit(tmp_path, open_db, monkeypatch):
    db = open_db(tmp_path)
    graph, engine = db.create_graph("g", START), engine_of(db)
    commits = calls_of(monkeypatch, engine.store, "commit")
    with ThreadPoolExecutor(9) as threads:
        with engine.store.writing("g"):
            edits = [threads.submit(graph.edit, add=[("a", 100)])]
            eventually(lambda: engine.edit_queue._waiting.get("g") == [])
            edits += [threads.submit(graph.edit, add=[("a", v)]) for v in range(101, 109)]
            eventually(lambda: len(engine.edit_queue._waiting["g"]) == 8)
        assert sorted(edit.result().version for edit in edits) == list(range(1, 10))
    assert [len(commit.entries) for (commit,) in commits] == [1, 8]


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
    monkeypatch.setattr(drafts, "BRIEF_ITEMS", 0)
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
    monkeypatch.setattr(drafts, "BRIEF_ITEMS", 0)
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


def test_the_editor_and_every_follower_share_one_slow_difference(tmp_path, open_db, monkeypatch):
    monkeypatch.setattr(drafts, "BRIEF_ITEMS", 0)
    graph, follower = open_db(tmp_path).create_graph("g", START), open_db(tmp_path).graph("g").view()
    walks = [calls_of(monkeypatch, differences, name) for name in ("walk_between", "walk_difference")]
    graph.edit(add=[("a", "b")]).changes["matching"].added.clear()
    with ThreadPoolExecutor(8) as threads:
        feeds = list(threads.map(lambda view: view.changes(), [graph.view(), follower] * 8))
    assert [[change.added for change in feed] for feed in feeds] == [[[("a", "b")]]] * 16
    assert list(map(len, walks)) == [1, 1]


def test_an_ordinary_edit_stores_one_entry_and_the_head(location, open_db, monkeypatch):
    db = open_db(location)
    graph, store = db.create_graph("g", START), engine_of(db).store
    commits, amendments = calls_of(monkeypatch, store, "commit"), calls_of(monkeypatch, store, "amend_receipt")
    first = graph.edit(remove=expected.solution(START)[:1], idempotency_key="k")
    ((commit,),) = commits
    assert (len(commit.entries), commit.receipts, commit.moves_head_only, amendments) == (1, [], True, [])
    graph.view().delete()
    assert open_db(location).graph("g").edit(remove=expected.solution(START)[:1], idempotency_key="k") == first


def test_nobody_sees_a_version_before_it_is_durable_nor_one_that_failed(location, open_db, monkeypatch):
    db = open_db(location)
    graph, seen = db.create_graph("g", START), []

    def look_and_fail(_commit):
        seen.append((graph.version, graph.view().solution().elements, list(graph.find("a"))))
        raise lca.StoreUnavailableError("the disk failed.")

    with monkeypatch.context() as patch:
        patch.setattr(engine_of(db).store, "commit", look_and_fail)
        with pytest.raises(lca.StoreUnavailableError):
            graph.edit(add=[("a", "b")], remove=expected.solution(START))
    assert seen == [(0, expected.solution(START), [])]
    assert graph.edit(add=[("c", "d")]).changes["matching"].added == [("c", "d")]
    expected.assert_holds(graph, expected.edited(START, add=[("c", "d")]))


def test_a_writer_that_loses_the_race_starts_again_from_the_winners_version(location, open_db, monkeypatch):
    db, rival = open_db(location), open_db(location)
    graph, store = db.create_graph("g", START), engine_of(db).store
    monkeypatch.setattr(engine_of(rival).store, "writing", lambda *_: nullcontext())

    def let_the_rival_in(commit):
        monkeypatch.delattr(store, "commit")
        rival.graph("g").edit(add=[("a", "b")])
        return store.commit(commit)

    monkeypatch.setattr(store, "commit", let_the_rival_in)
    result = graph.edit(add=[("a", "b"), ("c", "d")])
    assert (result.version, result.edges_added, result.changes["matching"].added) == (2, 1, [("c", "d")])
    expected.assert_holds(graph, expected.edited(START, add=[("a", "b"), ("c", "d")]))


def test_a_commit_makes_no_other_graph_read_its_manifest(tmp_path, open_db, monkeypatch):
    db = open_db(tmp_path)
    view, busy = db.create_graph("quiet", START).view(), open_db(tmp_path).create_graph("g", START)
    view.vertex(0)
    reads = calls_of(monkeypatch, engine_of(db).store, "manifest")
    for v in range(5):
        busy.edit(add=[("a", v)])
        view.vertex(0)
    assert reads == []
    assert db.graph("g").version == 5


@pytest.mark.parametrize("bipartite", [False, True])
def test_a_plain_edit_is_answered_as_the_same_edit_with_a_proposal(open_db, bipartite):
    """An empty list that is given makes an edit not plain, and is no part of its digest."""
    db, chance = open_db(":memory:"), random.Random(7)
    edges = [(u, v, 1 + (u * v) % 5) for u, v in START.edges]
    plain, proposed = (db.create_graph(name, edges, bipartite=bipartite) for name in ("plain", "proposed"))
    for graph in plain, proposed:
        graph.create_view("scored", "weighted-matching", switching_cost=0.5)
        graph.edit(hold=[edge[:2] for edge in edges[::3]], pin=[edges[1][:2]], bipartite=bipartite)
    for number in range(60):
        edit = {
            "add": [(*chance.sample(range(34), 2), *chance.choice([(), (2.5,)])) for _ in range(chance.randrange(3))],
            "remove": [edges[number][:2]] if number % 4 else [],
            "bipartite": bipartite and number % 5 > 0,
            "idempotency_key": str(number),
        }
        assert Edit(add=edit["add"], remove=edit["remove"], bipartite=bipartite).is_plain
        first, second = plain.edit(**edit), proposed.edit(**edit, update=[])
        assert first.model_dump(exclude={"cursor"}) == second.model_dump(exclude={"cursor"})
        assert plain.edit(**edit, update=[]) == first


def test_what_a_draft_gives_the_store_has_every_field(open_db, monkeypatch):
    """The compiled code makes these without their classes' constructors."""
    graph = (db := open_db(":memory:")).create_graph("g", START)
    commits = calls_of(monkeypatch, engine_of(db).store, "commit")
    graph.edit(add=[(1, 99)], idempotency_key="key")
    (entry,) = commits[0][0].entries
    assert all(len(each) == len(each._fields) for each in (entry, entry.summary, entry.receipt))
