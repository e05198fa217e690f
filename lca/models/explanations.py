"""An answer with what decided it."""

from pydantic import (
    Field,
)

from lca.models.base import Edge, Label, Result


class Step(Result):
    """One thing that a query evaluated, in the order that it was decided.

    In a matching, `path` is an edge or an augmenting path, and `member` says whether its phase took it.
    In an independent set or clustering, `path` is a vertex and an earlier neighbour, `rank` is the neighbour's,
    and `member` says whether the neighbour is a pivot.
    """

    path: list[Label]
    phase: int
    rank: float = Field(description="The place in the random order, from 0 to 1. Lower goes first.")
    member: bool
    blocker: Label | None = Field(description="The vertex that was already taken, or hidden.")


class RankedEdge(Result):
    u: Label
    v: Label
    rank: float


class Explanation(Result):
    """An answer and what decided it. `u` is null for a question about a vertex."""

    u: Label | None
    v: Label
    member: bool
    partner: Label | None = None
    cluster: Label | None = None
    probes: int
    version: int
    reason: str
    rank: float | None = Field(description="Of the edge or vertex asked about, where the algorithm ranks it.")
    steps: list[Step]
    dependencies: list[Edge] = Field(description="Removing any other edges leaves the answer as it is.")
    hidden: list[Label] = Field(description="The vertices found to reach the degree threshold.")
    untouched: list[RankedEdge] = Field(description="A few of the edges that were ranked and passed over.")
    truncated: bool = Field(description="`steps` or `dependencies` was too long to give whole.")

    def __bool__(self) -> bool:
        return self.member
