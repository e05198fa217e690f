"""A revert. Where the log has every version since, it is undone, at a cost that does not grow with the graph."""

from dataclasses import replace

from lca.engine import arguments
from lca.engine.core import Engine
from lca.engine.decisions.notes import kept_vertices_notes, labels_only_in
from lca.engine.decisions.recording import Intent
from lca.engine.history.listing import old_weights, version_at
from lca.engine.history.segments import counts_of
from lca.engine.state import GraphState
from lca.engine.sync.moving import can_be_logged, latest_whole, move, terms_of
from lca.engine.writes.proposals import Proposal, most_logged_items
from lca.graphs.adjacency import Adjacency
from lca.graphs.edits.carry_over import carry_over
from lca.graphs.edits.delta import Delta, combine
from lca.graphs.edits.holds import holding, settle_holds
from lca.graphs.sources.arrays import ArrayGraph
from lca.labels import Label, label_order
from lca.models import EditResult
from lca.models.history import Revert


def revert(
    engine: Engine, graph: str, request: Revert, idempotency_key: str | None, key_name: str | None = None
) -> EditResult:
    terms = terms_of(request, arguments.idempotency_key(idempotency_key), {}, key_name)
    return engine.commit_proposal(graph, lambda state: _propose(state, request), terms)


def _propose(state: GraphState, request: Revert) -> Proposal:
    version, kept = state.readable(version_at(state, "version", request.version)), list[Label]()
    since = _logged_since(state, version)
    if since is not None and can_be_logged(state, delta := _undoing(state, version, since)):
        if request.keep_decisions:
            delta, kept = _sparing_decisions(state, delta)
        proposal = Proposal(counts_of(delta), delta=delta)
    else:
        old, new = latest_whole(state), state.snapshot(version).adjacency()
        if request.keep_decisions:
            target, new = new, _with_decisions_of(old, new, state)
            kept = labels_only_in(new, target)
        proposal = move(state, old, new)
    notes = kept_vertices_notes(kept, f"version {version}")
    return proposal._replace(load=state.manifest.load_at(version), notes=notes, intent=Intent("revert"))


def _sparing_decisions(state: GraphState, undoing: Delta) -> tuple[Delta, list[Label]]:
    """The delta without its changes to marks and capacities, and the vertices that therefore stay."""
    with state.snapshot(state.manifest.version).oracle() as graph:
        graph.fetch(undoing.keys())
        leaving = ((v, vertex) for v in undoing.remove_vertices if (vertex := graph.vertex(v)) is not None)
        kept = {v for v, vertex in leaving if graph.marks(vertex) or graph.capacity(vertex) is not None}
        delta = replace(
            undoing,
            remove_vertices=[v for v in undoing.remove_vertices if v not in kept],
            arrivals=[arrival for arrival in undoing.arrivals if arrival[0] not in kept],
            marks=[],
            capacities=[],
            hold=[],
            release=[],
        )
        # An edge that has been marked since cannot be held again.
        settle_holds(graph, delta, undoing.hold, undoing.release)
    return delta, sorted(kept, key=label_order)


def _with_decisions_of(latest: Adjacency, target: Adjacency, state: GraphState) -> Adjacency:
    """The target with the latest marks and capacities, and their vertices. It keeps its own arrivals and held edges."""
    merged = carry_over(latest, target.verified(), 0, workspace=state.store.workspace)
    places, arrivals = ArrayGraph(merged).vertices_of(target.labels())[0], merged.all_arrivals()
    arrivals[places] = target.all_arrivals()
    us, vs = target.held()
    return holding(merged.with_attributes(arrivals=arrivals), places[us], places[vs])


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
