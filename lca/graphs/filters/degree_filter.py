"""Hides the vertices of high degree from a solver."""

import dataclasses

import numpy as np

from lca.graphs.adjacency import Adjacency


def below_threshold(adjacency: Adjacency, threshold: float) -> Adjacency:
    """The graph without the edges at vertices of degree >= threshold, for a solver that ignores weights."""
    if threshold > adjacency.vertices:
        return adjacency
    degrees = adjacency.verified().degrees()
    visible = degrees < threshold
    if visible.all():
        return adjacency
    kept = np.repeat(visible, degrees) & visible[adjacency.neighbors]
    before = np.zeros(len(kept) + 1, np.int64)
    np.cumsum(kept, out=before[1:])
    return dataclasses.replace(
        adjacency, offsets=before[adjacency.offsets], neighbors=adjacency.neighbors[kept], weights=np.empty(0)
    )
