"""`lca estimate`, `sensitivity` and `reproduce`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from ..output import format_count, print_json, print_line, print_note, print_table, progress_bar
from ..session import AsJson, GraphName, Session, Version, ViewName

if TYPE_CHECKING:
    from lca.models import Estimate, SensitivityReport, SolutionEstimate

_ROW_FIELDS = ("result", "claim", "measured", "agrees")

Confidence = Annotated[float, typer.Option(metavar="P", help="Of the intervals.")]


def estimate(
    session: Session,
    graph: GraphName,
    view: ViewName = "matching",
    samples: Annotated[str, typer.Option(metavar="N", help="How many vertices to ask about, or `all`.")] = "1000",
    confidence: Confidence = 0.95,
    version: Version = None,
) -> None:
    """Estimate a solution's size and weight from a few queries, without solving."""
    count = _parse_samples(samples)
    with progress_bar("Sampling"):
        found = session.graph(graph).view(view).estimate(samples=count, confidence=confidence, version=version)
    if session.as_json:
        print_json(found.model_dump(mode="json"))
        return
    print_line(f"{view} on {graph}, version {found.version}: {_describe_samples(found, confidence)}")
    figures = {"size": found.size, "weight": found.weight}
    print_table([[name, *_figure(figure, found.exact)] for name, figure in figures.items() if figure], right=(1,))
    if found.over_budget:
        print_note(f"note: {format_count(found.over_budget, 'sample')} passed the budget, which widens the intervals.")


def _parse_samples(text: str) -> int | Literal["all"]:
    if text == "all":
        return "all"
    if not (text.isascii() and text.isdigit() and len(text) < 20):
        raise typer.BadParameter("give a whole number, or `all`", param_hint="--samples")
    return int(text)


def _describe_samples(report: "SensitivityReport | SolutionEstimate", confidence: float) -> str:
    how = "exact" if report.exact else f"{100 * confidence:g}% intervals in brackets"
    return f"{format_count(report.samples, 'sample')}, {how}."


def _figure(figure: "Estimate", exact: bool) -> list[str]:
    """Its value and its interval."""
    interval = "" if exact else f"[{_format_number(figure.low)}, {_format_number(figure.high)}]"
    return [_format_number(figure.value), interval]


def sensitivity(
    session: Session,
    graph: GraphName,
    view: ViewName = "matching",
    samples: Annotated[str, typer.Option(metavar="N", help="How many samples, or `all` for every edge.")] = "1000",
    seed: Annotated[list[int] | None, typer.Option(metavar="N", help="Use this seed. May be repeated.")] = None,
    own_seed: Annotated[bool, typer.Option("--own-seed", help="Use the view's own seed.")] = False,
    removals: Annotated[int, typer.Option(metavar="N", help="How many edges go at once.")] = 1,
    confidence: Confidence = 0.95,
) -> None:
    """Measure and bound how far a solution moves when edges go.

    Without --seed or --own-seed, each sample draws its own seed, as the theorem does.
    """
    count = _parse_samples(samples)
    handle = session.graph(graph).view(view)
    own = handle.seed
    seeds = list(dict.fromkeys([*([own] if own_seed else []), *(seed or [])]))
    with progress_bar("Sampling"):
        report = handle.sensitivity(
            samples=count,
            seeds=seeds or None,
            removals=removals,
            confidence=confidence,
        )
    if session.as_json:
        print_json(report.model_dump(mode="json"))
        return
    print_line(f"{view} on {graph}, version {report.version}: {_describe_seeds(seeds, own)}.")
    print_line(_describe_samples(report, confidence))
    print_table(_figure_rows(report, removals), right=(1,))
    if report.over_budget:
        print_note(
            f"note: {format_count(report.over_budget, 'sample')} passed the budget, which makes the bounds larger."
        )


def _describe_seeds(seeds: list[int], own: int) -> str:
    if not seeds:
        return "the mean over all seeds (--own-seed gives this view's own figures)"
    if seeds == [own]:
        return f"the view's own seed, {own}"
    return f"the seed {seeds[0]}" if len(seeds) == 1 else f"the mean over the seeds {', '.join(map(str, seeds))}"


def _figure_rows(report: "SensitivityReport", removals: int) -> list[list[str]]:
    going = "one random edge goes" if removals == 1 else f"{removals:,} random edges go"
    meanings = {
        "measured": f"elements that enter or leave the solution when {going}",
        "decisive_bound": "a bound on that, from the edges that decided each answer",
        "dependency_bound": "a looser one, from all the edges that each answer depends on",
        "query_bound": "the theorem's looser bound, from the probes",
        "mean_probes": "probes for one query, on average",
        "size": "the solution's pairs, vertices or clusters, for scale",
    }
    rows = []
    for name, meaning in meanings.items():
        figure: Estimate | None = getattr(report, name)
        if figure is None:
            rows.append([name, "-", "", "only a local view has this figure"])
        else:
            rows.append([name, *_figure(figure, report.exact), meaning])
    if report.proven is None:
        return [*rows, ["proven", "-", "", "no closed-form bound is known for this view"]]
    return [
        *rows,
        ["proven", _format_number(report.proven), "", "a proven bound on the mean over all seeds; one may pass it"],
    ]


def _format_number(value: float) -> str:
    return f"{value:,.0f}" if 100 <= abs(value) < 1e15 else f"{value:.3g}"


def reproduce(
    output: Annotated[Path, typer.Option(metavar="FOLDER", help="For the table and the plots.")] = Path("lca-results"),
    as_json: AsJson = False,
    # Taken, as by the other commands, and not needed: the experiments make their own graphs.
    store: Annotated[str | None, typer.Option(hidden=True)] = None,
    url: Annotated[str | None, typer.Option(hidden=True)] = None,
) -> None:
    """Measure the paper's results, each beside its claim."""
    from ... import reproduce as experiments

    with progress_bar("Reproducing") as progress:
        rows = experiments.reproduce(output, progress)
    if as_json:
        print_json({"results": [{name: getattr(row, name) for name in _ROW_FIELDS} for row in rows]})
    else:
        cells = [["yes" if row.agrees else "NO", row.result, row.claim, row.measured] for row in rows]
        print_table([["agrees", "result", "claim", "measured"], *cells])
    agreeing = sum(row.agrees for row in rows)
    print_note(f"{agreeing} of {format_count(len(rows), 'result')} agree. The table and the plots are in {output}.")
