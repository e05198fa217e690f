"""What an edit changed, in its own answer and in the feed."""

from collections.abc import Iterator

from lca.models.base import Element, Result


class Difference(Result):
    """What entered and left a solution. When `complete` is false the lists are empty: read the solution again."""

    added: list[Element]
    removed: list[Element]
    complete: bool


class EditResult(Result):
    version: int
    cursor: str
    edges_added: int
    edges_removed: int
    changes: dict[str, Difference]


class Change(Difference):
    version: int
    cursor: str


class Feed(Result):
    """The changes up to `version`. Pass `cursor` as `since` to go on from there."""

    changes: list[Change]
    version: int
    cursor: str

    def __iter__(self) -> Iterator[Change]:  # type: ignore[override]
        return iter(self.changes)

    def __len__(self) -> int:
        return len(self.changes)
