"""What an edit changed, in its own answer and in the feed."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field

from lca.models.base import Element, Label, Result


class ClusterEvent(Result):
    """What became of some clusters. When they are renamed or merged, the name in `after` replaces all `before`."""

    kind: Literal["renamed", "merged", "split", "regrouped"] = Field(description="What happened to them.")
    before: list[Label] = Field(description="The names of the clusters before, sorted.")
    after: list[Label] = Field(description="The names of the clusters after, sorted.")


class Difference(Result):
    """What entered and left a solution. When `complete` is false the lists are empty: read the solution again."""

    added: list[Element] = Field(description="The elements that entered the solution, sorted.")
    removed: list[Element] = Field(description="The elements that left it, sorted.")
    complete: bool = Field(description="False if the difference could not be found within the limits.")
    events: list[ClusterEvent] | None = Field(
        default=None,
        exclude_if=lambda events: events is None,
        description="For a clustering, what became of its names.",
    )
    weight_change: float | None = Field(
        default=None,
        exclude_if=lambda change: change is None,
        description="In a write's answer, for a scored matching: by how much the total weight changed.",
    )

    def __repr_args__(self) -> Iterator[tuple[str | None, object]]:
        return ((name, value) for name, value in super().__repr_args__() if value is not None)


class EditResult(Result):
    """What an edit did, or with `dry_run` would do."""

    version: int = Field(description="The version that it made, or the latest if it made none.")
    cursor: str = Field(description="The cursor of that version.")
    edges_added: int = Field(description="How many edges are there that were not.")
    edges_removed: int = Field(description="How many edges were there and are gone.")
    vertices_added: int = Field(default=0, description="How many vertices are there that were not.")
    vertices_removed: int = Field(default=0, description="How many vertices were there and are gone.")
    weights_changed: int = Field(default=0, description="How many edges stayed, with another weight.")
    marks_changed: int = Field(default=0, description="How many marks were set, changed or cleared.")
    capacities_changed: int = Field(default=0, description="How many capacities were set, changed or cleared.")
    holds_changed: int = Field(default=0, description="How many edges became held, or stopped being held.")
    skipped: int = Field(default=0, description="How many pairs of `update`, `hold` and `release` were left out.")
    changes: dict[str, Difference] = Field(description="The difference of each view, by the view's name.")
    notes: list[str] = Field(default=[], description="What may not have been meant, with the option that changes it.")


class Change(Difference):
    """The difference that one version made to a view's solution."""

    version: int = Field(description="The version that made it.")
    cursor: str = Field(description="Pass it as `since` to go on after this change.")


class Feed(Result):
    """The changes up to `version`. Pass `cursor` as `since` to go on from there."""

    changes: list[Change] = Field(description="One for each version that changed the solution, oldest first.")
    version: int = Field(description="The last version that the feed covers.")
    cursor: str = Field(description="The cursor of that version.")

    def __iter__(self) -> Iterator[Change]:  # type: ignore[override]
        return iter(self.changes)

    def __len__(self) -> int:
        return len(self.changes)
