import random
import threading
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

import lca
from lca.engine.writes import compaction
from tests.behaviour import expected
from tests.engine.test_group_commit import commit_group, queued


def bases(folder):
    return sorted(path.name for path in (folder / "bases").glob("*.base"))


def files_with(text, folder):
    return [path.name for path in folder.rglob("*") if path.is_file() and text.encode() in path.read_bytes()]


def test_a_long_log_is_folded_into_a_new_base_and_no_version_expires(tmp_path):
    with lca.open(tmp_path, compact_after=50) as db:
        graph = db.create_graph("g", [(0, 1)])
        first = bases(tmp_path)
        for v in range(2, 8):
            graph.edit(add=[(0, v)])
    assert set(first) < set(bases(tmp_path))
    with lca.open(tmp_path, keep_versions=1) as db:
        graph = db.graph("g")
        assert [graph.neighbor(0, 0, version=version).degree for version in range(7)] == list(range(1, 8))
        graph.edit(add=[(0, 8)])
        assert len(bases(tmp_path)) == 1
        assert first != bases(tmp_path)


def test_queries_and_edits_go_on_while_bases_come_and_go(tmp_path):
    states, chance = [nx.gnm_random_graph(60, 120, seed=1)], random.Random(3)
    with lca.open(tmp_path, compact_after=25) as db, lca.open(tmp_path) as other:
        graph = db.create_graph("g", states[0])
        graph.create_view("indexed", "greedy-matching", index=True)
        view, batches, done = other.graph("g").view("indexed"), [], threading.Event()

        def keep_asking():
            while not done.wait(0.002):
                batches.append(view.vertices(range(60)))

        asking = threading.Thread(target=keep_asking)
        asking.start()
        for step in range(60):
            edit = {"remove": [chance.choice(list(states[-1].edges))], "add": [(100 + step, chance.randrange(60))]}
            states.append(expected.edited(states[-1], **edit))
            graph.edit(**edit)
            if step % 7 == 0:
                graph.compact()
        assert asking.is_alive()
        done.set()
        asking.join()
    partners = [expected.partners(expected.solution(state)) for state in states]
    assert len({batch.version for batch in batches}) > 1
    assert all(batch.partner.tolist() == [partners[batch.version].get(v) for v in range(60)] for batch in batches)


@pytest.mark.parametrize("loaded", [True, False], ids=["from the file", "from an edit"])
def test_compacting_erases_a_removed_vertex_from_every_file(tmp_path, loaded):
    secret = "a.person@example.org"
    with lca.open(tmp_path) as db:
        graph = db.create_graph("g", [(1, 2), (secret if loaded else 4, 3)])
        graph.edit(add=[(secret, 5)], idempotency_key="first")
        removal = graph.edit(remove_vertices=[secret], idempotency_key="last")
        assert graph.edit(remove_vertices=[secret], idempotency_key="last") == removal
        assert files_with(secret, tmp_path)
        graph.compact()
        assert files_with(secret, tmp_path) == []
        retry = graph.edit(remove_vertices=[secret], idempotency_key="last")
        assert (retry.version, retry.changes["matching"].complete) == (removal.version, False)


@pytest.mark.parametrize(("options", "vertex"), [({}, "a.person"), ({"bipartite": True}, "left:a.person")])
def test_compacting_erases_a_label_that_the_load_report_quoted(tmp_path, options, vertex):
    with lca.open(tmp_path) as db:
        graph = db.create_graph("g", b"a.person,ben,x\nben,cai,y\n", **options)
        others = [note for note in graph.load.notes if "a.person" not in note]
        assert 0 < len(others) < len(graph.load.notes)
        graph.edit(remove_vertices=[vertex])
        assert graph.compact().load.notes == others
        assert files_with("a.person", tmp_path) == []


# A load notes the one label that is no integer.
ODD_ID_AMONG_INTEGERS = b"source,target,of\n777123.5,5,x\n" + b"".join(
    b"%d,%d,x\n" % (v, v + 1) for v in range(10, 60, 2)
)


def quoted_by_a_sync_that_a_large_revert_undoes(db):
    graph = db.create_graph("g", b"source,target,of\n1,2,x\n")
    graph.sync(ODD_ID_AMONG_INTEGERS)
    return "777123.5", lambda: graph.revert(0)


def quoted_without_its_dataset(db):
    graph = db.create_graph("g", ODD_ID_AMONG_INTEGERS, source_dataset="of", target_dataset="of")
    return "777123.5", lambda: graph.edit(remove_vertices=["x:777123.5"])


