"""Turns the many elements that a walk found from ids into labels, a column at a time."""

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.graphs.oracle import GraphOracle
from lca.labels import Element
from lca.results import ElementKind


def sorted_elements(kind: ElementKind, ids: NDArray[np.uint64], graph: GraphOracle) -> list[Element]:
    """Each element is two ids in a row, and a vertex is its id twice."""
    vertices, positions = np.unique(ids, return_inverse=True)
    labels = graph.labels(vertices)
    order = columns.sort_order(labels)
    # Each element as the places of its two labels in label order.
    places = np.argsort(order)[positions].reshape(-1, 2)
    if kind == "edge":
        places.sort(axis=1)
    places = places[np.lexsort(places.T[::-1])]
    firsts, seconds = (columns.to_labels(labels.take(order[column])) for column in places.T)
    return firsts if kind == "vertex" else list(zip(firsts, seconds, strict=True))
