"""How many partners each vertex has in a scored matching."""

from pydantic import Field

from lca.models.answers import VERSION
from lca.models.base import Flag, Label, Request, Result, parse
from lca.models.listing import NEXT, Listing


class WorkloadsRequest(Request):
    """Which vertices to list."""

    side: str | None = None
    short: Flag = False

    @classmethod
    def of(cls, side: object, short: object) -> "WorkloadsRequest":
        return parse(cls, {"side": side, "short": short})


class Workload(Result):
    """What a scored matching gives one vertex. Pins count."""

    v: Label = Field(description="The vertex.")
    count: int = Field(description="How many partners it has.")
    minimum: int = Field(description="The fewest that it should have: the view's minimum, as its capacity caps it.")
    capacity: int = Field(description="The most that it may have: its own capacity, or else the view's.")
    weight: float = Field(description="The sum of its pairs' weights.")
    best: float | None = Field(description="The best of those weights. Null if it has no partner.")


class Workloads(Listing[Workload]):
    """The workloads of a view's vertices. Iterating gives each `Workload`."""

    workloads: list[Workload] = Field(description="In label order.")
    next: str | None = Field(description=NEXT)
    version: int = Field(description=VERSION)
