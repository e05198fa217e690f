"""`lca sync`, `history` and `revert`."""

from collections.abc import Iterator
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Annotated

import typer

from ..data_options import DataFile, ReadingOptions, TableOptions, choose_data
from ..differences import describe_counts, print_result
from ..output import format_element, format_weight, print_json, print_line, print_lines, progress_bar
from ..session import GraphName, Session
from ..write_options import WriteOptions

if TYPE_CHECKING:
    from lca.models import VersionInfo


def sync(
    session: Session,
    graph: GraphName,
    writing: WriteOptions,
    reading: ReadingOptions,
    table: TableOptions,
    file: DataFile = None,
    keep_vertices: Annotated[
        bool, typer.Option("--keep-vertices", help="Keep the vertices that the data does not name.")
    ] = False,
    allow_empty: Annotated[bool, typer.Option("--allow-empty", help="Accept data with no edges.")] = False,
) -> None:
    """Make a graph equal to a fresh file or table, and show what changed.

    It is one version, and history, marks and capacities stay. The columns are those of the last load or sync.
    """
    data, options = choose_data(file, table, reading)
    with progress_bar(f"Syncing {graph}") as progress:
        result = session.graph(graph).sync(
            data,
            keep_vertices=keep_vertices,
            allow_empty=allow_empty,
            progress=progress,
            **writing.arguments(),
            **options,
        )
    print_result(result, dry_run=writing.dry_run, as_json=session.as_json)


def revert(
    session: Session,
    graph: GraphName,
    version: Annotated[str, typer.Argument(metavar="VERSION", help="A version that is kept, or its cursor.")],
    writing: WriteOptions,
) -> None:
    """Undo: make a new version that equals an earlier one."""
    with progress_bar(f"Reverting {graph}"):
        result = session.graph(graph).revert(version, **writing.arguments())
    print_result(result, dry_run=writing.dry_run, as_json=session.as_json)


def history(
    session: Session,
    graph: GraphName,
    since: Annotated[str | None, typer.Option(metavar="N", help="Only those after this version or cursor.")] = None,
    limit: Annotated[int | None, typer.Option(metavar="N", help="The most versions to list.")] = None,
    brief: Annotated[bool, typer.Option("--brief", help="Only the time and the counts of each.")] = False,
) -> None:
    """List the versions that are kept, oldest first, and what each changed."""
    with progress_bar("Reading the history"):
        found = session.graph(graph).history(since=since, limit=limit)
    if session.as_json:
        print_json(found.model_dump(mode="json"))
        return
    for version in found:
        when = "" if version.time is None else f", {datetime.fromtimestamp(version.time, UTC):%Y-%m-%d %H:%M:%S} UTC"
        print_line(f"version {version.version}{when}: {describe_counts(version)}")
        if not brief and (lines := list(_describe_changes(version))):
            more = ["and more: only the first 100 of each kind are listed"] if version.truncated else []
            print_lines(f"  {line}" for line in lines + more)


def _describe_changes(version: "VersionInfo") -> Iterator[str]:
    for sign, edges in (("-", version.removed), ("+", version.added), ("~", version.reweighted)):
        for edge in edges:
            weights = " -> ".join(format_weight(weight) for weight in (edge.before, edge.after) if weight is not None)
            yield f"{sign} edge {format_element((edge.u, edge.v))}: {weights}"
    for sign, vertices in (("-", version.removed_vertices), ("+", version.added_vertices)):
        for v in vertices:
            yield f"{sign} vertex {format_element(v)}"
    for mark in version.marks:
        yield f"~ mark {format_element((mark.u, mark.v))}: {mark.before or 'none'} -> {mark.after or 'none'}"
    for capacity in version.capacities:
        before, after = ("none" if places is None else places for places in (capacity.before, capacity.after))
        yield f"~ capacity {format_element(capacity.v)}: {before} -> {after}"
