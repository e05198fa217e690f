"""A vertex's neighbours, and the vertices whose labels start with a prefix, a page at a time."""

from bisect import bisect_right

import numpy as np

from lca import columns
from lca.engine.queries.answers import no_vertex
from lca.engine.queries.reading_back.pages import Page, PageRequest, refuse_attached
from lca.engine.queries.similar_labels import label_hint
from lca.engine.state import GraphState
from lca.graphs.marks import MARK_NAMES
from lca.graphs.oracle import GraphOracle
from lca.graphs.scans.vertices import find_labels
from lca.graphs.source import Capability
from lca.labels import Label, label_order
from lca.models import FoundVertices, Neighbor, Neighbors
from lca.models.base import MarkName


def neighbors(state: GraphState, v: Label, asked: PageRequest) -> Neighbors:
    page = Page.open(state, asked, f"neighbors {v}")
    with state.snapshot(page.version).oracle() as graph:
        graph.introduce([v])
        if (vertex := graph.vertex(v)) is None:
            two_sided, is_attached = state.manifest.load.bipartite, state.manifest.bases[-1].live
            # A user's own code or table is not asked about spellings, unless a side is likely to be missing.
            raise no_vertex(v, page.version, label_hint(graph, v, two_sided) if two_sided or not is_attached else "")
        degree, capacity = graph.degree(vertex), graph.capacity(vertex)
        weights, marks = _weights(graph, vertex, page), _marks(graph, vertex, page)
        held = set(columns.to_labels(graph.labels(graph.held_neighbors(vertex)))) if graph.has_holds else set()
    found = sorted(weights.keys() | marks.keys(), key=label_order) if marks else list(weights)
    listed = [Neighbor(v=w, weight=weights.get(w), mark=marks.get(w), held=w in held) for w in found[: page.limit]]
    following = page.next(listed[-1].v) if page.overflows(len(found)) else None
    return Neighbors.model_construct(
        v=v, degree=degree, capacity=capacity, neighbors=listed, next=following, version=page.version
    )


def _weights(graph: GraphOracle, vertex: int, page: Page) -> dict[Label, float]:
    """Of the edges that the page may need, in label order. The rest of a hub's row is not read."""
    degree, start = graph.degree(vertex), 0

    def order_at(position: int) -> tuple[bool, Label]:
        return label_order(graph.neighbor(vertex, position))

    if page.after:
        start = bisect_right(range(degree), label_order(page.after[0]), key=order_at)
    others, weights = graph.neighbors_in_order(vertex, start, min(start + (page.wanted or degree), degree))
    return dict(zip(columns.to_labels(graph.labels(others)), weights.tolist(), strict=True))


def _marks(graph: GraphOracle, vertex: int, page: Page) -> dict[Label, MarkName]:
    """Of the pairs that come after the page before."""
    marks = graph.marks(vertex)
    others = columns.to_labels(graph.labels(np.array(list(marks), np.uint64)))
    return {
        other: MARK_NAMES[mark]
        for other, mark in zip(others, marks.values(), strict=True)
        if not page.after or label_order(other) > label_order(page.after[0])
    }


def find(state: GraphState, prefix: str, asked: PageRequest) -> FoundVertices:
    page = Page.open(state, asked, f"find {prefix}")
    refuse_attached(state, "search for a label")
    snapshot = state.snapshot(page.version)
    if page.limit is None and not prefix:
        snapshot.source.require(Capability.WHOLE_READ)
    found = find_labels(snapshot, prefix, page.after[0] if page.after else None, page.wanted)
    listed = found[: page.limit]
    following = page.next(listed[-1]) if page.overflows(len(found)) else None
    return FoundVertices.model_construct(vertices=listed, next=following, version=page.version)
