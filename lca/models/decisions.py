"""The changes to a graph's marks and capacities, with who made them and why."""

from datetime import UTC, datetime
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import AfterValidator, Field, StrictStr

from lca.models.base import Flag, Label, Request, Result
from lca.models.listing import NEXT, Listing, Values

if TYPE_CHECKING:
    import pandas as pd

MOST_BY_BYTES, MOST_COMMENT_BYTES = 200, 2000

DecisionKind = Literal["pin", "forbid", "unmark", "capacity"]
Cause = Literal["edit", "vertex-removed", "revert", "sync", "load"]


def _within(most: int) -> AfterValidator:
    """The message does not repeat the text, which must stay out of logs."""

    def check(text: str) -> str:
        try:
            size = len(text.encode())
        except UnicodeEncodeError:
            raise ValueError("it is not valid Unicode.") from None
        if size > most:
            raise ValueError(f"it takes {size:,} bytes as UTF-8, and the limit is {most:,}. Shorten it.")
        return text

    return AfterValidator(check)


class Attributed(Request):
    """A write that may say who decided on it, and why. Both are stored only with a change to a mark or a capacity."""

    by: Annotated[StrictStr, _within(MOST_BY_BYTES)] | None = Field(
        None, description="Who decided, in up to 200 bytes. It is stored with each change to a mark or a capacity."
    )
    comment: Annotated[StrictStr, _within(MOST_COMMENT_BYTES)] | None = Field(
        None, description="Why, in up to 2,000 bytes. It is stored as `by` is."
    )


class DecisionFilter(Request):
    """Which decisions to list."""

    v: Label | None = None
    in_force: Flag = False


class Decision(Result):
    """One change to a mark or a capacity."""

    kind: DecisionKind = Field(description="What was decided.")
    u: Label | None = Field(description="The pair's first vertex in label order. Null for a capacity, or if erased.")
    v: Label | None = Field(description="The pair's other vertex, or the vertex of a capacity. Null if erased.")
    capacity: int | None = Field(description="The new capacity. Null if it was cleared, and for a mark.")
    cause: Cause | None = Field(description="What made the change. Null if a store of format 2 had it.")
    by: str | None = Field(description="Who decided, as the caller said.")
    key: str | None = Field(description="The name of the key that made it, if that key has one.")
    comment: str | None = Field(description="Why. Null too once a label of any decision of that write is erased.")
    time: float | None = Field(description="When, in seconds since 1970. Null if a store of format 2 had it.")
    version: int | None = Field(description="The version that it made. Null if a store of format 2 had it.")
    in_force: bool = Field(description="Whether it set a mark or a capacity that still stands.")


class Decisions(Listing[Decision]):
    """A graph's decisions. It can be iterated, and has `to_arrow()` and `to_pandas()`."""

    decisions: list[Decision] = Field(description="Newest first.")
    version: int = Field(description="The version up to which they are listed, and at which `in_force` holds.")
    next: str | None = Field(description=NEXT)

    def to_pandas(self) -> "pd.DataFrame":
        """The columns of `to_arrow` as a data frame. Here `time` holds timestamps, and there their ISO 8601 text."""
        frame = super().to_pandas()
        return frame.assign(time=frame["time"].astype("datetime64[ms, UTC]"))

    def _columns(self) -> dict[str, Values]:
        return super()._columns() | {"time": Values(str, [_as_text(each.time) for each in self])}


def _as_text(time: float | None) -> str | None:
    return None if time is None else datetime.fromtimestamp(time, UTC).isoformat(timespec="milliseconds")
