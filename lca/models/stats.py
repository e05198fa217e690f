"""The counts of a view's queries and probes."""

from pydantic import Field

from lca.models.base import Result


class ProbeStats(Result):
    """The probes of a view's queries."""

    total: int = Field(description="Of all queries together.")
    mean: float = Field(description="For one query, on average.")
    p50: int = Field(description="The median, rounded up to the end of its bucket.")
    p99: int = Field(description="The 99th percentile, rounded up to the end of its bucket.")
    max: int = Field(description="The most that one query took.")


class Bucket(Result):
    """How many queries took from `low` to `high` probes, both included."""

    low: int = Field(description="The fewest probes of a query in this bucket.")
    high: int = Field(description="The most probes of a query in this bucket.")
    count: int = Field(description="How many queries are in it.")


class Tick(Result):
    """The work of one second."""

    time: int = Field(description="The second, counted from 1970.")
    queries: int = Field(description="The queries in that second.")
    probes: int = Field(description="Their probes.")


class Stats(Result):
    """The queries that a view has answered since it was created, in every process."""

    queries: int = Field(description="How many there were. Each item of a batch is one.")
    over_budget: int = Field(description="How many passed their budget.")
    probes: ProbeStats = Field(description="What they cost.")
    histogram: list[Bucket] = Field(description="The queries by their number of probes, without the empty buckets.")
    series: list[Tick] = Field(description="The seconds of the last ten minutes that had queries.")
