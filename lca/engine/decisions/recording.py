"""Turns a version's changes to marks and capacities into items of the collection, for the same commit.

Invariant: if a graph has the collection, the decisions in force are exactly its marks and capacities. If it has none,
it has had no decision since format 2, and its marks and capacities are *inherited*. The first write that records a
decision records those too.
"""

from collections.abc import Container, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from lca import columns
from lca.engine.decisions import layout
from lca.engine.decisions.layout import COLLECTION, DECISION, IN_FORCE, POSITION_BYTES, Entry, Write
from lca.engine.state import GraphState
from lca.graphs.adjacency import Adjacency
from lca.graphs.edits.carry_over import attributes_as_delta
from lca.graphs.edits.delta import Delta
from lca.graphs.edits.net_edges import SaltedPair, salted_pair
from lca.graphs.oracle import Mark
from lca.labels import Label
from lca.models.decisions import Attributed, Cause, DecisionKind
from lca.store.items import ITEMS_PER_STEP

MARK_KINDS: dict[int, DecisionKind] = {Mark.UNMARKED: "unmark", Mark.PINNED: "pin", Mark.FORBIDDEN: "forbid"}

ItemChange = tuple[bytes, bytes | None]


class Author(NamedTuple):
    """Who asked for a write, and why. `key` is the name of the service's key, and the rest is what the caller says."""

    by: str | None = None
    key: str | None = None
    comment: str | None = None

    @classmethod
    def of(cls, request: Attributed, key_name: str | None) -> "Author":
        return cls(request.by or None, key_name, request.comment or None)


class Intent(NamedTuple):
    """What kind of write it is. An edit also says which marks and capacities it `clears` by name."""

    cause: Cause = "edit"
    clears: Container[SaltedPair | Label] = frozenset()

    def cause_of_clearing(self, u: Label | None, v: Label) -> Cause:
        """What an edit clears without naming it has gone with its vertex."""
        if self.cause != "edit" or (v if u is None else salted_pair(u, v)) in self.clears:
            return self.cause
        return "vertex-removed"


class Decided(NamedTuple):
    """The decisions of one version, which are the `marks` and `capacities` of its `changes`.

    Those that were inherited have no version, intent or write.
    """

    changes: Delta
    version: int | None = None
    intent: Intent | None = None
    write: Write | None = None


def inherited(state: GraphState) -> list[Decided]:
    """What the latest version has that its collection lacks. Reads the whole graph, if that is anything."""
    if COLLECTION in state.manifest.collections:
        return []
    snapshot = state.snapshot(state.manifest.version)
    with snapshot.oracle() as graph:
        if not (graph.has_marks or graph.has_capacities):
            return []
    return [Decided(decisions_of(snapshot.source.attributes_after(snapshot.patch(), columns.column([]))))]


def decisions_of(graph: Adjacency) -> Delta:
    """Its marks and capacities, as changes to a graph that has none."""
    if not (len(graph.mark_owners) or len(graph.capacities)):
        return Delta()
    attributes = attributes_as_delta(graph.verified())
    return Delta(marks=attributes.marks, capacities=attributes.capacities)


def item_changes(state: GraphState | None, versions: Sequence[Decided]) -> Iterator[ItemChange]:
    """What records these versions, which follow `state`, or begin a graph. A key's last value counts."""
    # The decisions in force that the store does not have yet, by the key of their subject.
    pending: dict[bytes, bytes] = {}
    for decided in versions:
        first, is_last = layout.first_of_id(decided.version), decided is versions[-1]
        if decided.write is not None:
            yield layout.write_key(first), layout.encode(decided.write)
        position = 0
        for step in _steps(decided.changes):
            subjects = [layout.subject_key(change.u, change.v) for change in step]
            replaced = [key for key, change in zip(subjects, step, strict=True) if change.replaces]
            in_force = _ids_in_force(state, replaced, pending) if replaced else {}
            for subject, change in zip(subjects, step, strict=True):
                decision_id, position = first + position.to_bytes(POSITION_BYTES), position + 1
                yield from _items(change, decided.intent, decision_id, subject, in_force.get(subject))
                if change.sets and not is_last:
                    pending[subject] = decision_id


class _Change(NamedTuple):
    """A change `replaces` a mark or a capacity, `sets` one, or does both."""

    kind: DecisionKind
    u: Label | None
    v: Label
    capacity: int | None
    replaces: bool
    sets: bool


def _steps(delta: Delta) -> Iterator[list[_Change]]:
    for start in range(0, len(delta.marks), ITEMS_PER_STEP):
        marks = delta.marks[start : start + ITEMS_PER_STEP]
        yield [_Change(MARK_KINDS[new], u, v, None, bool(old), bool(new)) for u, v, old, new in marks]
    for start in range(0, len(delta.capacities), ITEMS_PER_STEP):
        capacities = delta.capacities[start : start + ITEMS_PER_STEP]
        yield [_Change("capacity", None, v, new, old is not None, new is not None) for v, old, new in capacities]


def _ids_in_force(
    state: GraphState | None, subjects: list[bytes], pending: dict[bytes, bytes]
) -> dict[bytes, bytes | None]:
    assert state is not None, "a new graph has nothing to replace"
    stored = [key for key in subjects if key not in pending]
    found = zip(stored, state.store.find_items(state.manifest, COLLECTION, stored), strict=True)
    return dict(chain(found, ((key, pending[key]) for key in subjects if key in pending)))


def _items(
    change: _Change, intent: Intent | None, decision_id: bytes, subject: bytes, replaced: bytes | None
) -> list[ItemChange]:
    kind, u, v, capacity, _, sets = change
    cause = None if intent is None else intent.cause if sets else intent.cause_of_clearing(u, v)
    entry = Entry(kind, u, v, capacity, cause, None if replaced is None else replaced.hex())
    items: list[ItemChange] = [
        (DECISION + decision_id, layout.encode(entry)),
        (subject, decision_id if sets else None),
        (layout.vertex_prefix(v) + decision_id, b""),
    ]
    if u is not None:
        items.append((layout.vertex_prefix(u) + decision_id, b""))
    if sets:
        items.append((IN_FORCE + decision_id, b""))
    if replaced is not None:
        items.append((IN_FORCE + replaced, None))
    return items
