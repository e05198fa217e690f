"""The part of a `compact` that someone asked for which erases labels from what lies beside the graph."""

from functools import partial
from typing import NamedTuple

from lca.engine.catalog import Catalog
from lca.engine.decisions.erasing import erase_from_decisions
from lca.engine.erasing import Eraser, Erasure, KeptVertices
from lca.engine.ids.erasing import erase_from_ids
from lca.engine.records.erasing import erase_records
from lca.engine.state import GraphState
from lca.engine.writes import receipts
from lca.engine.writes.item_commits import TRIES_OUTSIDE_TURN, commit_with_items
from lca.labels import Label, show
from lca.store.manifest import Manifest


def erase_from_notes(state: GraphState, _: KeptVertices) -> Erasure:
    """The stored answer of a write that made no version may quote any label in its notes."""
    return Erasure(
        amendments=[
            receipts.Amendment(receipt, receipts.encode(request, result | {"notes": []}, to_redo))
            for receipt, (request, result, to_redo) in receipts.of_writes_without_version(state)
            if result.get("notes")
        ]
    )


# One for each feature that stores labels. No two change the same collection or receipt.
ERASERS: tuple[Eraser, ...] = (
    erase_from_decisions,
    erase_from_ids,
    erase_from_notes,
    erase_records,
)


class _Look(NamedTuple):
    """What the erasers found in one state."""

    manifest: Manifest
    labels: set[Label]
    erasures: list[Erasure]

    @classmethod
    def at(cls, state: GraphState) -> "_Look":
        kept = KeptVertices(state)
        return cls(state.manifest, kept.found_lacking, [erase(state, kept) for erase in ERASERS])

    @property
    def amendments(self) -> list[receipts.Amendment]:
        return [amendment for each in self.erasures for amendment in each.amendments]

    def has_work(self) -> bool:
        return any(each.amendments or any(each.items.values()) for each in self.erasures)

    def holds_in(self, state: GraphState) -> bool:
        """An ordinary edit does not outdate it, unless it brings back one of the labels."""
        then, now = self.manifest, state.manifest
        if (then.id, then.collections, then.item_commits) != (now.id, now.collections, now.item_commits):
            return False
        if not receipts.can_amend(state, self.amendments):
            return False
        return then.stamp == now.stamp or KeptVertices(state).lacking(self.labels) == self.labels


def erase_labels(catalog: Catalog, name: str) -> list[str]:
    """Erases each label that is a vertex in no kept version, in one commit, and gives the erasers' notes."""

    def commit(look: _Look, may_look: bool, state: GraphState) -> _Look | None:
        if not look.holds_in(state):
            if not may_look:
                return None
            look = _Look.at(state)
        changes = {collection: items.items() for each in look.erasures for collection, items in each.items.items()}
        amended = [each.receipt for each in look.amendments]
        commit_with_items(catalog, state.manifest, state.manifest.revised(), changes, receipts=amended)
        return look

    tries, done = 0, None
    while done is None:
        tries, look = tries + 1, catalog.read(name, _Look.at)
        done = catalog.write(name, partial(commit, look, tries >= TRIES_OUTSIDE_TURN)) if look.has_work() else look
    return [note for each in done.erasures for note in each.notes]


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
