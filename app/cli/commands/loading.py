"""`lca load` and `lca attach`."""

import contextlib
from typing import TYPE_CHECKING, Annotated, Any

import typer

import lca

from ..data_options import (
    ReadingOptions,
    path_or_stdin,
)
from ..output import (
    format_count,
    format_element,
    format_labels,
    format_weight,
    print_json,
    print_line,
    print_note,
    print_notes,
    print_table,
    progress_bar,
)
from ..session import GraphName, Session
from .graphs import print_graph

if TYPE_CHECKING:
    from lca.models import LoadReport


def load(
    session: Session,
    graph: GraphName,
    reading: ReadingOptions,
    file: str = typer.Argument(metavar="FILE"),
    replace: Annotated[bool, typer.Option("--replace", help="Overwrite a graph, and end its history.")] = False,
    preview: Annotated[bool, typer.Option("--preview", help="Show how it would be read, and store nothing.")] = False,
) -> None:
    """Load a graph from a file, or copy it from a table in a database."""
    data, options = path_or_stdin(file), reading.given()
    if preview:
        _preview(session, graph, data, options)
        return
    with progress_bar(f"Loading {graph}") as progress:
        info = session.db.create_graph(graph, data, replace=replace, progress=progress, **options).info()
    if info.load:
        _print_report(info.load)
    print_graph(session, info)


def _preview(session: Session, graph: str, data: object, options: dict[str, Any]) -> None:
    """Needs no store, so it makes none."""
    with contextlib.nullcontext(session.db) if session.url else lca.open(":memory:") as db, progress_bar("Reading"):
        preview = db.create_graph(graph, data, preview=True, **options)
    _print_report(preview.load)
    if session.as_json:
        print_json(preview.model_dump(mode="json"))
        return
    if preview.columns:
        print_line(f"columns: {format_labels(preview.columns)}")
    chosen = {"source": preview.source, "target": preview.target, "weight": preview.weight}
    titles = [role if column in (None, role) else f"{role} ({column})" for role, column in chosen.items()]
    rows = [[format_element(u), format_element(v), format_weight(weight)] for u, v, weight in preview.edges]
    print_table([titles, *rows], right=(2,))


def _print_report(report: "LoadReport") -> None:
    repeats, loops = format_count(report.duplicates, "repeat"), format_count(report.self_loops, "self-loop")
    print_note(f"Read {format_count(report.rows, 'row')} as {report.format}: {repeats} merged, {loops} dropped.")
    print_notes(report.notes)
