"""Makes a graph, or replaces one's edges: the base is written first, and then named in one commit."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from lca.algorithms.table import define
from lca.engine.catalog import Catalog
from lca.engine.decisions.layout import COLLECTION, Write
from lca.engine.decisions.loads import decided_by_load
from lca.engine.decisions.recording import item_changes
from lca.engine.history.segments import counts_of
from lca.engine.state import GraphState
from lca.engine.unread_data import noting_replace
from lca.engine.writes import retention
from lca.engine.writes.definitions import stored_view
from lca.engine.writes.item_commits import commit_with_items
from lca.engine.writes.replacing import Replacement, carried_over
from lca.errors import AlreadyExistsError, GraphNotFoundError
from lca.graphs.adjacency import Adjacency
from lca.graphs.edits.delta import Delta
from lca.graphs.edits.torus_edits import EditedTorus
from lca.labels import show
from lca.models import LoadOptions, LoadReport, Progress, Torus
from lca.models.loading import noting_ignored_weights
from lca.settings import Settings
from lca.store.manifest import Manifest, StoredBase, VersionSummary, new_id
from lca.store.protocol import Commit, Store
from lca.store.usage import index_rankings


def name_in_use(name: str, *, replaceable: bool) -> AlreadyExistsError:
    advice = "pass replace=true" if replaceable else "delete it first"
    return AlreadyExistsError(f"a graph named {show(name)} exists. Choose another name, or {advice}.")


def first_manifest(name: str, base: StoredBase, report: LoadReport) -> Manifest:
    views, stamp = {"matching": stored_view(define("greedy-matching", {}))}, new_id()
    fields = _starting_from(base, report)
    fields.update(oldest_receipt=base.version, oldest_entry=base.version + 1)
    return Manifest(id=new_id(), name=name, stamp=stamp, edition=stamp, views=views, **fields)


def replaced_manifest(old: Manifest, base: StoredBase, report: LoadReport, settings: Settings) -> Manifest:
    """Every earlier version expires. Idempotency keys outlast them."""
    fields = _starting_from(base, report)
    kept = retention.after_write(old, base.version, base.version, fields["time"], settings)
    oldest_receipt = max(old.oldest_receipt, kept.receipt_periods[0].version)
    return old.revised(
        replaced=base.version,
        earlier_loads=[],
        oldest_receipt=oldest_receipt,
        receipt_periods=kept.receipt_periods,
        oldest_entry=retention.oldest_entry(old, [base], oldest_receipt),
        **fields,
    )


def _starting_from(base: StoredBase, report: LoadReport) -> dict[str, Any]:
    return {
        "version": base.version,
        "token": base.token,
        "vertices": base.vertices,
        "edges": base.edges,
        "oldest": base.version,
        "bases": [base],
        "load": report,
        "time": time.time(),
    }


@contextmanager
def staged(
    store: Store, name: str, graph: Replacement, version: int, token: str, serves: Manifest | None
) -> Iterator[StoredBase]:
    """A base that a commit may name, with the indexes that the views of `serves` need."""
    fields: dict[str, Any] = {"version": version, "token": token, "vertices": graph.vertices, "edges": graph.edges}
    if isinstance(graph, Torus):
        yield StoredBase(id=new_id(), shape=list(graph.shape), **fields)
        return
    if isinstance(graph, EditedTorus):
        with store.stage(name, graph.stored) as base_id:
            yield StoredBase(id=base_id, shape=list(graph.torus.shape), edits=graph.items, **fields)
        return
    with store.stage(name, graph) as base_id:
        base = StoredBase(id=base_id, **fields)
        for ranking in index_rankings(serves):
            store.open_base(name, base).oracle(ranking)
        yield base


def load(
    catalog: Catalog,
    name: str,
    data: Any,
    options: LoadOptions,
    replace: bool,
    progress: Progress | None,
    key_name: str | None = None,
) -> Manifest:
    """Gives the manifest that it committed, which another writer may have changed or deleted by then."""
    from lca.formats.read import read_graph

    store = catalog.store

    def exists() -> bool:
        if (found := store.manifest(name) is not None) and not replace:
            raise name_in_use(name, replaceable=True)
        return found

    exists()
    graph, report = read_graph(data, options, catalog.settings, progress)
    if progress:
        progress("storing", 0, None)
    # Another process may create or delete the graph meanwhile.
    while (manifest := (_replace if exists() else _create)(catalog, name, graph, report, key_name)) is None:
        continue
    return manifest


def _create(
    catalog: Catalog, name: str, graph: Adjacency | Torus, report: LoadReport, key_name: str | None
) -> Manifest | None:
    store, decided = catalog.store, decided_by_load(Delta(), graph, 0, Write(time.time(), key=key_name))
    with ExitStack() as stack:
        base = _summarized(stack.enter_context(staged(store, name, graph, 0, new_id(), None)), decided.changes)
        manifest = first_manifest(name, base, noting_ignored_weights(report))
        if len(decided.changes):
            collection = stack.enter_context(store.stage_items(item_changes(None, [decided])))
            manifest = manifest.revised(collections={COLLECTION: collection})
        with store.writing(name, catalog.settings.write_wait):
            return manifest if store.commit(Commit(None, manifest)) else None


def _replace(
    catalog: Catalog, name: str, graph: Adjacency | Torus, report: LoadReport, key_name: str | None
) -> Manifest | None:
    def commit(state: GraphState) -> Manifest:
        old = state.manifest
        read = noting_ignored_weights(report) if "matching" in old.views else report
        next_one = carried_over(state, graph, read, Write(time.time(), key=key_name))
        views = {view: state.view(view).definition for view in old.views}
        noted = noting_replace(next_one.report, old.load, views, graph, next_one.graph)
        changes = next_one.decided[-1].changes if next_one.decided else Delta()
        with staged(catalog.store, name, next_one.graph, old.version + 1, new_id(), old) as base:
            manifest = replaced_manifest(old, _summarized(base, changes), noted, catalog.settings)
            manifest = manifest.revised(collections=next_one.collections)
            commit_with_items(catalog, old, manifest, {COLLECTION: item_changes(state, next_one.decided)})
            return manifest

    try:
        return catalog.write(name, commit)
    except GraphNotFoundError:
        return None


def _summarized(base: StoredBase, decided: Delta) -> StoredBase:
    counts = counts_of(decided)._replace(edges_added=base.edges, vertices_added=base.vertices)
    return base.model_copy(update={"summary": VersionSummary(time.time(), counts)})
