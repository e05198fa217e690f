"""`lca load` and `lca attach`."""

import contextlib
from typing import TYPE_CHECKING, Annotated, Any, cast

import typer

import lca

from ..data_options import (
    Bipartite,
    DataFile,
    ReadingOptions,
    Repeats,
    Source,
    TableOptions,
    Target,
    Weight,
    choose_data,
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

Replace = Annotated[
    bool,
    typer.Option(
        "--replace", help="Replace a graph's edges, and expire its versions. Views, marks and capacities stay."
    ),
]


def load(
    session: Session,
    graph: GraphName,
    reading: ReadingOptions,
    table: TableOptions,
    file: DataFile = None,
    replace: Replace = False,
    preview: Annotated[bool, typer.Option("--preview", help="Show how it would be read, and store nothing.")] = False,
) -> None:
    """Load a graph from a file, or copy it from a table in a database."""
    data, options = choose_data(file, table, reading)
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


def attach(
    session: Session,
    graph: GraphName,
    table: TableOptions,
    source: Source = None,
    target: Target = None,
    weight: Weight = None,
    bipartite: Bipartite = None,
    repeats: Repeats = None,
    replace: Replace = False,
) -> None:
    """Serve a table in a database as a graph. Nothing is copied: each query reads the table."""
    if table.database is None or table.table is None:
        raise typer.BadParameter("give --database and --table")
    reading = ReadingOptions(source=source, target=target, weight=weight, bipartite=bipartite, repeats=repeats)
    data, options = choose_data(None, table, reading)
    info = session.db.attach_graph(graph, cast("lca.Table", data), replace=replace, **options).info()
    if info.load:
        print_notes(info.load.notes)
    print_graph(session, info)


def _print_report(report: "LoadReport") -> None:
    repeats, loops = format_count(report.duplicates, "repeat"), format_count(report.self_loops, "self-loop")
    print_note(f"Read {format_count(report.rows, 'row')} as {report.format}: {repeats} merged, {loops} dropped.")
    print_notes(report.notes)
