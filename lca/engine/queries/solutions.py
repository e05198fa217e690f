"""A view's solution, whole or in parts.

An element's part follows from the key of its first label: the parts cut the range of keys into equal pieces. So any
worker finds any part alone, and on Redis it lists only the pages of its own piece.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca import columns
from lca.algorithms.local.allowances import Allowance
from lca.algorithms.solved import Numbers, total_weight
from lca.engine.queries.local_answers import LocalAnswerer
from lca.engine.queries.solved_graphs import SolvedGraph
from lca.engine.queries.solving_instead import by_oracle_or_solving
from lca.engine.state import GraphState
from lca.errors import InvalidRequestError
from lca.graphs.snapshot import Snapshot
from lca.graphs.source import Capability
from lca.kernel.deadline import Deadline
from lca.labels import show
from lca.results import Solution

KEY_RANGE = 2**32
"""Of the high half of a key, which is what decides a part."""

Chosen = slice | NDArray[np.bool_]


def read_solution(state: GraphState, view: str, version: int | None, part: int | None, parts: int | None) -> Solution:
    known, version = state.view(view), state.readable(version)
    deadline, share = Deadline(state.settings.time_limit), _share(part, parts)
    if share is None:
        return as_solution(solved_table(state.whole(known, version, deadline)), version, state.cursor(version, known))
    snapshot = state.snapshot(version)
    # What has no history may change between two parts.
    snapshot.source.require(Capability.EDITS, "solution in parts")
    questions = snapshot.vertices * len(share) // KEY_RANGE

    def by_oracle(allowance: Allowance | None) -> pa.Table:
        answerer = state.answerer(view, "vertex", version)
        assert isinstance(answerer, LocalAnswerer)
        choices = answerer.choices_for(questions)
        pieces = [answerer.elements(some, deadline, allowance, choices) for some in _vertices_in(snapshot, share)]
        table = pa.concat_tables(pieces)
        # The sort is stable, and the elements of one vertex are together and in order.
        return table.take(columns.sort_order(table.column(0).combine_chunks()))

    def from_solution(whole: SolvedGraph) -> pa.Table:
        return solved_table(whole, lambda elements: _is_in(whole.adjacency.keys[elements[0]], share))

    table = by_oracle_or_solving(state, known, version, deadline, by_oracle, from_solution, questions)
    return as_solution(table, version, state.cursor(version, known))


def solved_table(whole: SolvedGraph, choose: Callable[[Sequence[Numbers]], Chosen] | None = None) -> pa.Table:
    """The elements, or those that are chosen from their vertex numbers, as labels and with any weights."""
    elements = whole.solved.elements()
    chosen = slice(None) if choose is None else choose(elements)
    table, weights = whole.table([column[chosen] for column in elements]), whole.solved.weights()
    return table if weights is None else table.append_column("weight", pa.array(weights[chosen]))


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


def _is_in(keys: NDArray[np.uint64], share: range) -> NDArray[np.bool_]:
    high = keys >> 32
    return (high >= share.start) & (high < share.stop)


def _vertices_in(snapshot: Snapshot, share: range) -> Iterator[columns.Column]:
    """The base's that are still there, and then those that edits added."""
    patch = snapshot.patch()
    gone, _ = columns.keys(columns.column(list(patch.remove_vertices)))
    for labels in snapshot.source.labels_by_key(share.start, share.stop - 1):
        yield labels.filter(np.isin(columns.keys(labels)[0], gone, invert=True)) if len(gone) else labels
    added = columns.column(list(patch.add_vertices))
    yield added.filter(_is_in(columns.keys(added)[0], share))
