"""An answer with what decided it."""

from pydantic import Field

from lca.models.answers import PROBES, VERSION
from lca.models.base import Edge, Label, MarkName, Result


def _is_none(value: object) -> bool:
    """A field that only some algorithms have is left out of the others' JSON."""
    return value is None


DEGREE_CLASS = "In the order by degree, the bit lengths of the two ends' degrees, added up. Lower goes first."


class Step(Result):
    """One thing that a query evaluated, in the order that it was decided.

    In a matching, `path` is an edge or an augmenting path, and `member` says whether its phase took it.
    In an independent set or clustering, `path` is a vertex and an earlier neighbour, `rank` is the neighbour's,
    and `member` says whether the neighbour is a pivot.
    """

    path: list[Label] = Field(description="The vertices that it is about.")
    phase: int = Field(description="The phase of the algorithm, from 1.")
    rank: float = Field(description="The place in the random order, from 0 to 1. Lower goes first.")
    member: bool = Field(description="Whether it ended in a yes.")
    blocker: Label | None = Field(description="The vertex that was already taken, or hidden.")
    weight: float | None = Field(
        default=None,
        exclude_if=_is_none,
        description="In a scored algorithm, the edge's weight, or the mean between two groups.",
    )
    degree_class: int | None = Field(default=None, exclude_if=_is_none, description=DEGREE_CLASS)
    mark: MarkName | None = Field(
        default=None, exclude_if=_is_none, description="The mark that decided it, if one did."
    )
    groups: list[list[Label]] | None = Field(
        default=None,
        exclude_if=_is_none,
        description="In average-clustering, the first members of each of the two groups.",
    )
    sizes: list[int] | None = Field(
        default=None,
        exclude_if=_is_none,
        description="In average-clustering, how many members each of the two groups had.",
    )


class RankedEdge(Result):
    """An edge that a query ranked and had no need to decide."""

    u: Label = Field(description="The vertex whose row was read.")
    v: Label = Field(description="Its neighbour.")
    rank: float = Field(description="The place in the random order, from 0 to 1.")
    weight: float | None = Field(
        default=None, exclude_if=_is_none, description="Only where the algorithm reads weights."
    )
    degree_class: int | None = Field(default=None, exclude_if=_is_none, description=DEGREE_CLASS)


class Explanation(Result):
    """An answer and what decided it."""

    u: Label | None = Field(description="One end of the edge asked about. Null for a question about a vertex.")
    v: Label = Field(description="The other end, or the vertex asked about.")
    member: bool = Field(description="The answer.")
    partner: Label | None = Field(None, description="In a matching, the vertex's partner.")
    partners: list[Label] | None = Field(None, description="In a scored matching, all its partners.")
    weights: list[float] | None = Field(None, description="In a scored matching, the weight of each of `partners`.")
    cluster: Label | None = Field(None, description="In a clustering, the name of the vertex's cluster.")
    probes: int = Field(description=PROBES)
    version: int = Field(description=VERSION)
    reason: str = Field(description="Why, in one sentence.")
    margin: float | None = Field(
        None,
        description="For a pair in a scored matching, the least change to its own weight that would flip the answer. "
        "Null if none would, if the pair is marked, or if its weight is outside the view's limits.",
    )
    rank: float | None = Field(description="Of the edge or vertex asked about, where the algorithm ranks it.")
    steps: list[Step] = Field(description="What the query decided, in order.")
    dependencies: list[Edge] = Field(description="Removing any other edges leaves the answer as it is.")
    hidden: list[Label] = Field(description="The vertices found to reach the degree threshold.")
    untouched: list[RankedEdge] = Field(description="A few of the edges that were ranked and passed over.")
    truncated: bool = Field(description="`steps` or `dependencies` was too long to give whole.")

    def __bool__(self) -> bool:
        return self.member
