"""Adds views to a graph's manifest, and removes them."""

from lca.algorithms.table import Definition
from lca.engine.catalog import Catalog
from lca.engine.queries.answers import no_vertex
from lca.engine.state import GraphState
from lca.engine.unread_data import check_weights
from lca.engine.writes.view_checks import check_sides
from lca.errors import AlreadyExistsError
from lca.graphs.source import Capability
from lca.labels import check_name, show
from lca.store.manifest import StoredView, new_id


def stored_view(definition: Definition) -> StoredView:
    order = definition.oracle_spec.index_ranking if definition.oracle_spec else None
    return StoredView(id=new_id(), algorithm=definition.algorithm.name, parameters=definition.as_dict(), index=order)


def add_view(catalog: Catalog, graph: str, name: str, definition: Definition) -> bool:
    """False if the same view was there already."""

    def exists(state: GraphState) -> bool:
        if name in state.manifest.views and state.view(name).definition != definition:
            raise AlreadyExistsError(
                f"the view {show(name)} exists with another definition, and a view never changes. "
                "Choose another name, or delete it first."
            )
        return name in state.manifest.views

    def add(state: GraphState) -> bool:
        if exists(state):
            return False
        catalog.commit(
            state.manifest, state.manifest.revised(views=state.manifest.views | {name: stored_view(definition)})
        )
        return True

    check_name(name, "view")
    if exists(catalog.state(graph)):
        return False
    catalog.read(graph, lambda state: _prepare(state, definition))
    return catalog.write(graph, add)


def _prepare(state: GraphState, definition: Definition) -> None:
    """Refuses a view that this graph cannot have, and builds its index while other writers go on."""
    spec, version = definition.oracle_spec, state.manifest.version
    check_weights(definition, state.manifest.load)
    if sides := definition.parameters.sides():
        check_sides(sides, state.snapshot(version), attached=state.manifest.bases[-1].live)
    if spec is not None and not spec.index:
        return
    snapshot = state.snapshot(version)
    if spec is None:
        # Its solution is kept for a version, and an attached graph changes without one.
        snapshot.source.require(Capability.EDITS, "view that is not local")
    snapshot.source.require(Capability.WHOLE_READ if spec is None else Capability.INDEX)
    state.segment(version).expect_index(spec.index_ranking if spec else None)
    graph = snapshot.oracle(spec.index_ranking if spec else None)
    for v in definition.parameters.terminals():
        if graph.vertex(v) is None:
            raise no_vertex(v, version)


def remove_view(catalog: Catalog, graph: str, name: str) -> None:
    def remove(state: GraphState) -> None:
        views = state.manifest.views.copy()
        if views.pop(name, None) is None:
            state.view(name)
        catalog.commit(state.manifest, state.manifest.revised(views=views))

    check_name(name, "view")
    catalog.write(graph, remove)
