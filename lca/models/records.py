"""Loading the records that describe vertices, and looking them up."""

from typing import Any

from pydantic import Field, field_validator

from lca.labels import show
from lca.models.base import Result
from lca.models.differences import EditResult
from lca.models.history import _Write
from lca.models.loading import Column

Record = dict[str, Any]
"""A vertex's fields, by name."""


class RecordsOptions(_Write):
    """What a load of records takes besides the options that say how to read a table."""

    id: Column = Field(None, description="The column of the labels. Default: `id` or `unique_id`.")
    side: str | None = Field(None, description="With it, each label is `side:id`.")
    remove_missing: bool = Field(
        False, description="Remove each vertex that the table does not list. With `side`, only those of that side."
    )
    allow_empty: bool = Field(False, description="Accept a table with no rows.")

    @field_validator("side")
    @classmethod
    def _is_a_side(cls, side: str | None) -> str | None:
        if side is not None and (not side or ":" in side):
            raise ValueError(f"{show(side)} is not a side. Give the text before a label's first colon, such as left")
        return side


class RecordsResult(EditResult):
    """What a load of records did, or with `dry_run` would do."""

    records: int = Field(description="How many records the table had.")


class FoundRecords(Result):
    records: list[Record | None] = Field(
        description="In the order asked. Null for a label that has no record, or is not a vertex."
    )
