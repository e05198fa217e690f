"""The options and the report of a load."""

import re
from typing import Annotated

from pydantic import BeforeValidator, Field, PlainSerializer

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
    """How to read a graph. What is left out is found from the data, and a guess is told in the report's notes."""

    format: str | None = Field(None, description="The file's format. Found from the content when left out.")
    filename: str | None = Field(None, description="A hint at the format. Never opened.")
    delimiter: str | None = Field(None, description="What separates the columns.")
    header: bool | None = Field(None, description="Whether the first row names the columns.")
    source: Column = Field(None, description="The column of one end: its name, or its number from 1.")
    target: Column = Field(None, description="The column of the other end.")
    weight: Column = Field(None, description="The column or edge attribute that holds the weights, or `none`.")
    bipartite: bool | None = Field(
        None, description="The two columns number different things, so the labels become `left:1` and `right:1`."
    )
    encoding: str | None = Field(None, description="The encoding of a text file.")


class LoadReport(Result):
    """What a load read, dropped and guessed."""

    format: str = Field(description="The format that the data was read as.")
    rows: int = Field(description="How many edges the data listed, with its duplicates and self-loops.")
    duplicates: int = Field(
        default=0, description="How many rows repeated an edge, in either direction, and were merged."
    )
    self_loops: int = Field(default=0, description="How many rows joined a vertex to itself. Their vertices were kept.")
    notes: list[str] = Field(
        default=[], description="What was guessed or passed over, with the option that changes it."
    )
