"""The bodies that only HTTP has. The rest are in `lca.models`."""

from typing import Annotated, Literal

from pydantic import ConfigDict, Field, field_validator

from lca.models import (
    AlgorithmInfo,
    Edge,
    GraphInfo,
    Label,
    LoadOptions,
    Model,
    Numeric,
    Request,
    Result,
    ViewInfo,
    parse,
)
from lca.models.history import SyncOptions
from lca.results import STATUSES

# Not a tuple, because some tools cannot read `prefixItems` in the schema of an answer.
Pair = Annotated[list[Label], Field(min_length=2, max_length=2)]


class LoadQuery(LoadOptions):
    # FastAPI hides a harmless warning of pydantic's while it adds a route. A later build would log it.
    model_config = ConfigDict(defer_build=False)

    replace: bool = Field(
        False, description="Make the new edges the next version of a graph that exists. Its marks and capacities stay."
    )
    preview: bool = Field(False, description="Store nothing, and tell how the data would be read.")


class WriteQuery(LoadOptions):
    """The query of a write whose body is data to read."""

    model_config = ConfigDict(defer_build=False)

    if_version: str | None = Field(None, description="Only if the graph is at this version or cursor.")
    views: list[str] | None = Field(
        None, description="Repeat it for each view to give a difference for. Empty for none. Default: the local ones."
    )

    @field_validator("views")
    @classmethod
    def _empty_means_none(cls, views: list[str] | None) -> list[str] | None:
        return [] if views == [""] else views

    def options(self, kind: type[Model]) -> Model:
        return parse(kind, {name: getattr(self, name) for name in kind.model_fields})


class SyncQuery(WriteQuery, SyncOptions):  # type: ignore[misc]
    model_config = ConfigDict(defer_build=False)


class CompactRequest(Request):
    keep: Annotated[int, Field(ge=1), Numeric] = Field(1, description="How many of the latest versions stay.")


class NamedTable(Request):
    """A table or view, each of whose rows is an edge. Columns that are left out are found as in a file."""

    database: str = Field(description="A name that the operator gave: `shop` for LCA_DATABASE_SHOP. Never a URL.")
    table: str = Field(description="As the database spells it, unquoted. Text before the first dot is the schema.")
    source: str | None = Field(None, description="The column of one end.")
    target: str | None = Field(None, description="The column of the other end.")
    weight: str | None = Field(None, description="The column of the weights, or `none`.")
    bipartite: bool | None = Field(None, description="As for a load.")
    repeats: Literal["min", "max", "sum"] | None = Field(None, description="As for a load.")
    attach: bool = Field(False, description="Copy nothing: queries read the table. Not for a sync.")


class GraphList(Result):
    graphs: list[GraphInfo]


class ViewList(Result):
    views: list[ViewInfo]


class AlgorithmList(Result):
    algorithms: list[AlgorithmInfo]


class Rights(Result):
    write: bool = Field(description="Whether the request may change things. False for a read key.")
    keys: bool = Field(description="Whether the service asks for keys.")
    name: str | None = Field(default=None, description="The key's name, if it is an LCA_WRITE_KEY_<NAME>.")


class Health(Result):
    status: Literal["ok"] = "ok"


# The models below only describe bodies for OpenAPI: those bodies are read and written as columns.
class ListedGraph(Request):
    edges: list[Edge | tuple[Label, Label, float]] = Field(examples=[[[1, 2], [2, 3], [3, 4]]])
    vertices: list[Label] = Field([], description="Vertices that have no edge.")


class GeneratedGraph(Request):
    generator: Literal["torus"]
    shape: list[Annotated[int, Field(ge=3)]] = Field(min_length=1, max_length=6, examples=[[1_000_000, 500_000]])


class EdgeQueries(Request):
    u: list[Label] = Field(examples=[[1, 2]])
    v: list[Label] = Field(examples=[[2, 3]])


class VertexQueries(Request):
    v: list[Label] = Field(examples=[[1, 2]])


class BatchAnswer(Result):
    """Columns in the order asked."""

    member: list[bool | None] = Field(description="Null where `status` is not ok.")
    probes: list[int | None] | None = Field(description="Null for a view that is not local.")
    status: list[Annotated[str, Field(json_schema_extra={"enum": list(STATUSES)})]]
    partner: list[Label | None] = Field([], description="For the vertices of a matching.")
    partners: list[list[Label] | None] = Field([], description="For the vertices of a scored matching.")
    weights: list[list[float] | None] = Field([], description="Beside `partners`, the weight of each pair.")
    cluster: list[Label | None] = Field([], description="For the vertices of a clustering.")
    version: int


class ExportAnswer(Result):
    export: Literal[1] = Field(description="As the first key, it tells a load that the data is an export.")
    bipartite: bool
    edges: list[Annotated[list[Label | float], Field(min_length=3, max_length=3)]] = Field(description="[u, v, weight]")
    vertices: list[Label] = Field(description="Those that have no edge.")
    pinned: list[Pair]
    forbidden: list[Pair]
    capacities: list[Pair] = Field(description="[v, capacity]")
    held: list[Pair] = Field([], description="The held edges. Left out if there are none.")


class SolutionAnswer(Result):
    size: int
    version: int
    cursor: str
    next: str | None = Field(description="Pass it as `after` for the next page. Null on the last.")
    weight: float | None = Field(None, description="In a scored matching, the sum of the elements' weights.")
    elements: list[Pair | Label]
