"""The elements that an edit takes out of a local view's solution, and those that it puts in."""

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.algorithms.local.spec import OracleSpec
from lca.algorithms.local.walk import walk
from lca.errors import BudgetExceededError
from lca.graphs.edits.delta import Delta
from lca.graphs.edits.edited import EditedGraph
from lca.graphs.edits.overlay import Overlay
from lca.graphs.oracle import GraphOracle
from lca.kernel.deadline import Deadline
from lca.labels import Element, Label, edge, element_order
from lca.models import Difference
from lca.results import ElementKind

# This many labels are quicker one by one than as a column.
FEW = 16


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
    if (found := walk(spec, before, after, touched, allowance, deadline, in_bulk)) is None:
        return None
    left, entered = found
    kind = spec.shape.element
    return spec.shape.difference(added=_elements(kind, entered, after), removed=_elements(kind, left, before))


def _elements(kind: ElementKind, ids: NDArray[np.uint64], graph: GraphOracle) -> list[Element]:
    if kind == "vertex":
        return sorted(_labels(graph, ids[:, 0].copy()), key=element_order)
    ends = _labels(graph, ids.ravel())
    pairs = map(edge, ends[::2], ends[1::2]) if kind == "edge" else zip(ends[::2], ends[1::2], strict=True)
    return sorted(pairs, key=element_order if graph.has_text else None)


def _labels(graph: GraphOracle, vertices: NDArray[np.uint64]) -> list[Label]:
    if len(vertices) <= FEW:
        return [graph.label(vertex) for vertex in vertices.tolist()]
    return columns.to_labels(graph.labels(vertices))
