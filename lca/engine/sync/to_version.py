"""A revert. Where the log has every version since, it is undone, at a cost that does not grow with the graph."""

from lca.engine import arguments
from lca.engine.core import Engine
from lca.engine.history.listing import old_weights, version_at
from lca.engine.history.segments import counts_of
from lca.engine.state import GraphState
from lca.engine.sync.moving import can_be_logged, latest_whole, move, terms_of
from lca.engine.writes.proposals import Proposal, most_logged_items
from lca.graphs.edits.delta import Delta, combine
from lca.models import EditResult
from lca.models.history import Revert


def revert(engine: Engine, graph: str, request: Revert, idempotency_key: str | None) -> EditResult:
    terms = terms_of(request, arguments.idempotency_key(idempotency_key), {})
    return engine.commit_proposal(graph, lambda state: _propose(state, request.version), terms)


def _propose(state: GraphState, point: int | str) -> Proposal:
    version = state.readable(version_at(state, "version", point))
    since = _logged_since(state, version)
    if since is not None and can_be_logged(state, delta := _undoing(state, version, since)):
        proposal = Proposal(counts_of(delta), delta=delta)
    else:
        proposal = move(state, latest_whole(state), state.snapshot(version).adjacency())
    return proposal._replace(load=state.manifest.load_at(version))


def _logged_since(state: GraphState, version: int) -> Delta | None:
    """The net effect of the later versions. None if one of them is abridged, or they are too large for the log."""
    deltas, room = [], most_logged_items(state)
    for later in range(version + 1, state.manifest.version + 1):
        delta = state.logged(later)
        if not isinstance(delta, Delta) or (room := room - len(delta)) < 0:
            return None
        deltas.append(delta)
    return combine(deltas)


def _undoing(state: GraphState, version: int, since: Delta) -> Delta:
    """The delta that takes back `since`, which led from `version` to the latest."""
    removed = zip(since.remove, old_weights(state, version, since.remove), strict=True)
    reweighted = zip(since.reweigh, old_weights(state, version, since.reweigh), strict=True)
    return Delta(
        add=[(u, v, before) for (u, v), before in removed],
        remove=[(u, v) for u, v, _ in since.add],
        reweigh=[(u, v, before) for (u, v, after), before in reweighted if before != after],
        add_vertices=since.remove_vertices,
        remove_vertices=since.add_vertices,
        marks=[(u, v, after, before) for u, v, before, after in since.marks],
        capacities=[(v, after, before) for v, before, after in since.capacities],
        arrivals=[(v, after, before) for v, before, after in since.arrivals],
        hold=since.release,
        release=since.hold,
    )
