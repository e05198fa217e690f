"""`lca review` and `lca evaluate`."""

import itertools
import shutil
import textwrap
from typing import TYPE_CHECKING, Annotated, Any

import typer

import lca
from lca.labels import Label

from ..answer_files import FileOptions, deliver
from ..data_options import DataFile, ReadingOptions, TableOptions, choose_data
from ..default_view import refuse_several
from ..output import (
    escape_controls,
    format_count,
    format_element,
    format_weight,
    print_json,
    print_line,
    print_note,
    print_notes,
    print_table,
    progress_bar,
)
from ..session import GraphName, Session, Version

if TYPE_CHECKING:
    from lca import View
    from lca.models.records import Record
    from lca.models.reviews import EvaluationRow, ReviewPair

ScoredView = Annotated[
    str | None, typer.Option("--view", metavar="VIEW", help="Default: the graph's scored view, if it has just one.")
]


def review(
    session: Session,
    graph: GraphName,
    file: FileOptions,
    view: ScoredView = None,
    limit: Annotated[int, typer.Option(metavar="N", help="The most pairs to list.")] = 100,
    version: Version = None,
) -> None:
    """List the answers that are nearest to flipping, with their records.

    Decide a pair with `lca edit --pin` or `--forbid`, which takes it off the list.
    """
    with progress_bar("Solving"):
        found = _scored_view(session, graph, view).review(limit, version=version)
    if deliver(session, graph, found, file):
        return
    records = _records(session, graph, [end for pair in found for end in (pair.u, pair.v)])
    if any(records.values()):
        for pair in found:
            _print_with_records(pair, records[pair.u] or {}, records[pair.v] or {})
    elif found.pairs:
        print_table([["pair", "weight", "margin", "now", "instead"], *map(_review_row, found)], right=(1, 2))
    print_note(f"{format_count(len(found), 'pair')} at version {found.version}.")


def _records(session: Session, graph: str, labels: list[Label]) -> dict[Label, "Record | None"]:
    try:
        return dict(zip(labels, session.graph(graph).records(labels), strict=True))
    except lca.UnsupportedError:
        return {}  # An attached graph has none.


def _print_with_records(pair: "ReviewPair", first: "Record", second: "Record") -> None:
    """The two records stand side by side, with a row for each field. A long value goes on in the rows below."""
    from lca.formats.answer_files import as_text

    ends, weight, margin, now, instead = _review_row(pair)
    print_line(f"{ends}: {now}, weight {weight}, margin {margin}" + (f". Instead: {instead}" if instead else ""))
    names = {name: escape_controls(name) for name in first | second}
    width = max((shutil.get_terminal_size((120, 0)).columns - max(map(len, names.values()), default=0) - 6) // 2, 20)
    rows = [["", "", format_element(pair.u), format_element(pair.v)]]
    for name, shown in names.items():
        lines = (textwrap.wrap(escape_controls(as_text(record.get(name))), width) for record in (first, second))
        rows += [["", *cells] for cells in itertools.zip_longest([shown], *lines, fillvalue="")]
    print_table(rows)
    print_line()


def _review_row(pair: "ReviewPair") -> list[str]:
    instead = ", ".join(f"{format_element((u, v))} ({format_weight(weight)})" for u, v, weight in pair.instead)
    now = "together" if pair.member else "apart"
    return [format_element((pair.u, pair.v)), format_weight(pair.weight), f"{pair.margin:.6g}", now, instead]


def evaluate(
    session: Session,
    graph: GraphName,
    reading: ReadingOptions,
    table: TableOptions,
    file: DataFile = None,
    view: ScoredView = None,
    truth: Annotated[
        str,
        typer.Option(
            metavar="KIND",
            help="What a row is: a true pair (matches), a pair with 1 or 0 in --weight (labels), "
            "or a vertex and its entity (entities).",
        ),
    ] = "matches",
    thresholds: Annotated[
        list[float] | None,
        typer.Option(
            "--thresholds", "--threshold", metavar="T", help="Repeat it for each one to try. Default: about 20."
        ),
    ] = None,
    version: Version = None,
) -> None:
    """Score a view against labelled data, at its own threshold and at others."""
    data, options = choose_data(file, table, reading)
    terms: dict[str, Any] = {"truth": truth, "thresholds": thresholds or None, "version": version}
    with progress_bar("Evaluating") as progress:
        found = _scored_view(session, graph, view).evaluate(data, progress=progress, **terms, **options)
    if session.as_json:
        print_json(found.model_dump(mode="json"))
        return
    best = found.sweep.index(found.best)
    rows = [_evaluation_row(row, "best" if at == best else "") for at, row in enumerate(found)]
    header = ["threshold", "found", "right", "precision", "recall", "f1", ""]
    print_table([header, *rows, _evaluation_row(found.own, "the view as it is")], right=range(6))
    unknown = format_count(found.unknown, "label that is no vertex", "labels that are not vertices")
    print_line(f"{format_count(found.true_pairs, 'true pair')}, {unknown} (version {found.version})")
    print_notes(found.notes)


def _evaluation_row(row: "EvaluationRow", remark: str) -> list[str]:
    threshold = "none" if row.threshold is None else format_weight(row.threshold)
    shares = (f"{share:.3f}" for share in (row.precision, row.recall, row.f1))
    return [threshold, f"{row.found:,}", f"{row.right:,}", *shares, remark]


def _scored_view(session: Session, graph: str, name: str | None) -> "View":
    """A graph that has none gives the view `matching`, whose refusal says what to make."""
    handle = session.graph(graph)
    if name is not None:
        return handle.view(name)
    names = [view.name for view in handle.list_views() if {"min_weight", "threshold"} & view.model_dump().keys()]
    refuse_several(names)
    return handle.view(*names)
