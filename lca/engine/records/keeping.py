"""A sync and a replace keep each vertex that has a record, though their data does not name it."""

import itertools

from lca import columns
from lca.engine.records.stored import are_vertices, find_encoded, has_records, recorded_labels
from lca.engine.state import GraphState
from lca.formats.messages import counted
from lca.graphs.adjacency import Adjacency
from lca.graphs.edits.carry_over import with_lone_vertices
from lca.graphs.sources.arrays import ArrayGraph
from lca.labels import show


def with_recorded_vertices(state: GraphState, fresh: Adjacency) -> tuple[Adjacency, list[str]]:
    """The fresh graph with those vertices of the latest version, and a note if it lacked any."""
    if not has_records(state):
        return fresh, []
    candidates = _candidates(state)
    lacking = columns.to_labels(candidates.filter(~ArrayGraph(fresh).vertices_of(candidates)[1]))
    kept = list(itertools.compress(lacking, find_encoded(state, lacking)))
    if not kept:
        return fresh, []
    # A load report quotes labels as text, by which it knows the note when that vertex is removed.
    note = (
        f"Kept {counted(len(kept), 'vertex', 'vertices')} that the data lacks for having a record, such as "
        f"{show(str(kept[0]))}. A load of records with remove_missing=true removes those that it does not list."
    )
    return with_lone_vertices(fresh, columns.column(kept), state.store.workspace), [note]


def _candidates(state: GraphState) -> columns.Column:
    """Vertices, among which are all those with a record."""
    manifest = state.manifest
    if manifest.bases[-1].shape is None:
        return state.segment(manifest.version).whole(manifest.version).verified().labels()
    # A torus may have too many vertices to list.
    labels = list(recorded_labels(state))
    return columns.column(list(itertools.compress(labels, are_vertices(state, labels))))
