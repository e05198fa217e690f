"""The lasting ids of entities."""

from typing import Annotated

from pydantic import Field, WithJsonSchema

from lca.models.base import Flag, Label, Request, Result, VersionOrCursor
from lca.models.listing import Listing, Values

REVISION = "The table's revision, which rises with each change to it."
PREVIOUS = "Its revision before. A copy that is not at this one must read the table again."
# Some tools cannot read `prefixItems` in the schema of an answer.
IdPair = Annotated[
    tuple[Label, Label | None],
    WithJsonSchema(
        {
            "type": "array",
            "items": {"anyOf": [{"type": "integer"}, {"type": "string"}, {"type": "null"}]},
            "minItems": 2,
            "maxItems": 2,
        }
    ),
]


class IssueRequest(Request):
    if_version: VersionOrCursor | None = Field(None, description="Only if the graph is at this version or cursor.")
    dry_run: Flag = Field(False, description="Give the same answer, and store nothing.")


class IssuedIds(Result):
    """What changed since the last issue by anyone. Each list is sorted."""

    assigned: list[tuple[Label, Label]] = Field(description="Each vertex that is new or has another id, with that id.")
    removed: list[Label] = Field(description="The vertices that had an id, and have left the graph.")
    retired: list[IdPair] = Field(
        description="Each id that went out of use, with its successor. That is null if no member is left."
    )
    revived: list[Label] = Field(description="The retired ids that are in use again.")
    complete: bool = Field(description="False if the lists would be too long, and so are empty. Read the table again.")
    entities: int = Field(description="How many ids are in use.")
    revision: int = Field(description=REVISION)
    previous: int = Field(description=PREVIOUS)
    version: int = Field(description="The version of the graph whose clusters these are.")
    cursor: str = Field(description="The view's cursor at that version.")


class AdoptedIds(Result):
    """What a table of ids brought."""

    vertices: int = Field(description="How many labels it has.")
    entities: int = Field(description="How many ids.")
    revision: int = Field(description=REVISION)
    previous: int = Field(description=PREVIOUS)
    notes: list[str] = Field(description="What may not have been meant.")


class Ids(Listing[tuple[Label, Label | None]]):
    """The ids as they were last issued. Iterating gives each pair."""

    ids: list[IdPair] = Field(
        description="In label order: each vertex with its id, or each retired id with the live one that it leads to."
    )
    retired: bool = Field(default=False, description="Whether these are the retired ids.")
    next: str | None = Field(description="Pass it as `after` for the next page. Null on the last page.")
    revision: int = Field(description=REVISION)
    version: int | None = Field(description="The graph's version at the last issue. Null if there has been none.")

    def _columns(self) -> dict[str, Values]:
        names = ("id", "successor") if self.retired else ("v", "id")
        return {name: Values(Label, [pair[at] for pair in self.ids]) for at, name in enumerate(names)}


class Entity(Result):
    """A cluster as it was last issued."""

    id: Label = Field(description="Its id, which is the successor's if a retired one was asked for.")
    members: list[Label] = Field(description="Its vertices, in label order.")
    version: int = Field(description="The graph's version at the last issue.")
