"""Sync, history and revert."""

import gzip
import io
import time

import networkx as nx
import pandas as pd
import pytest

import lca
from tests.behaviour import expected
from tests.behaviour.test_limits import LIMITS
from tests.behaviour.versions import changes, counts, exported, file

MONDAY = "id,a,b,score\n1,1,7,0.5\n2,2,7,0.9\n3,2,8,0.25\n"
TUESDAY = "score,b,a\n0.5,7,1\n0.1,7,2\n0.75,9,3\n"
COLUMNS = {"source": "a", "target": "b", "weight": "score", "bipartite": True}


@pytest.mark.parametrize("settings", [{}, LIMITS], ids=["logged", "stored whole"])
def test_a_sync_is_one_version_that_can_be_followed_listed_and_undone(connect, settings):
    """The sync has seven changes, which are too many for the log where an edit may have six."""
    began, graph = time.time(), connect(**settings).create_graph("g", file(MONDAY), **COLUMNS)
    view = graph.create_view("forest", "spanning-forest")
    graph.edit(forbid=[("left:1", "right:8")], capacities={"left:2": 3})
    before, solution = exported(graph), graph.view().solution()
    tuesday = nx.Graph([("left:1", "right:7"), ("left:2", "right:7"), ("left:3", "right:9")])

    trial = graph.sync(file(TUESDAY), dry_run=True, views=["matching", "forest"])
    assert (trial.version, exported(graph)) == (1, before)
    result = graph.sync(file(TUESDAY), if_version=1, views=["matching", "forest"])
    assert (result.version, counts(result), result.changes) == (2, (1, 1, 1, 2, 0), trial.changes)
    assert view.solution().elements == expected.in_order(map(expected.pair, tuesday.edges))
    difference = expected.difference(solution, expected.solution(tuesday))
    for found in (result.changes["matching"], *graph.view().changes(solution.cursor)):
        assert (found.added, found.removed) == difference
    assert [(each.v, each.weight, each.mark) for each in graph.neighbors("right:8")] == [("left:1", None, "forbidden")]
    assert graph.neighbors("left:2").capacity == 3
    assert graph.sync(file(TUESDAY)).version == 2

    first, marked, synced = history = graph.history()
    assert (history.version, counts(first), first.added, counts(synced)) == (2, (3, 0, 0, 4, 0), [], counts(result))
    assert began <= first.time <= marked.time <= synced.time <= time.time()
    assert [(m.u, m.v, m.before, m.after) for m in marked.marks] == [("left:1", "right:8", None, "forbidden")]
    assert [(c.v, c.before, c.after) for c in marked.capacities] == [("left:2", None, 3)]
    assert changes(synced.added + synced.removed + synced.reweighted) == [
        ("left:3", "right:9", None, 0.75),
        ("left:2", "right:8", 0.25, None),
        ("left:2", "right:7", 0.9, 0.1),
    ]
    assert (synced.added_vertices, synced.cursor, synced.truncated) == (["left:3", "right:9"], result.cursor, False)

    undone = graph.revert(marked.cursor)
    assert (undone.version, counts(undone), exported(graph)) == (3, (1, 1, 1, 0, 2), before)
    assert (undone.changes["matching"].removed, undone.changes["matching"].added) == difference
    assert graph.revert(1).version == 3
    assert [each.version for each in graph.history(since=0, limit=2)] == [1, 2]
    graph.compact(keep=2)
    oldest, _ = graph.history(since=0)
    assert (oldest.version, oldest.time, counts(oldest), oldest.added) == (2, synced.time, counts(synced), [])


def test_a_frame_takes_the_last_options_and_a_revert_brings_back_the_earlier_ones(db):
    graph = db.create_graph("g", pd.read_csv(file(MONDAY)), **COLUMNS)
    before = exported(graph)
    assert graph.sync(pd.read_csv(file(MONDAY)).iloc[::-1, ::-1]).version == 0
    assert counts(graph.sync(file(MONDAY), bipartite=False, weight="none")) == (3, 3, 0, 4, 4)
    assert graph.sync(file(MONDAY)).version == 1
    graph.revert(0)
    assert (exported(graph), graph.sync(file(MONDAY)).version) == (before, 2)


