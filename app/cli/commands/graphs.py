"""`lca load`, `list`, `delete` and `copy`."""

import contextlib
import sys
from typing import TYPE_CHECKING, Annotated

import typer

import lca
from lca.labels import show

from ..output import format_count, print_json, print_line, print_note, print_table, progress_bar
from ..parsing import respell_options
from ..session import AsJson, GraphName, Session
from .views import list_views

if TYPE_CHECKING:
    from lca.models import GraphInfo

_COLUMN = "a name, or a number from 1"


def describe_graph(info: "GraphInfo") -> str:
    size = f"{format_count(info.vertices or 0, 'vertex', 'vertices')}, {format_count(info.edges or 0, 'edge')}"
    return f"{info.name}: {size}, version {info.version}"


def load(
    session: Session,
    graph: GraphName,
    file: Annotated[str, typer.Argument(metavar="FILE", help="The graph's file, or - for standard input.")],
    format: Annotated[str | None, typer.Option(metavar="NAME", help="Default: found from the content.")] = None,
    filename: Annotated[str | None, typer.Option(metavar="NAME", help="A hint at the format of a pipe.")] = None,
    delimiter: Annotated[str | None, typer.Option(metavar="TEXT", help="What separates the columns.")] = None,
    header: Annotated[bool | None, typer.Option(help="Whether the first row names the columns.")] = None,
    source: Annotated[str | None, typer.Option(metavar="COLUMN", help=f"One end: {_COLUMN}.")] = None,
    target: Annotated[str | None, typer.Option(metavar="COLUMN", help=f"The other end: {_COLUMN}.")] = None,
    weight: Annotated[str | None, typer.Option(metavar="COLUMN", help=f"The weights: {_COLUMN}.")] = None,
    bipartite: Annotated[bool | None, typer.Option(help="The two columns number different things.")] = None,
    encoding: Annotated[str | None, typer.Option(metavar="NAME", help="The encoding of a text file.")] = None,
    replace: Annotated[bool, typer.Option("--replace", help="Make it the next version of a graph.")] = False,
) -> None:
    """Load a graph from a file."""
    with progress_bar(f"Loading {graph}") as progress:
        info = session.db.create_graph(
            graph,
            sys.stdin.buffer if file == "-" else file,
            replace=replace,
            progress=progress,
            format=format,
            filename=filename,
            delimiter=delimiter,
            header=header,
            source=source,
            target=target,
            weight=weight,
            bipartite=bipartite,
            encoding=encoding,
        ).info()
    if report := info.load:
        repeats, loops = format_count(report.duplicates, "repeat"), format_count(report.self_loops, "self-loop")
        print_note(f"Read {format_count(report.rows, 'row')} as {report.format}: {repeats} merged, {loops} dropped.")
        for sentence in report.notes:
            print_note(f"note: {respell_options(sentence)}")
    _print_graph(session, info)


def _print_graph(session: Session, info: "GraphInfo") -> None:
    if session.as_json:
        print_json(info.model_dump(mode="json"))
    else:
        print_line(describe_graph(info))


def list_graphs(
    session: Session,
    graph: Annotated[str | None, typer.Argument(metavar="[GRAPH]", help="List this graph's views instead.")] = None,
) -> None:
    """List the graphs, or one graph's views."""
    if graph is not None:
        list_views(session, graph)
        return
    graphs = [] if session.has_no_store else session.db.graphs()
    if session.as_json:
        print_json({"graphs": [info.model_dump(mode="json") for info in graphs]})
    elif graphs:
        rows = [[g.name, f"{g.vertices:,}", f"{g.edges:,}", str(g.version), ", ".join(g.views)] for g in graphs]
        print_table([["graph", "vertices", "edges", "version", "views"], *rows], right=(1, 2, 3))
    else:
        print_note("There are no graphs here. Load one with `lca load GRAPH FILE`.")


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
    graphs: Annotated[list[str] | None, typer.Argument(metavar="[GRAPH]...", help="Default: every graph.")] = None,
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
