"""Finds a closed part of the graph outside which the table of ids still equals a view's clusters."""

from contextlib import suppress

import numpy as np

from lca import columns
from lca.engine.history.cursors import Cursor
from lca.engine.history.feed import read_feed
from lca.engine.ids.rule import Part
from lca.engine.ids.table import IdTable
from lca.engine.queries.local_answers import LocalAnswerer
from lca.engine.state import GraphState
from lca.errors import BudgetExceededError, VersionConflictError, VersionExpiredError
from lca.kernel.deadline import Deadline
from lca.labels import Label

# A version of the feed, or a vertex that it names, costs about as much as this many vertices of the whole solution.
VERTICES_PER_STEP = 100
LEAST_STEPS = 200


def changed_part(state: GraphState, view: str, table: IdTable) -> Part:
    """At the latest version: by the feed where it can tell and is cheaper, and else from the whole solution."""
    most = max(LEAST_STEPS, state.manifest.vertices // VERTICES_PER_STEP)
    with suppress(BudgetExceededError, VersionConflictError, VersionExpiredError):
        named = _named_by_feed(state, view, table.header.issued_from, most)
        if named is not None and (part := _closed_around(state, view, table, named, most)) is not None:
            return part
    return _against_whole_solution(state, view, table)


def _named_by_feed(state: GraphState, view: str, since: str | None, most: int) -> set[Label] | None:
    """The vertices whose cluster has had another name since. The feed refuses the cursor of another view."""
    latest = state.manifest.version
    if since is None or (cursor := Cursor.parse(since)) is None or latest - cursor.version > most:
        return None
    feed = read_feed(state, view, since)
    if feed.version < latest or not all(change.complete for change in feed):
        return None
    elements = (element for change in feed for element in (*change.added, *change.removed))
    return {element[0] for element in elements if isinstance(element, tuple)}


def _closed_around(state: GraphState, view: str, table: IdTable, named: set[Label], most: int) -> Part | None:
    """Takes in the old entity and the cluster of each vertex, until no more come. None if that needs too many steps."""
    answerer, deadline = state.answerer(view, "vertex", None), Deadline(state.settings.time_limit)
    assert isinstance(answerer, LocalAnswerer), "every clustering is local"
    part, entities, seen = Part({}, {}, {}), set[Label](), set[Label]()
    while waiting := list(named - seen):
        seen.update(waiting)
        if len(seen) > most:
            return None
        for v in waiting:
            if (row := table.rows.get(v)) is not None:
                part.old[v] = tuple(row)
                if row[0] not in entities:
                    entities.add(row[0])
                    named.update(table.members.get(row[0]) or ())
        with state.snapshot(state.manifest.version).oracle() as graph:
            present = [v for v in waiting if v not in part.cluster_of and graph.vertex(v) is not None]
        for v in present:
            if v not in part.cluster_of:
                name, members = answerer.members(v, deadline, None)
                part.members[name] = members
                part.cluster_of.update(dict.fromkeys(members, name))
                named.update(members)
    return part


def _against_whole_solution(state: GraphState, view: str, table: IdTable) -> Part:
    """All but the entities that are exactly one cluster."""
    whole = state.whole(state.view(view), state.manifest.version, Deadline(state.settings.time_limit))
    _, cluster_of = whole.solved.elements()
    sizes = np.bincount(cluster_of.astype(np.int64), minlength=len(cluster_of))
    labels, rows = [], []
    for some_labels, some_rows in table.rows.blocks():
        labels += some_labels
        rows += some_rows
    old, is_same_cluster = {}, np.zeros(len(cluster_of), bool)
    if labels:
        numbers, is_vertex = whole.graph.vertices_of(columns.column(labels))
        now = np.full(len(labels), -1)
        now[is_vertex] = cluster_of[numbers[is_vertex]]
        entity = columns.column([row[0] for row in rows]).dictionary_encode().indices.to_numpy()
        # The cluster of one member of each entity. The entity is that cluster if it fills it, and has no others.
        candidate = np.empty(entity.max() + 1, np.int64)
        candidate[entity] = now
        inside = np.bincount(entity, is_vertex & (now == candidate[entity]))
        is_same = (inside == np.bincount(entity)) & (inside == np.append(sizes, -1)[candidate])
        is_same_cluster[candidate[is_same]] = True
        old = {labels[at]: tuple(rows[at]) for at in np.flatnonzero(~is_same[entity]).tolist()}
    moved = np.flatnonzero(~is_same_cluster[cluster_of])
    names = np.flatnonzero((sizes > 0) & ~is_same_cluster)
    vertices, by_cluster = whole.adjacency.labels(moved), np.argsort(cluster_of[moved], kind="stable")
    in_order, members = columns.to_labels(vertices), columns.to_labels(vertices.take(by_cluster))
    ends = np.cumsum(sizes[names]).tolist()
    spans = zip(columns.to_labels(whole.adjacency.labels(names)), [0, *ends], ends, strict=False)
    named = dict(zip(in_order, columns.to_labels(whole.adjacency.labels(cluster_of[moved])), strict=True))
    return Part(old, named, {name: members[start:end] for name, start, end in spans})
