"""A view's clusters with their members, a page at a time: from its oracle, or else cut from the whole solution."""

from bisect import bisect_right
from typing import Any

import numpy as np

from lca import columns
from lca.engine.queries.local_answers import LocalAnswerer
from lca.engine.queries.reading_back.local_pages import local_page
from lca.engine.queries.reading_back.pages import Page, PageRequest, refuse_attached
from lca.engine.queries.view_queries import require_clusters
from lca.engine.state import GraphState
from lca.kernel.deadline import Deadline
from lca.labels import label_order
from lca.models import Cluster, Clusters
from lca.results import table_elements


def clusters(state: GraphState, view: str, min_size: int, asked: PageRequest) -> Clusters:
    require_clusters(state, view)
    page = Page.open(state, asked, f"clusters {min_size}", state.view(view))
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
