"""What a `compact` that someone asked for could not erase."""

from lca.engine.state import GraphState
from lca.labels import Label, show


def erasure_notes(state: GraphState) -> list[str]:
    """Names each view whose parameters hold a label that is a vertex in no kept version."""
    return [
        f"The view {show(name)} still holds the label {show(v)} in its parameters. Delete the view, and compact "
        "again, to erase it."
        for name in sorted(state.manifest.views)
        for v in state.view(name).definition.parameters.terminals()
        if not _is_kept(state, v)
    ]


def _is_kept(state: GraphState, v: Label) -> bool:
    for version in range(state.manifest.version, state.manifest.oldest - 1, -1):
        with state.snapshot(version).oracle() as graph:
            if graph.vertex(v) is not None:
                return True
    return False
