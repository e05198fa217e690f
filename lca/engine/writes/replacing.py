"""What a replace keeps of the graph before it: marks, capacities, held edges and arrivals."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from lca import columns
from lca.engine.decisions.layout import COLLECTION, Write
from lca.engine.decisions.loads import decided_by_load, in_force
from lca.engine.decisions.notes import kept_vertices_notes, labels_only_in, lost_in_load_notes
from lca.engine.decisions.recording import Decided, inherited
from lca.engine.records.keeping import with_recorded_vertices
from lca.engine.state import GraphState
from lca.errors import DamagedError
from lca.graphs.adjacency import Adjacency
from lca.graphs.edits.carry_over import carry_over
from lca.graphs.edits.delta import Delta
from lca.graphs.edits.torus_edits import EditedTorus, carry_onto_torus
from lca.graphs.snapshot import Snapshot
from lca.models import LoadReport, Torus
from lca.store.protocol import BaseGoneError

Replacement = Adjacency | Torus | EditedTorus


class Replacing(NamedTuple):
    """The graph that a replace makes, the decisions that it must record, and the collections that stay."""

    graph: Replacement
    report: LoadReport
    collections: dict[str, str]
    decided: Sequence[Decided] = ()


def carried_over(state: GraphState, data: Adjacency | Torus, report: LoadReport, write: Write) -> Replacing:
    """If the old graph or its decisions are damaged, the replace is their repair."""
    old, is_export = state.manifest, report.format == "export"
    if old.bases[-1].live:
        return _with_own_decisions(state, data, data, report, write, [])
    # Any other failure may pass, and must not cost the graph its marks.
    with suppress(DamagedError, BaseGoneError):
        fresh, notes = _with_readable_records(state, data) if isinstance(data, Adjacency) else (data, [])
        new = replacement(state.snapshot(old.version), fresh, old.version + 1, own_marks=is_export)
        if is_export:
            return _with_own_decisions(state, data, new, _noting(report, notes), write, inherited(state))
        return Replacing(new, _noting(report, notes + _kept_notes(new, fresh)), old.collections)
    repair = _with_own_decisions(state, data, data, report, write, [])
    note = "The graph that was replaced could not be read, so any marks and capacities that it had are lost."
    return repair._replace(report=_noting(repair.report, [note]))


def _with_readable_records(state: GraphState, data: Adjacency) -> tuple[Adjacency, list[str]]:
    """A damaged record says nothing about the marks."""
    try:
        return with_recorded_vertices(state, data)
    except DamagedError:
        return data, ["The graph's records could not be read, so no vertex was kept for having one. Load them again."]


def _with_own_decisions(
    state: GraphState,
    data: Adjacency | Torus,
    new: Replacement,
    report: LoadReport,
    write: Write,
    unrecorded: list[Decided],
) -> Replacing:
    """For a `new` graph with just the marks and capacities of the data. `unrecorded` is what the old one inherited."""
    collections = state.manifest.collections
    try:
        before = unrecorded[0].changes if unrecorded else in_force(state)
    except (DamagedError, BaseGoneError):
        before, collections = Delta(), {name: stored for name, stored in collections.items() if name != COLLECTION}
        report = _noting(report, ["The graph's list of decisions could not be read, so it starts again."])
    loaded = decided_by_load(before, data, state.manifest.version + 1, write)
    decided = [*unrecorded, loaded] if len(loaded.changes) else []
    return Replacing(new, _noting(report, lost_in_load_notes(loaded.changes)), collections, decided)


def _kept_notes(new: Replacement, data: Adjacency | Torus) -> list[str]:
    """A load report quotes labels as text, by which it knows the note when that vertex is removed."""
    if not (isinstance(new, Adjacency) and isinstance(data, Adjacency)):
        return []
    return kept_vertices_notes([str(v) for v in labels_only_in(new, data)], "the data")


def _noting(report: LoadReport, notes: list[str]) -> LoadReport:
    return report.model_copy(update={"notes": [*report.notes, *notes]}) if notes else report


def replacement(old: Snapshot, new: Adjacency | Torus, version: int, *, own_marks: bool) -> Replacement:
    """With `own_marks`, the new graph has brought its marks, capacities and holds, and takes only the arrivals."""
    if isinstance(new, Torus):
        return carry_onto_torus(old.source.attributes_after(old.patch(), columns.column([])), new)
    before = old.source.attributes_after(old.patch(), new.labels())
    return carry_over(before, new, version, own_marks=own_marks, workspace=old.source.workspace)
