"""`lca records`."""

from typing import Annotated

import typer

from ..data_options import DataFile, ReadingOptions, TableOptions, choose_data
from ..differences import print_result
from ..output import format_count, print_line, print_notes, progress_bar
from ..session import GraphName, Session
from ..write_options import WriteOptions


def records(
    session: Session,
    graph: GraphName,
    writing: WriteOptions,
    reading: ReadingOptions,
    table: TableOptions,
    file: DataFile = None,
    id: Annotated[
        str | None,
        typer.Option(metavar="COLUMN", help="The labels: a name, or a number from 1. Default: id or unique_id."),
    ] = None,
    side: Annotated[str | None, typer.Option("--side", metavar="SIDE", help="Make each label SIDE:ID.")] = None,
    remove_missing: Annotated[
        bool, typer.Option("--remove-missing", help="Remove the vertices, of that side, that the table does not list.")
    ] = False,
    allow_empty: Annotated[bool, typer.Option("--allow-empty", help="Accept a table with no rows.")] = False,
) -> None:
    """Load the records that describe a graph's vertices, for `lca review` and workbooks to show.

    Each row becomes the record of one vertex. An id that is no vertex becomes one.
    """
    data, options = choose_data(file, table, reading)
    with progress_bar(f"Loading the records of {graph}") as progress:
        result = session.graph(graph).load_records(
            data,
            id=id,
            side=side,
            remove_missing=remove_missing,
            allow_empty=allow_empty,
            progress=progress,
            **writing.arguments(),
            **options,
        )
    if not session.as_json:
        print_line(format_count(result.records, "record"))
    if session.as_json or writing.dry_run or result.vertices_added or result.vertices_removed:
        print_result(result, dry_run=writing.dry_run, as_json=session.as_json)
    else:
        print_notes(result.notes)
