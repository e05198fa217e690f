"""The options and the report of a load."""

import json
import math
import numbers
import re
from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, PlainSerializer

from lca.labels import show
from lca.models.base import Label, Request, Result
from lca.models.weights import as_weight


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


MOST_WORD_BYTES = 2**13


def _weight_words(given: object) -> str | None:
    """A mapping or its JSON, as JSON. That is how a URL, a flag and a load's report hold it."""
    if given is None:
        return None
    try:
        words = json.loads(given) if isinstance(given, str) else given
    except (ValueError, RecursionError):
        words = None
    if not isinstance(words, Mapping) or not words:
        raise ValueError(f'{show(given)} gives no words. Write JSON such as {{"yes": 2, "maybe": 1, "no": null}}.')
    checked: dict[str, float | None] = {}
    for word, weight in words.items():
        if not isinstance(word, str | numbers.Real):
            raise ValueError(f"{show(word)} is not a word.")
        number = None if weight is None else _finite(weight)
        if checked.setdefault(str(word).strip().casefold(), number) != number:
            raise ValueError(f"{show(word)} has two weights, since letter case does not count.")
    spelled = json.dumps({str(word): checked[str(word).strip().casefold()] for word in words}, ensure_ascii=False)
    if len(spelled.encode()) > MOST_WORD_BYTES:
        raise ValueError(f"the words take more than {MOST_WORD_BYTES:,} bytes.")
    return spelled


def _finite(weight: object) -> float:
    if isinstance(weight, numbers.Integral) and not isinstance(weight, bool) and abs(int(weight)) < 2**1000:
        return int(weight)
    if isinstance(weight, numbers.Real) and not isinstance(weight, numbers.Integral) and math.isfinite(weight):
        return as_weight(weight)
    raise ValueError(f"{show(weight)} is not a weight. Give a finite number, or null for no edge.")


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
    charset: str | None = Field(
        None, description="The encoding to try where a text file is not UTF-8. Over HTTP, that of the `Content-Type`."
    )
    repeats: Literal["min", "max", "sum"] | None = Field(
        None, description="Which weight a repeated edge keeps. The default is `min`."
    )
    labels: Literal["id", "name"] | None = Field(
        None, description="In a file that lists its nodes, whether a label is a node's `id` (default) or its `name`."
    )
    sheet: Column = Field(None, description="The sheet of a workbook: its name, or its number from 1.")
    zeros: bool | None = Field(None, description="In a matrix, whether a 0 is an edge. By default it is not.")
    weight_words: Annotated[str | None, BeforeValidator(_weight_words)] = Field(
        None,
        description='The weights that words stand for, as JSON such as `{"yes": 2, "conflict": null}`. Letter case '
        "does not count, and null means no edge.",
    )
    source_dataset: Column = Field(
        None, description="The column that says which table each source is from. Its label becomes `dataset:id`."
    )
    target_dataset: Column = Field(None, description="The same for each target.")

    @property
    def words(self) -> dict[str, float | None]:
        """`weight_words`, with each word casefolded."""
        return {word.strip().casefold(): weight for word, weight in json.loads(self.weight_words or "{}").items()}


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
    source: str | None = Field(default=None, description="In a table, the column of one end: its name, or `#1`.")
    target: str | None = Field(default=None, description="The column of the other end.")
    weight: str | None = Field(default=None, description="The column or attribute that held the weights.")
    weighted: bool = Field(default=False, description="Whether weights were read.")
    bipartite: bool = Field(default=False, description="Whether the labels have the sides `left:` and `right:`.")
    has_datasets: bool = Field(default=False, description="Whether each label is `dataset:id`, from two columns.")
    unused_numbers: str | None = Field(
        default=None,
        description="A column of numbers that a load without weights passed over. While there is one, a view of a "
        "scored algorithm that reads weights is refused.",
    )
    zeros_left_out: int = Field(
        default=0, description="How many cells of a matrix were 0 and gave no edge. The option `zeros` keeps them."
    )
    options: dict[str, bool | str] | None = Field(
        default=None, description="The options that were given, of those that a sync takes over. Null in format 1."
    )


def noting_ignored_weights(report: LoadReport) -> LoadReport:
    """The report for a graph that has the view `matching`."""
    note = "The view 'matching' ignores the weights. To match by weight, create a view of weighted-matching."
    return report.model_copy(update={"notes": [*report.notes, note]}) if report.weighted else report


class Preview(Result):
    """What a load would read. Nothing was stored."""

    load: LoadReport = Field(description="The report that the load would give.")
    columns: list[str] = Field(description="A table's columns by name, or as `#1`, `#2`. Empty for other data.")
    source: str | None = Field(description="The column that was chosen for one end.")
    target: str | None = Field(description="The column that was chosen for the other end.")
    weight: str | None = Field(description="The column or attribute that was chosen for the weights.")
    edges: list[tuple[Label, Label, float]] = Field(description="The first 20 edges, each with its weight.")
