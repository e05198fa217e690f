"""`lca sensitivity` and `lca reproduce`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..output import format_count, print_json, print_line, print_note, print_table, progress_bar
from ..session import AsJson, GraphName, Session, ViewName

if TYPE_CHECKING:
    from lca.models import Estimate, SensitivityReport

_ROW_FIELDS = ("result", "claim", "measured", "agrees")


def sensitivity(
    session: Session,
    graph: GraphName,
    view: ViewName = "matching",
    samples: Annotated[str, typer.Option(metavar="N", help="How many samples, or `all` for every edge.")] = "1000",
    seed: Annotated[list[int] | None, typer.Option(metavar="N", help="Use this seed. May be repeated.")] = None,
    own_seed: Annotated[bool, typer.Option("--own-seed", help="Use the view's own seed.")] = False,
    removals: Annotated[int, typer.Option(metavar="N", help="How many edges go at once.")] = 1,
    confidence: Annotated[float, typer.Option(metavar="P", help="Of the intervals.")] = 0.95,
) -> None:
    """Measure and bound how far a solution moves when edges go.

    Without --seed or --own-seed, each sample draws its own seed, as the theorem does.
    """
    if samples != "all" and not (samples.isascii() and samples.isdigit() and len(samples) < 20):
        raise typer.BadParameter("give a whole number, or `all`", param_hint="--samples")
    handle = session.graph(graph).view(view)
    own = handle.seed
    seeds = list(dict.fromkeys([*([own] if own_seed else []), *(seed or [])]))
    with progress_bar("Sampling"):
        report = handle.sensitivity(
            samples="all" if samples == "all" else int(samples),
            seeds=seeds or None,
            removals=removals,
            confidence=confidence,
        )
    if session.as_json:
        print_json(report.model_dump(mode="json"))
        return
    print_line(f"{view} on {graph}, version {report.version}: {_describe_seeds(seeds, own)}.")
    how = "exact" if report.exact else f"{100 * confidence:g}% intervals in brackets"
    print_line(f"{format_count(report.samples, 'sample')}, {how}.")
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
        "dependency_bound": "a bound on that, from the edges that each answer depends on",
        "query_bound": "the theorem's looser bound, from the probes",
        "mean_probes": "probes for one query, on average",
    }
    rows = []
    for name, meaning in meanings.items():
        estimate: Estimate | None = getattr(report, name)
        if estimate is None:
            rows.append([name, "-", "", "only a local view has this figure"])
        else:
            interval = "" if report.exact else f"[{_format_number(estimate.low)}, {_format_number(estimate.high)}]"
            rows.append([name, _format_number(estimate.value), interval, meaning])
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
