"""The options that the commands share, and the store or service that they name."""

import contextlib
import functools
import inspect
import os
from collections.abc import Callable
from dataclasses import dataclass, field, is_dataclass
from typing import TYPE_CHECKING, Annotated, Any, cast

import typer

import lca
from lca.labels import show

if TYPE_CHECKING:
    from lca import Database, Graph
    from lca.models import AlgorithmInfo

DEFAULT_STORE = "lca-data"

GraphName = Annotated[str, typer.Argument(metavar="GRAPH", help="The graph's name.")]
ViewName = Annotated[str, typer.Option("--view", metavar="VIEW", help="The view to ask.")]
Version = Annotated[int | None, typer.Option("--version", metavar="N", help="Answer as of this version of the graph.")]
Limit = Annotated[int | None, typer.Option(metavar="N", help="Give one page, of this many at most. Default: all.")]
After = Annotated[str | None, typer.Option(metavar="NEXT", help="Go on from the page that gave this.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
Store = Annotated[
    str | None,
    typer.Option(
        "--store", metavar="STORE", help=f"A folder or a Redis URL. Default: LCA_STORE, or ./{DEFAULT_STORE}."
    ),
]
Url = Annotated[str | None, typer.Option("--url", metavar="URL", help="A service to use instead. Default: LCA_URL.")]
ApiKey = Annotated[
    str | None, typer.Option("--api-key", metavar="KEY", help="The service's key. Default: LCA_API_KEY.")
]


def store_location(store: str | None) -> str:
    return (os.environ.get("LCA_STORE") or DEFAULT_STORE) if store is None else store


@dataclass
class Session:
    """One command's database, opened on first use."""

    store: Store = None
    url: Url = None
    api_key: ApiKey = None
    as_json: AsJson = False
    _resources: contextlib.ExitStack = field(default_factory=contextlib.ExitStack, init=False)

    def __post_init__(self) -> None:
        if self.store is not None and self.url is not None:
            raise typer.BadParameter("give --store or --url, not both")
        if self.store is None and self.url is None:
            self.url = os.environ.get("LCA_URL") or None
        self.location = store_location(self.store)

    @property
    def has_no_store(self) -> bool:
        from lca.store import is_absent

        return self.url is None and is_absent(self.location)

    @functools.cached_property
    def db(self) -> "Database":
        """Creates the store if it is not there."""
        if self.url is None:
            return self._resources.enter_context(lca.open(self.location))
        client = lca.Client(self.url, api_key=self.api_key or os.environ.get("LCA_API_KEY"))
        return cast("Database", self._resources.enter_context(client))

    @functools.cached_property
    def algorithms(self) -> dict[str, "AlgorithmInfo"]:
        """By name. A service may be of another release than this program, so the database is asked."""
        return {algorithm.name: algorithm for algorithm in self.db.algorithms()}

    def graph(self, name: str) -> "Graph":
        """Leaves no new store behind after a mistyped --store."""
        if self.has_no_store:
            raise lca.GraphNotFoundError(
                f"there is no graph named {show(name)}, because there is no store at {show(self.location)}. "
                "Give --store or --url, or start with `lca load`."
            )
        return self.db.graph(name)


def with_session(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command its shared options. A parameter that is a dataclass, as `session` is, stands for its fields."""
    own = inspect.signature(command).parameters
    groups: dict[str, Any] = {name: each.annotation for name, each in own.items() if is_dataclass(each.annotation)}

    def run(**given: Any) -> None:
        for name, group in groups.items():
            given[name] = group(**{option: given.pop(option) for option in inspect.signature(group).parameters})
        with given["session"]._resources:
            command(**given)

    parameters = [each for name, each in own.items() if name not in groups]
    for group in reversed(groups.values()):
        parameters += inspect.signature(group).parameters.values()
    run.__doc__ = command.__doc__
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run