def quoted_as_kept_for_its_record(db):
    db.create_graph("g", [(987654321, 2)]).load_records([{"id": 987654321, "name": "x"}])
    graph = db.create_graph("g", [(2, 5)], replace=True)
    return "987654321", lambda: graph.edit(remove_vertices=[987654321])


@pytest.mark.parametrize(
    "case", [quoted_by_a_sync_that_a_large_revert_undoes, quoted_without_its_dataset, quoted_as_kept_for_its_record]
)
def test_compacting_erases_a_label_however_a_note_came_to_quote_it(tmp_path, case):
    with lca.open(tmp_path, max_edit_edges=5) as db:
        text, remove = case(db)
        assert any(text in note for note in db.graph("g").load.notes)
        remove()
        db.graph("g").compact()
    assert files_with(text, tmp_path) == []


@pytest.mark.parametrize("later_bases", range(4))
def test_compacting_erases_however_many_bases_follow_the_oldest_version(tmp_path, later_bases):
    with lca.open(tmp_path) as db:
        db.create_graph("g", [("a.person", "b")]).edit(remove_vertices=["a.person"])
    for at in range(later_bases):
        with lca.open(tmp_path, compact_after=50) as db:
            db.graph("g").edit(add=[(f"x{at}.{v}", f"y{at}.{v}") for v in range(40)])
    with lca.open(tmp_path, compact_after=50) as db:
        graph = db.graph("g")
        graph.compact(keep=1 + later_bases)
        sizes = [len(graph.export(version=1 + at).edges) for at in range(1 + later_bases)]
    assert sizes == [40 * at for at in range(1 + later_bases)]
    assert files_with("a.person", tmp_path) == []


def test_most_old_bases_are_dropped_and_their_versions_still_answer(tmp_path):
    edits = 40
    for v in range(1, edits + 2):
        with lca.open(tmp_path, compact_after=12) as db:
            db.create_graph("g", [(0, 1)]) if v == 1 else db.graph("g").edit(add=[(0, v)])
    assert 4 <= len(bases(tmp_path)) <= 2 + edits // 8
    with lca.open(tmp_path) as db:
        graph = db.graph("g")
        assert [graph.neighbor(0, 0, version=at).degree for at in range(edits + 1)] == list(range(1, edits + 2))
        wanted = [expected.solution(nx.star_graph(leaves)) for leaves in range(1, edits + 2)]
        assert [change.added for change in graph.view().changes()] == [b for a, b in pairwise(wanted) if a != b]


def test_edits_wait_for_a_compaction_that_has_fallen_far_behind(monkeypatch):
    go_on, base_at = threading.Event(), compaction._base_at
    monkeypatch.setattr(compaction, "LEAST_STALLING_COST", 0)
    monkeypatch.setattr(compaction, "_base_at", lambda *given: (go_on.wait(30), base_at(*given))[1])
    with lca.open(":memory:", compact_after=1) as db, ThreadPoolExecutor(1) as threads:
        graph, other = db.create_graph("g", [(0, 1)]), db.create_graph("other", [(0, 1)])
        graph.edit(add=[(0, 2)])
        stalled = threads.submit(graph.edit, add=[(0, 3)])
        assert other.edit(add=[(0, 2)]).version == 1
        assert not wait([stalled], 0.1).done
        go_on.set()
        assert stalled.result(10).version == 2


def test_compacting_names_a_view_that_still_holds_an_erased_label(open_db):
    graph = open_db(":memory:").create_graph("g", [("a.person", 1), (1, 2)])
    graph.create_view("cut", "st-cut", s="a.person", t=2)
    graph.edit(remove_vertices=["a.person"])
    assert graph.compact(keep=2).notes == []
    (note,) = graph.compact().notes
    assert ("'cut'" in note, "'a.person'" in note, graph.info().notes) == (True, True, [])


def test_small_edits_bring_a_new_base_only_when_the_log_would_slow_opening(tmp_path):
    """Each costs eleven units, and a base of 50,000 edges is due at 10,000."""
    edges = np.arange(100_000).reshape(-1, 2)
    for removed, wanted in (edges[:900], 1), (edges[900:920], 2):
        with lca.open(tmp_path, compact_after=1) as db:
            if wanted == 1:
                db.create_graph("g", edges)
            commit_group(db, [queued(remove=[edge], views=[]) for edge in removed.tolist()])
        assert len(bases(tmp_path)) == wanted
