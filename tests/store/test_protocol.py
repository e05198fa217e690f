"""What every store promises the engine."""

import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from lca import columns
from lca.errors import InvalidRequestError, StoreUnavailableError
from lca.graphs.ranking import EdgeRanking, VertexRanking
from lca.store.manifest import new_id
from lca.store.protocol import SERIES_SECONDS, BaseGoneError, Counts, LogEntry, Receipt
from tests import reference
from tests.store.driving import (
    MIXED,
    TRIANGLE,
    adjacency_of,
    all_receipts,
    append,
    changed,
    commit,
    create,
    expired_before,
    first_manifest,
    new_view,
    next_version,
    read_rows,
    rebase,
    receipt_of,
    rows_of,
    stored_rows,
)

LABELS = (st.integers(-3, 12) | st.integers(-(2**63), 2**63 - 1) | st.text(min_size=1, max_size=9)).map(reference.label)
GRAPHS = {
    "empty": nx.Graph(),
    "lone vertices": nx.empty_graph(5),
    "mixed": MIXED,
    "star": nx.star_graph(3000),
    "text": nx.relabel_nodes(nx.gnm_random_graph(1500, 4000, seed=1), "vertex {}".format),
}


def assert_same_arrays(found, graph):
    for name, expected in adjacency_of(graph).arrays().items():
        np.testing.assert_array_equal(found.arrays()[name], expected, err_msg=name, strict=True)


def assert_gone(store, manifest, base):
    with pytest.raises(BaseGoneError):
        store.open_base(manifest.name, base).adjacency()


def test_a_new_store_is_empty_and_fit(store):
    store.check()
    assert store.names() == []
    assert store.manifest("g") is None


def test_names_are_sorted_and_tell_upper_case_from_lower(store):
    manifests = {name: create(store, name) for name in ("b", "a.1", "B", "format", "0")}
    assert store.names() == ["0", "B", "a.1", "b", "format"]
    assert {name: store.manifest(name) for name in manifests} == manifests


def test_a_known_manifest_is_returned_itself_until_it_changes(store):
    manifest = create(store)
    assert store.manifest("g", manifest) is manifest
    new = append(store, manifest)
    assert store.manifest("g", manifest) == new


def test_a_commit_from_a_stale_manifest_changes_nothing(store):
    old = create(store)
    current = append(store, old, b"first")
    rival, entries = next_version(old, b"second")
    assert not commit(store, old, rival, entries, [Receipt("key", 1, b"")])
    assert not commit(store, old, None)
    assert not commit(store, None, first_manifest("g", new_id(), shape=[3]))
    assert not commit(store, old, rival, entries, restores=True)
    assert store.manifest("g") == current
    assert store.log(current, 0, 9) == [LogEntry(1, current.token, b"first")]
    assert all_receipts(store, current) == []


def test_a_deleted_graph_cannot_be_edited_back(store):
    old = create(store)
    assert commit(store, old, None)
    assert not commit(store, old, *next_version(old))
    assert store.names() == []


def test_the_revision_never_stays_the_same_over_a_commit(store):
    manifest = create(store)
    before = store.revision("g")
    store.add_counts("g", manifest.views["matching"].id, Counts(Counter(queries=1)))
    assert store.revision("g") == before
    append(store, manifest)
    assert store.revision("g") != before or (before is None and not store.rows_in_process)


@pytest.mark.parametrize(("after", "until"), [(0, 5), (2, 4), (4, 2**62), (3, 3), (5, 9), (7, 2), (-1, 1)])
def test_the_log_gives_the_entries_in_a_range(store, after, until):
    manifest, entries = create(store), []
    for delta in (b"", b"\n\0\xff", b"a" * 5_000_000, b"{}", b"last"):
        manifest = append(store, manifest, delta)
        entries.append(LogEntry(manifest.version, manifest.token, delta))
    assert store.log(manifest, after, until) == [entry for entry in entries if after < entry.version <= until]


def test_a_long_history_is_installed_and_nothing_of_the_old_graph_stays(store):
    old = append(store, create(store), key="old")
    store.add_counts("g", old.views["matching"].id, Counts(Counter(queries=1)))
    entries = [LogEntry(version, new_id(), b"%d" % version) for version in range(1, 9001)]
    receipts = [Receipt(f"key {entry.version}", entry.version, entry.delta) for entry in entries]
    with store.stage("g", adjacency_of(MIXED)) as base_id:
        new = changed(old, version=9000, bases=first_manifest("g", base_id).bases)
        assert commit(store, old, new, entries, receipts, restores=True)
    assert store.log(new, 0, 9000) == entries
    assert all_receipts(store, new) == receipts
    assert store.counts("g", new.views["matching"].id) == Counts()
    assert_gone(store, old, old.bases[0])


