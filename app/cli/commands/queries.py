"""`lca ask` and `lca solve`."""

import contextlib
import json
import secrets
import shutil
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, BinaryIO

import typer

import lca
from lca.labels import show, to_json

from ..output import counted, inert, note, progress_bar, say, say_json, shown
from ..session import GraphName, Session, Version, ViewName

if TYPE_CHECKING:
    from lca.models import AlgorithmInfo, EdgeAnswer, Explanation, VertexAnswer
    from lca.results import Solution

    Answer = EdgeAnswer | VertexAnswer | Explanation

_SUFFIXES = {".arrow": "arrow", ".arrows": "arrow", ".json": "json", ".parquet": "parquet"}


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
    name = handle.algorithm
    algorithm = next(each for each in session.db.algorithms() if each.name == name)
    if session.as_json:
        say_json(_as_json(answer, algorithm))
        return
    say(verdict(answer))
    if explain:
        _say_why(answer)


def verdict(answer: "Answer") -> str:
    u = getattr(answer, "u", None)
    line = f"vertex {shown(answer.v)}" if u is None else f"edge {shown((u, answer.v))}"
    line += ": member" if answer.member else ": not a member"
    for field in ("partner", "cluster"):
        if (other := getattr(answer, field, None)) is not None:
            line += f", {field} {shown(other)}"
    cost = "" if answer.probes is None else f"{counted(answer.probes, 'probe')}, "
    return f"{line} ({cost}version {answer.version})"


def _say_why(explanation: "Explanation") -> None:
    say(explanation.reason)
    for step in explanation.steps:
        outcome = "yes" if step.member else "no" if step.blocker is None else f"no, because of {shown(step.blocker)}"
        say(f"  phase {step.phase}, rank {step.rank:.4f}, {' '.join(map(shown, step.path))}: {outcome}")
    more = " or more; the lists are cut short" if explanation.truncated else ""
    say(f"The answer depends on {counted(len(explanation.dependencies), 'edge')}{more}.")


def _as_json(answer: "Answer", algorithm: "AlgorithmInfo") -> dict[str, Any]:
    """As over HTTP: only a vertex of a matching has `partner`, and only one of a clustering has `cluster`."""
    from pydantic import TypeAdapter

    extra = {"edge": "partner", "cluster": "cluster"}.get(algorithm.element)
    absent = {"partner", "cluster"} - {extra if getattr(answer, "u", None) is None else None}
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
        _print(_chunks(solution, "json" if session.as_json else "csv"))
        return
    format = _SUFFIXES.get(output.suffix.lower(), "csv")
    with _replacing(output) as file, progress_bar("Solving"):
        solution = handle.solution(version=version)
        file.writelines(_chunks(solution, format))
    if session.as_json:
        say_json(_head(solution))
    else:
        note(f"Wrote {counted(solution.size, 'element')} of version {solution.version} to {output}, as {format}.")


def _head(solution: "Solution") -> dict[str, object]:
    return {"size": solution.size, "version": solution.version, "cursor": solution.cursor}


def _chunks(solution: "Solution", format: Any) -> Iterable[bytes]:
    from lca.formats.write import write_solution

    if format != "json":
        return write_solution(solution.to_arrow(), format)
    elements = [list(map(to_json, each)) if isinstance(each, tuple) else to_json(each) for each in solution]
    return [json.dumps(_head(solution) | {"elements": elements}).encode(), b"\n"]


def _print(chunks: Iterable[bytes]) -> None:
    """A pipe gets the labels exactly. A terminal gets them without their control characters."""
    for chunk in chunks:
        if sys.stdout.isatty():
            sys.stdout.write("\n".join(map(inert, chunk.decode().split("\n"))))
        else:
            sys.stdout.buffer.write(chunk)
    sys.stdout.flush()


@contextlib.contextmanager
def _replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only once it is whole. A device or a pipe is written directly."""
    try:
        if path.exists() and not path.is_file():
            with path.open("wb") as file:
                yield file
            return
        target = path.resolve()
        draft = target.with_name(f".lca-{secrets.token_hex(8)}.part")
        try:
            with draft.open("xb") as file:
                if target.exists():
                    shutil.copymode(target, draft)
                yield file
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise lca.InvalidRequestError(f"cannot write {show(str(path))}: {error.strerror}.") from error
