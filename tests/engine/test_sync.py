"""Syncs and reverts against a model in networkx, and what only one process can arrange."""

import json
import signal
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lca
from lca.engine.sync import to_data
from lca.kernel import ranks
from tests import reference
from tests.archives import extract
from tests.behaviour import expected
from tests.behaviour.versions import changes, counts, exported, file
from tests.store import released

LABELS = st.sampled_from([-1, 0, 1, 2, 10, 2**60, "007", "a", "é"])
PAIRS = st.lists(LABELS, min_size=2, max_size=2, unique=True).map(expected.pair)
DATA = st.dictionaries(PAIRS, st.sampled_from([1, 1, 0.75, 0.1 + 0.2, 0, -2]), max_size=12)
STEPS = st.one_of(
    st.tuples(st.just("sync"), DATA, st.booleans()),
    st.tuples(st.just("mark"), PAIRS, st.sampled_from(["pin", "forbid", "unmark"])),
    st.tuples(st.just("capacity"), LABELS, st.sampled_from([None, 0, 2])),
    st.tuples(st.just("remove"), LABELS, st.none()),
    st.tuples(st.just("revert"), st.integers(0, 9), st.none()),
)
VIEWS = {
    "greedy-matching": ({"index": True}, lambda graph: reference.greedy_matching(graph, 0)),
    "weighted-matching": ({"index": True}, lambda graph: reference.weighted_matching(graph, 0)),
    "spanning-forest": ({}, lambda graph: reference.spanning_forest(graph, 0)),
    "components": ({"min_weight": 0.5}, lambda graph: reference.components(graph, 0.5).items()),
    "average-clustering": ({}, lambda graph: reference.average_clustering(graph, 0).items()),
}


def solved(name, model):
    elements = VIEWS[name][1](model)
    return expected.in_order(expected.pair(each) if isinstance(each, frozenset) else each for each in elements)


def rows(data):
    return [(*edge, weight) for edge, weight in data.items()]


def synced(old, data, keep_vertices, version):
    new = nx.Graph(**old.graph)
    new.add_weighted_edges_from(rows(data))
    nx.set_node_attributes(new, version, "arrival")
    marked = {v for pairs in old.graph.values() for pair in pairs for v in pair}
    for v, attributes in old.nodes(data=True):
        if v in new or keep_vertices or v in marked or attributes["capacity"] is not None:
            new.add_node(v, **attributes)
    for v in new:
        new.nodes[v].setdefault("capacity", None)
    return new


def take_step(graph, models, kind, subject, option):
    """The product's answer, and the model of the graph after it."""
    model, terms = models[-1].copy(), {"views": list(VIEWS)}
    if kind == "sync":
        result = graph.sync(rows(subject), keep_vertices=option, allow_empty=True, **terms)
        return result, synced(model, subject, option, len(models))
    if kind == "revert":
        return graph.revert(subject % len(models), **terms), models[subject % len(models)]
    if kind == "mark" and all(v in model for v in subject):
        for name, mark in ("pin", "pinned"), ("forbid", "forbidden"):
            model.graph[mark] = model.graph[mark] - {frozenset(subject)} | (
                {frozenset(subject)} if option == name else set()
            )
        return graph.edit(**{option: [subject]}, **terms), model
    if kind == "capacity" and subject in model:
        model.nodes[subject]["capacity"] = option
        return graph.edit(capacities={subject: option}, **terms), model
    if kind == "remove" and subject in model:
        model.remove_node(subject)
        model.graph = {mark: {pair for pair in pairs if subject not in pair} for mark, pairs in model.graph.items()}
        return graph.edit(remove_vertices=[subject], **terms), model
    return graph.edit(**terms), model


def weights(model):
    return {expected.pair((u, v)): weight for u, v, weight in model.edges(data="weight")}


def edge_changes(old, new):
    before, after = weights(old), weights(new)
    both = ((*edge, before.get(edge), after.get(edge)) for edge in before | after)
    return {change for change in both if change[2] != change[3]}


def check_against_the_model(data, steps, limit):
    models = [synced(nx.Graph(pinned=set(), forbidden=set()), data, False, 0)]
    with lca.open(":memory:", max_edit_edges=limit) as db:
        graph = db.create_graph("g", rows(data))
        views = {name: graph.create_view(name, name, **parameters) for name, (parameters, _) in VIEWS.items()}
        exports = [exported(graph)]
        for step in steps:
            old, (result, new) = models[-1], take_step(graph, models, *step)
            if not nx.utils.graphs_equal(old, new):
                models.append(new)
                exports.append(exported(graph))
            assert result.version == len(models) - 1
            assert (result.vertices_added, result.vertices_removed) == (len(new.nodes - old), len(old.nodes - new))
            if step[0] == "revert":
                assert exported(graph) == exports[models.index(new) if new in models else -1]
            for name, view in views.items():
                before, after = solved(name, old), solved(name, new)
                assert view.solution().elements == after
                assert (result.changes[name].added, result.changes[name].removed) == expected.difference(before, after)
        assert [exported(graph, version=version) for version in range(len(models))] == exports
        for entry, old, new in zip(list(graph.history())[1:], models, models[1:], strict=False):
            assert set(changes(entry.added + entry.removed + entry.reweighted)) == edge_changes(old, new)
            assert counts(entry)[:3] == (len(entry.added), len(entry.removed), len(entry.reweighted))
        table = set(solved("components", models[0]))
        for change in views["components"].changes(0):
            table = table - set(change.removed) | set(change.added)
            assert table == set(solved("components", models[change.version]))
        assert table == set(solved("components", models[-1]))


STORIES = given(DATA.filter(bool), st.lists(STEPS, min_size=3, max_size=8), st.sampled_from([1, 6, 1000]))


