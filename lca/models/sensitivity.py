"""The request and the report of a view's sensitivity."""

from typing import Annotated, Literal

from pydantic import Field

from lca.models.base import Numeric, Request, Result, Seed


class SensitivityRequest(Request):
    samples: Annotated[int, Field(ge=1), Numeric] | Literal["all"] = 1000
    seeds: Annotated[list[Seed], Field(min_length=1)] | None = None
    removals: Annotated[int, Field(ge=1), Numeric] = 1
    confidence: Annotated[float, Field(gt=0, lt=1), Numeric] = 0.95


class EstimateRequest(Request):
    samples: Annotated[int, Field(ge=1), Numeric] | Literal["all"] = 1000
    confidence: Annotated[float, Field(gt=0, lt=1), Numeric] = 0.95


class Estimate(Result):
    """A figure with its confidence interval. All three are equal where it is exact."""

    value: float = Field(description="The best guess.")
    low: float = Field(description="The low end of the interval.")
    high: float = Field(description="The high end of the interval.")


class SolutionEstimate(Result):
    """How large a view's solution is, from the answers about some random vertices."""

    size: Estimate = Field(description="The number of its pairs, vertices or clusters.")
    weight: Estimate | None = Field(description="The total weight of a scored matching. Null for any other view.")
    samples: int = Field(description="How many vertices were asked about. 0 for a view that is not local.")
    over_budget: int = Field(description="The samples that passed the budget. Each widens the intervals.")
    exact: bool = Field(description="Whether nothing is left to chance.")
    version: int = Field(description="The version of the graph that was asked.")


class SensitivityReport(Result):
    """How many elements of a solution change, on average, when random edges are removed."""

    mean_probes: Estimate | None = Field(description="The probes of one query. Null for a view that is not local.")
    query_bound: Estimate | None = Field(description="The bound on the change that follows from the probes.")
    dependency_bound: Estimate | None = Field(description="The bound from the edges that the answers depend on.")
    decisive_bound: Estimate | None = Field(
        default=None, description="The tightest of the bounds: it leaves out the edges that were merely ruled out."
    )
    size: Estimate | None = Field(default=None, description="The solution's pairs, vertices or clusters, for scale.")
    measured: Estimate = Field(description="The change that the removals really made.")
    proven: float | None = Field(description="The algorithm's own proven bound, where it has one.")
    samples: int = Field(description="How many removals were measured.")
    over_budget: int = Field(description="The samples that passed the budget. Each counts as the worst case.")
    exact: bool = Field(description="Whether every edge and vertex was tried, so that nothing is left to chance.")
    version: int = Field(description="The version of the graph that was measured.")
