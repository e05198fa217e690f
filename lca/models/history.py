"""Moving a graph to other data or to an earlier version, and the list of its versions."""

from collections.abc import Iterator

from pydantic import Field

from lca.models.base import Label, MarkName, Result, VersionOrCursor
from lca.models.decisions import Attributed

MOST_LISTED = 100
"""How many changes of each kind a version lists."""


class _Write(Attributed):
    if_version: VersionOrCursor | None = Field(None, description="Only if the graph is at this version or cursor.")
    dry_run: bool = Field(False, description="Give the same answer, and store nothing.")
    views: list[str] | None = Field(None, description="The views to give a difference for. Default: the local ones.")


class SyncOptions(_Write):
    """What a sync takes besides the options of a load."""

    keep_vertices: bool = Field(False, description="Keep the vertices that the data does not name.")
    allow_empty: bool = Field(False, description="Accept data with no edges, which empties the graph.")


class Revert(_Write):
    """Makes a new version that equals a kept one."""

    version: VersionOrCursor = Field(description="The version to go back to, or its cursor.")
    keep_decisions: bool = Field(
        False, description="Leave the marks and capacities as they are now, and keep the vertices that have them."
    )


class Hold(_Write):
    """Makes the held edges equal to a view's solution, less its pins."""


class EdgeChange(Result):
    """An edge that came, went, or changed its weight."""

    u: Label = Field(description="The end that comes first in label order.")
    v: Label = Field(description="The other end.")
    before: float | None = Field(description="Its old weight. Null if it was added.")
    after: float | None = Field(description="Its new weight. Null if it was removed.")


class MarkChange(Result):
    """A pair whose mark was set, changed or cleared."""

    u: Label = Field(description="The vertex that comes first in label order.")
    v: Label = Field(description="The other vertex.")
    before: MarkName | None = Field(description="Its old mark, if it had one.")
    after: MarkName | None = Field(description="Its new mark, if it has one.")


class CapacityChange(Result):
    """A vertex whose own capacity was set, changed or cleared."""

    v: Label = Field(description="The vertex.")
    before: int | None = Field(description="Its old capacity, if it had one.")
    after: int | None = Field(description="Its new capacity, if it has one.")


class VersionInfo(Result):
    """One version, with the first 100 of each kind of change that made it. The oldest kept version has counts only."""

    version: int = Field(description="The version's number.")
    cursor: str = Field(description="Its cursor.")
    time: float | None = Field(description="When it was made, in seconds since 1970. Null if format 1 stored it.")
    edges_added: int = Field(default=0, description="How many edges came.")
    edges_removed: int = Field(default=0, description="How many edges went.")
    weights_changed: int = Field(default=0, description="How many edges stayed, with another weight.")
    vertices_added: int = Field(default=0, description="How many vertices came.")
    vertices_removed: int = Field(default=0, description="How many vertices went.")
    marks_changed: int = Field(default=0, description="How many marks were set, changed or cleared.")
    capacities_changed: int = Field(default=0, description="How many capacities were set, changed or cleared.")
    holds_changed: int = Field(default=0, description="How many edges became held, or stopped being held.")
    added: list[EdgeChange] = Field(default=[], description="The edges that came.")
    removed: list[EdgeChange] = Field(default=[], description="The edges that went.")
    reweighted: list[EdgeChange] = Field(default=[], description="The edges whose weight changed.")
    added_vertices: list[Label] = Field(default=[], description="The vertices that came.")
    removed_vertices: list[Label] = Field(default=[], description="The vertices that went.")
    marks: list[MarkChange] = Field(default=[], description="The marks that changed.")
    capacities: list[CapacityChange] = Field(default=[], description="The capacities that changed.")
    truncated: bool = Field(default=False, description="Whether there were more changes than the lists hold.")


class History(Result):
    """The versions of a graph that are still kept. It can be iterated."""

    versions: list[VersionInfo] = Field(description="Oldest first. If the last is not `version`, pass it as `since`.")
    version: int = Field(description="The graph's latest version.")

    def __iter__(self) -> Iterator[VersionInfo]:  # type: ignore[override]
        return iter(self.versions)

    def __len__(self) -> int:
        return len(self.versions)

    def __getitem__(self, at: int) -> VersionInfo:
        return self.versions[at]
