"""`lca export`, `neighbors`, `find` and `clusters`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..answer_files import FileOptions, deliver
from ..default_view import ClusteringName, chosen_clustering
from ..files import format_of, standard_output
from ..output import (
    format_count,
    format_element,
    format_labels,
    format_weight,
    print_json,
    print_line,
    print_lines,
    print_next_page,
    print_note,
    print_table,
    progress_bar,
)
from ..session import After, GraphName, Limit, Session, Version

if TYPE_CHECKING:
    from lca.models import Neighbor


def export(
    session: Session,
    graph: GraphName,
    output: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write here. A .json, .parquet or .arrow name sets the format."),
    ] = None,
    format: Annotated[str | None, typer.Option(metavar="NAME", help="csv, json, arrow or parquet.")] = None,
    version: Version = None,
) -> None:
    """Write a graph's edges and weights, as CSV with a header.

    JSON also has the lone vertices, marks, capacities and held edges, and loads again as the same graph.
    """
    handle = session.graph(graph)
    if output is None or str(output) == "-":
        format = format or ("json" if session.as_json else "csv")
        if format in ("arrow", "parquet") and sys.stdout.isatty():
            raise typer.BadParameter(f"a terminal cannot show {format}. Give --output", param_hint="--format")
        with standard_output() as stream:
            handle.export_to(stream, format, version=version)
        return
    format = format or format_of(output)
    with progress_bar(f"Exporting {graph}"):
        cursor = handle.export_to(output, format, version=version)
    if session.as_json:
        print_json({"format": format, "cursor": cursor})
    else:
        print_note(f"Wrote {graph} to {output}, as {format}. Its cursor is {cursor}.")


def neighbors(
    session: Session,
    graph: GraphName,
    file: FileOptions,
    v: Annotated[str, typer.Argument(metavar="V", help="A vertex's label.")],
    limit: Limit = None,
    after: After = None,
    version: Version = None,
) -> None:
    """List a vertex's neighbours, with their weights and marks, and which edges are held."""
    found = session.graph(graph).neighbors(v, version=version, limit=limit, after=after)
    if deliver(session, graph, found, file):
        return
    capacity = "" if found.capacity is None else f", capacity {found.capacity:,}"
    print_line(f"vertex {format_element(found.v)}: degree {found.degree:,}{capacity} (version {found.version})")
    if found.neighbors:
        print_table([["neighbour", "weight", "mark"], *map(_neighbor_row, found)], right=(1,))
    print_next_page(found.next)


def _neighbor_row(neighbor: "Neighbor") -> list[str]:
    weight = "no edge" if neighbor.weight is None else format_weight(neighbor.weight)
    return [format_element(neighbor.v), weight, neighbor.mark or ("held" if neighbor.held else "")]


def find(
    session: Session,
    graph: GraphName,
    file: FileOptions,
    prefix: Annotated[str, typer.Argument(metavar="PREFIX", help="Letter case and accents do not matter.")] = "",
    limit: Limit = None,
    after: After = None,
    version: Version = None,
) -> None:
    """List the vertices whose labels start with some text."""
    found = session.graph(graph).find(prefix, version=version, limit=limit, after=after)
    if deliver(session, graph, found, file):
        return
    print_lines(map(format_element, found))
    print_note(f"{format_count(len(found), 'vertex', 'vertices')} at version {found.version}.")
    print_next_page(found.next)


def clusters(
    session: Session,
    graph: GraphName,
    file: FileOptions,
    view: ClusteringName = None,
    min_size: Annotated[int, typer.Option(metavar="N", help="Leave out the smaller clusters.")] = 1,
    limit: Limit = None,
    after: After = None,
    version: Version = None,
) -> None:
    """List a clustering's clusters, each with its members."""
    handle = chosen_clustering(session, graph, view)
    with progress_bar("Clustering"):
        found = handle.clusters(min_size, version=version, limit=limit, after=after)
    if deliver(session, graph, found, file):
        return
    print_lines(f"{format_element(each.cluster)}: {format_labels(each.members)}" for each in found)
    print_note(f"{format_count(len(found), 'cluster')} at version {found.version}.")
    print_next_page(found.next)
