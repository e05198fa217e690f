"""A view's solution, whole or in parts.

An element's part follows from the key of its first label: the parts cut the range of keys into equal pieces. So any
worker finds any part alone, and on Redis it lists only the pages of its own piece.
"""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca import columns
from lca.algorithms.solved import total_weight
from lca.engine.queries.local_answers import LocalAnswerer
from lca.engine.state import GraphState
from lca.errors import InvalidRequestError
from lca.graphs.snapshot import Snapshot
from lca.graphs.source import Capability
from lca.kernel.deadline import Deadline
from lca.labels import show
from lca.results import Solution

KEY_RANGE = 2**32
"""Of the high half of a key, which is what decides a part."""


def read_solution(state: GraphState, view: str, version: int | None, part: int | None, parts: int | None) -> Solution:
    known, version = state.view(view), state.readable(version)
    deadline, share = Deadline(state.settings.time_limit), _share(part, parts)
    if share is not None:
        # What has no history may change between two parts.
        state.snapshot(version).source.require(Capability.EDITS, "solution in parts")
    if share is not None and known.definition.algorithm.local:
        answerer = state.answerer(view, "vertex", version)
        assert isinstance(answerer, LocalAnswerer)
        table = _by_oracle(answerer, _vertices_in(state.snapshot(version), share), deadline)
    else:
        whole = state.whole(known, version, deadline)
        table = whole.table()
        if (weights := whole.solved.weights()) is not None:
            table = table.append_column("weight", pa.array(weights))
        if share is not None:
            table = table.filter(_is_in(table.column(0).combine_chunks(), share))
    return as_solution(table, version, state.cursor(version, known))


def as_solution(table: pa.Table, version: int, cursor: str, next_page: str | None = None) -> Solution:
    """All that is known about the elements goes into the table's metadata, so that it travels with them."""
    metadata = {"version": str(version), "cursor": cursor}
    if "weight" in table.column_names:
        metadata["weight"] = repr(total_weight(table["weight"].to_numpy()))
    if next_page is not None:
        metadata["next"] = next_page
    return Solution(table.replace_schema_metadata(metadata))


def _share(part: int | None, parts: int | None) -> range | None:
    """The high halves of the keys in this part."""
    if part is None or parts is None:
        return None
    if parts > KEY_RANGE:
        raise InvalidRequestError(f"parts must be at most {KEY_RANGE:,}, not {show(parts)}.")
    return range(part * KEY_RANGE // parts, (part + 1) * KEY_RANGE // parts)


def _is_in(labels: columns.Column, share: range) -> NDArray[np.bool_]:
    high = columns.keys(labels)[0] >> 32
    return (high >= share.start) & (high < share.stop)


def _vertices_in(snapshot: Snapshot, share: range) -> Iterator[columns.Column]:
    """The base's that are still there, and then those that edits added."""
    patch = snapshot.patch()
    gone, _ = columns.keys(columns.column(list(patch.remove_vertices)))
    for labels in snapshot.source.labels_by_key(share.start, share.stop - 1):
        yield labels.filter(np.isin(columns.keys(labels)[0], gone, invert=True)) if len(gone) else labels
    added = columns.column(list(patch.add_vertices))
    yield added.filter(_is_in(added, share))


def _by_oracle(answerer: LocalAnswerer, vertices: Iterator[columns.Column], deadline: Deadline) -> pa.Table:
    table = pa.concat_tables([answerer.elements(labels, deadline) for labels in vertices])
    # The sort is stable, and the elements of one vertex are together and in order.
    return table.take(columns.sort_order(table.column(0).combine_chunks()))
