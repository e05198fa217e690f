"""A store that any release wrote opens whole."""

import itertools
import json

import pytest

import lca
from lca.store.encoding import FORMAT
from tests import reference
from tests.archives import extract
from tests.behaviour import expected
from tests.graphs.held import edited_with_holds
from tests.store import released_2, released_3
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
    assert {graph.name for graph in db.graphs()} - {"scored", "table", *released_3.GRAPHS} == {"g", "torus"}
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


since_format_3 = pytest.mark.parametrize("saved", range(3, FORMAT + 1), indirect=True)


@since_format_3
def test_decisions_are_there_without_what_was_erased(db):
    graph = db.graph("people")
    fields = "version", "kind", "u", "v", "capacity", "cause", "by", "key", "comment", "in_force"
    assert {tuple(getattr(each, field) for field in fields) for each in graph.decisions()} == {
        (1, "pin", "anna", "bo", None, "edit", "ana", "desk", "They share an address.", True),
        (1, "capacity", None, "ann", 2, "edit", "ana", "desk", "They share an address.", True),
        (2, "forbid", 0, None, None, "edit", "dev", None, None, False),
        (3, "unmark", 0, None, None, "vertex-removed", None, None, None, False),
        (4, "forbid", 1, 2, None, "edit", "ana", None, None, True),
    }
    graph.edit(unmark=[("anna", "bo")])
    assert [(each.kind, each.in_force) for each in graph.decisions("bo")] == [("unmark", False), ("pin", False)]
    assert sorted(each.kind for each in graph.decisions(in_force=True)) == ["capacity", "forbid"]


@since_format_3
def test_a_decision_from_format_2_and_one_of_a_revert_are_there(db):
    assert [(each.version, each.kind, each.cause, each.in_force) for each in db.graph("upgraded").decisions()] == [
        (3, "unmark", "revert", False),
        (2, "forbid", "edit", False),
        (None, "pin", None, True),
    ]


@since_format_3
def test_records_are_there_and_a_hidden_one_comes_back(db):
    graph, records = db.graph("people"), released_3.RECORDS | released_3.LATER_RECORDS | {"secret": None}
    assert graph.records(list(records)) == list((records | {"cy": None, "cyd": None}).values())
    graph.edit(add_vertices=["cy", "cyd", "secret"])
    assert graph.records(list(records)) == list(records.values())


@since_format_3
def test_ids_are_there_and_undoing_an_old_merge_revives_one(db):
    graph, (whole, before) = db.graph("people"), released_3.people()
    assert (dict(graph.ids()), dict(graph.ids(retired=True))) == (before.ids, before.retired)
    assert graph.entity(id="bob").members == ["ann", "anna", "bo", "bob"]
    edit = {"unmark": [("anna", "bo")], "add_vertices": ["new"]}
    graph.edit(**edit)
    after = reference.issue_ids(before, reference.components(expected.edited(whole, **edit)))
    assert graph.view("entities").issue_ids().revived == ["bob"]
    assert (dict(graph.ids()), dict(graph.ids(retired=True))) == (after.ids, after.retired)
    graph.edit(remove_vertices=["bob"])
    (note,) = graph.compact().notes
    assert "'bob'" in note


@since_format_3
def test_the_new_kinds_of_write_know_their_retries(db):
    people, rides = db.graph("people"), db.graph("rides")
    assert people.edit(**released_3.LEAVING, idempotency_key="leaving").vertices_removed == 2
    assert people.view("entities").issue_ids(idempotency_key="issue").removed == ["cy", "cyd"]
    people.load_records([{"id": "ann", "name": "Newer"}])
    people.load_records(released_3.as_table(released_3.LATER_RECORDS), idempotency_key="records")
    assert people.records(["ann"]) == [{"name": "Newer"}]
    assert db.graph("upgraded").adopt_ids(released_3.ADOPTED, idempotency_key="adoption").entities == 3
    assert rides.edit(**released_3.RESCORING, idempotency_key="rescoring").version == 2
    assert rides.view("fair").hold(idempotency_key="hold").holds_changed > 0


def held_edges(whole):
    return expected.in_order(map(expected.pair, reference.marked(whole, "held")))


@since_format_3
def test_held_edges_and_the_views_that_mind_them_are_there(db):
    graph = db.graph("rides")
    for version, whole in enumerate(released_3.rides(), 1):
        assert graph.export(version=version).held == held_edges(whole)
        for name, view in released_3.VIEWS.items():
            assert graph.view(name).solution(version=version).elements == expected.solution(whole, **view)
        steady = expected.solution(whole, **released_3.VIEWS["steady"])
        members = [expected.pair(edge) in steady for edge in whole.edges]
        assert graph.view("steady").edges(*expected.ends(whole), version=version).member.tolist() == members


@since_format_3
def test_a_torus_has_its_held_edges(db):
    graph, whole = db.graph("held-torus"), expected.torus(*released_3.SHAPE)
    for version, edit in enumerate(released_3.TORUS_EDITS, 1):
        whole = edited_with_holds(whole, **edit)
        export = graph.export(version=version)
        assert (export.held, export.pinned) == (held_edges(whole), [(10, 11)])
    expected.assert_holds(graph, whole)
