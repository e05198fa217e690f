"""The answers to single questions."""

from dataclasses import dataclass

from pydantic import Field

from lca.models.base import Label, Result

ADDED_FIELDS = ("partner", "partners", "weights", "cluster")
"""The fields of an answer about a vertex that only some algorithms have."""

PROBES = "The adjacency entries and degrees that the query read."
VERSION = "The version of the graph that was asked."


# Point answers are plain dataclasses: building a pydantic model would take longer than finding the answer.
@dataclass(slots=True)
class EdgeAnswer:
    """Whether an edge is in a view's solution. It is true or false as `member` is.

    Attributes:
        u: One end, as it was asked.
        v: The other end.
        member: The answer. The algorithm's `edge` says what it means.
        probes: The adjacency entries and degrees that the query read. None for a view that is not local.
        version: The version of the graph that was asked.
    """

    u: Label
    v: Label
    member: bool
    probes: int | None
    version: int

    def __bool__(self) -> bool:
        return self.member


@dataclass(slots=True)
class VertexAnswer:
    """What a view's solution says about a vertex. It is true or false as `member` is.

    Attributes:
        v: The vertex.
        member: The answer. The algorithm's `vertex` says what it means.
        probes: The adjacency entries and degrees that the query read. None for a view that is not local.
        version: The version of the graph that was asked.
        partner: In a matching, the vertex that it is matched with, if any.
        cluster: In a clustering, the name of its cluster.
        partners: In a scored matching, all its partners: the pins in label order, then the rest from the best on.
        weights: In a scored matching, the weight of the pair with each of `partners`. A pin that is no edge has 0.
    """

    v: Label
    member: bool
    probes: int | None
    version: int
    partner: Label | None = None
    cluster: Label | None = None
    partners: list[Label] | None = None
    weights: list[float] | None = None

    def __bool__(self) -> bool:
        return self.member


class NeighborAnswer(Result):
    """One read of the graph oracle."""

    neighbor: Label | None = Field(description="The neighbour at that position. Null past the end of the row.")
    degree: int = Field(description="How many neighbours the vertex has.")
    version: int = Field(description=VERSION)


class Sample(Result):
    """An edge picked at random, to have something to ask about."""

    u: Label = Field(description="One end.")
    v: Label = Field(description="The other end.")
    version: int = Field(description=VERSION)


class ClusterAnswer(Result):
    """The cluster of one vertex."""

    cluster: Label = Field(description="Its name, which is that of one member.")
    members: list[Label] = Field(description="All its vertices, in label order.")
    probes: int = Field(description=PROBES)
    version: int = Field(description=VERSION)
