"""A view's solution a page at a time, and the list of its clusters.

A page of a local view comes from its oracle. Any other page is cut from the whole solution.
"""

from bisect import bisect_right
from typing import Any

import numpy as np
import pyarrow as pa

from lca import columns
from lca.algorithms.solved import total_weight
from lca.engine.queries import view_queries
from lca.engine.queries.local_answers import LocalAnswerer
from lca.engine.queries.reading_back.local_pages import local_page
from lca.engine.queries.reading_back.pages import Page, PageRequest, refuse_attached
from lca.engine.state import GraphState
from lca.errors import UnsupportedError
from lca.kernel.deadline import Deadline
from lca.labels import Label, element_order, label_order
from lca.models import Cluster, Clusters
from lca.results import Solution, table_elements


def solution(state: GraphState, view: str, asked: PageRequest, part: int | None, parts: int | None) -> Solution:
    """All of it, a part, or a page of either."""
    if asked.limit is None and asked.after is None:
        return view_queries.solution(state, view, asked.version, part, parts)
    page = Page.open(state, asked, f"solution {part} {parts}", state.view(view))
    refuse_attached(state, "pages of a solution")

    def elements_of(answerer: LocalAnswerer, vertices: columns.Column, deadline: Deadline) -> pa.Table:
        return _after(page, answerer.elements(vertices, deadline))

    if parts is None and (local := local_page(state, view, page, elements_of)) is not None:
        return _solution_page(page, pa.concat_tables(local.found), local.stopped_at)
    table = view_queries.solution(state, view, page.version, part, parts).to_arrow()
    return _solution_page(page, _after(page, table), None)


def _after(page: Page, table: pa.Table) -> pa.Table:
    """The elements that follow `page.after`. Where that is one vertex, all the elements that start with it are past."""
    width = len(page.after)
    if not width:
        return table
    passed = bisect_right(
        range(len(table)), element_order(page.after), key=lambda at: element_order(_row(table, at)[:width])
    )
    return table.slice(passed)


def _row(table: pa.Table, at: int) -> tuple[Label, ...]:
    (element,) = table_elements(table.slice(at, 1))
    return element if isinstance(element, tuple) else (element,)


def _solution_page(page: Page, found: pa.Table, stopped_at: Label | None) -> Solution:
    # A copy, so that the page does not keep the whole solution in memory.
    table = found.take(np.arange(len(found))[: page.limit])
    metadata = {"version": str(page.version), "cursor": page.cursor}
    if "weight" in table.column_names:
        metadata["weight"] = repr(total_weight(table["weight"].to_numpy()))
    if page.overflows(len(found)):
        metadata["next"] = page.next(*_row(table, len(table) - 1))
    elif stopped_at is not None:
        metadata["next"] = page.next(stopped_at)
    return Solution(table.replace_schema_metadata(metadata))


def clusters(state: GraphState, view: str, min_size: int, asked: PageRequest) -> Clusters:
    known = state.view(view)
    if (algorithm := known.definition.algorithm).element != "cluster":
        raise UnsupportedError(f"{algorithm.name} has no clusters. Make a view with a clustering.")
    page = Page.open(state, asked, f"clusters {min_size}", known)
    refuse_attached(state, "list of clusters")

    def clusters_named_after(answerer: LocalAnswerer, vertices: columns.Column, deadline: Deadline) -> list[Cluster]:
        pairs: list[Any] = table_elements(answerer.elements(vertices, deadline))
        names = [v for v, name in pairs if v == name and (v,) != page.after]
        large = []
        for name in names:
            deadline.check()
            if len(members := answerer.cluster(name, None).members) >= min_size:
                large.append(Cluster.model_construct(cluster=name, members=members))
        return large

    if (local := local_page(state, view, page, clusters_named_after)) is not None:
        found, last = [cluster for some in local.found for cluster in some], local.stopped_at
    else:
        found, last = _solved_clusters(state, view, min_size, page), None
    listed = found[: page.limit]
    last = listed[-1].cluster if page.overflows(len(found)) else last
    return Clusters.model_construct(
        clusters=listed, next=None if last is None else page.next(last), version=page.version
    )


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
