"""The edits of a torus as a graph that a store can keep. Part of the store's format.

That graph is the symmetric difference from the bare torus. What it has just as the torus has it was removed: an edge of
the torus with the weight 1, or a vertex of the torus with no edge and no attribute. The edges of such a vertex went
with it, and are left out. Everything else in it is new: edges, weights, vertices, marks, capacities, arrivals, and held
edges, which it need not have in its rows.

No query reads it. It is turned back into a delta, for the overlay of a segment.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.graphs.adjacency import NO_CAPACITY, Adjacency
from lca.graphs.build.builder import build
from lca.graphs.edits.carry_over import attributes_as_delta
from lca.graphs.edits.delta import Delta
from lca.graphs.edits.patched import patched
from lca.graphs.scans.blocks import read_rows
from lca.graphs.sources.torus import TorusGraph
from lca.labels import Edge, Label, label_order
from lca.models import Torus

Flags = NDArray[np.bool_]

# Format 2 gave a removed vertex this capacity, and a removed edge an infinite weight.
FORMAT_2_REMOVED = 2**62


@dataclass(frozen=True, eq=False)
class EditedTorus:
    """What a base of it holds: `stored` is the graph of its edits, which have `items` items as a delta."""

    torus: Torus
    stored: Adjacency
    items: int
    vertices: int
    edges: int

    @classmethod
    def of(cls, torus: Torus, edits: Delta) -> "EditedTorus":
        gone = set(edits.remove_vertices)
        removed = [(u, v, 1.0) for u, v in edits.remove if u not in gone and v not in gone]
        # An edge that went and came back may have the weight that it had.
        edges = [*edits.add, *removed, *(edge for edge in edits.reweigh if edge[2] != 1)]
        weights = np.array([weight for _, _, weight in edges], np.float64)
        stored = _with_attributes(edits, [*edits.add_vertices, *gone], *_ends(edges), weights)
        return cls(torus, stored, len(edits), *edits.sizes_after(torus.vertices, torus.edges))


def read_edits(torus: Torus, stored: Adjacency) -> Delta:
    """From the bare torus to the edited one."""
    is_bare = (stored.degrees() == 0) & (stored.all_capacities() == NO_CAPACITY) & (stored.all_arrivals() == 0)
    is_bare[stored.mark_owners] = is_bare[stored.held_neighbors] = False
    edits = _as_delta(torus, stored, stored.edge_weights() == 1, is_bare)
    return replace(edits, remove=[*edits.remove, *_edges_at(torus, edits.remove_vertices)])


def read_format_2_edits(torus: Torus, stored: Adjacency) -> Delta:
    """As `read_edits`. Format 2 lists the edges of a removed vertex too."""
    edits = _as_delta(torus, stored, np.isinf(stored.edge_weights()), stored.all_capacities() == FORMAT_2_REMOVED)
    return replace(edits, capacities=[item for item in edits.capacities if item[2] != FORMAT_2_REMOVED])


def attributes_alone(torus: Torus, edits: Delta, labels: columns.Column) -> Adjacency:
    """Of an edited torus: those of these labels that are vertices, and all its attributes, with no edges."""
    kept = labels.filter(TorusGraph(torus).vertices_of(labels)[1])
    vertices = set(columns.to_labels(kept)).difference(edits.remove_vertices).union(edits.add_vertices)
    return _with_attributes(edits, list(vertices), *_ends([]), None)


def carry_onto_torus(old: Adjacency, torus: Torus) -> Torus | EditedTorus:
    """As `carry_over`, where the new data is a torus. Its own vertices get no arrival."""
    attributes, graph = attributes_as_delta(old), TorusGraph(torus)
    staying = {end for mark in attributes.marks for end in mark[:2]} | {v for v, *_ in attributes.capacities}
    edits = replace(
        attributes,
        add_vertices=sorted((v for v in staying if graph.vertex(v) is None), key=label_order),
        arrivals=[item for item in attributes.arrivals if item[0] in staying or graph.vertex(item[0]) is not None],
        hold=list(compress(attributes.hold, _are_edges(torus, *_ends(attributes.hold)))),
    )
    return EditedTorus.of(torus, edits) if edits else torus


def _with_attributes(
    edits: Delta, vertices: list[Label], us: columns.Column, vs: columns.Column, weights: NDArray[np.float64] | None
) -> Adjacency:
    """The graph of these vertices and edges, with the attributes that the edits give."""
    attributes = Delta(marks=edits.marks, capacities=edits.capacities, arrivals=edits.arrivals, hold=edits.hold)
    singles = [*vertices, *(item[0] for item in (*edits.capacities, *edits.arrivals))]
    named = columns.concatenate([columns.column(singles), *_ends(edits.marks), *_ends(edits.hold)])
    return patched(build(us, vs, weights, named).adjacency, attributes)


def _as_delta(torus: Torus, stored: Adjacency, removed_edges: Flags, removed_vertices: Flags) -> Delta:
    """The flags count only for the edges and vertices of the torus."""
    labels, weights = stored.labels(), stored.edge_weights()
    us, vs = map(labels.take, stored.ends())
    of_torus, in_torus = _are_edges(torus, us, vs), TorusGraph(torus).vertices_of(labels)[1]

    def edges(chosen: Flags) -> list[Any]:
        ends = (columns.to_labels(end.filter(chosen)) for end in (us, vs))
        return list(zip(*ends, weights[chosen].tolist(), strict=True))

    return replace(
        attributes_as_delta(stored),
        add=edges(~of_torus),
        remove=[(u, v) for u, v, _ in edges(of_torus & removed_edges)],
        reweigh=edges(of_torus & ~removed_edges),
        add_vertices=columns.to_labels(labels.filter(~in_torus)),
        remove_vertices=columns.to_labels(labels.filter(in_torus & removed_vertices)),
    )


def _edges_at(torus: Torus, vertices: list[Label]) -> list[Edge]:
    """Each once."""
    ids = np.array(vertices, np.uint64)
    degrees, others, _ = read_rows(TorusGraph(torus), ids)
    owners = np.repeat(ids, degrees)
    listed = (owners < others) | ~np.isin(others, ids)
    return list(zip(*np.sort([owners[listed], others[listed]], axis=0).tolist(), strict=True))


def _ends(pairs: Sequence[tuple[Any, ...]]) -> tuple[columns.Column, columns.Column]:
    return columns.column([pair[0] for pair in pairs]), columns.column([pair[1] for pair in pairs])


def _are_edges(torus: Torus, firsts: columns.Column, seconds: columns.Column) -> Flags:
    graph = TorusGraph(torus)
    (us, has_u), (vs, has_v) = graph.vertices_of(firsts), graph.vertices_of(seconds)
    found = has_u & has_v
    found[found] = graph.are_edges(us[found], vs[found])
    return found