def test_a_name_used_again_has_nothing_of_its_earlier_history(store):
    old = append(store, create(store), b"old", key="key")
    assert commit(store, old, None)
    new = append(store, create(store, graph=MIXED), b"new")
    assert store.log(old, 0, 1) == []
    assert [entry.delta for entry in store.log(new, 0, 1)] == [b"new"]
    assert receipt_of(store, old, "key") is receipt_of(store, new, "key") is None
    assert_gone(store, old, old.bases[0])


@pytest.mark.parametrize("key", ["k", "größe", "a\0b", "{x} *\r\n", "\ud800"])
def test_a_receipt_belongs_to_its_key_and_its_graph(store, key):
    other, manifest = create(store, "other"), append(store, create(store), b"answer\n", key=key)
    assert receipt_of(store, manifest, key) == Receipt(key, 1, b"answer\n")
    assert receipt_of(store, manifest, key + " ") is receipt_of(store, other, key) is None


def test_a_new_first_base_frees_the_base_entries_and_receipts_before_it(store):
    first = manifest = create(store)
    for key in "abc":
        manifest = append(store, manifest, key=key)
    manifest = append(store, rebase(store, manifest, MIXED, keep=manifest.bases), key="d")
    assert [entry.version for entry in store.log(manifest, 0, 4)] == [1, 2, 3, 4]
    assert read_rows(store.open_base("g", first.bases[0]).oracle(), TRIANGLE) == rows_of(TRIANGLE)

    assert commit(store, manifest, last := changed(manifest, bases=manifest.bases[1:], **expired_before(3)))
    store.erase()
    assert [entry.version for entry in store.log(manifest, 0, 4)] == [4]
    assert [receipt.key for receipt in all_receipts(store, last)] == ["d"]
    assert_gone(store, first, first.bases[0])
    assert stored_rows(store, "g", MIXED) == rows_of(MIXED)


def test_a_base_that_no_commit_names_is_freed(store):
    with store.stage("g", adjacency_of(MIXED)) as base_id:
        manifest = first_manifest("g", base_id)
        store.erase()
        assert read_rows(store.open_base("g", manifest.bases[0]).oracle(), MIXED) == rows_of(MIXED)
    assert_gone(store, manifest, manifest.bases[0])


def test_a_base_is_freed_when_its_block_fails(store):
    with pytest.raises(KeyboardInterrupt), store.stage("g", adjacency_of(MIXED)) as base_id:
        raise KeyboardInterrupt
    manifest = first_manifest("g", base_id)
    assert_gone(store, manifest, manifest.bases[0])


@pytest.mark.parametrize("graph", GRAPHS.values(), ids=GRAPHS)
def test_a_base_reads_back_row_by_row_and_whole(store, graph):
    base = store.open_base("g", create(store, graph=graph).bases[0])
    some = dict(list(rows_of(graph).items())[:200])
    assert read_rows(base.oracle(), some) == some
    assert [base.oracle().vertex(v) for v in (-5, 10**9, "nobody")] == [None] * 3
    assert_same_arrays(base.adjacency(), graph)
    found = base.oracle().some_vertex(np.random.default_rng(0))
    assert graph.degree(base.oracle().label(found)) if graph.edges else found is None


@settings(max_examples=15, suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow])
@given(st.lists(st.tuples(LABELS, LABELS, st.sampled_from([1, 1, 0, -2.5])), max_size=40))
def test_any_labels_and_weights_read_back(store, edges):
    graph = nx.Graph()
    graph.add_weighted_edges_from(edges)
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    manifest = create(store, new_id(), graph)
    base = store.open_base(manifest.name, manifest.bases[0])
    assert read_rows(base.oracle(), graph) == rows_of(graph)
    ids = np.array([base.oracle().vertex(v) for v in graph], np.uint64)
    assert columns.to_labels(base.oracle().labels(ids)) == list(graph)
    assert_same_arrays(base.adjacency(), graph)


@pytest.mark.parametrize("by_edge", [True, False])
def test_an_index_has_rows_in_rank_order_with_the_same_ids_and_weights(store, by_edge):
    graph = nx.Graph((u, v, {"weight": u * v}) for u, v in nx.complete_graph(12).edges)
    ranking, manifest = (EdgeRanking if by_edge else VertexRanking)(7), create(store, graph=graph)
    assert commit(store, manifest, changed(manifest, views={"indexed": new_view(ranking)}))
    base = store.open_base("g", manifest.bases[0])
    rows = read_rows(base.oracle(ranking), graph)
    assert rows == rows_of(graph)
    for v, row in rows.items():
        rank = {w: reference.rank(7, 1, v, w) if by_edge else reference.rank(7, 0, w) for w in row}
        assert list(row) == sorted(row, key=rank.get)
        assert base.oracle(ranking).vertex(v) == base.oracle().vertex(v)


