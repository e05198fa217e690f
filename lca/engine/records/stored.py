"""The collection of a graph's records. A key is a label as UTF-8, and its value is the record as a JSON object."""

from collections.abc import Iterator, Sequence

import orjson

from lca import columns
from lca.engine.state import GraphState
from lca.errors import TooLargeError
from lca.graphs.scans import vertices
from lca.graphs.source import Capability
from lca.labels import Label, label
from lca.models.records import Record
from lca.store.items import ITEMS_PER_STEP, every_item

RECORDS = "records"


def has_records(state: GraphState) -> bool:
    return RECORDS in state.manifest.collections


def find_encoded(state: GraphState, labels: Sequence[Label]) -> list[bytes | None]:
    """Hidden records too."""
    found: list[bytes | None] = []
    for start in range(0, len(labels), ITEMS_PER_STEP):
        keys = [str(v).encode() for v in labels[start : start + ITEMS_PER_STEP]]
        found += state.store.find_items(state.manifest, RECORDS, keys)
    return found


def recorded_labels(state: GraphState) -> Iterator[Label]:
    """Those of hidden records too."""
    return (label(key.decode()) for key, _ in every_item(state.store, state.manifest, RECORDS))


def are_vertices(state: GraphState, labels: Sequence[Label]) -> list[bool]:
    """Of the latest version. It reads only their own rows."""
    found: list[bool] = vertices.are_vertices(state.snapshot(state.manifest.version), columns.column(labels)).tolist()
    return found


def look_up(state: GraphState, asked: columns.Column) -> list[Record | None]:
    """The record of a label that is not a vertex is hidden."""
    state.source().require(Capability.EDITS, "records")
    if len(asked) > (most := state.settings.max_batch_items):
        raise TooLargeError(f"the lookup has {len(asked):,} labels, and the limit is {most:,} (LCA_MAX_BATCH_ITEMS).")
    if not has_records(state):
        return [None] * len(asked)
    labels = columns.to_labels(asked)
    found = zip(find_encoded(state, labels), are_vertices(state, labels), strict=True)
    return [orjson.loads(encoded) if encoded is not None and is_vertex else None for encoded, is_vertex in found]
