"""The elements that an edit takes out of a local view's solution, and those that it puts in."""

from itertools import starmap

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.algorithms.local.spec import OracleSpec
from lca.algorithms.local.walk import walk
from lca.errors import BudgetExceededError
from lca.graphs.edits.delta import Delta
from lca.graphs.edits.edited import EditedGraph
from lca.graphs.edits.overlay import Overlay, Touched
from lca.graphs.oracle import GraphOracle
from lca.kernel.deadline import Deadline
from lca.labels import Element, edge, element_order
from lca.models import Difference
from lca.results import ElementKind

# This many elements are quicker one by one than as columns.
FEW = 32


def walk_difference(
    spec: OracleSpec, graph: GraphOracle, delta: Delta, allowance: int, deadline: Deadline, in_bulk: bool = False
) -> Difference | None:
    """`graph` is the version before the edit. None if the walk did not finish within its limits.

    `in_bulk` says that the graph's source fetches many rows at once for less than each alone.
    """
    graph.fetch(delta.keys())
    overlay = Overlay()
    try:
        touched = overlay.apply(graph, delta, deadline)
    except BudgetExceededError:
        return None
    before, after = EditedGraph(graph, overlay, 0), EditedGraph(graph, overlay, 1)
    return walk_between(spec, before, after, touched, allowance, deadline, in_bulk)


def walk_between(
    spec: OracleSpec,
    before: GraphOracle,
    after: GraphOracle,
    touched: Touched,
    allowance: int,
    deadline: Deadline,
    in_bulk: bool = False,
) -> Difference | None:
    """As `walk_difference`, for two versions of one overlay, between which an edit `touched` these."""
    if (found := walk(spec, before, after, touched, allowance, deadline, in_bulk)) is None:
        return None
    left, entered = found
    kind = spec.shape.element
    return spec.shape.difference(added=_elements(kind, entered, after), removed=_elements(kind, left, before))


def _elements(kind: ElementKind, ids: NDArray[np.uint64], graph: GraphOracle) -> list[Element]:
    """Sorted."""
    if len(ids) > FEW:
        return _many_elements(kind, ids, graph)
    if kind == "vertex":
        return sorted((graph.label(v) for v, _ in ids.tolist()), key=element_order)
    pairs = [(graph.label(first), graph.label(second)) for first, second in ids.tolist()]
    return sorted(starmap(edge, pairs) if kind == "edge" else pairs, key=element_order if graph.has_text else None)


def _many_elements(kind: ElementKind, ids: NDArray[np.uint64], graph: GraphOracle) -> list[Element]:
    vertices, positions = np.unique(ids.ravel(), return_inverse=True)
    labels = graph.labels(vertices)
    order = columns.sort_order(labels)
    # Each element as the places of its two labels in label order.
    places = np.argsort(order)[positions].reshape(-1, 2)
    if kind == "edge":
        places.sort(axis=1)
    places = places[np.lexsort(places.T[::-1])]
    firsts, seconds = (columns.to_labels(labels.take(order[column])) for column in places.T)
    return firsts if kind == "vertex" else list(zip(firsts, seconds, strict=True))
