"""The parameters of `optimal-assignment`."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, field_validator

from lca.algorithms.matching.scored_parameters import Capacity, Scored, SwitchingCost, for_label, for_vertices
from lca.graphs.adjacency import Adjacency
from lca.labels import Label, show
from lca.models import Flag

LARGEST_WEIGHT = 1e9


class Assignment(Scored):
    most_pairs: Flag | None = Field(
        None,
        description="Make as many pairs as possible, and only then mind the weight. "
        "By default, true where low weights are preferred.",
    )
    minimum: Capacity = Field(
        0,
        description='The fewest partners that a vertex should have: a number, or one for each side, such as {"right": '
        "3}. A vertex's capacity caps it. If the minimums cannot all be met, the shortage is spread evenly.",
    )
    switching_cost: Annotated[SwitchingCost, Field(le=LARGEST_WEIGHT)] = 0

    @field_validator("minimum")
    @classmethod
    def _check_minimum(cls, minimum: int | dict[str, int]) -> int | dict[str, int]:
        if isinstance(minimum, dict) and (wrong := [side for side in minimum if ":" in side]):
            raise ValueError(f"{show(wrong[0])} is no side. A side is the text before a label's first colon.")
        return minimum

    def wants_most_pairs(self) -> bool:
        return self.prefer == "low" if self.most_pairs is None else self.most_pairs

    def sides(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([*super().sides(), *(self.minimum if isinstance(self.minimum, dict) else ())]))

    def minimum_of(self, v: Label) -> int:
        """Before the vertex's capacity caps it."""
        return for_label(self.minimum, v, default=0)

    def minimums(self, adjacency: Adjacency) -> NDArray[np.int64]:
        return for_vertices(self.minimum, adjacency, default=0)
