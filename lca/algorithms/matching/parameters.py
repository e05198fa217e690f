"""The parameters of the greedy and augmenting matchings."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from lca.algorithms.parameters import Epsilon, Indexed, Local
from lca.algorithms.row import UNWEIGHTED
from lca.graphs.filters.threshold import DegreeThreshold
from lca.models import Numeric, Request

DEFAULT_PHASES = 2
MAX_PHASES = 8


class LaplaceThreshold(Request):
    """A threshold drawn from Laplace(tau, delta * tau) with the view's seed."""

    tau: Annotated[float, Field(gt=0), Numeric] = Field(description="The mean of a threshold that the seed draws.")
    delta: Annotated[float, Field(ge=0), Numeric] = Field(description="The scale of that draw, as a share of tau.")


Threshold = Annotated[
    Annotated[float, Field(ge=0), Numeric, Tag("<number>")] | Annotated[LaplaceThreshold, Tag("<draw>")],
    Discriminator(lambda value: "<draw>" if isinstance(value, dict | LaplaceThreshold) else "<number>"),
]


class Thresholded(Local):
    degree_threshold: Threshold | None = Field(
        None, description="Hide every vertex of at least this degree: a number, or {tau, delta} to draw one."
    )

    def filter(self) -> DegreeThreshold | None:
        if isinstance(given := self.degree_threshold, LaplaceThreshold):
            return DegreeThreshold(given.tau, given.delta, self.seed)
        return None if given is None else DegreeThreshold(given)

    def guarantee(self, of_algorithm: str) -> str:
        if (hiding := self.filter()) is None:
            return of_algorithm
        return f"Among {hiding.describe()}: {of_algorithm[0].lower()}{of_algorithm[1:]}"


class Ordered(Indexed, Thresholded):
    order: Literal["random", "degree"] = Field(
        "random", description="`degree` takes first the edges whose ends have few neighbours, which matches more."
    )

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.order == "degree" and self.degree_threshold is not None:
            raise ValueError("the order `degree` cannot go with a `degree_threshold`. It already takes the hubs last.")
        return self


class Greedy(Ordered):
    @property
    def phase_count(self) -> int:
        return 1


class Augmenting(Ordered):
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

    def guarantee(self, of_algorithm: str) -> str:
        share = f"{self.phase_count}/{self.phase_count + 1}"
        return super().guarantee(f"A maximal matching, with at least {share} of the maximum.{UNWEIGHTED}")

    def implied(self) -> dict[str, Any]:
        return {"phases": self.phase_count}
