"""The request and the report of a view's sensitivity."""

from typing import Annotated, Literal

from pydantic import (
    Field,
)

from lca.models.base import Numeric, Request, Result, Seed


class SensitivityRequest(Request):
    samples: Annotated[int, Field(ge=1), Numeric] | Literal["all"] = 1000
    seeds: Annotated[list[Seed], Field(min_length=1)] | None = None
    removals: Annotated[int, Field(ge=1), Numeric] = 1
    confidence: Annotated[float, Field(gt=0, lt=1), Numeric] = 0.95


class Estimate(Result):
    value: float
    low: float
    high: float


class SensitivityReport(Result):
    mean_probes: Estimate | None
    query_bound: Estimate | None
    dependency_bound: Estimate | None
    measured: Estimate
    proven: float | None
    samples: int
    over_budget: int
    exact: bool
    version: int
