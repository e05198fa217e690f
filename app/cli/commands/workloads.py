"""`lca workloads`."""

from typing import TYPE_CHECKING, Annotated

import typer

from ..answer_files import FileOptions, deliver
from ..default_view import only_view
from ..output import format_count, format_element, format_weight, print_next_page, print_note, print_table, progress_bar
from ..session import After, GraphName, Limit, Session, Version

if TYPE_CHECKING:
    from lca.models.workloads import Workload

ScoredMatching = Annotated[
    str | None, typer.Option("--view", metavar="VIEW", help="Default: the graph's scored matching, if it has just one.")
]
HEADER = ["vertex", "partners", "minimum", "capacity", "weight", "best"]


def workloads(
    session: Session,
    graph: GraphName,
    file: FileOptions,
    view: ScoredMatching = None,
    side: Annotated[str | None, typer.Option("--side", metavar="SIDE", help="Only this side, such as `left`.")] = None,
    short: Annotated[bool, typer.Option("--short", help="Only the vertices that are below their minimum.")] = False,
    limit: Limit = None,
    after: After = None,
    version: Version = None,
) -> None:
    """List how many partners each vertex has in a scored matching, beside its minimum and its capacity."""
    name = view or only_view(
        session, graph, with_field="partners", kind="scored matching", example="plan optimal-assignment"
    )
    handle = session.graph(graph).view(name)
    with progress_bar("Solving"):
        found = handle.workloads(side, short=short, version=version, limit=limit, after=after)
    if deliver(session, graph, found, file):
        return
    if found.workloads:
        print_table([HEADER, *map(_row, found)], right=range(1, len(HEADER)))
    print_note(f"{format_count(len(found), 'vertex', 'vertices')} at version {found.version}.")
    print_next_page(found.next)


def _row(each: "Workload") -> list[str]:
    best = "" if each.best is None else format_weight(each.best)
    return [format_element(each.v), *map(str, (each.count, each.minimum, each.capacity)), f"{each.weight:.9g}", best]
