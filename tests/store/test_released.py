"""A store that any release wrote opens whole."""

import itertools
import json

import pytest

import lca
from lca.store.encoding import FORMAT
from tests.archives import extract
from tests.behaviour import expected
from tests.store import released_2
from tests.store.released import ASKED, EDITS, FORMATS, LOADED, SHAPE, TORUS_EDITS, VIEWS, restore_redis
from tests.store.sample import edited

VERSIONS = list(itertools.accumulate(EDITS, edited, initial=LOADED))


@pytest.fixture(params=range(1, FORMAT + 1))
def saved(request):
    return FORMATS / str(request.param)


@pytest.fixture(params=["folder", "redis"])
def db(request, saved, tmp_path, open_db):
    settings = released_2.make_table(tmp_path / "shop.sqlite")
    if request.param == "folder":
        extract(saved / "folder.tar.xz", tmp_path)
        return open_db(tmp_path / "store", **settings)
    server = request.getfixturevalue("own_redis")
    with server.client() as client:
        restore_redis(client, json.loads((saved / "redis.json").read_text()))
    return open_db(server.url, **settings)


def test_every_view_of_every_kept_version_is_there(db):
    graph = db.graph("g")
    assert graph.views == sorted(["matching", *VIEWS])
    assert graph.load.rows == LOADED.number_of_edges()
    for (name, view), version in itertools.product(VIEWS.items(), (1, 2, 3)):
        solution, ends = expected.solution(VERSIONS[version], **view), expected.ends(VERSIONS[version])
        assert graph.view(name).solution(version=version).elements == solution
        if name != "clusters":
            members = [expected.pair(edge) in solution for edge in VERSIONS[version].edges]
            assert graph.view(name).edges(*ends, version=version).member.tolist() == members
    with pytest.raises(lca.VersionExpiredError):
        graph.view().solution(version=0)
    expected.assert_holds(graph, VERSIONS[-1])


def test_a_torus_has_its_edits(db):
    assert {graph.name for graph in db.graphs()} - {"scored", "table"} == {"g", "torus"}
    *_, whole = itertools.accumulate(TORUS_EDITS, edited, initial=expected.torus(*SHAPE))
    expected.assert_holds(db.graph("torus"), whole)


@pytest.mark.parametrize("version", [2, 3])
def test_a_retry_gets_its_first_answer(db, version):
    result = db.graph("g").edit(**EDITS[version - 1])
    before, after = (expected.solution(VERSIONS[at], **VIEWS["clusters"]) for at in (version - 1, version))
    assert (result.version, db.graph("g").version) == (version, 3)
    assert (result.changes["clusters"].added, result.changes["clusters"].removed) == expected.difference(before, after)


def test_a_cursor_still_holds(db, saved):
    (change,) = db.graph("g").view("clusters").changes((saved / "cursor.txt").read_text().strip())
    before, after = (expected.solution(graph, **VIEWS["clusters"]) for graph in VERSIONS[2:])
    assert (change.version, change.added, change.removed) == (3, *expected.difference(before, after))


def test_the_counts_go_on(db):
    view = db.graph("g").view()
    stats = view.stats()
    assert stats.queries == sum(bucket.count for bucket in stats.histogram) == len(ASKED)
    probes = view.vertex(0).probes
    assert (view.stats().queries, view.stats().probes.total) == (len(ASKED) + 1, stats.probes.total + probes)


def test_it_takes_edits_and_compacts(db):
    graph = db.graph("g")
    assert graph.edit(add=[("other", 4)]).version == 4
    graph.compact()
    expected.assert_holds(graph, expected.edited(VERSIONS[-1], add=[("other", 4)]))


since_format_2 = pytest.mark.parametrize("saved", range(2, FORMAT + 1), indirect=True)


@since_format_2
def test_marks_capacities_arrivals_and_the_new_indexes_are_there(db):
    graph, versions = db.graph("scored"), released_2.versions()
    for (name, view), version in itertools.product(released_2.VIEWS.items(), (1, 2, 3)):
        whole = versions[version]
        solution = expected.solution(whole, **view)
        assert graph.view(name).solution(version=version).elements == solution
        if name != "entities":
            members = [expected.pair(edge) in solution for edge in whole.edges]
            assert graph.view(name).edges(*expected.ends(whole), version=version).member.tolist() == members


@since_format_2
def test_the_history_the_options_and_the_receipts_of_a_sync_are_there(db):
    graph, versions = db.graph("scored"), released_2.versions()
    first, synced, last = graph.history().versions
    assert 0 < first.time <= synced.time <= last.time
    assert (first.edges_added, synced.edges_added, last.vertices_removed) == (1, 1, 1)
    assert synced.weights_changed == len(synced.reweighted) == sum(weight != 0.5 for *_, weight in released_2.ROWS)
    retries = {
        2: graph.sync(released_2.SYNCED, idempotency_key="sync"),
        3: graph.edit(**released_2.REMOVING, idempotency_key="pending"),
    }
    for version, result in retries.items():
        solutions = [expected.solution(versions[at], **released_2.VIEWS["high"]) for at in (version - 1, version)]
        change = result.changes["high"]
        assert (result.version, change.added, change.removed) == (version, *expected.difference(*solutions))
    assert graph.sync(released_2.SYNCED).vertices_added == 1


@since_format_2
def test_an_attached_table_is_there(db):
    view = db.graph("table").create_view("high", "weighted-matching")
    assert view.solution().elements == expected.solution(released_2.versions()[0], "weighted-matching")
