"""Takes erased labels out of the decisions. Each decision stays, and its write loses its comment."""

from collections.abc import Iterator

from lca.engine.decisions import layout
from lca.engine.decisions.layout import COLLECTION, DECISION, ID_BYTES, VERTEX
from lca.engine.decisions.ledger import Ledger, in_steps
from lca.engine.erasing import Erasure, KeptVertices
from lca.engine.state import GraphState
from lca.labels import Label
from lca.store.items import every_item


def erase_from_decisions(state: GraphState, kept: KeptVertices) -> Erasure:
    """A decision in force names only vertices, so only the entries, the writes and the index of labels change."""
    if COLLECTION not in state.manifest.collections:
        return Erasure()
    erased = dict(_erased_keys(state, kept))
    labels, ledger = set(erased.values()), Ledger(state, state.manifest.version)
    changes: dict[bytes, bytes | None] = dict.fromkeys(erased)
    for ids in in_steps(iter(sorted({key[-ID_BYTES:] for key in erased}))):
        for decision_id, entry in zip(ids, ledger.entries(ids), strict=True):
            u, v = (None if end in labels else end for end in (entry.u, entry.v))
            changes[DECISION + decision_id] = layout.encode(entry._replace(u=u, v=v))
        for key, write in ledger.writes(ids).items():
            if write.comment is not None:
                changes[key] = layout.encode(write._replace(comment=None))
    return Erasure({COLLECTION: changes})


def _erased_keys(state: GraphState, kept: KeptVertices) -> Iterator[tuple[bytes, Label]]:
    """Those of the index of labels, each with its label."""
    index = every_item(state.store, state.manifest, COLLECTION, VERTEX, layout.end_of(VERTEX))
    for keys in in_steps(key for key, _ in index):
        labels = list(map(layout.label_in, keys))
        lacking = kept.lacking(labels)
        yield from ((key, v) for key, v in zip(keys, labels, strict=True) if v in lacking)
