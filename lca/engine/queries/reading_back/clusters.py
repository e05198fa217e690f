"""A view's clusters with their members, a page at a time: from its oracle, or else cut from the whole solution."""

from bisect import bisect_right
from typing import Any

import numpy as np

from lca import columns
from lca.algorithms.local.allowances import Allowance
from lca.engine.queries.local_answers import LocalAnswerer
from lca.engine.queries.reading_back.local_pages import local_page
from lca.engine.queries.reading_back.pages import Page, PageRequest, refuse_attached
from lca.engine.queries.solved_graphs import SolvedGraph
from lca.engine.queries.solving_instead import by_oracle_or_solving
from lca.engine.queries.view_queries import require_clusters
from lca.engine.state import GraphState
from lca.kernel.deadline import Deadline
from lca.labels import Label, label_order
from lca.models import Cluster, Clusters
from lca.results import table_elements


def clusters(state: GraphState, view: str, min_size: int, asked: PageRequest) -> Clusters:
    require_clusters(state, view)
    known = state.view(view)
    page = Page.open(state, asked, f"clusters {min_size}", known)
    refuse_attached(state, "list of clusters")
    deadline = Deadline(state.settings.time_limit)

    def by_oracle(allowance: Allowance | None) -> tuple[list[Cluster], Label | None]:
        def clusters_named_after(answerer: LocalAnswerer, vertices: columns.Column) -> list[Cluster]:
            pairs: list[Any] = table_elements(answerer.elements(vertices, deadline, allowance))
            large = []
            for name in [v for v, name in pairs if v == name and (v,) != page.after]:
                deadline.check()
                if len(members := answerer.members(name, deadline, allowance)[1]) >= min_size:
                    large.append(Cluster.model_construct(cluster=name, members=members))
            return large

        local = local_page(state, view, page, deadline, allowance, clusters_named_after)
        return [cluster for some in local.found for cluster in some], local.stopped_at

    def from_solution(whole: SolvedGraph) -> tuple[list[Cluster], Label | None]:
        return _solved_clusters(whole, min_size, page), None

    if page.limit is None:
        found, last = from_solution(state.whole(known, page.version, deadline))
    else:
        found, last = by_oracle_or_solving(state, known, page.version, deadline, by_oracle, from_solution)
    listed = found[: page.limit]
    last = listed[-1].cluster if page.overflows(len(found)) else last
    return Clusters.model_construct(
        clusters=listed, next=None if last is None else page.next(last), version=page.version
    )


def _solved_clusters(whole: SolvedGraph, min_size: int, page: Page) -> list[Cluster]:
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
