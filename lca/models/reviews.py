"""A view's closest calls, and its score against labelled data."""

import json
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from lca.labels import to_json
from lca.models.answers import VERSION
from lca.models.base import Label, Numeric, Request, Result
from lca.models.listing import Listing, Values

if TYPE_CHECKING:
    import pandas as pd

REVIEW_PAIRS = 100
"""How many pairs a review lists, where the request gives no `limit`."""
MOST_THRESHOLDS = 100

TruthKind = Literal["matches", "labels", "entities"]


class ReviewPair(Result):
    """An answer that is near to flipping."""

    u: Label = Field(description="The end that comes first in label order.")
    v: Label = Field(description="The other end.")
    weight: float = Field(description="The weight of their edge.")
    member: bool = Field(description="Whether they are partners, or share a cluster.")
    margin: float = Field(
        description="In a matching, the least worsening of the weight that would take the pair out. In a clustering, "
        "how far the mean weight between their two groups is from the threshold."
    )
    instead: list[tuple[Label, Label, float]] = Field(
        description="In a matching, the pairs at `u` or `v` that would be chosen if this one were forbidden, each as "
        "`[u, v, weight]`."
    )


class Review(Listing[ReviewPair]):
    """A view's closest calls. Iterating gives each `ReviewPair`."""

    pairs: list[ReviewPair] = Field(description="The smallest margin first, and then in label order.")
    version: int = Field(description=VERSION)

    def to_pandas(self) -> "pd.DataFrame":
        """The columns of `to_arrow` as a data frame. Here `instead` holds lists, and there their JSON."""
        return super().to_pandas().assign(instead=[pair.instead for pair in self])

    def _columns(self) -> dict[str, Values]:
        instead = ([[to_json(u), to_json(v), weight] for u, v, weight in pair.instead] for pair in self)
        return super()._columns() | {"instead": Values(str, [json.dumps(each, ensure_ascii=False) for each in instead])}


class EvaluationRequest(Request):
    truth: TruthKind = Field(
        "matches",
        description="What a row is: a true pair (`matches`), a pair with 1 or 0 as its weight (`labels`), "
        "or a vertex and its true entity (`entities`).",
    )
    thresholds: list[Annotated[float, Numeric]] | None = Field(
        None,
        min_length=1,
        max_length=MOST_THRESHOLDS,
        description="Those to try. Default: about 20 across the weights.",
    )


class EvaluationRow(Result):
    """How a view does at one threshold."""

    threshold: float | None = Field(
        description="It stands in for `min_weight`, for `max_weight` where low is preferred, or for `threshold`. "
        "Null for a view that has none."
    )
    found: int = Field(description="How many of the pairs that count are partners, or share a cluster.")
    right: int = Field(description="How many of those are true pairs.")
    precision: float = Field(description="`right` over `found`, or 0 if none was found.")
    recall: float = Field(description="`right` over the number of true pairs, or 0 if there are none.")
    f1: float = Field(description="The harmonic mean of precision and recall.")


class Evaluation(Listing[EvaluationRow]):
    """A view's score against labelled data. Iterating gives each row of the `sweep`."""

    own: EvaluationRow = Field(description="For the view as it is.")
    best: EvaluationRow = Field(description="The first row of the sweep that has the highest `f1`.")
    sweep: list[EvaluationRow] = Field(description="A row for each threshold, in the order given.")
    true_pairs: int = Field(description="How many pairs the data says are true.")
    unknown: int = Field(description="How many of its labels are not vertices. Their true pairs count as missed.")
    notes: list[str] = Field(default=[], description="What was guessed in reading the data, or looks wrong with it.")
    version: int = Field(description=VERSION)
