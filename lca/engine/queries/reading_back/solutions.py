"""A view's solution a page at a time, and the list of its clusters."""

import math
from bisect import bisect_right

import numpy as np
import pyarrow as pa

from lca import columns
from lca.engine.queries import view_queries
from lca.engine.queries.reading_back.pages import Page, PageRequest, refuse_attached
from lca.engine.state import GraphState
from lca.errors import UnsupportedError
from lca.kernel.deadline import Deadline
from lca.labels import Label, element_order, label_order
from lca.models import Cluster, Clusters
from lca.results import Solution, table_elements


def solution(state: GraphState, view: str, asked: PageRequest, part: int | None, parts: int | None) -> Solution:
    """All of it, a part, or a page of either."""
    share = {} if parts is None else {"part": part, "parts": parts}
    if asked.limit is None and asked.after is None:
        return view_queries.solution(state, view, asked.version, **share)
    page = Page.open(state, asked, f"solution {part} {parts}", state.view(view))
    refuse_attached(state, "pages of a solution")
    table = view_queries.solution(state, view, page.version, **share).to_arrow()
    start = 0
    if page.after:
        start = bisect_right(
            range(len(table)), element_order(page.after), key=lambda at: element_order(_row(table, at))
        )
    return _solution_page(page, table.slice(start, page.wanted))


def _row(table: pa.Table, at: int) -> tuple[Label, ...]:
    (element,) = table_elements(table.slice(at, 1))
    return element if isinstance(element, tuple) else (element,)


def _solution_page(page: Page, found: pa.Table) -> Solution:
    table, metadata = found.slice(0, page.limit), {"version": str(page.version), "cursor": page.cursor}
    if "weight" in table.column_names:
        metadata["weight"] = repr(math.fsum(table["weight"].to_pylist()))
    if page.overflows(len(found)):
        metadata["next"] = page.next(*_row(table, len(table) - 1))
    return Solution(table.replace_schema_metadata(metadata))


def clusters(state: GraphState, view: str, min_size: int, asked: PageRequest) -> Clusters:
    known = state.view(view)
    if (algorithm := known.definition.algorithm).element != "cluster":
        raise UnsupportedError(f"{algorithm.name} has no clusters. Make a view with a clustering.")
    page = Page.open(state, asked, f"clusters {min_size}", known)
    refuse_attached(state, "list of clusters")
    found = _solved_clusters(state, view, min_size, page)
    listed = found[: page.limit]
    following = page.next(listed[-1].cluster) if page.overflows(len(found)) else None
    return Clusters.model_construct(clusters=listed, next=following, version=page.version)


def _solved_clusters(state: GraphState, view: str, min_size: int, page: Page) -> list[Cluster]:
    whole = state.whole(state.view(view), page.version, Deadline(state.settings.time_limit))
    vertices, cluster_of = whole.solved.elements()
    sizes = np.bincount(cluster_of.astype(np.int64))
    names = np.flatnonzero(sizes >= min_size)
    start = 0
    if page.after:
        start = bisect_right(names, label_order(page.after[0]), key=lambda name: label_order(whole.graph.label(name)))
    names = names[start:][: page.wanted]
    listed = np.flatnonzero(np.isin(cluster_of, names))
    by_cluster = listed[np.argsort(cluster_of[listed], kind="stable")]
    members = columns.to_labels(whole.adjacency.labels(vertices[by_cluster]))
    ends = np.cumsum(sizes[names]).tolist()
    return [
        Cluster.model_construct(cluster=name, members=members[start:end])
        for name, start, end in zip(columns.to_labels(whole.adjacency.labels(names)), [0, *ends], ends, strict=False)
    ]
