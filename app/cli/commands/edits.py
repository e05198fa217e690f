"""`lca edit`, `changes` and `compact`."""

from typing import TYPE_CHECKING, Annotated, Any, ClassVar

import typer

import lca
from lca.labels import show

from ..data_options import ReadingOptions, path_or_stdin
from ..differences import print_difference, print_result
from ..output import format_count, print_json, print_line, print_note, print_notes, progress_bar
from ..parsing import Command
from ..session import GraphName, Session, ViewName
from ..write_options import WriteOptions
from .graphs import describe_graph

if TYPE_CHECKING:
    from lca import Graph

Words = list[str] | None


class EditCommand(Command):
    multi_value_options: ClassVar = {
        **dict.fromkeys(["--add", "--remove", "--pin", "--forbid", "--unmark", "--hold", "--release"], ("U", "V")),
        **dict.fromkeys(["--add-weighted", "--update"], ("U", "V", "WEIGHT")),
        "--capacity": ("V", "N"),
    }


def edit(
    session: Session,
    graph: GraphName,
    writing: WriteOptions,
    reading: ReadingOptions,
    add: Annotated[Words, typer.Option(metavar="U V", help="Add an edge.")] = None,
    add_weighted: Annotated[Words, typer.Option(metavar="U V WEIGHT", help="Add an edge, or set its weight.")] = None,
    update: Annotated[Words, typer.Option(metavar="U V WEIGHT", help="Set an edge's weight, if it exists.")] = None,
    remove: Annotated[Words, typer.Option(metavar="U V", help="Remove an edge.")] = None,
    add_vertex: Annotated[Words, typer.Option(metavar="V", help="Add a lone vertex.")] = None,
    remove_vertex: Annotated[Words, typer.Option(metavar="V", help="Remove a vertex and its edges.")] = None,
    remove_edges_of: Annotated[Words, typer.Option(metavar="V", help="Remove its edges, and keep its marks.")] = None,
    pin: Annotated[Words, typer.Option(metavar="U V", help="Keep two vertices together.")] = None,
    forbid: Annotated[Words, typer.Option(metavar="U V", help="Keep two vertices apart.")] = None,
    unmark: Annotated[Words, typer.Option(metavar="U V", help="Clear a pair's mark.")] = None,
    capacity: Annotated[Words, typer.Option(metavar="V N", help="The most partners of a vertex, or `none`.")] = None,
    hold: Annotated[Words, typer.Option(metavar="U V", help="Hold an edge that people have been told about.")] = None,
    release: Annotated[Words, typer.Option(metavar="U V", help="Stop holding an edge.")] = None,
    add_missing: Annotated[
        bool, typer.Option("--add-missing", help="Add any vertex that a mark or a capacity names.")
    ] = False,
    unchanged_since: Annotated[
        str | None, typer.Option(metavar="N", help="Only if all that the edit names is as at this version or cursor.")
    ] = None,
    add_file: Annotated[Words, typer.Option(metavar="FILE", help="Add its edges, or set their weights.")] = None,
    update_file: Annotated[Words, typer.Option(metavar="FILE", help="Set the weights of its edges that exist.")] = None,
    remove_file: Annotated[Words, typer.Option(metavar="FILE", help="Remove its edges.")] = None,
    pin_file: Annotated[Words, typer.Option(metavar="FILE", help="Pin its pairs.")] = None,
    forbid_file: Annotated[Words, typer.Option(metavar="FILE", help="Forbid its pairs.")] = None,
    unmark_file: Annotated[Words, typer.Option(metavar="FILE", help="Clear the marks of its pairs.")] = None,
    capacity_file: Annotated[Words, typer.Option(metavar="FILE", help="Rows of a vertex and a capacity.")] = None,
    hold_file: Annotated[Words, typer.Option(metavar="FILE", help="Hold its edges.")] = None,
    release_file: Annotated[Words, typer.Option(metavar="FILE", help="Stop holding its edges.")] = None,
) -> None:
    """Edit a graph, and show what entered and left each solution.

    Repeat the options to make one atomic edit of many parts. Removals come first, and marks and held edges last.
    With --bipartite, each pair means left:U and right:V. A file takes the graph's own --bipartite by default.
    """
    parts: dict[str, Any] = {
        "add": [*_groups_of(add, 2), *_weighted_pairs(add_weighted, "--add-weighted")],
        "update": _weighted_pairs(update, "--update"),
        "remove": _groups_of(remove, 2),
        "pin": _groups_of(pin, 2),
        "forbid": _groups_of(forbid, 2),
        "unmark": _groups_of(unmark, 2),
        "hold": _groups_of(hold, 2),
        "release": _groups_of(release, 2),
        "capacities": [(v, _parse_capacity(word)) for v, word in _groups_of(capacity, 2)],
        "add_vertices": add_vertex or [],
        "remove_vertices": remove_vertex or [],
        "remove_edges_of": remove_edges_of or [],
    }
    by_part = {"add": add_file, "remove": remove_file, "pin": pin_file, "forbid": forbid_file, "unmark": unmark_file}
    by_part |= {"update": update_file, "hold": hold_file, "release": release_file}
    files = [(part, file) for part, each in (by_part | {"capacities": capacity_file}).items() for file in each or ()]
    _check_parts(any(parts.values()), [file for _, file in files], reading)
    handle = session.graph(graph)
    if files and reading.bipartite:
        from lca.graphs.sides import on_sides

        # The pairs of a file come with their sides, so the edit is sent with every label in full.
        for part in by_part:
            parts[part] = [(*on_sides(u, v), *weight) for u, v, *weight in parts[part]]
    for part, file in files:
        parts[part] += _read_rows(handle, part, file, reading)
    with progress_bar("Editing"):
        result = handle.edit(
            **parts,
            bipartite=bool(reading.bipartite and not files),
            add_missing=add_missing,
            unchanged_since=unchanged_since,
            **writing.arguments(),
        )
    print_result(result, dry_run=writing.dry_run, as_json=session.as_json, vertices=False)


