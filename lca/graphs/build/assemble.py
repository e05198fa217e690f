"""Puts finished rows and sorted labels together as an `Adjacency`."""

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.errors import InvalidRequestError, TooLargeError
from lca.graphs.adjacency import MAX_VERTICES, Adjacency
from lca.graphs.build.slots import fill_slots
from lca.kernel import ranks
from lca.labels import same_key


def assemble(
    labels: columns.Column,
    offsets: NDArray[np.int64],
    neighbors: NDArray[np.uint32],
    weights: NDArray[np.float64] | None = None,
) -> Adjacency:
    """`labels` are distinct and in label order, and each row is ascending."""
    if len(labels) > MAX_VERTICES:
        raise TooLargeError(f"a stored graph holds at most {MAX_VERTICES:,} vertices.")
    keys, is_text = columns.keys(labels)
    integers = len(labels) - int(is_text.sum())
    text_offsets, text = columns.text_buffers(labels[integers:])
    slots = np.empty(0, np.uint32)
    if not _consecutive(keys, integers):
        slots, colliding = fill_slots(keys)
        if colliding:
            raise InvalidRequestError(same_key(*columns.to_labels(labels.take(list(colliding)))))
    start, end = text_offsets[0], text_offsets[-1]
    return Adjacency(offsets, neighbors, stored_weights(weights), keys, slots, text_offsets - start, text[start:end])


def stored_weights(weights: NDArray[np.float64] | None) -> NDArray[np.float64]:
    """Empty if every weight is 1."""
    if weights is None or weights.min(initial=1) == weights.max(initial=1):
        return np.empty(0)
    return weights


def _consecutive(keys: NDArray[np.uint64], integers: int) -> bool:
    if integers < len(keys):
        return False
    ends = ranks.key_integers(np.concatenate([keys[:1], keys[-1:]])).tolist()
    return not ends or ends[1] - ends[0] == len(keys) - 1
