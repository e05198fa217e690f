"""The workloads of a scored matching, a page at a time. Each page is cut from the whole solution."""

from bisect import bisect_right

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.algorithms.matching.scored_parameters import Scored, for_vertices
from lca.algorithms.solved import total_weight
from lca.engine.queries.reading_back.pages import Page, PageRequest, refuse_attached
from lca.engine.queries.solved_graphs import SolvedGraph
from lca.engine.state import GraphState
from lca.errors import InvalidRequestError, UnsupportedError
from lca.kernel.deadline import Deadline
from lca.labels import label_order, show
from lca.models.workloads import Workload, Workloads, WorkloadsRequest


def workloads(state: GraphState, view: str, which: WorkloadsRequest, asked: PageRequest) -> Workloads:
    known, side, short = state.view(view), which.side, which.short
    if not isinstance(given := known.definition.parameters, Scored):
        raise UnsupportedError(
            f"{known.definition.algorithm.name} has no workloads. Make a view with weighted-matching or "
            "optimal-assignment."
        )
    page = Page.open(state, asked, f"workloads {side!r} {short}", known)
    refuse_attached(state, "list of workloads")
    whole = state.whole(known, page.version, Deadline(state.settings.time_limit))
    adjacency, ends = whole.adjacency, np.concatenate(whole.solved.elements())
    counts, capacities = np.bincount(ends, minlength=adjacency.vertices), given.capacities(adjacency)
    minimums = np.minimum(given.minimums(adjacency), capacities)
    vertices = _from_page_start(whole, side, page)
    if short:
        vertices = vertices[counts[vertices] < minimums[vertices]]
    listed, weights = vertices[: page.limit], whole.solved.weights()
    assert weights is not None
    by_vertex, starts = np.tile(weights, 2)[np.argsort(ends, kind="stable")], np.cumsum(counts) - counts
    best, found = max if given.prefer == "high" else min, []
    numbers = (each[listed].tolist() for each in (starts, counts, minimums, capacities))
    for v, start, count, minimum, capacity in zip(columns.to_labels(adjacency.labels(listed)), *numbers, strict=True):
        own = by_vertex[start : start + count]
        weight, its_best = total_weight(own), best(own.tolist(), default=None)
        found.append(
            Workload.model_construct(v=v, count=count, minimum=minimum, capacity=capacity, weight=weight, best=its_best)
        )
    following = page.next(found[-1].v) if page.overflows(len(vertices)) else None
    return Workloads.model_construct(workloads=found, next=following, version=page.version)


def _from_page_start(whole: SolvedGraph, side: str | None, page: Page) -> NDArray[np.intp]:
    """The vertices of the side, or of any, that come after the page before."""
    adjacency, vertices = whole.adjacency, np.arange(whole.adjacency.vertices)
    if side is not None:
        vertices = np.flatnonzero(for_vertices({side: 1}, adjacency, default=0))
        if ":" in side or not len(vertices):
            raise InvalidRequestError(
                f"side: no vertex is on the side {show(side)}. A side is the text before a label's first colon."
            )
    if not page.after:
        return vertices
    passed = bisect_right(vertices, label_order(page.after[0]), key=lambda v: label_order(whole.graph.label(v)))
    return vertices[passed:]
