"""Applies an edit. Its differences are found before its commit, so that the receipt holds the whole answer."""

from lca.engine import arguments
from lca.engine.catalog import Catalog, revised
from lca.engine.history.cursors import Cursor
from lca.engine.history.differences import Transition
from lca.engine.state import GraphState, KnownView
from lca.engine.writes import receipts
from lca.engine.writes.compaction import Compactor
from lca.engine.writes.resolving import check_size, resolve
from lca.errors import VersionConflictError
from lca.graphs.source import Capability
from lca.labels import Label, show
from lca.models import Edit, EditResult, LoadReport
from lca.store.protocol import GraphRecord, LogEntry, new_id


def apply(catalog: Catalog, compactor: Compactor, name: str, edit: Edit, key: str | None) -> EditResult:
    key = arguments.idempotency_key(key)
    check_size(edit, catalog.settings)
    run = catalog.read if edit.dry_run else catalog.write
    return run(name, lambda state: _attempt(catalog, state, compactor, edit, key))


def _attempt(catalog: Catalog, state: GraphState, compactor: Compactor, edit: Edit, key: str | None) -> EditResult:
    state.source().require(Capability.EDITS)
    if key is not None and (first := receipts.first_answer(state, key, edit)) is not None:
        return first
    old, settings = state.record, state.settings
    if edit.if_version is not None:
        _check_version(old, arguments.version_or_cursor("if_version", edit.if_version))
    views = _chosen_views(state, edit.views)
    segment = state.segment(old.version)
    with segment.snapshot(old.version).oracle() as graph:
        delta = resolve(edit, graph, settings.max_label_bytes)
    entry = None if edit.dry_run or not len(delta) else LogEntry(old.version + 1, new_id(), delta.encode())
    latest = entry or old
    result = EditResult.model_construct(
        version=latest.version,
        cursor=str(Cursor(old.id, latest.version, latest.token)),
        edges_added=len(delta.add),
        edges_removed=len(delta.remove),
        vertices_added=len(delta.add_vertices),
        vertices_removed=len(delta.remove_vertices),
        weights_changed=len(delta.reweigh),
        changes=Transition(state, old.version, delta, entry.token if entry else None).differences(views),
    )
    if edit.dry_run or (entry is None and key is None):
        return result
    vertices, edges = delta.sizes_after(old.vertices, old.edges)
    oldest = max(old.oldest, latest.version - settings.keep_versions + 1)
    new = revised(old, version=latest.version, token=latest.token, vertices=vertices, edges=edges, oldest=oldest)
    if removed := bool(delta.remove_vertices):
        new = new.model_copy(update={"load": _without_notes_on(old.load, delta.remove_vertices)})
    receipt = None if key is None else receipts.receipt(state, key, edit, result, removed_vertices=removed)
    catalog.commit(old, new, entry, receipt)
    if entry is not None:
        segment.append(entry, delta)
        compactor.consider(old.name, segment)
    return result


def _without_notes_on(report: LoadReport, removed: list[Label]) -> LoadReport:
    """A note that quotes a label would outlast the compaction that erases it. Notes quote the file's own text."""
    if not report.notes:
        return report
    quoted = [show(str(v).removeprefix("left:").removeprefix("right:")) for v in removed]
    return report.model_copy(update={"notes": [note for note in report.notes if not any(q in note for q in quoted)]})


def _check_version(record: GraphRecord, point: int | str) -> None:
    if isinstance(point, str) and (cursor := Cursor.parse(point)) is not None:
        if cursor.graph != record.id or (cursor.version == record.version and cursor.token != record.token):
            raise VersionConflictError(
                f"the cursor belongs to another history of {show(record.name)}, and nothing was changed. "
                "Read the graph again."
            )
        point = cursor.version
    if point != record.version:
        raise VersionConflictError(
            f"the graph is at version {record.version}, not {show(point)}, and nothing was changed. Read it again."
        )


def _chosen_views(state: GraphState, names: list[str] | None) -> dict[str, KnownView]:
    views = {name: state.view(name) for name in (sorted(state.record.views) if names is None else names)}
    return {name: view for name, view in views.items() if names is not None or view.definition.algorithm.local}
