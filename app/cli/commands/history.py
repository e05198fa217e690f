"""`lca sync`, `revert`, `hold`, `history` and `decisions`."""

from collections.abc import Iterator
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Annotated

import typer

from ..answer_files import FileOptions, deliver
from ..data_options import DataFile, ReadingOptions, TableOptions, choose_data
from ..default_view import chosen_view
from ..differences import describe_counts, print_result
from ..output import (
    format_element,
    format_weight,
    print_json,
    print_line,
    print_lines,
    print_next_page,
    print_note,
    progress_bar,
)
from ..session import GraphName, Session
from ..write_options import WriteOptions

if TYPE_CHECKING:
    from lca.models import Decision, VersionInfo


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
    keep_decisions: Annotated[
        bool, typer.Option("--keep-decisions", help="Leave the marks and capacities as they are now.")
    ] = False,
) -> None:
    """Undo: make a new version that equals an earlier one."""
    with progress_bar(f"Reverting {graph}"):
        result = session.graph(graph).revert(version, keep_decisions=keep_decisions, **writing.arguments())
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
        print_line(f"{_describe_version(version.version, version.time)}: {describe_counts(version)}")
        if not brief and (lines := list(_describe_changes(version))):
            more = ["and more: only the first 100 of each kind are listed"] if version.truncated else []
            print_lines(f"  {line}" for line in lines + more)


def hold(session: Session, graph: GraphName, writing: WriteOptions) -> None:
    """Hold the pairs of a view's solution, once people have been told them.

    The first --view is the one to hold. A view with a switching cost then moves a pair only to gain more than that.
    """
    view = chosen_view(session.graph(graph), writing.view[0] if writing.view else None)
    with progress_bar(f"Holding the solution of {view.name}"):
        result = view.hold(**writing.arguments())
    print_result(result, dry_run=writing.dry_run, as_json=session.as_json)


def decisions(
    session: Session,
    graph: GraphName,
    file: FileOptions,
    v: Annotated[str | None, typer.Argument(metavar="[V]", help="Only those that name this label.")] = None,
    in_force: Annotated[bool, typer.Option("--in-force", help="Only the marks and capacities that stand.")] = False,
    limit: Annotated[int | None, typer.Option(metavar="N", help="The most decisions to list.")] = None,
    after: Annotated[str | None, typer.Option(metavar="NEXT", help="Go on after an earlier page.")] = None,
) -> None:
    """List the changes to marks and capacities, newest first, with who made each and why."""
    with progress_bar("Reading the decisions"):
        found = session.graph(graph).decisions(v, in_force=in_force, limit=limit, after=after)
    if deliver(session, graph, found, file):
        return
    print_lines(line for decision in found for line in _describe_decision(decision))
    if not found.decisions:
        print_note("There are no such decisions.")
    print_next_page(found.next)


def _describe_version(version: int, time: float | None) -> str:
    when = "" if time is None else f", {datetime.fromtimestamp(time, UTC):%Y-%m-%d %H:%M:%S} UTC"
    return f"version {version}{when}"


def _describe_decision(decision: "Decision") -> Iterator[str]:
    u, v = ("(erased)" if end is None else format_element(end) for end in (decision.u, decision.v))
    places = "none" if decision.capacity is None else decision.capacity
    what = f"capacity {v}: {places}" if decision.kind == "capacity" else f"{decision.kind} {u} {v}"
    details = [
        "in force" if decision.in_force else None,
        None if decision.cause == "edit" else decision.cause,
        decision.by and f"by {format_element(decision.by)}",
        decision.key and f"key {format_element(decision.key)}",
    ]
    when = "from an earlier release" if decision.version is None else _describe_version(decision.version, decision.time)
    yield ", ".join([f"{when}: {what}", *filter(None, details)])
    if decision.comment is not None:
        yield f"  {decision.comment}"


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
