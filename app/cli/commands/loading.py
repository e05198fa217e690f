"""`lca load` and `lca attach`."""

from typing import TYPE_CHECKING, Annotated

import typer

from ..data_options import DataFile, ReadingOptions, path_or_stdin
from ..output import format_count, print_note, print_notes, progress_bar
from ..session import GraphName, Session
from .graphs import print_graph

if TYPE_CHECKING:
    from lca.models import LoadReport


def load(
    session: Session,
    graph: GraphName,
    file: DataFile,
    reading: ReadingOptions,
    replace: Annotated[bool, typer.Option("--replace", help="Overwrite a graph, and end its history.")] = False,
) -> None:
    """Load a graph from a file."""
    assert file
    with progress_bar(f"Loading {graph}") as progress:
        info = session.db.create_graph(
            graph, path_or_stdin(file), replace=replace, progress=progress, **reading.given()
        ).info()
    if info.load:
        _print_report(info.load)
    print_graph(session, info)


def _print_report(report: "LoadReport") -> None:
    repeats, loops = format_count(report.duplicates, "repeat"), format_count(report.self_loops, "self-loop")
    print_note(f"Read {format_count(report.rows, 'row')} as {report.format}: {repeats} merged, {loops} dropped.")
    print_notes(report.notes)
