"""The part of a `compact` that someone asked for which erases labels from what lies beside the graph."""

from lca.engine.catalog import Catalog
from lca.engine.decisions.erasing import erase_from_decisions
from lca.engine.erasing import Eraser, Erasure, KeptVertices
from lca.engine.ids.erasing import erase_from_ids
from lca.engine.records.erasing import erase_records
from lca.engine.state import GraphState
from lca.engine.writes.item_commits import commit_with_items
from lca.labels import show
from lca.store.manifest import Manifest

# One for each feature that stores labels. No two change the same collection.
ERASERS: tuple[Eraser, ...] = (
    erase_from_decisions,
    erase_from_ids,
    erase_records,
)


def erase_labels(catalog: Catalog, name: str) -> list[str]:
    """Erases each label that is a vertex in no kept version, in one commit, and gives the erasers' notes.

    They look outside the turn. If they find something and a write gets in first, they look again inside.
    """
    seen, found = catalog.read(name, _look)

    def commit(state: GraphState) -> list[Erasure]:
        old = state.manifest
        erasures = found if old.stamp == seen.stamp else _look(state)[1]
        changes = {collection: items.items() for each in erasures for collection, items in each.items.items()}
        receipts = [receipt for each in erasures for receipt in each.receipts]
        commit_with_items(catalog, old, old.revised(), changes, receipts=receipts)
        return erasures

    has_work = any(each.receipts or any(each.items.values()) for each in found)
    return [note for each in (catalog.write(name, commit) if has_work else found) for note in each.notes]


def _look(state: GraphState) -> tuple[Manifest, list[Erasure]]:
    kept = KeptVertices(state)
    return state.manifest, [erase(state, kept) for erase in ERASERS]


def erasure_notes(state: GraphState) -> list[str]:
    """Names each view whose parameters hold a label that is a vertex in no kept version."""
    held = [
        (name, v) for name in sorted(state.manifest.views) for v in state.view(name).definition.parameters.terminals()
    ]
    erased = KeptVertices(state).lacking(v for _, v in held)
    return [
        f"The view {show(name)} still holds the label {show(v)} in its parameters. Delete the view, and compact "
        "again, to erase it."
        for name, v in held
        if v in erased
    ]