def _check_parts(any_listed: bool, files: list[str], reading: ReadingOptions) -> None:
    if not any_listed and not files:
        raise typer.BadParameter("nothing to edit. Give --add, --remove, --pin, --add-file or another such option")
    if files.count("-") > 1:
        raise typer.BadParameter("only one file can be standard input")
    if not files and (idle := reading.given().keys() - {"bipartite"}):
        raise typer.BadParameter("it says how to read a file, and the edit has none", param_hint=f"--{min(idle)}")


def _read_rows(graph: "Graph", part: str, file: str, reading: ReadingOptions) -> list[Any]:
    """An edit may have several files, so an error names the one that it is about."""
    from lca.formats.edit_rows import read_capacities, read_pairs
    from lca.formats.load import LIST_OPTIONS
    from lca.models import LoadOptions, parse
    from lca.settings import Settings

    given = reading.given()
    if not (weights := part in ("add", "update")):
        given.pop("weight", None)
        given.pop("weight_words", None)
    if part == "capacities":
        given = {name: value for name, value in given.items() if name not in (*LIST_OPTIONS, "zeros")}
    options, settings = parse(LoadOptions, given), Settings.read()
    rows: list[Any]
    try:
        if part == "capacities":
            rows, notes = read_capacities(path_or_stdin(file), options, settings)
        else:
            rows, notes = read_pairs(path_or_stdin(file), options, settings, weights=weights, last=graph.load)
    except (lca.InvalidFileError, lca.InvalidRequestError, lca.TooLargeError) as error:
        raise type(error)(f"in {show(file)}, {error.detail}", error.line) from None
    print_notes(f"{show(file)}: {sentence}" for sentence in notes)
    return rows


def _groups_of(words: Words, width: int) -> list[list[str]]:
    return [words[start : start + width] for start in range(0, len(words), width)] if words else []


def _weighted_pairs(words: Words, option: str) -> list[tuple[str, str, float]]:
    return [(u, v, _parse_weight(word, option)) for u, v, word in _groups_of(words, 3)]


def _parse_weight(word: str, option: str) -> float:
    try:
        return float(word)
    except ValueError:
        raise typer.BadParameter(f"the weight {show(word)} is not a number", param_hint=option) from None


def _parse_capacity(word: str) -> int | None:
    if word.lower() in ("none", "null"):
        return None
    try:
        return int(word)
    except ValueError:
        raise typer.BadParameter(f"{show(word)} is not a whole number or `none`", param_hint="--capacity") from None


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
    print_notes(info.notes)
    if session.as_json:
        print_json(info.model_dump(mode="json"))
    else:
        print_line(f"{describe_graph(info)}; the oldest version kept is {info.oldest_version}")
