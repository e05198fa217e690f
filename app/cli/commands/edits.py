"""`lca edit`, `changes` and `compact`."""

from typing import TYPE_CHECKING, Annotated, ClassVar

import typer

from lca.labels import show

from ..output import format_count, format_element, print_json, print_line, print_note, progress_bar
from ..parsing import Command
from ..session import GraphName, Session, ViewName
from .graphs import describe_graph

if TYPE_CHECKING:
    from lca.models import Difference

Labels = list[str] | None


class EditCommand(Command):
    multi_value_options: ClassVar = {
        "--add": ("U", "V"),
        "--remove": ("U", "V"),
        "--add-weighted": ("U", "V", "WEIGHT"),
    }


def edit(
    session: Session,
    graph: GraphName,
    add: Annotated[Labels, typer.Option(metavar="U V", help="Add an edge.")] = None,
    add_weighted: Annotated[Labels, typer.Option(metavar="U V WEIGHT", help="Add an edge, or set its weight.")] = None,
    remove: Annotated[Labels, typer.Option(metavar="U V", help="Remove an edge.")] = None,
    add_vertex: Annotated[Labels, typer.Option(metavar="V", help="Add a lone vertex.")] = None,
    remove_vertex: Annotated[Labels, typer.Option(metavar="V", help="Remove a vertex and its edges.")] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show what would change, and store nothing.")] = False,
    if_version: Annotated[str | None, typer.Option(metavar="N", help="Only at this version or cursor.")] = None,
    view: Annotated[Labels, typer.Option("--view", metavar="VIEW", help="Default: every local view.")] = None,
) -> None:
    """Edit a graph, and show what entered and left each solution.

    Repeat the options to make one atomic edit of many parts. Removals come first.
    """
    if not (add or add_weighted or remove or add_vertex or remove_vertex):
        raise typer.BadParameter("nothing to edit. Give --add, --remove, --add-vertex or --remove-vertex")
    with progress_bar("Editing"):
        result = session.graph(graph).edit(
            add=[*_groups_of(add, 2), *((u, v, _parse_weight(weight)) for u, v, weight in _groups_of(add_weighted, 3))],
            remove=_groups_of(remove, 2),
            add_vertices=add_vertex or [],
            remove_vertices=remove_vertex or [],
            if_version=if_version,
            dry_run=dry_run,
            views=view or None,
        )
    if session.as_json:
        print_json(result.model_dump(mode="json"))
        return
    counts = f"{format_count(result.edges_added, 'edge')} added, {result.edges_removed:,} removed"
    print_line(f"dry run at version {result.version}: {counts}" if dry_run else f"version {result.version}: {counts}")
    for name, difference in result.changes.items():
        print_difference(name, difference)


def _groups_of(words: Labels, width: int) -> list[list[str]]:
    return [words[start : start + width] for start in range(0, len(words), width)] if words else []


def _parse_weight(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        raise typer.BadParameter(f"the weight {show(word)} is not a number", param_hint="--add-weighted") from None


def print_difference(title: str, difference: "Difference") -> None:
    if not difference.complete:
        print_line(f"{title}: the difference is not known. Read the solution again with `lca solve`.")
        return
    print_line(f"{title}: {len(difference.added):,} entered, {len(difference.removed):,} left")
    for sign, elements in (("-", difference.removed), ("+", difference.added)):
        for element in elements:
            print_line(f"  {sign} {format_element(element)}")


def changes(
    session: Session,
    graph: GraphName,
    view: ViewName = "matching",
    since: Annotated[str, typer.Option(metavar="N", help="A version or a cursor.")] = "0",
    follow: Annotated[bool, typer.Option("--follow", help="Wait for more, until Ctrl-C.")] = False,
) -> None:
    """Show what entered and left a solution, version by version."""
    handle = session.graph(graph).view(view)
    if follow:
        for change in handle.changes(since, follow=True):
            if session.as_json:
                print_json(change.model_dump(mode="json"))
            else:
                print_difference(f"version {change.version}", change)
        return
    with progress_bar("Comparing versions"):
        feed = handle.changes(since)
    if session.as_json:
        print_json(feed.model_dump(mode="json"))
        return
    for change in feed:
        print_difference(f"version {change.version}", change)
    print_note(
        f"{format_count(len(feed), 'change')} up to version {feed.version}. To go on from there: --since {feed.cursor}"
    )


def compact(
    session: Session,
    graph: GraphName,
    keep: Annotated[int, typer.Option(metavar="N", help="How many of the latest versions stay readable.")] = 1,
) -> None:
    """Expire old versions, and erase what only they held."""
    with progress_bar(f"Compacting {graph}"):
        info = session.graph(graph).compact(keep)
    if session.as_json:
        print_json(info.model_dump(mode="json"))
    else:
        print_line(f"{describe_graph(info)}; the oldest version kept is {info.oldest_version}")
