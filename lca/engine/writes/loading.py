"""Makes a graph, or replaces one's edges: the base is written first, and then named in one commit."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from lca.algorithms.table import define
from lca.engine.catalog import Catalog, revised
from lca.engine.state import GraphState
from lca.engine.writes import receipts
from lca.engine.writes.definitions import stored_view
from lca.engine.writes.replacing import Replacement, replacement
from lca.errors import AlreadyExistsError, GraphNotFoundError, StoreUnavailableError
from lca.graphs.adjacency import Adjacency
from lca.graphs.edits.torus_edits import EditedTorus
from lca.labels import show
from lca.models import LoadOptions, LoadReport, Progress, Torus
from lca.models.loading import noting_ignored_weights
from lca.store.protocol import BaseGoneError, EditCounts, Manifest, Store, StoredBase, VersionSummary, new_id
from lca.store.usage import index_rankings

# A store that was out of reach for a moment must not pass for a damaged one.
_READ_ATTEMPTS = 3


def name_in_use(name: str, *, replaceable: bool) -> AlreadyExistsError:
    advice = "pass replace=true" if replaceable else "delete it first"
    return AlreadyExistsError(f"a graph named {show(name)} exists. Choose another name, or {advice}.")


def first_manifest(name: str, base: StoredBase, report: LoadReport) -> Manifest:
    views = {"matching": stored_view(define("greedy-matching", {}))}
    return Manifest(id=new_id(), name=name, stamp=new_id(), views=views, **_starting_from(base, report))


def _starting_from(base: StoredBase, report: LoadReport) -> dict[str, Any]:
    sizes = {"vertices": base.vertices, "edges": base.edges}
    return {
        "version": base.version,
        "token": base.token,
        "oldest": base.version,
        "bases": [base],
        "load": report,
        "time": time.time(),
    } | sizes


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
    catalog: Catalog, name: str, data: Any, options: LoadOptions, replace: bool, progress: Progress | None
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
    while (manifest := (_replace if exists() else _create)(catalog, name, graph, report)) is None:
        continue
    return manifest


def _create(catalog: Catalog, name: str, graph: Adjacency | Torus, report: LoadReport) -> Manifest | None:
    store = catalog.store
    with staged(store, name, graph, 0, new_id(), None) as base, store.writing(name, catalog.settings.write_wait):
        manifest = first_manifest(name, _summarized(base), noting_ignored_weights(report))
        return manifest if store.commit(None, manifest) else None


def _replace(catalog: Catalog, name: str, graph: Adjacency | Torus, report: LoadReport) -> Manifest | None:
    def commit(state: GraphState) -> Manifest:
        old = state.manifest
        new, noted = _carried_over(state, graph, noting_ignored_weights(report) if "matching" in old.views else report)
        with staged(catalog.store, name, new, old.version + 1, new_id(), old) as base:
            manifest = revised(old, replaced=base.version, earlier_loads=[], **_starting_from(_summarized(base), noted))
            settle()
            catalog.commit(old, manifest)
            return manifest

    def settle() -> None:
        """Idempotency keys outlast the versions that a replace expires. Damage must not prevent the repair."""
        with suppress(StoreUnavailableError):
            receipts.settle(catalog, name)

    try:
        settle()
        return catalog.write(name, commit)
    except GraphNotFoundError:
        return None


def _carried_over(state: GraphState, graph: Adjacency | Torus, report: LoadReport) -> tuple[Replacement, LoadReport]:
    """The new graph with what it keeps of the old one. If that one is damaged, the replace is its repair."""
    old = state.manifest
    if old.bases[-1].live:
        return graph, report
    for _ in range(_READ_ATTEMPTS):
        with suppress(StoreUnavailableError, BaseGoneError):
            own_marks = report.format == "export"
            return replacement(state.snapshot(old.version), graph, old.version + 1, own_marks=own_marks), report
    note = "The graph that was replaced could not be read, so any marks and capacities that it had are lost."
    return graph, report.model_copy(update={"notes": [*report.notes, note]})


def _summarized(base: StoredBase) -> StoredBase:
    counts = EditCounts(edges_added=base.edges, vertices_added=base.vertices)
    return base.model_copy(update={"summary": VersionSummary(time.time(), counts)})
