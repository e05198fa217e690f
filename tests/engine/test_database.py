import gc
import shutil
import subprocess
import sys

import networkx as nx
import pytest

import lca
from tests.behaviour import expected


def test_a_handle_keeps_its_database_open_and_the_last_one_saves_the_counts(tmp_path):
    view = lca.open(tmp_path).create_graph("g", [(1, 2)]).view()
    gc.collect()
    assert view.edge(1, 2)
    del view
    with lca.open(tmp_path) as db:
        assert db.graph("g").view().stats().queries == 1


def test_a_program_that_never_closes_its_database_still_saves_its_counts(tmp_path):
    program = "import lca, sys; view = lca.open(sys.argv[1]).create_graph('g', [(1, 2)]).view(); view.vertices([1, 2])"
    assert subprocess.run([sys.executable, "-c", program, tmp_path], capture_output=True, check=True).stderr == b""
    with lca.open(tmp_path) as db:
        assert db.graph("g").view().stats().queries == 2


def test_a_wrong_variable_is_named_as_in_the_environment(monkeypatch):
    monkeypatch.setenv("LCA_TIME_LIMIT", "abc")
    with pytest.raises(lca.InvalidRequestError, match="LCA_TIME_LIMIT"):
        lca.open(":memory:")


def test_a_wrong_setting_is_named():
    for name, value in (("time_limt", 5), ("time_limit", 0), ("keep_versions", "many")):
        with pytest.raises(lca.InvalidRequestError, match=name):
            lca.open(":memory:", **{name: value})


def test_a_cursor_from_before_a_restore_is_a_conflict(tmp_path):
    live, backup = tmp_path / "live", tmp_path / "backup"
    with lca.open(live) as db:
        shared = db.create_graph("g", [(1, 2)]).edit(add=[(3, 4)]).cursor
    shutil.copytree(live, backup)
    with lca.open(live) as db:
        lost = db.graph("g").edit(add=[(5, 6)]).cursor
    with lca.open(backup) as db:
        graph = db.graph("g")
        for edge in ((7, 8), (9, 10), (11, 12)):
            with pytest.raises(lca.VersionConflictError):
                graph.view().changes(lost)
            with pytest.raises(lca.VersionConflictError):
                graph.edit(add=[edge], if_version=lost)
            graph.edit(add=[edge])
        assert [change.added for change in graph.view().changes(shared)] == [[(7, 8)], [(9, 10)], [(11, 12)]]


def test_a_walk_that_passes_the_budget_gives_way_to_solving_both_versions():
    before = nx.gnm_random_graph(50, 200, seed=1)
    with lca.open(":memory:") as db:
        graph = db.create_graph("g", before)
        graph.create_view("poor", "pivot-clustering", budget=1)
        edit = {"remove_vertices": [3, 4], "add": [("new", 5)]}
        change = graph.edit(**edit).changes["poor"]
    solutions = (expected.solution(each, "pivot-clustering") for each in (before, expected.edited(before, **edit)))
    assert (change.added, change.removed, change.complete) == (*expected.difference(*solutions), True)


def test_a_long_feed_comes_in_parts_that_follow_on():
    with lca.open(":memory:", max_batch_items=3) as db:
        graph = db.create_graph("g", [])
        for v in range(0, 10, 2):
            graph.edit(add=[(v, v + 1)])
        first = graph.view().changes()
        second = graph.view().changes(first.cursor)
    assert (first.version, second.version) == (3, 5)
    assert [change.added for change in (*first, *second)] == [[(v, v + 1)] for v in range(0, 10, 2)]


def test_a_forked_child_counts_its_own_queries_and_not_its_parents_again(tmp_path):
    program = """
import lca, os, sys
db = lca.open(sys.argv[1])
view = db.create_graph("g", [(1, 2)]).view()
view.vertices([1, 2])
if os.fork():
    os.wait()
else:
    view.vertex(1)
db.close()
"""
    subprocess.run([sys.executable, "-c", program, tmp_path], check=True)
    with lca.open(tmp_path) as db:
        assert db.graph("g").view().stats().queries == 3


def test_a_number_too_long_to_print_gets_its_named_error():
    with lca.open(":memory:") as db, pytest.raises(lca.VersionNotFoundError):
        db.create_graph("g", [(1, 2)]).view().vertex(1, version=10**5000)


@pytest.mark.parametrize("kept", [[(0, 1)], []], ids=["an edge of the base", "an added edge"])
def test_a_sample_finds_the_one_edge_that_edits_have_left(kept):
    pairs, only = [(v, v + 1) for v in range(0, 4000, 2)], kept or [("a", "b")]
    with lca.open(":memory:") as db:
        graph = db.create_graph("g", pairs)
        graph.edit(remove=pairs, add=only)
        sample = graph.sample()
    assert {sample.u, sample.v} == set(only[0])
