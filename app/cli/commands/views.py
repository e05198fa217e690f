"""`lca view`, and the list of a graph's views. Algorithms and parameters come from the table, not from here."""

import contextlib
import functools
import json
import shlex
from collections import deque
from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any

import typer

import lca

from ..output import progress_bar, say, say_json, say_table
from ..parsing import Command
from ..session import GraphName, Session

if TYPE_CHECKING:
    from lca.models import ViewInfo


class ViewCommand(Command):
    def unknown_option(self, word: str, rest: deque[str]) -> str:
        """`--phases 3` becomes `--parameter=phases=3`. A flag without a value is true."""
        name, equals, value = word.lstrip("-").partition("=")
        name = name.replace("-", "_")
        if not equals:
            is_flag = any(fields.get(name, {}).get("type") == "boolean" for fields in _schemas().values())
            has_value = rest and (rest[0] in ("true", "false") if is_flag else not rest[0].startswith("--"))
            if not (has_value or is_flag) and any(name in fields for fields in _schemas().values()):
                raise typer.BadParameter("it needs a value", param_hint=word)
            value = rest.popleft() if has_value else "true"
        return f"--parameter={name}={value}"

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        schemas = _schemas()
        meanings = {name: field.get("description", "") for fields in schemas.values() for name, field in fields.items()}
        with formatter.section("Algorithms"):
            formatter.write_dl([(name, " ".join(map(_option, fields))) for name, fields in schemas.items()])
        with formatter.section("Parameters"):
            formatter.write_dl([(_option(name), meaning) for name, meaning in meanings.items()])


@functools.cache
def _schemas() -> dict[str, dict[str, Any]]:
    """The parameters of each algorithm."""
    from lca.algorithms.table import ALGORITHMS

    return {name: algorithm.info().parameters["properties"] for name, algorithm in ALGORITHMS.items()}


def _option(parameter: str) -> str:
    return "--" + parameter.replace("_", "-")


def create_view(
    session: Session,
    graph: GraphName,
    view: Annotated[str, typer.Argument(metavar="VIEW", help="The new view's name.")],
    algorithm: Annotated[str, typer.Argument(metavar="ALGORITHM", help="One of those below, then its parameters.")],
    parameter: Annotated[list[str] | None, typer.Option(hidden=True)] = None,
) -> None:
    """Create a view: an algorithm, its parameters and a seed.

    For example: lca view friends better augmenting-matching --phases 3 --seed 7
    """
    handle = session.graph(graph)
    fields = {each.name: each.parameters["properties"] for each in session.db.algorithms()}.get(algorithm, {})
    given = dict(text.partition("=")[::2] for text in parameter or ())
    for name in given:
        if fields and name not in fields:
            choices = ", ".join(map(_option, fields))
            raise lca.InvalidRequestError(f"{algorithm} has no option {_option(name)}. Choose from {choices}.")
    parameters = {name: _value(text, fields[name]) for name, text in given.items() if fields}
    with progress_bar(f"Creating {view}"):
        info = handle.create_view(view, algorithm, **parameters).info()
    if session.as_json:
        say_json(info.model_dump(mode="json"))
    else:
        say(f"{info.name}: {info.algorithm} {_options(info)}")
        say(info.guarantee)


def _value(text: str, schema: Mapping[str, Any]) -> object:
    """JSON, unless the parameter is a label: `1.5` and `true` can name vertices."""
    if any(choice.get("type") == "string" for choice in schema.get("anyOf", [schema])):
        return text
    for read in (int, float, json.loads):
        with contextlib.suppress(ValueError, RecursionError):
            return read(text)
    return text


def _options(info: "ViewInfo") -> str:
    """The seed and the parameters, spelled as options."""
    parameters = info.model_dump(exclude={"name", "algorithm", "local", "guarantee"})
    return " ".join(
        _option(name) if value is True else f"{_option(name)} {_word(value)}"
        for name, value in parameters.items()
        if value is not None and value is not False
    )


def _word(value: object) -> str:
    return shlex.quote(value if isinstance(value, str) else json.dumps(value))


def list_views(session: Session, graph: str) -> None:
    views = session.graph(graph).list_views()
    if session.as_json:
        say_json({"views": [info.model_dump(mode="json") for info in views]})
    else:
        say_table([["view", "algorithm", "parameters"], *([v.name, v.algorithm, _options(v)] for v in views)])
