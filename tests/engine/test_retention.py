"""How long versions and idempotency keys last, and that a retry gets its whole first answer for as long."""

import networkx as nx
import pytest

import lca
from lca.engine.database import engine_of
from lca.engine.history.differences import Transition
from lca.engine.writes import drafts
from lca.engine.writes.late_answers import SlowDifferences
from lca.settings import Settings
from tests.behaviour import expected
from tests.engine.test_group_commit import commit_group, queued

START = nx.gnm_random_graph(30, 60, seed=1)
EDIT = {"remove": expected.solution(START)[:2], "add": [("a", "b")]}
DIFFERENCE = expected.difference(expected.solution(START), expected.solution(expected.edited(START, **EDIT)))


def grow(graph, count, **terms):
    for _ in range(count):
        graph.edit(add=[("hub", f"leaf-{graph.version}")], **terms)
    return graph.info().oldest_version


def keys_of(db):
    engine = engine_of(db)
    return [receipt.key for receipt in engine.store.receipts(engine.state("g").manifest, 0, 2**62)]


def test_the_count_alone_decides_only_where_it_alone_is_set(monkeypatch):
    assert (Settings.read().keep_time, Settings.read(keep_versions=5).keep_time) == (300, 0)
    monkeypatch.setenv("LCA_KEEP_VERSIONS", "1000")
    assert (Settings.read().keep_time, Settings.read(keep_time=7).keep_time) == (0, 7)
    monkeypatch.setenv("LCA_KEEP_TIME", "9")
    assert Settings.read(keep_versions=5).keep_time == 9


def test_a_version_is_kept_while_it_is_among_the_last_or_young(location, open_db, pass_time):
    graph = open_db(location, keep_versions=3, keep_time=100).create_graph("g", START)
    assert grow(graph, 10) == 0
    pass_time(60)
    assert grow(graph, 10) == 0
    pass_time(45)
    assert grow(graph, 1) == 11
    assert graph.neighbor("hub", 0, version=11).degree == 11
    with pytest.raises(lca.VersionExpiredError, match="LCA_KEEP_TIME"):
        graph.neighbor("hub", 0, version=10)
    pass_time(10_000)
    assert grow(graph, 1) == 20


def test_a_steady_stream_expires_each_version_at_most_a_little_late(open_db, pass_time):
    db = open_db(":memory:", keep_versions=1, keep_time=160)
    graph = db.create_graph("g", START)
    for version in range(1, 200):
        pass_time(2)
        assert version - 86 <= grow(graph, 1, views=[]) <= max(0, version - 79)
    assert len(engine_of(db).state("g").manifest.periods) < 20


def test_a_key_outlasts_its_version_by_five_minutes_and_then_expires(location, open_db, pass_time):
    db = open_db(location, keep_versions=1, compact_after=1)
    graph = db.create_graph("g", START)
    first = graph.edit(**EDIT, idempotency_key="k")
    pass_time(290)
    assert grow(graph, 5) == 6
    assert open_db(location).graph("g").edit(**EDIT, idempotency_key="k") == first
    pass_time(30)
    grow(graph, 1)
    assert graph.edit(add=[("c", "d")], idempotency_key="k").edges_added == 1


def test_compacting_erases_the_keys_of_expired_versions_however_many_it_may_keep(location, open_db):
    db = open_db(location, keep_versions=2)
    graph = db.create_graph("g", START)
    for key in "abcd":
        graph.edit(add=[("hub", key)], idempotency_key=key)
    assert keys_of(db) == ["a", "b", "c", "d"]
    assert (graph.compact(keep=100).oldest_version, keys_of(db)) == (3, ["c", "d"])


def test_a_key_lasts_as_long_as_its_version_at_any_age(location, open_db, pass_time):
    graph = open_db(location, keep_versions=3).create_graph("g", START)
    first = graph.edit(**EDIT, idempotency_key="k")
    pass_time(10**6)
    assert grow(graph, 2, idempotency_key=None) == first.version
    assert graph.edit(**EDIT, idempotency_key="k") == first


