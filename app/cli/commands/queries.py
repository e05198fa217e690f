"""`lca ask` and `lca solve`."""

import contextlib
import json
from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated, Any

import typer

from lca.labels import Label, to_json

from ..answer_files import FileOptions, encode_answer
from ..default_view import OptionalViewName, chosen_view
from ..output import (
    format_count,
    format_element,
    format_labels,
    format_weight,
    print_json,
    print_line,
    print_lines,
    print_next_page,
    print_note,
    progress_bar,
)
from ..session import After, GraphName, Limit, Session, Version

if TYPE_CHECKING:
    from lca.models import AlgorithmInfo, EdgeAnswer, Explanation, Step, VertexAnswer
    from lca.results import Solution

    Answer = EdgeAnswer | VertexAnswer | Explanation


def ask(
    session: Session,
    graph: GraphName,
    u: Annotated[str, typer.Argument(metavar="U", help="A vertex's label.")],
    v: Annotated[str | None, typer.Argument(metavar="V", help="The other end, to ask about an edge.")] = None,
    view: OptionalViewName = None,
    explain: Annotated[bool, typer.Option("--explain", help="Say why.")] = False,
    version: Version = None,
    budget: Annotated[int | None, typer.Option(metavar="N", help="The most probes to spend.")] = None,
) -> None:
    """Ask whether an edge or a vertex is in the solution."""
    handle = chosen_view(session.graph(graph), view)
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
    print_lines(f"  {_describe_step(step)}" for step in explanation.steps)
    more = " or more; the lists are cut short" if explanation.truncated else ""
    print_line(f"The answer depends on {format_count(len(explanation.dependencies), 'edge')}{more}.")


def _describe_step(step: "Step") -> str:
    """What put it in its place in the order, what it is about, and how it ended."""
    if step.mark:
        order: str = step.mark
    elif step.weight is not None:
        order = f"mean {step.weight:.9g}" if step.groups else f"weight {format_weight(step.weight)}"
    else:
        degree_class = "" if step.degree_class is None else f", degree class {step.degree_class}"
        order = f"phase {step.phase}{degree_class}, rank {step.rank:.4f}"
    subject = format_labels(step.path)
    if step.groups and step.sizes:
        subject = " with ".join(map(_describe_group, step.groups, step.sizes))
    outcome = (
        "yes" if step.member else "no" if step.blocker is None else f"no, because of {format_element(step.blocker)}"
    )
    return f"{order}, {subject}: {outcome}"


def _describe_group(members: list[Label], size: int) -> str:
    more = f" and {size - len(members):,} more" if size > len(members) else ""
    return f"({format_labels(members)}{more})"


def _as_json(answer: "Answer", algorithm: "AlgorithmInfo") -> dict[str, Any]:
    """As over HTTP: an answer about a vertex has the fields that its algorithm adds, and no others of the kind."""
    from pydantic import TypeAdapter

    from lca.models import ADDED_FIELDS

    absent = set(ADDED_FIELDS).difference(algorithm.fields if getattr(answer, "u", None) is None else ())
    return dict(TypeAdapter(type(answer)).dump_python(answer, mode="json", exclude=absent))


def solve(
    session: Session,
    graph: GraphName,
    file: FileOptions,
    view: OptionalViewName = None,
    version: Version = None,
    limit: Limit = None,
    after: After = None,
    part: Annotated[int | None, typer.Option(metavar="I", help="Only this share of --parts, counted from 0.")] = None,
    parts: Annotated[int | None, typer.Option(metavar="N", help="How many disjoint shares there are.")] = None,
) -> None:
    """Write the solution, or a page or a part of it, as CSV with a header."""
    handle = chosen_view(session.graph(graph), view)
    path, format = file.path, file.chosen_format(session)
    with file.open() as opened:
        with progress_bar("Solving"):
            solution = handle.solution(version=version, limit=limit, after=after, part=part, parts=parts)
        opened.writelines(_json(solution) if format == "json" else encode_answer(session, graph, solution, format))
    if session.as_json:
        if path:
            print_json(_solution_summary(solution))
        return
    if path:
        weight = "" if solution.weight is None else f" Their weight is {solution.weight:.12g}."
        size = format_count(solution.size, "element")
        print_note(f"Wrote {size} of version {solution.version} to {path}, as {format}.{weight}")
    print_next_page(solution.next)


def _solution_summary(solution: "Solution") -> dict[str, object]:
    summary = {"size": solution.size, "version": solution.version, "cursor": solution.cursor, "next": solution.next}
    return summary | ({} if solution.weight is None else {"weight": solution.weight})


def _json(solution: "Solution") -> Iterable[bytes]:
    elements = [list(map(to_json, each)) if isinstance(each, tuple) else to_json(each) for each in solution]
    return [json.dumps(_solution_summary(solution) | {"elements": elements}).encode(), b"\n"]
