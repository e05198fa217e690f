"""The answers to single questions."""

from dataclasses import dataclass

from lca.models.base import Label, Result


# Point answers are plain dataclasses: building a pydantic model would take longer than finding the answer.
@dataclass(slots=True)
class EdgeAnswer:
    u: Label
    v: Label
    member: bool
    probes: int | None
    version: int

    def __bool__(self) -> bool:
        return self.member


@dataclass(slots=True)
class VertexAnswer:
    """`partner` is set by matchings alone, and `cluster` by clusterings."""

    v: Label
    member: bool
    probes: int | None
    version: int
    partner: Label | None = None
    cluster: Label | None = None

    def __bool__(self) -> bool:
        return self.member


class NeighborAnswer(Result):
    neighbor: Label | None
    degree: int
    version: int


class Sample(Result):
    """An edge picked at random, to have something to ask about."""

    u: Label
    v: Label
    version: int


class ClusterAnswer(Result):
    cluster: Label
    members: list[Label]
    probes: int
    version: int