def test_the_key_of_an_edit_that_did_nothing_lasts_from_five_minutes_to_a_day(location, open_db, pass_time):
    db = open_db(location, keep_versions=1)
    graph = db.create_graph("g", START)
    pass_time(10**6)
    first = graph.edit(remove=[("a", "b")], idempotency_key="k")
    graph.edit(add=[("a", "b")])
    pass_time(290)
    grow(graph, 2)
    assert graph.edit(remove=[("a", "b")], idempotency_key="k") == first
    for key in "xyz":
        graph.edit(idempotency_key=key)
    pass_time(24 * 3600 + 1)
    assert graph.edit(add=[("c", "d")], idempotency_key="x", views=[]).edges_added == 1
    assert keys_of(db) == ["x"]


def test_the_receipts_of_a_graph_that_never_changes_are_freed(location, open_db, pass_time):
    db = open_db(location)
    graph = db.create_graph("g", START)
    for key in "abc":
        graph.edit(idempotency_key=key)
        pass_time(13 * 3600)
    assert sorted(keys_of(db)) == ["b", "c"]


def expire_by_edits(db):
    grow(db.graph("g"), 6)
    db.close()


TAKING_AWAY = {
    "nothing": lambda db: None,
    "the view": lambda db: db.graph("g").view().delete(),
    "a replace": lambda db: db.create_graph("g", [(1, 2)], replace=True),
    "a compaction": lambda db: db.graph("g").compact(),
    "later edits": expire_by_edits,
}


def take_away_and_retry(open_db, location, what):
    TAKING_AWAY[what](open_db(location, keep_versions=1, compact_after=1))
    retry = open_db(location).graph("g").edit(**EDIT, idempotency_key="k")
    change = retry.changes["matching"]
    return retry.version, change.complete, change.added, change.removed


@pytest.mark.parametrize("brief_items", [0, 64], ids=["slow", "brief"])
@pytest.mark.parametrize("what", TAKING_AWAY)
def test_a_retry_gets_a_difference_that_was_found(location, open_db, monkeypatch, what, brief_items):
    monkeypatch.setattr(drafts, "BRIEF_ITEMS", brief_items)
    open_db(location).create_graph("g", START).edit(**EDIT, idempotency_key="k")
    assert take_away_and_retry(open_db, location, what) == (1, True, *DIFFERENCE)


@pytest.mark.parametrize("what", TAKING_AWAY)
def test_a_retry_finds_a_difference_that_was_never_found_unless_it_has_gone(location, open_db, monkeypatch, what):
    monkeypatch.setattr(drafts, "BRIEF_ITEMS", 0)
    db = open_db(location)
    db.create_graph("g", START)
    assert [type(outcome) for outcome in commit_group(db, [queued("k", **EDIT)])] == [SlowDifferences]
    wanted = (1, True, *DIFFERENCE) if what == "nothing" else (1, False, [], [])
    assert take_away_and_retry(open_db, location, what) == wanted
    assert take_away_and_retry(open_db, location, "the view" if what == "nothing" else "nothing") == wanted


def test_deleting_a_view_works_out_no_difference(location, open_db, monkeypatch):
    monkeypatch.setattr(drafts, "BRIEF_ITEMS", 0)
    db = open_db(location)
    graph = db.create_graph("g", START)
    other = graph.create_view("other", "vertex-cover")
    commit_group(db, [queued(f"k{v}", add=[("a", v)]) for v in range(8)])
    monkeypatch.delattr(Transition, "differences")
    other.delete()
    assert graph.info().views == ["matching"]


def test_a_difference_that_is_found_after_an_erasure_is_not_stored(tmp_path, open_db, monkeypatch):
    monkeypatch.setattr(drafts, "BRIEF_ITEMS", 0)
    db = open_db(tmp_path)
    graph = db.create_graph("g", [("a.person", 1)])
    (late,) = commit_group(db, [queued("k", remove_vertices=["a.person"])])
    graph.compact()
    assert late.find().changes["matching"].removed == [(1, "a.person")]
    assert [path for path in tmp_path.rglob("*") if path.is_file() and b"a.person" in path.read_bytes()] == []


def test_entries_are_freed_once_no_base_and_no_key_needs_them(location, open_db, pass_time):
    db = open_db(location, keep_versions=1)
    graph = db.create_graph("g", START)
    for key in "abc":
        graph.edit(add=[(key, 0)], idempotency_key=key)
    db.create_graph("g", START, replace=True)
    assert keys_of(db) == ["a", "b", "c"]
    pass_time(400)
    grow(graph, 1)
    assert keys_of(db) == []
