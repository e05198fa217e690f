"""The options and the report of a load."""

import re
from typing import Annotated

from pydantic import (
    BeforeValidator,
    Field,
    PlainSerializer,
)

from lca.models.base import Request, Result


def _column(given: object) -> object:
    """Where options are text, "2" may name a column, and "#2" can only be the second."""
    return int(given[1:]) if isinstance(given, str) and re.fullmatch(r"#[0-9]{1,18}", given) else given


Column = Annotated[
    int | str | None,
    BeforeValidator(_column),
    PlainSerializer(
        lambda column: f"#{column}" if isinstance(column, int) and column >= 0 else column, when_used="json"
    ),
]


class LoadOptions(Request):
    format: str | None = Field(None, description="The file's format. Found from the content when left out.")
    filename: str | None = Field(None, description="A hint at the format. Never opened.")
    delimiter: str | None = Field(None, description="What separates the columns.")
    header: bool | None = Field(None, description="Whether the first row names the columns.")
    source: Column = Field(None, description="The column of one end: its name, or its number from 1.")
    target: Column = Field(None, description="The column of the other end.")
    weight: Column = Field(None, description="The column of the weights.")
    bipartite: bool | None = Field(None, description="The two columns number different things.")
    encoding: str | None = Field(None, description="The encoding of a text file.")


class LoadReport(Result):
    format: str
    rows: int
    duplicates: int = 0
    self_loops: int = 0
    notes: list[str] = []
