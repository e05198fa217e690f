"""The parameters that a view can have. Each row of `lca.algorithms.table` names one of these models."""

import math
from typing import Annotated, Any, Self

from pydantic import Discriminator, Field, Tag, model_validator

from lca.kernel.ranks import laplace_threshold
from lca.labels import show
from lca.models import Flag, Label, Numeric, Request, Seed

DEFAULT_PHASES = 2
MAX_PHASES = 8

Epsilon = Annotated[float, Field(gt=0, lt=1), Numeric]


class Seeded(Request):
    seed: Seed = Field(0, description="Chooses the randomness. The same seed gives the same answers everywhere.")


class Local(Seeded):
    budget: Annotated[int, Field(ge=1, lt=2**63), Numeric] = Field(
        10_000_000, description="The most probes for one query."
    )


class Indexed(Local):
    index: Flag = Field(False, description="Keep the rows in rank order: fewer probes, and the same answers.")


class LaplaceThreshold(Request):
    """A threshold drawn from Laplace(tau, delta * tau) with the view's seed."""

    tau: Annotated[float, Field(gt=0), Numeric] = Field(description="The mean of a threshold that the seed draws.")
    delta: Annotated[float, Field(ge=0), Numeric] = Field(description="The scale of that draw, as a share of tau.")


DegreeThreshold = Annotated[
    Annotated[float, Field(ge=0), Numeric, Tag("<number>")] | Annotated[LaplaceThreshold, Tag("<draw>")],
    Discriminator(lambda value: "<draw>" if isinstance(value, dict | LaplaceThreshold) else "<number>"),
]


class Thresholded(Local):
    degree_threshold: DegreeThreshold | None = Field(
        None, description="Hide every vertex of at least this degree: a number, or {tau, delta} to draw one."
    )

    @property
    def threshold(self) -> float:
        if isinstance(given := self.degree_threshold, LaplaceThreshold):
            return laplace_threshold(self.seed, given.tau, given.delta)
        return math.inf if given is None else given


class Greedy(Indexed, Thresholded):
    pass


class Augmenting(Thresholded):
    phases: Annotated[int, Field(ge=1, le=MAX_PHASES), Numeric] | None = Field(
        None, description=f"k phases give at least k/(k + 1) of the maximum. Default: {DEFAULT_PHASES}."
    )
    epsilon: Epsilon | None = Field(None, description="In place of phases: the share of the maximum that may be lost.")

    @model_validator(mode="before")
    @classmethod
    def _fill_in_phases(cls, given: dict[str, Any]) -> dict[str, Any]:
        if given.get("phases") is None and given.get("epsilon") is None:
            return {**given, "phases": DEFAULT_PHASES}
        return given

    @model_validator(mode="after")
    def _check_epsilon(self) -> Self:
        if self.epsilon is None:
            return self
        if self.phases is not None:
            raise ValueError("give `phases` or `epsilon`, not both.")
        if 1 / self.epsilon - 1 > MAX_PHASES:
            raise ValueError(
                f"an epsilon of {self.epsilon} needs more than {MAX_PHASES} phases. "
                f"Give at least 1/{MAX_PHASES + 1}, or use thresholded-matching, which solves the whole graph."
            )
        return self

    @property
    def phase_count(self) -> int:
        return (self.phases or DEFAULT_PHASES) if self.epsilon is None else math.ceil(1 / self.epsilon - 1)


class Approximate(Seeded):
    epsilon: Epsilon = Field(0.5, description="Smaller is closer to the optimum, and less stable.")


class Terminals(Seeded):
    s: Label = Field(description="The vertex whose side is the solution.")
    t: Label = Field(description="The vertex to cut it off from.")

    @model_validator(mode="after")
    def _check_distinct(self) -> Self:
        if self.s == self.t:
            raise ValueError(f"s and t are both {show(self.s)}. A cut separates two different vertices.")
        return self
