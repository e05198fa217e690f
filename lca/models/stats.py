"""The counts of a view's queries and probes."""

from pydantic import (
    Field,
)

from lca.models.base import Result


class ProbeStats(Result):
    total: int
    mean: float
    p50: int
    p99: int
    max: int


class Bucket(Result):
    """How many queries took from `low` to `high` probes, both included."""

    low: int
    high: int
    count: int


class Tick(Result):
    """The work of one second. `time` is in seconds since 1970."""

    time: int
    queries: int
    probes: int


class Stats(Result):
    queries: int
    over_budget: int
    probes: ProbeStats
    histogram: list[Bucket]
    series: list[Tick] = Field(description="The seconds of the last ten minutes that had queries.")