def test_counts_add_up_exactly_and_forget_old_seconds(store):
    view_id, now = create(store).views["matching"].id, int(time.time())
    large, old = 2**60 + 1, now - SERIES_SECONDS - 5
    for most in (70, np.int64(9)):
        series = Counter({now: 2, old: 1})
        store.add_counts("g", view_id, Counts(Counter(queries=3, probes=large), most, Counter({4: 3}), series, series))
    series = Counter({now: 4})
    assert store.counts("g", view_id) == Counts(
        Counter(queries=6, probes=2 * large), 70, Counter({4: 6}), series, series
    )


def test_counts_go_with_their_view_and_do_not_come_back(store):
    manifest, some = create(store), Counts(Counter(queries=1))
    both = changed(manifest, views={**manifest.views, "other": new_view()})
    assert commit(store, manifest, both)
    for view in both.views.values():
        store.add_counts("g", view.id, some)
    assert commit(store, both, changed(both, views=manifest.views))
    store.add_counts("g", both.views["other"].id, some)
    assert [store.counts("g", view.id) for view in both.views.values()] == [some, Counts()]


def add_entries(store, writer, count):
    for number in range(count):
        while not commit(store, old := store.manifest("g"), *next_version(old, b"%d %d" % (writer, number))):
            continue


def test_writers_that_take_no_turns_lose_no_update(location, connect):
    stores = [connect(location) for _ in range(4)]
    create(stores[0])
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(add_entries, stores, range(4), [15] * 4))
    log = stores[0].log(stores[0].manifest("g"), 0, 999)
    assert sorted(entry.delta for entry in log) == sorted(b"%d %d" % (w, n) for w in range(4) for n in range(15))
    assert [entry.version for entry in log] == list(range(1, 61))


def test_writers_that_take_turns_never_collide(location, connect):
    stores = [connect(location) for _ in range(3)]
    create(stores[0])

    def write(store):
        for _ in range(8):
            with store.writing("g"), store.writing("g"):
                append(store, store.manifest("g"))

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(write, stores * 2))
    assert stores[1].manifest("g").version == 48


def test_what_was_committed_is_there_after_reopening(location, connect):
    store = connect(location)
    manifest = append(store, create(store, graph=MIXED), b"delta", key="key")
    store.close()
    store = connect(location)
    assert store.manifest("g") == manifest
    assert store.log(manifest, 0, 1) == [LogEntry(1, manifest.token, b"delta", None, Receipt("key", 1, b"delta"))]
    assert receipt_of(store, manifest, "key") == Receipt("key", 1, b"delta")
    assert stored_rows(store, "g", MIXED) == rows_of(MIXED)


def test_opening_a_store_leaves_a_base_that_another_is_staging(location, connect):
    store = connect(location)
    with store.stage("g", adjacency_of(MIXED)) as base_id:
        connect(location).erase()
        assert commit(store, None, first_manifest("g", base_id))
    assert stored_rows(connect(location), "g", MIXED) == rows_of(MIXED)


@pytest.mark.parametrize(
    "call",
    [
        lambda store, manifest: store.check(),
        lambda store, manifest: store.names(),
        lambda store, manifest: store.manifest("g"),
        lambda store, manifest: append(store, manifest),
        lambda store, manifest: create(store, "other"),
    ],
)
def test_a_closed_store_says_so(store, call):
    manifest = create(store)
    store.close()
    store.close()
    with pytest.raises(StoreUnavailableError, match="closed"):
        call(store, manifest)


@pytest.mark.parametrize("location", ["", "a\0b", None, 7, "postgres://db/lca", "http://127.0.0.1:8000"])
def test_what_is_no_store_is_refused(location, connect):
    with pytest.raises(InvalidRequestError, match="A store is a folder"):
        connect(location)


def test_one_commit_takes_many_entries_and_receipts(store):
    old = create(store)
    entries = [LogEntry(version, new_id(), b"%d" % version) for version in range(1, 71)]
    receipts = [Receipt(f"key {entry.version}", entry.version, entry.delta) for entry in entries]
    assert commit(store, old, new := changed(old, version=70, token=entries[-1].token), entries, receipts)
    assert (store.log(new, 0, 70), all_receipts(store, new)) == (entries, receipts)
