"""The request and the report of a view's sensitivity."""

from typing import Annotated, Literal

from pydantic import Field

from lca.models.base import Numeric, Request, Result, Seed


class SensitivityRequest(Request):
    samples: Annotated[int, Field(ge=1), Numeric] | Literal["all"] = 1000
    seeds: Annotated[list[Seed], Field(min_length=1)] | None = None
    removals: Annotated[int, Field(ge=1), Numeric] = 1
    confidence: Annotated[float, Field(gt=0, lt=1), Numeric] = 0.95


class Estimate(Result):
    """A figure with its confidence interval. All three are equal where it is exact."""

    value: float = Field(description="The best guess.")
    low: float = Field(description="The low end of the interval.")
    high: float = Field(description="The high end of the interval.")


class SensitivityReport(Result):
    """How many elements of a solution change, on average, when random edges are removed."""

    mean_probes: Estimate | None = Field(description="The probes of one query. Null for a view that is not local.")
    query_bound: Estimate | None = Field(description="The bound on the change that follows from the probes.")
    dependency_bound: Estimate | None = Field(description="The bound from the edges that the answers depend on.")
    measured: Estimate = Field(description="The change that the removals really made.")
    proven: float | None = Field(description="The algorithm's own proven bound, where it has one.")
    samples: int = Field(description="How many removals were measured.")
    over_budget: int = Field(description="The samples that passed the budget. Each counts as the worst case.")
    exact: bool = Field(description="Whether every edge and vertex was tried, so that nothing is left to chance.")
    version: int = Field(description="The version of the graph that was measured.")