@settings(max_examples=12)
@STORIES
def test_syncs_edits_and_reverts_agree_with_the_reference(data, steps, limit):
    check_against_the_model(data, steps, limit)


@pytest.mark.soak
@settings(max_examples=200)
@STORIES
def test_many_more_agree_with_the_reference(data, steps, limit):
    check_against_the_model(data, steps, limit)


@pytest.fixture(params=[100_000, 1], ids=["logged", "stored whole"])
def db(request, tmp_path):
    with lca.open(tmp_path, max_edit_edges=request.param) as db:
        yield db


def test_an_edit_that_lands_during_a_sync_is_overwritten_whole_or_refuses_it(db, monkeypatch):
    graph, move, edits = db.create_graph("g", [(1, 2), (3, 4)]), to_data.move, []

    def edit_and_move(*graphs):
        if edits:
            graph.edit(**edits.pop())
        return move(*graphs)

    monkeypatch.setattr(to_data, "move", edit_and_move)
    edits.append({"add": [(8, 9)]})
    with pytest.raises(lca.VersionConflictError):
        graph.sync([(1, 2), (5, 6)], if_version=0)
    edits.append({"remove": [(1, 2)]})
    result = graph.sync([(1, 2), (5, 6)])
    assert (result.version, counts(result)) == (3, (2, 2, 0, 2, 4))
    assert json.loads(exported(graph))["edges"] == [[1, 2, 1], [5, 6, 1]]


KILLED_AT_THE_COMMIT = """
import os, signal, sys, lca
from lca.engine.writes.drafts import Draft
Draft.commit = lambda *_: os.kill(os.getpid(), signal.SIGKILL)
lca.open(sys.argv[1], max_edit_edges=1).graph("g").sync([(5, 6), (7, 8)], idempotency_key="night")
"""


def test_a_sync_that_is_killed_with_its_graph_written_changes_nothing(tmp_path):
    with lca.open(tmp_path) as db:
        before = exported(db.create_graph("g", [(1, 2)]))
    assert subprocess.run([sys.executable, "-c", KILLED_AT_THE_COMMIT, tmp_path]).returncode == -signal.SIGKILL
    with lca.open(tmp_path) as db:
        graph = db.graph("g")
        assert (graph.version, exported(graph)) == (0, before)
        assert graph.sync([(5, 6), (7, 8)], idempotency_key="night").version == 1
        graph.compact()
    assert len(list(tmp_path.glob("bases/*.base"))) == 1


def test_a_label_that_a_sync_or_a_revert_removed_is_erased_by_compaction(db, tmp_path):
    graph = db.create_graph("g", [("secret-1", 1), (2, 3)])
    graph.sync([(2, 3), (4, 5)], idempotency_key="first")
    graph.sync(file("source,target\nsecret-2,1\nSecret-2,1\n"), idempotency_key="second")
    graph.revert(1, idempotency_key="third")
    graph.compact()
    assert [path.name for path in tmp_path.rglob("*") if path.is_file() and b"ecret" in path.read_bytes()] == []


def test_a_version_lists_the_first_hundred_of_each_kind(db):
    graph = db.create_graph("g", [(v, v + 1, 0.5) for v in range(300)])
    graph.sync([(v, v + 1, 2) for v in range(150, 400)])
    (entry,) = graph.history(since=0)
    assert (counts(entry), entry.truncated) == ((100, 150, 150, 100, 150), True)
    assert changes(entry.reweighted) == [(v, v + 1, 0.5, 2) for v in range(150, 250)]
    assert (len(entry.added), len(entry.removed), entry.removed_vertices) == (100, 100, list(range(100)))


def test_a_newcomer_may_have_the_key_of_a_label_that_goes(db):
    (twin,) = ranks.key_integers(np.array([ranks.key("a")], np.uint64)).tolist()
    graph = db.create_graph("g", [("a", 1)])
    assert graph.sync([(twin, 1)]).changes["matching"].added == [expected.pair((twin, 1))]
    graph.revert(0)
    assert (graph.view().vertex(1).partner, graph.view().vertex(1, version=1).partner) == ("a", twin)


def test_an_edit_of_a_graph_too_large_to_read_is_undone_from_the_log():
    with lca.open(":memory:") as db:
        graph = db.create_graph("g", lca.Torus([10**6, 10**6]))
        edited = graph.edit(remove_vertices=[0], add=[(1, 2, 0.5), (5, "x")]).changes["matching"]
        undone = graph.revert(0)
        assert (counts(undone), undone.changes["matching"].added) == ((4, 1, 1, 1, 1), edited.removed)
        assert (graph.edges, {each.weight for each in graph.neighbors(1)}) == (2 * 10**12, {1})
        with pytest.raises(lca.TooLargeError):
            graph.sync([(1, 2)])


def test_a_graph_of_format_1_does_not_lose_its_weights_or_sides_unasked(tmp_path):
    extract(released.FORMATS / "1" / "folder.tar.xz", tmp_path)
    with lca.open(tmp_path / "store") as db:
        graph = db.graph("g")
        before = exported(graph)
        assert [(each.version, each.time) for each in graph.history()] == [(1, None), (2, None), (3, None)]
        assert changes(graph.history(since=1)[0].reweighted) == [(2, 3, 1, 9)]
        graph.edit(add=[("left:1", "right:1")])
        for options, cause in [({}, "weights and sides"), ({"weight": "w"}, "sides"), ({"bipartite": True}, "weights")]:
            with pytest.raises(lca.InvalidRequestError, match=f"all the graph's {cause},"):
                graph.sync(file("source,target,w\n1,2,0.5\n"), **options)
        assert graph.sync(file("source,target,w\n1,2,0.5\n"), weight="w", bipartite=True).version == 5
        graph.revert(3)
        assert exported(graph) == before
