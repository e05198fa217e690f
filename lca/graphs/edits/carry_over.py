"""Gives a graph that was read from new data what belongs to its history: marks, capacities, holds and arrivals."""

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.graphs.adjacency import NO_CAPACITY, Adjacency
from lca.graphs.build.assemble import assemble
from lca.graphs.comparison.vertices import ABSENT, new_numbers
from lca.graphs.edits.delta import Delta
from lca.graphs.edits.holds import holding
from lca.graphs.workspace import UNBOUNDED, Workspace

# How many entries are renumbered at a time.
BLOCK = 2**18


def carry_over(
    old: Adjacency,
    new: Adjacency,
    version: int,
    *,
    keep_vertices: bool = False,
    own_marks: bool = False,
    workspace: Workspace = UNBOUNDED,
) -> Adjacency:
    """The graph that a sync or a replace with `new` makes of `old`, as this version.

    It has the old marks, capacities and held edges, unless the data brought its `own_marks`. A vertex that the data
    does not name stays if it has a mark or a capacity, or with `keep_vertices`. An edge that the data lacks is no
    longer held. The rows of `new` are shared unless a vertex stays.
    """
    places = new_numbers(old.verified(), new)
    is_there = places != ABSENT
    stays = np.full(old.vertices, keep_vertices)
    if not own_marks:
        stays[old.mark_owners] = True
        stays |= old.all_capacities() != NO_CAPACITY
    if (stays & ~is_there).any():
        new = with_lone_vertices(new, old.labels(np.flatnonzero(stays & ~is_there)), workspace)
        places = new_numbers(old, new)
        is_there = places != ABSENT

    def per_vertex(values: NDArray[np.int64], for_newcomers: int) -> NDArray[np.int64]:
        result = np.full(new.vertices, for_newcomers, np.int64)
        result[places[is_there]] = values[is_there]
        return result

    new = new.with_attributes(arrivals=per_vertex(old.all_arrivals(), version))
    if own_marks:
        return new
    us, vs, kinds = old.marks()
    new = new.with_attributes(
        marks=(places[us], places[vs], kinds), capacities=per_vertex(old.all_capacities(), NO_CAPACITY)
    )
    us, vs = old.held()
    both_there = is_there[us] & is_there[vs]
    return holding(new, places[us[both_there]], places[vs[both_there]])


def attributes_as_delta(graph: Adjacency) -> Delta:
    """The marks, capacities, arrivals and holds alone, as a delta that gives them to a graph which has none."""
    us, vs, kinds = graph.marks()
    limited, late = np.flatnonzero(graph.capacities != NO_CAPACITY), np.flatnonzero(graph.arrivals)
    u_labels, v_labels, limited_labels, late_labels, *held_labels = (
        columns.to_labels(graph.labels(vertices)) for vertices in (us, vs, limited, late, *graph.held())
    )
    return Delta(
        marks=[(u, v, 0, kind) for u, v, kind in zip(u_labels, v_labels, kinds.tolist(), strict=True)],
        capacities=[(v, None, n) for v, n in zip(limited_labels, graph.capacities[limited].tolist(), strict=True)],
        arrivals=[(v, 0, arrival) for v, arrival in zip(late_labels, graph.arrivals[late].tolist(), strict=True)],
        hold=list(zip(*held_labels, strict=True)),
    )


def with_lone_vertices(graph: Adjacency, lone: columns.Column, workspace: Workspace) -> Adjacency:
    """The graph with these labels as new vertices. It keeps every attribute but the arrivals."""
    labels = columns.concatenate([graph.labels(), lone])
    order = columns.sort_order(labels)
    renumbered = np.flatnonzero(order < graph.vertices).astype(np.uint32)
    degrees, capacities = np.zeros(len(labels) + 1, np.int64), np.full(len(labels), NO_CAPACITY)
    degrees[renumbered + 1], capacities[renumbered] = graph.degrees(), graph.all_capacities()
    neighbors = workspace.empty(len(graph.neighbors), np.uint32)
    for start in range(0, len(neighbors), BLOCK):
        neighbors[start : start + BLOCK] = renumbered[graph.neighbors[start : start + BLOCK]]
    rows = assemble(labels.take(order), degrees.cumsum(), neighbors, graph.weights)
    us, vs, kinds = graph.marks()
    held_us, held_vs = graph.held()
    marks, held = (renumbered[us], renumbered[vs], kinds), (renumbered[held_us], renumbered[held_vs])
    return rows.with_attributes(marks=marks, capacities=capacities, held=held)
