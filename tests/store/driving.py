"""Drives a store through its protocol alone, as the engine does, and reads back what it holds."""

import networkx as nx
import numpy as np

from lca import columns
from lca.graphs.build.builder import build
from lca.models import LoadReport
from lca.store.manifest import Manifest, StoredBase, StoredView, new_id
from lca.store.protocol import Commit, LogEntry, Receipt

TRIANGLE = nx.complete_graph(3)
MIXED = nx.Graph([(1, "a"), ("a", "größe"), (-(2**63), 2**63 - 1), ("007", 7), (1, 7, {"weight": 0.25})])
MIXED.add_nodes_from(["lone", 99])


def adjacency_of(graph):
    us, vs, weights = ([edge[i] for edge in graph.edges(data="weight", default=1)] for i in range(3))
    return build(
        columns.column(us), columns.column(vs), np.array(weights, float), columns.column(list(graph))
    ).adjacency


def rows_of(graph):
    return {v: {w: edge.get("weight", 1) for w, edge in graph[v].items()} for v in graph}


def read_rows(oracle, labels):
    ids = {v: oracle.vertex(v) for v in labels}
    return {v: {oracle.label(w): oracle.weight(at, w) for w in oracle.neighbors(at).tolist()} for v, at in ids.items()}


def stored_rows(store, name, labels):
    return read_rows(store.open_base(name, store.manifest(name).bases[-1]).oracle(), labels)


def receipt_of(store, manifest, key):
    return store.find_receipts(manifest, [key]).get(key)


def commit(store, *parts, **named):
    return store.commit(Commit(*parts, **named))


def all_receipts(store, manifest):
    return store.receipts(manifest, 0, 2**62)


def changed(manifest, **fields):
    return manifest.revised(**fields)


def new_view(index=None):
    return StoredView(id=new_id(), algorithm="greedy-matching", parameters={"seed": 2**64 - 1}, index=index)


def first_manifest(name, base_id, graph=TRIANGLE, **base_fields):
    token, stamp = new_id(), new_id()
    base = StoredBase(id=base_id, version=0, token=token, vertices=len(graph), edges=len(graph.edges), **base_fields)
    return Manifest(
        id=new_id(),
        name=name,
        stamp=stamp,
        edition=stamp,
        version=0,
        token=token,
        vertices=base.vertices,
        edges=base.edges,
        oldest=0,
        oldest_receipt=0,
        oldest_entry=1,
        bases=[base],
        views={"matching": new_view()},
        load=LoadReport(format="pairs", rows=len(graph.edges)),
    )


def create(store, name="g", graph=TRIANGLE):
    with store.stage(name, adjacency_of(graph)) as base_id:
        manifest = first_manifest(name, base_id, graph)
        assert commit(store, None, manifest)
    return manifest


def next_version(manifest, delta=b"{}", key=None):
    new = changed(manifest, version=manifest.version + 1, token=new_id())
    return new, [LogEntry(new.version, new.token, delta, receipt=Receipt(key, new.version, delta) if key else None)]


def append(store, manifest, delta=b"{}", key=None):
    new, entries = next_version(manifest, delta, key)
    assert commit(store, manifest, new, entries)
    return new


def expired_before(version):
    return {"oldest": version, "oldest_receipt": version, "oldest_entry": version + 1}


def rebase(store, manifest, graph=TRIANGLE, keep=()):
    """Put a base at the latest version in the place of the others, but for `keep`."""
    with store.stage(manifest.name, adjacency_of(graph)) as base_id:
        base = manifest.bases[0].model_copy(
            update={"id": base_id, "version": manifest.version, "token": manifest.token}
        )
        new = changed(manifest, bases=[*keep, base], **({} if keep else expired_before(manifest.version)))
        assert commit(store, manifest, new)
    return new
