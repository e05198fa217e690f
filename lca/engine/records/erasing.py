"""Takes the records of erased labels out of the store."""

import itertools

from lca.engine.erasing import Erasure, KeptVertices
from lca.engine.records.stored import RECORDS, recorded_labels
from lca.engine.state import GraphState
from lca.store.items import ITEMS_PER_STEP


def erase_records(state: GraphState, kept: KeptVertices) -> Erasure:
    labels, keys = recorded_labels(state), list[bytes]()
    while step := list(itertools.islice(labels, ITEMS_PER_STEP)):
        keys += (str(v).encode() for v in kept.lacking(step))
    return Erasure({RECORDS: dict.fromkeys(keys)}) if keys else Erasure()
