"""`lca list`, `delete` and `copy`."""

import contextlib
from typing import TYPE_CHECKING, Annotated

import typer

import lca
from lca.labels import show

from ..output import format_count, print_json, print_line, print_note, print_table, progress_bar
from ..session import AsJson, GraphName, Session
from .views import list_views

if TYPE_CHECKING:
    from lca.models import GraphInfo


def describe_graph(info: "GraphInfo") -> str:
    if info.vertices is None or info.edges is None:
        return f"{info.name}: attached, and read where it lives"
    size = f"{format_count(info.vertices, 'vertex', 'vertices')}, {format_count(info.edges, 'edge')}"
    return f"{info.name}: {size}, version {info.version}"


def print_graph(session: Session, info: "GraphInfo") -> None:
    if session.as_json:
        print_json(info.model_dump(mode="json"))
    else:
        print_line(describe_graph(info))


def list_graphs(
    session: Session,
    graph: Annotated[str | None, typer.Argument(metavar="GRAPH", help="List this graph's views instead.")] = None,
) -> None:
    """List the graphs, or one graph's views."""
    if graph is not None:
        list_views(session, graph)
        return
    graphs = [] if session.has_no_store else session.db.graphs()
    if session.as_json:
        print_json({"graphs": [info.model_dump(mode="json") for info in graphs]})
    elif graphs:
        rows = [[g.name, _size(g.vertices), _size(g.edges), str(g.version), ", ".join(g.views)] for g in graphs]
        print_table([["graph", "vertices", "edges", "version", "views"], *rows], right=(1, 2, 3))
    else:
        print_note("There are no graphs here. Load one with `lca load GRAPH FILE`.")


def _size(count: int | None) -> str:
    """An attached table has none."""
    return "-" if count is None else f"{count:,}"


def delete(
    session: Session,
    graph: GraphName,
    view: Annotated[str | None, typer.Option("--view", metavar="VIEW", help="Delete only this view.")] = None,
) -> None:
    """Delete a graph with its history, or one view."""
    if view is None:
        session.graph(graph).delete()
    else:
        session.graph(graph).delete_view(view)
    if session.as_json:
        print_json({"graph": graph, "view": view, "deleted": True})
    else:
        print_line(f"Deleted the graph {graph}." if view is None else f"Deleted the view {view} of {graph}.")


def copy(
    source: Annotated[str, typer.Argument(metavar="SOURCE", help="A store: a folder or a Redis URL.")],
    target: Annotated[str, typer.Argument(metavar="TARGET", help="Another store.")],
    graphs: Annotated[list[str] | None, typer.Argument(metavar="GRAPH", help="Default: every graph.")] = None,
    replace: Annotated[bool, typer.Option("--replace", help="Overwrite graphs of the same name.")] = False,
    as_json: AsJson = False,
) -> None:
    """Copy graphs to another store, with their views and history."""
    from lca.settings import Settings
    from lca.store import is_absent, open_store
    from lca.store.copy import copy_graphs

    if is_absent(source):
        raise lca.InvalidRequestError(f"there is no store at {show(source)} to copy from.")
    settings = Settings.read()
    with (
        contextlib.closing(open_store(source, settings)) as old,
        contextlib.closing(open_store(target, settings)) as new,
        progress_bar("Copying") as progress,
    ):
        copied = copy_graphs(old, new, graphs or None, replace=replace, progress=progress)
    if as_json:
        print_json({"copied": copied})
    else:
        print_line(f"Copied {format_count(len(copied), 'graph')}{': ' if copied else ''}{', '.join(copied)}.")
