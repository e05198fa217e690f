"""The cuts' rows in the table of algorithms."""

import math
from typing import Self

from pydantic import Field, model_validator

from lca.algorithms.cuts.min_cut import min_cut
from lca.algorithms.cuts.st_cut import st_cut
from lca.algorithms.parameters import Approximate, Seeded
from lca.algorithms.row import UNWEIGHTED, Algorithm
from lca.algorithms.shape import VERTICES
from lca.labels import show
from lca.models import Label


class Terminals(Seeded):
    s: Label = Field(description="The vertex whose side is the solution.")
    t: Label = Field(description="The vertex to cut it off from.")

    @model_validator(mode="after")
    def _check_distinct(self) -> Self:
        if self.s == self.t:
            raise ValueError(f"s and t are both {show(self.s)}. A cut separates two different vertices.")
        return self

    def terminals(self) -> tuple[Label, ...]:
        return self.s, self.t


ROWS = [
    Algorithm(
        name="min-cut",
        parameters=Approximate,
        shape=VERTICES,
        guarantee="A cut with at most 2 + 9 * epsilon times the fewest edges that a cut can have." + UNWEIGHTED,
        solver=lambda graph, given, deadline: min_cut(graph, given.seed, given.epsilon, deadline),
        edge="the edge crosses the cut",
        vertex="the vertex is on the smaller side",
    ),
    Algorithm(
        name="st-cut",
        parameters=Terminals,
        shape=VERTICES,
        guarantee="A cut between s and t with at most n^(2/3) edges more than the smallest, "
        "on a graph of n vertices." + UNWEIGHTED,
        solver=lambda graph, given, deadline: st_cut(graph, given.seed, given.s, given.t, deadline),
        # Tighter than the paper's O(n^(2/3)). docs/paper.md has the proof.
        bound=lambda _given, vertices, *_: 2 * math.cbrt(vertices),
        edge="the edge crosses the cut",
        vertex="the vertex is on the side of s",
    ),
]
