"""The lists that are read back a page at a time."""

from collections.abc import Iterator

from pydantic import Field

from lca.models.answers import VERSION
from lca.models.base import Label, MarkName, Result

PAGE_ITEMS = 1000
"""The items of a page over HTTP, where the request gives no `limit`."""

NEXT = "Pass it as `after` for the next page, which is of the same version. Null on the last page."


class Neighbor(Result):
    """A vertex that shares an edge or a mark with the one that was asked about."""

    v: Label = Field(description="Its label.")
    weight: float | None = Field(description="The weight of the edge. Null for a marked pair that is no edge.")
    mark: MarkName | None = Field(description="The pair's mark, if it has one.")
    held: bool = Field(False, description="Whether the edge is held, so that a view with a switching cost prefers it.")


class Neighbors(Result):
    """The neighbours of one vertex. Iterating gives each `Neighbor`."""

    v: Label = Field(description="The vertex that was asked about.")
    degree: int = Field(description="How many edges it has.")
    capacity: int | None = Field(description="Its own capacity. Null if it has none, so that a view's applies.")
    neighbors: list[Neighbor] = Field(description="The other end of each edge and marked pair, in label order.")
    next: str | None = Field(description=NEXT)
    version: int = Field(description=VERSION)

    def __iter__(self) -> Iterator[Neighbor]:  # type: ignore[override]
        return iter(self.neighbors)

    def __len__(self) -> int:
        return len(self.neighbors)

    def __getitem__(self, at: int) -> Neighbor:
        return self.neighbors[at]


class FoundVertices(Result):
    """The vertices whose labels start with a prefix. Iterating gives each label."""

    vertices: list[Label] = Field(description="Their labels, in label order.")
    next: str | None = Field(description=NEXT)
    version: int = Field(description=VERSION)

    def __iter__(self) -> Iterator[Label]:  # type: ignore[override]
        return iter(self.vertices)

    def __len__(self) -> int:
        return len(self.vertices)

    def __getitem__(self, at: int) -> Label:
        return self.vertices[at]


class Cluster(Result):
    """One cluster of a clustering."""

    cluster: Label = Field(description="Its name, which is that of one member.")
    members: list[Label] = Field(description="All its vertices, in label order.")


class Clusters(Result):
    """The clusters of a view. Iterating gives each `Cluster`."""

    clusters: list[Cluster] = Field(description="In order of name.")
    next: str | None = Field(description=NEXT)
    version: int = Field(description=VERSION)

    def __iter__(self) -> Iterator[Cluster]:  # type: ignore[override]
        return iter(self.clusters)

    def __len__(self) -> int:
        return len(self.clusters)

    def __getitem__(self, at: int) -> Cluster:
        return self.clusters[at]