def test_a_vertex_that_is_not_named_goes_unless_it_is_kept_and_an_export_brings_its_own_marks(path):
    path.edit(pin=[(1, 4)])
    backup = exported(path)
    assert counts(path.sync([(1, 2)], keep_vertices=True)) == (0, 2, 0, 0, 0)
    assert counts(path.sync([(1, 2)])) == (0, 0, 0, 0, 1)
    path.edit(unmark=[(1, 4)], capacities={2: 0})
    assert counts(path.sync([], allow_empty=True)) == (0, 1, 0, 0, 2)
    assert list(path.find()) == [2]
    path.sync(io.BytesIO(backup))
    assert exported(path) == backup


def test_a_retry_gets_the_first_answer(path):
    synced = path.sync([(1, 5)], idempotency_key="night", if_version=0)
    undone = path.revert(0, idempotency_key="undo")
    path.edit(add=[(8, 9)])
    assert path.sync([(5, 1)], idempotency_key="night", if_version=0) == synced
    assert path.revert(0, idempotency_key="undo") == undone
    for other in (lambda: path.sync([(1, 6)], idempotency_key="night"), lambda: path.revert(1, idempotency_key="undo")):
        with pytest.raises(lca.InvalidRequestError, match="key"):
            other()
    assert path.version == 3


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("adjlist", "left:a right:x\nleft:b right:z\n"),
        ("lgl", "# left:a\nright:x\n# left:b\nright:z\n"),
        ("sif", "left:a pp right:x\nleft:b pp right:z\n"),
        ("csv", "left:a,right:x\nleft:b,right:z\n"),
    ],
)
def test_labels_that_have_their_sides_get_no_second_one(db, format, text):
    graph = db.create_graph("g", [("a", "x"), ("b", "y")], bipartite=True)
    graph.sync(file(text), format=format)
    assert graph.view().solution().elements == [("left:a", "right:x"), ("left:b", "right:z")]
    assert graph.vertices == 4


def test_the_vertices_and_the_edges_of_a_list_of_neighbours_get_their_sides_alike(db):
    graph = db.create_graph("g", [("a", "x")], bipartite=True)
    graph.sync(file("left:a x\nb\nc\n"), format="adjlist")
    assert graph.view().solution().elements == [("left:left:a", "right:x")]


def test_what_is_refused_says_why_and_changes_nothing(db):
    graph, stranger = db.create_graph("g", file(MONDAY), **COLUMNS), db.create_graph("other", [(1, 2)]).cursor
    graph.edit(add=[("left:5", "right:5")])
    graph.compact()
    before, long = graph.info(), "a,b,score\n" + "".join(f"{i},{i},0.5\n" for i in range(2000))
    for call, error, cause in [
        (lambda: graph.sync(file("")), lca.InvalidFileError, "allow_empty"),
        (lambda: graph.sync(file("a,b,score\n")), lca.InvalidFileError, "allow_empty"),
        (lambda: graph.sync(file("a,b,mark\n1,2,0.5\n")), lca.InvalidFileError, "score"),
        (lambda: graph.sync(file(long + "7,8,high\n")), lca.InvalidFileError, "line 2002"),
        (lambda: graph.sync(io.BytesIO(gzip.compress(long.encode())[:-20])), lca.InvalidFileError, "cut short|damaged"),
        (lambda: graph.sync(file(TUESDAY), if_version=0), lca.VersionConflictError, "version 1"),
        (lambda: graph.sync(file(TUESDAY), views=["absent"]), lca.ViewNotFoundError, "absent"),
        (lambda: graph.sync(file(TUESDAY), keep="yes"), lca.InvalidRequestError, "keep"),
        (lambda: graph.revert(0), lca.VersionExpiredError, "expired"),
        (lambda: graph.revert(2), lca.VersionNotFoundError, "latest is 1"),
        (lambda: graph.revert(-1), lca.InvalidRequestError, "version"),
        (lambda: graph.revert(stranger), lca.VersionConflictError, "another history"),
        (lambda: graph.history(since=2), lca.VersionNotFoundError, "latest is 1"),
        (lambda: graph.history(limit=0), lca.InvalidRequestError, "limit"),
    ]:
        with pytest.raises(error, match=cause):
            call()
    assert graph.info() == before


def test_going_back_to_an_export_never_loses_tomorrows_weights(db):
    graph = db.create_graph("g", file(MONDAY), **COLUMNS)
    backup = graph.export()
    graph.sync(backup)
    assert graph.sync(file(MONDAY)).version == 0

    restored = db.create_graph("restored", backup)
    with pytest.raises(lca.InvalidRequestError, match="weight=score"):
        restored.sync(file(TUESDAY), source="a", target="b")
    assert restored.sync(file(MONDAY), **COLUMNS).version == 0
