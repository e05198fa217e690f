"""The lists that are read back a page at a time."""

from pydantic import Field

from lca.models.answers import VERSION
from lca.models.base import Label, MarkName, Result
from lca.models.listing import NEXT, Listing, Values

PAGE_ITEMS = 1000
"""The items of a page over HTTP, where the request gives no `limit`."""


class Neighbor(Result):
    """A vertex that shares an edge or a mark with the one that was asked about."""

    v: Label = Field(description="Its label.")
    weight: float | None = Field(description="The weight of the edge. Null for a marked pair that is no edge.")
    mark: MarkName | None = Field(description="The pair's mark, if it has one.")
    held: bool = Field(False, description="Whether the edge is held, so that a view with a switching cost prefers it.")


class Neighbors(Listing[Neighbor]):
    """The neighbours of one vertex. Iterating gives each `Neighbor`."""

    v: Label = Field(description="The vertex that was asked about.")
    degree: int = Field(description="How many edges it has.")
    capacity: int | None = Field(description="Its own capacity. Null if it has none, so that a view's applies.")
    neighbors: list[Neighbor] = Field(description="The other end of each edge and marked pair, in label order.")
    next: str | None = Field(description=NEXT)
    version: int = Field(description=VERSION)


class FoundVertices(Listing[Label]):
    """The vertices whose labels start with a prefix. Iterating gives each label."""

    vertices: list[Label] = Field(description="Their labels, in label order.")
    next: str | None = Field(description=NEXT)
    version: int = Field(description=VERSION)

    def _columns(self) -> dict[str, Values]:
        return {"v": Values(Label, self.vertices)}


class Cluster(Result):
    """One cluster of a clustering."""

    cluster: Label = Field(description="Its name, which is that of one member.")
    members: list[Label] = Field(description="All its vertices, in label order.")


class Clusters(Listing[Cluster]):
    """The clusters of a view. Iterating gives each `Cluster`. As a table, it has a row for each member."""

    clusters: list[Cluster] = Field(description="In order of name.")
    next: str | None = Field(description=NEXT)
    version: int = Field(description=VERSION)

    def _columns(self) -> dict[str, Values]:
        names = [each.cluster for each in self for _ in each.members]
        return {"cluster": Values(Label, names), "v": Values(Label, [v for each in self for v in each.members])}
