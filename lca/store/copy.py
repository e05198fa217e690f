"""Copies graphs from one store to another, with their views, versions, receipts, collections and counts."""

from collections.abc import Iterable
from contextlib import ExitStack, nullcontext

from lca.errors import AlreadyExistsError, GraphNotFoundError, StoreUnavailableError
from lca.labels import check_name, show
from lca.models import Progress
from lca.store.items import every_item
from lca.store.manifest import Manifest, StoredBase
from lca.store.protocol import BaseGoneError, Commit, LogEntry, Store

ATTEMPTS = 5
# From this attempt on, the source's writers wait for the copy, or a busy graph would never hold still for one.
FIRST_ATTEMPT_IN_TURN = 2


def copy_graphs(
    source: Store,
    target: Store,
    names: Iterable[str] | None = None,
    *,
    replace: bool = False,
    progress: Progress | None = None,
) -> list[str]:
    """Copy these graphs, or all, and give their names. The source may be in use.

    Each graph arrives whole or not at all, as it was at one moment, and its cursors hold in the target.
    """
    chosen = source.names() if names is None else [check_name(name, "graph") for name in dict.fromkeys(names)]
    for name in chosen:
        _source_manifest(source, name)
        _target_manifest(target, name, replace)
    for done, name in enumerate(chosen):
        if progress:
            progress("graphs", done, len(chosen))
        _copy_graph(source, target, name, replace)
    if progress:
        progress("graphs", len(chosen), len(chosen))
    return chosen


def _source_manifest(source: Store, name: str) -> Manifest:
    if (manifest := source.manifest(name)) is None:
        raise GraphNotFoundError(f"the store to copy from has no graph {show(name)}.")
    return manifest


def _target_manifest(target: Store, name: str, replace: bool) -> Manifest | None:
    if (manifest := target.manifest(name)) and not replace:
        raise AlreadyExistsError(
            f"the store to copy to already has a graph {show(name)}. Name the other graphs, or pass --replace."
        )
    return manifest


def _copy_graph(source: Store, target: Store, name: str, replace: bool) -> None:
    for attempt in range(ATTEMPTS):
        with source.writing(name) if attempt >= FIRST_ATTEMPT_IN_TURN else nullcontext():
            manifest = _source_manifest(source, name)
            try:
                if _copy_as_of(manifest, source, target, replace):
                    return
            except BaseGoneError as error:
                if manifest.edition == _source_manifest(source, name).edition:
                    raise StoreUnavailableError(
                        f"the graph {show(name)} cannot be copied: {error}. Restore the store from a backup."
                    ) from None
    raise StoreUnavailableError(f"the graph {show(name)} was replaced or compacted during every attempt to copy it.")


def _copy_as_of(manifest: Manifest, source: Store, target: Store, replace: bool) -> bool:
    """False if the source no longer has all of that state."""
    name = manifest.name
    receipts = source.receipts(manifest, manifest.oldest_receipt, manifest.version)
    entries = source.log(manifest, manifest.bases[0].version, manifest.version)
    if not _is_whole(entries, manifest):
        return False
    logged = {entry.receipt for entry in entries}
    receipts = [receipt for receipt in receipts if receipt not in logged]
    counts = {view.id: source.counts(name, view.id) for view in manifest.views.values()}
    with ExitStack() as staged:

        def copy_base(base: StoredBase) -> StoredBase:
            if not base.has_arrays:
                return base
            adjacency = source.open_base(name, base).adjacency()
            return base.model_copy(update={"id": staged.enter_context(target.stage(name, adjacency))})

        collections = {
            collection: staged.enter_context(target.stage_items(every_item(source, manifest, collection)))
            for collection in manifest.collections
        }
        if collections and _source_manifest(source, name).item_commits != manifest.item_commits:
            return False
        bases = list(map(copy_base, manifest.bases))
        copy = manifest.revised(bases=bases, collections=collections, oldest_entry=bases[0].version + 1)
        with target.writing(name):
            while not target.commit(
                Commit(_target_manifest(target, name, replace), copy, entries, receipts, restores=True)
            ):
                continue
    for view_id, view_counts in counts.items():
        target.add_counts(name, view_id, view_counts)
    return True


def _is_whole(entries: list[LogEntry], manifest: Manifest) -> bool:
    if len(entries) != manifest.version - manifest.bases[0].version:
        return False
    return not entries or entries[-1].token == manifest.token
