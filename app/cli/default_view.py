"""The view that a command uses without `--view`."""

from typing import TYPE_CHECKING, Annotated

import typer

import lca
from lca.labels import show

from .output import print_notes
from .session import Session

if TYPE_CHECKING:
    from lca import Graph, View

DEFAULT_VIEW = "matching"

OptionalViewName = Annotated[
    str | None, typer.Option("--view", metavar="VIEW", help=f"The view to ask. Default: {DEFAULT_VIEW}.")
]
ClusteringName = Annotated[
    str | None, typer.Option("--view", metavar="VIEW", help="Default: the graph's clustering, if it has just one.")
]


def chosen_view(graph: "Graph", name: str | None) -> "View":
    """Whoever loaded weights and names no view most likely expects them to count."""
    if name is not None:
        return graph.view(name)
    view = graph.view(DEFAULT_VIEW)
    if "Ignores weights" in view.guarantee and (load := graph.load) is not None and load.weighted:
        scored = [info.name for info in graph.list_views() if hasattr(info, "prefer")]
        creating = f"run `lca view {graph.name} best weighted-matching`, and give --view best"
        advice = f"give --view {scored[0]}" if scored else creating
        print_notes([f"The view '{DEFAULT_VIEW}' ignores the graph's weights. To match by weight, {advice}."])
    return view


def only_view(session: Session, graph: str, *, with_field: str, kind: str, example: str) -> str:
    """The graph's one view whose answers have this field. `example` is what would follow `lca view GRAPH`."""
    views = session.graph(graph).list_views()
    names = [view.name for view in views if with_field in session.algorithms[view.algorithm].fields]
    refuse_several(names)
    if not names:
        raise lca.UnsupportedError(
            f"the graph {show(graph)} has no {kind}. Create one, as in `lca view {graph} {example}`."
        )
    return names[0]


def chosen_clustering(session: Session, graph: str, name: str | None) -> "View":
    example = "entities average-clustering"
    name = name or only_view(session, graph, with_field="cluster", kind="clustering", example=example)
    return session.graph(graph).view(name)


def refuse_several(names: list[str]) -> None:
    if len(names) > 1:
        raise typer.BadParameter(f"choose one of {', '.join(names)}", param_hint="--view")
