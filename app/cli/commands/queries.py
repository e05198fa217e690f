"""`lca ask` and `lca solve`."""

import contextlib
import json
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from lca.labels import to_json

from ..files import FileFormat, format_of, open_atomically, print_chunks
from ..output import format_count, format_element, format_labels, print_json, print_line, print_note, progress_bar
from ..session import GraphName, Session, Version, ViewName

if TYPE_CHECKING:
    from lca.models import AlgorithmInfo, EdgeAnswer, Explanation, VertexAnswer
    from lca.results import Solution

    Answer = EdgeAnswer | VertexAnswer | Explanation


def ask(
    session: Session,
    graph: GraphName,
    u: Annotated[str, typer.Argument(metavar="U", help="A vertex's label.")],
    v: Annotated[str | None, typer.Argument(metavar="[V]", help="The other end, to ask about an edge.")] = None,
    view: ViewName = "matching",
    explain: Annotated[bool, typer.Option("--explain", help="Say why.")] = False,
    version: Version = None,
    budget: Annotated[int | None, typer.Option(metavar="N", help="The most probes to spend.")] = None,
) -> None:
    """Ask whether an edge or a vertex is in the solution."""
    handle = session.graph(graph).view(view)
    question: Any = handle.explain if explain else handle.vertex if v is None else handle.edge
    with progress_bar("Solving") if not handle.local else contextlib.nullcontext():
        answer = question(*([u] if v is None else [u, v]), version=version, budget=budget)
    algorithm = session.algorithms[handle.algorithm]
    if session.as_json:
        print_json(_as_json(answer, algorithm))
        return
    print_line(describe_answer(answer))
    if explain:
        _print_explanation(answer)


def describe_answer(answer: "Answer") -> str:
    u = getattr(answer, "u", None)
    line = f"vertex {format_element(answer.v)}" if u is None else f"edge {format_element((u, answer.v))}"
    line += ": member" if answer.member else ": not a member"
    if len(partners := getattr(answer, "partners", None) or ()) > 1:
        line += f", partners {format_labels(partners)}"
    elif (partner := getattr(answer, "partner", None)) is not None:
        line += f", partner {format_element(partner)}"
    if (cluster := getattr(answer, "cluster", None)) is not None:
        line += f", cluster {format_element(cluster)}"
    cost = "" if answer.probes is None else f"{format_count(answer.probes, 'probe')}, "
    return f"{line} ({cost}version {answer.version})"


def _print_explanation(explanation: "Explanation") -> None:
    print_line(explanation.reason)
    for step in explanation.steps:
        outcome = (
            "yes" if step.member else "no" if step.blocker is None else f"no, because of {format_element(step.blocker)}"
        )
        print_line(f"  phase {step.phase}, rank {step.rank:.4f}, {format_labels(step.path)}: {outcome}")
    more = " or more; the lists are cut short" if explanation.truncated else ""
    print_line(f"The answer depends on {format_count(len(explanation.dependencies), 'edge')}{more}.")


def _as_json(answer: "Answer", algorithm: "AlgorithmInfo") -> dict[str, Any]:
    """As over HTTP: an answer about a vertex has the fields that its algorithm adds, and no others of the kind."""
    from pydantic import TypeAdapter

    from lca.models import ADDED_FIELDS

    absent = set(ADDED_FIELDS).difference(algorithm.fields if getattr(answer, "u", None) is None else ())
    return dict(TypeAdapter(type(answer)).dump_python(answer, mode="json", exclude=absent))


def solve(
    session: Session,
    graph: GraphName,
    view: ViewName = "matching",
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write here. A .parquet, .arrow or .json name sets the format.")
    ] = None,
    version: Version = None,
) -> None:
    """Write the whole solution, as CSV with a header."""
    handle = session.graph(graph).view(view)
    if output is None or str(output) == "-":
        with progress_bar("Solving"):
            solution = handle.solution(version=version)
        print_chunks(_encode_solution(solution, "json" if session.as_json else "csv"))
        return
    format = format_of(output)
    with open_atomically(output) as file, progress_bar("Solving"):
        solution = handle.solution(version=version)
        file.writelines(_encode_solution(solution, format))
    if session.as_json:
        print_json(_solution_summary(solution))
    else:
        print_note(
            f"Wrote {format_count(solution.size, 'element')} of version {solution.version} to {output}, as {format}."
        )


def _solution_summary(solution: "Solution") -> dict[str, object]:
    return {"size": solution.size, "version": solution.version, "cursor": solution.cursor}


def _encode_solution(solution: "Solution", format: FileFormat) -> Iterable[bytes]:
    from lca.formats.write import write_solution

    if format != "json":
        return write_solution(solution.to_arrow(), format)
    elements = [list(map(to_json, each)) if isinstance(each, tuple) else to_json(each) for each in solution]
    return [json.dumps(_solution_summary(solution) | {"elements": elements}).encode(), b"\n"]
