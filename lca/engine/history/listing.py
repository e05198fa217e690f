"""The list of a graph's versions. The log has each one's changes, and the version before it has the old weights."""

from collections.abc import Sequence
from typing import Any

from lca import columns
from lca.engine import arguments
from lca.engine.history.cursors import Cursor
from lca.engine.state import GraphState
from lca.graphs.edits.delta import Delta
from lca.graphs.marks import MARK_NAMES
from lca.graphs.source import Capability
from lca.kernel.deadline import Deadline
from lca.models import PAGE_ITEMS
from lca.models.history import MOST_LISTED, CapacityChange, EdgeChange, History, MarkChange, VersionInfo


def read_history(state: GraphState, since: int | str | None = None, limit: int | None = None) -> History:
    """The kept versions after `since`, or from the oldest. Stops short of `limit` once it has used the time limit."""
    manifest, limit = state.manifest, arguments.optional_whole("limit", limit, 1) or PAGE_ITEMS
    state.source().require(Capability.EDITS, "history")
    first = manifest.oldest if since is None else max(manifest.oldest, version_at(state, "since", since) + 1)
    versions, deadline = [], Deadline(state.settings.time_limit)
    for version in range(first, manifest.version + 1)[:limit]:
        versions.append(_describe(state, version))
        if not deadline.remaining:
            break
    return History(versions=versions, version=manifest.version)


def version_at(state: GraphState, name: str, point: int | str) -> int:
    """The number of a version or a cursor, which may have expired. `name` is the argument's, for messages."""
    point = arguments.version_or_cursor(name, point)
    if isinstance(point, int):
        return point if point < state.manifest.oldest else state.readable(point)
    cursor = Cursor.parse(point)
    assert cursor is not None
    state.check_history(cursor, "the cursor", "Read its history again.")
    return cursor.version


def old_weights(state: GraphState, version: int, edges: Sequence[tuple[Any, ...]]) -> list[float]:
    """The weights that these edges had at a version that held them all."""
    if not edges:
        return []
    with state.snapshot(version).oracle() as graph:
        us, vs = (graph.vertices_of(columns.column([edge[end] for edge in edges]))[0] for end in (0, 1))
        return list(graph.weights(us, vs).tolist())


def _describe(state: GraphState, version: int) -> VersionInfo:
    summary = state.summary(version)
    changes = {"truncated": any(summary.counts)} if version == state.manifest.oldest else _changes(state, version)
    fields = summary.counts._asdict() | changes
    return VersionInfo(version=version, cursor=state.cursor(version), time=summary.time, **fields)


def _changes(state: GraphState, version: int) -> dict[str, Any]:
    logged = state.logged(version)
    delta = logged if isinstance(logged, Delta) else Delta.decode(logged)
    parts = delta.add, delta.remove, delta.reweigh, delta.add_vertices, delta.remove_vertices, delta.marks
    removed, reweighted = delta.remove[:MOST_LISTED], delta.reweigh[:MOST_LISTED]
    before = iter(old_weights(state, version - 1, [*removed, *reweighted]))
    return {
        # Format 2 did not count these.
        **({"marks_changed": len(delta.marks), "capacities_changed": len(delta.capacities)} if delta is logged else {}),
        "added": [EdgeChange(u=u, v=v, before=None, after=weight) for u, v, weight in delta.add[:MOST_LISTED]],
        "removed": [EdgeChange(u=u, v=v, before=next(before), after=None) for u, v in removed],
        "reweighted": [EdgeChange(u=u, v=v, before=next(before), after=weight) for u, v, weight in reweighted],
        "added_vertices": delta.add_vertices[:MOST_LISTED],
        "removed_vertices": delta.remove_vertices[:MOST_LISTED],
        "marks": [
            MarkChange(u=u, v=v, before=MARK_NAMES.get(old), after=MARK_NAMES.get(new))
            for u, v, old, new in delta.marks[:MOST_LISTED]
        ],
        "capacities": [CapacityChange(v=v, before=old, after=new) for v, old, new in delta.capacities[:MOST_LISTED]],
        "truncated": any(len(part) > MOST_LISTED for part in (*parts, delta.capacities)),
    }
