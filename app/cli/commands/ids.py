"""`lca issue-ids`, `lca ids` and `lca entity`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from lca.labels import Label

from ..answer_files import FileOptions, deliver
from ..data_options import ReadingOptions, TableOptions, choose_data
from ..default_view import ClusteringName, chosen_clustering
from ..output import (
    format_count,
    format_element,
    format_labels,
    print_json,
    print_line,
    print_next_page,
    print_note,
    print_notes,
    print_table,
    progress_bar,
)
from ..session import After, GraphName, Limit, Session

if TYPE_CHECKING:
    from lca.models.ids import IssuedIds

MOST_SHOWN = 20
Key = Annotated[
    str | None, typer.Option(metavar="KEY", help="The same command with this key gets the first answer again.")
]


def issue_ids(
    session: Session,
    graph: GraphName,
    view: ClusteringName = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show what would change, and store nothing.")] = False,
    if_version: Annotated[str | None, typer.Option(metavar="N", help="Only at this version or cursor.")] = None,
    idempotency_key: Key = None,
) -> None:
    """Give each cluster a lasting id, and show what changed since the last issue."""
    handle = chosen_clustering(session, graph, view)
    with progress_bar("Issuing ids"):
        issued = handle.issue_ids(dry_run=dry_run, if_version=if_version, idempotency_key=idempotency_key)
    if session.as_json:
        print_json(issued.model_dump(mode="json"))
        return
    entities = format_count(issued.entities, "entity", "entities")
    print_line(f"{'would be ' if dry_run else ''}revision {issued.revision}: {entities} at version {issued.version}")
    _print_changes(issued)


def _print_changes(issued: "IssuedIds") -> None:
    lines = [
        *(
            f"  retired {format_element(entity)} -> {_or_none(successor)}"
            for entity, successor in issued.retired[:MOST_SHOWN]
        ),
        *(f"  revived {format_element(entity)}" for entity in issued.revived[:MOST_SHOWN]),
        *(f"  removed {format_element(v)}" for v in issued.removed[:MOST_SHOWN]),
        *(f"  {format_element(v)} has the id {format_element(entity)}" for v, entity in issued.assigned[:MOST_SHOWN]),
    ]
    for line in lines:
        print_line(line)
    if not issued.complete:
        print_note("Too much changed to list. `lca ids` gives the table.")
    elif more := len(issued.retired) + len(issued.revived) + len(issued.removed) + len(issued.assigned) - len(lines):
        print_note(f"And {more:,} more, which --json lists.")


def _or_none(entity: Label | None) -> str:
    return "(none)" if entity is None else format_element(entity)


def ids(
    session: Session,
    graph: GraphName,
    file: FileOptions,
    table: TableOptions,
    retired: Annotated[bool, typer.Option("--retired", help="List where each retired id leads.")] = False,
    limit: Limit = None,
    after: After = None,
    adopt: Annotated[
        str | None, typer.Option(metavar="FILE", help="Take this table of labels and ids as the ids last issued.")
    ] = None,
    replace: Annotated[bool, typer.Option("--replace", help="When adopting, drop the ids that the graph has.")] = False,
    header: Annotated[
        bool | None, typer.Option("--header/--no-header", help="Whether the adopted file's first row is a header.")
    ] = None,
    delimiter: Annotated[str | None, typer.Option(metavar="TEXT", help="What separates its two columns.")] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="Its sheet, if it is a workbook.")] = None,
    encoding: Annotated[str | None, typer.Option(metavar="NAME", help="Its encoding, if that is not UTF-8.")] = None,
) -> None:
    """List each vertex with its id, as last issued, or adopt another system's ids."""
    reading = ReadingOptions(header=header, delimiter=delimiter, sheet=sheet, encoding=encoding)
    if adopt is not None or table != TableOptions():
        if retired or limit or after or file != FileOptions():
            raise typer.BadParameter("adopt the ids first, and list them with a second command", param_hint="--adopt")
        _adopt(session, graph, *choose_data(adopt, table, reading), replace)
        return
    if replace or reading != ReadingOptions():
        raise typer.BadParameter("these options are for adopting ids. Give the file", param_hint="--adopt")
    found = session.graph(graph).ids(retired=retired, limit=limit, after=after)
    if deliver(session, graph, found, file):
        return
    if found.ids:
        names = ["retired id", "leads to"] if retired else ["vertex", "id"]
        print_table([names, *([format_element(first), _or_none(second)] for first, second in found)])
    counted = format_count(len(found), "retired id") if retired else format_count(len(found), "vertex", "vertices")
    print_note(f"{counted} at revision {found.revision}.")
    print_next_page(found.next)


def _adopt(session: Session, graph: str, data: object, options: dict[str, Any], replace: bool) -> None:
    with progress_bar(f"Adopting the ids of {graph}") as progress:
        adopted = session.graph(graph).adopt_ids(data, replace=replace, progress=progress, **options)
    if session.as_json:
        print_json(adopted.model_dump(mode="json"))
        return
    vertices, entities = format_count(adopted.vertices, "vertex", "vertices"), format_count(adopted.entities, "id")
    print_line(f"revision {adopted.revision}: {vertices} with {entities}")
    print_notes(adopted.notes)


def entity(
    session: Session,
    graph: GraphName,
    v: Annotated[str | None, typer.Argument(metavar="V", help="One of its vertices.")] = None,
    id: Annotated[str | None, typer.Option("--id", metavar="ID", help="Its id, or a retired one.")] = None,
) -> None:
    """Show an entity as it was last issued, by one of its vertices or by an id."""
    if (v is None) == (id is None):
        raise typer.BadParameter("give either a vertex, or --id")
    found = session.graph(graph).entity(v=v, id=id)
    if session.as_json:
        print_json(found.model_dump(mode="json"))
    else:
        print_line(f"{format_element(found.id)}: {format_labels(found.members)}")
