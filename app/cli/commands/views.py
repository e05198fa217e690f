"""`lca view`, and the list of a graph's views. Algorithms and parameters come from the table, not from here."""

import functools
from collections import defaultdict, deque
from typing import TYPE_CHECKING, Annotated, Any

import typer

import lca

from ..output import print_json, print_line, print_notes, print_table, progress_bar
from ..parsing import Command
from ..session import GraphName, Session
from ..view_parameters import Schema, format_options, is_flag, option_name, parse_value

if TYPE_CHECKING:
    from lca.models import ViewInfo


class ViewCommand(Command):
    @functools.cached_property
    def _schemas(self) -> dict[str, dict[str, Schema]]:
        """The parameters of each algorithm. Words are parsed before any store or service is open."""
        from lca.algorithms.table import ALGORITHMS

        return {name: algorithm.info().parameters["properties"] for name, algorithm in ALGORITHMS.items()}

    def rewrite_unknown_option(self, word: str, rest: deque[str]) -> str:
        """`--phases 3` becomes `--parameter=phases=3`. A flag without a value is true."""
        name, equals, value = word.lstrip("-").partition("=")
        name = name.replace("-", "_")
        if equals:
            return f"--parameter={name}={value}"
        known = [schemas[name] for schemas in self._schemas.values() if name in schemas]
        if any(map(is_flag, known)):
            value = rest.popleft() if rest and rest[0] in ("true", "false") else "true"
        elif rest and not rest[0].startswith("--"):
            value = rest.popleft()
        elif known:
            raise typer.BadParameter("it needs a value", param_hint=word)
        else:
            value = "true"
        return f"--parameter={name}={value}"

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        # For each parameter and each of its descriptions, the algorithms that describe it so.
        users: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
        for algorithm, schemas in self._schemas.items():
            for name, schema in schemas.items():
                users[name][schema.get("description", "")].append(algorithm)
        with formatter.section("Algorithms"):
            formatter.write_dl([(name, " ".join(map(option_name, each))) for name, each in self._schemas.items()])
        with formatter.section("Parameters"):
            formatter.write_dl(
                [
                    (option_name(name), text if len(meanings) == 1 else f"In {', '.join(algorithms)}: {text}")
                    for name, meanings in users.items()
                    for text, algorithms in meanings.items()
                ]
            )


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
    parameters = {}
    # An unknown algorithm is left for `create_view` to refuse, as its message lists the known ones.
    if schemas := _parameter_schemas(session, algorithm):
        for name, _, text in (given.partition("=") for given in parameter or ()):
            if name not in schemas:
                choices = ", ".join(map(option_name, schemas))
                raise lca.InvalidRequestError(f"{algorithm} has no option {option_name(name)}. Choose from {choices}.")
            parameters[name] = parse_value(text, schemas[name])
    with progress_bar(f"Creating {view}"):
        created = handle.create_view(view, algorithm, **parameters)
    info = created.info()
    if session.as_json:
        print_json(info.model_dump(mode="json") | {"notes": created.notes})
    else:
        print_line(f"{info.name}: {info.algorithm} {_view_options(session, info)}")
        print_line(info.guarantee)
        print_notes(created.notes)


def list_views(session: Session, graph: str) -> None:
    views = session.graph(graph).list_views()
    if session.as_json:
        print_json({"views": [info.model_dump(mode="json") for info in views]})
    else:
        rows = [[info.name, info.algorithm, _view_options(session, info)] for info in views]
        print_table([["view", "algorithm", "parameters"], *rows])


def _parameter_schemas(session: Session, algorithm: str) -> dict[str, Schema]:
    return session.algorithms[algorithm].parameters["properties"] if algorithm in session.algorithms else {}


def _view_options(session: Session, info: "ViewInfo") -> str:
    schemas = _parameter_schemas(session, info.algorithm)
    return format_options({name: value for name, value in info.model_dump().items() if name in schemas}, schemas)
