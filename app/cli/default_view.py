"""The view that `ask` and `solve` use without `--view`."""

from typing import TYPE_CHECKING, Annotated

import typer

from .output import print_notes

if TYPE_CHECKING:
    from lca import Graph, View

DEFAULT_VIEW = "matching"

OptionalViewName = Annotated[
    str | None, typer.Option("--view", metavar="VIEW", help=f"The view to ask. Default: {DEFAULT_VIEW}.")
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
