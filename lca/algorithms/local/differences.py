"""The elements that an edit takes out of a local view's solution, and those that it puts in."""

import numpy as np

from lca import columns
from lca.algorithms.local.spec import OracleSpec
from lca.algorithms.local.walk import Changes, walk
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
    spec: OracleSpec, graph: GraphOracle, delta: Delta, allowance: int, deadline: Deadline
) -> Difference | None:
    """`graph` is the version before the edit. None if the walk did not finish within its limits."""
    graph.fetch(delta.keys())
    overlay = Overlay()
    touched = overlay.apply(graph, delta)
    before, after = EditedGraph(graph, overlay, 0), EditedGraph(graph, overlay, 1)
    changes = walk(spec, before, after, touched, allowance, deadline)
    if changes is None:
        return None
    removed, added = _elements(spec.element, changes, 0, before), _elements(spec.element, changes, 1, after)
    return Difference.model_construct(added=added, removed=removed, complete=True)


def _elements(kind: ElementKind, changes: Changes, side: int, graph: GraphOracle) -> list[Element]:
    """What only this side has."""
    vertices, member, mates = changes.vertices.tolist(), changes.member.tolist(), changes.mate[side].tolist()
    if kind == "vertex":
        only = [
            v for v, here, there in zip(vertices, member[side], member[1 - side], strict=True) if here and not there
        ]
        return sorted(_labels(graph, only), key=element_order)
    # Both ends of a matched edge are among the changes. One of them speaks for it.
    found = zip(vertices, mates, changes.has_mate[side].tolist(), strict=True)
    ends = _labels(
        graph, [end for v, w, has_mate in found if has_mate and (v < w or kind == "cluster") for end in (v, w)]
    )
    pairs = map(edge, ends[::2], ends[1::2]) if kind == "edge" else zip(ends[::2], ends[1::2], strict=True)
    return sorted(pairs, key=element_order if graph.has_text else None)


def _labels(graph: GraphOracle, vertices: list[int]) -> list[Label]:
    if len(vertices) <= FEW:
        return [graph.label(vertex) for vertex in vertices]
    return columns.to_labels(graph.labels(np.array(vertices, np.uint64)))
