"""What a replace keeps of the graph before it: marks, capacities and arrivals."""

from typing import NamedTuple

from lca import columns
from lca.graphs.adjacency import Adjacency
from lca.graphs.build.builder import Builder
from lca.graphs.edits.carry_over import attributes_as_delta, carry_over
from lca.graphs.edits.delta import Delta
from lca.graphs.edits.patched import patched
from lca.graphs.snapshot import Snapshot
from lca.graphs.sources.computed import TorusSource
from lca.graphs.sources.torus import TorusGraph
from lca.labels import Label, label_order
from lca.models import Torus


class Replacement(NamedTuple):
    """A torus has no arrays to hold attributes, so it has them in `patch`, as after an edit."""

    graph: Adjacency | Torus
    patch: Delta | None = None


def replacement(old: Snapshot, new: Adjacency | Torus, version: int, *, own_marks: bool) -> Replacement:
    """With `own_marks`, the new graph has brought its marks and capacities, and takes only the arrivals."""
    was_torus = isinstance(old.source, TorusSource)
    if isinstance(new, Torus):
        return Replacement(new, _on_torus(_of_torus(old) if was_torus else attributes_as_delta(old.adjacency()), new))
    before = _part_of_torus(old, new) if was_torus else old.adjacency()
    return Replacement(carry_over(before, new, version, own_marks=own_marks, workspace=old.source.workspace))


def _of_torus(torus: Snapshot) -> Delta:
    """As `attributes_as_delta`, for a graph that may be too large to list."""
    edits = torus.patch()
    return Delta(marks=edits.marks, capacities=edits.capacities, arrivals=edits.arrivals)


def _staying(attributes: Delta) -> set[Label]:
    """The vertices that stay even if the new data does not name them."""
    return {end for mark in attributes.marks for end in mark[:2]} | {v for v, *_ in attributes.capacities}


def _on_torus(attributes: Delta, torus: Torus) -> Delta:
    staying, graph = _staying(attributes), TorusGraph(torus)
    named = sorted(staying | {v for v, *_ in attributes.arrivals}, key=label_order)
    _, is_there = graph.vertices_of(columns.column(named))
    outside = [v for v, there in zip(named, is_there, strict=True) if not there]
    leaving = set(outside) - staying
    return Delta(
        add_vertices=[v for v in outside if v in staying],
        marks=attributes.marks,
        capacities=attributes.capacities,
        arrivals=[arrival for arrival in attributes.arrivals if arrival[0] not in leaving],
    )


def _part_of_torus(torus: Snapshot, new: Adjacency) -> Adjacency:
    """A torus may be too large to list. These are its vertices that matter to the new graph, without their edges."""
    attributes, labels, builder = _of_torus(torus), new.labels(), Builder()
    with torus.oracle() as graph:
        builder.add_vertices(labels.filter(graph.vertices_of(labels)[1]))
    builder.add_vertices(columns.column([*_staying(attributes), *(v for v, *_ in attributes.arrivals)]))
    return patched(builder.finish().adjacency, attributes)
