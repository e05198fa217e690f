"""The shape of an algorithm's answers, from which JSON, Arrow, the command line and the dashboard are written."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca.columns import Column
from lca.labels import Element, Label
from lca.models import Difference, VertexAnswer
from lca.results import ElementKind


@dataclass(frozen=True)
class AnswerShape:
    """What a solution is a set of, and what an answer about a vertex has besides `member`.

    Such an answer names a list of vertices. The field `first` holds the first of them, or null, and the field `every`
    holds them all. A shape has either field only if it gives it a name.
    """

    element: ElementKind
    first: str | None = None
    every: str | None = None
    scored: bool = False
    """Its edges come with their weights, in the field `weights` too, and a marked pair counts as an edge."""

    @cached_property
    def fields(self) -> tuple[str, ...]:
        return tuple(filter(None, (self.first, self.every, "weights" if self.scored else None)))

    def fill_in(self, answer: VertexAnswer, named: list[Label]) -> None:
        if self.first is not None and named:
            setattr(answer, self.first, named[0])
        if self.every is not None:
            setattr(answer, self.every, named)

    def columns(self, counts: NDArray[np.int64], named: Column, failed: NDArray[np.bool_]) -> dict[str, pa.Array]:
        """The fields of a batch, in which answer i names the next `counts[i]` labels of `named`."""
        fields = {}
        if self.first is not None:
            fields[self.first] = named.take(pa.array(np.cumsum(counts) - counts, mask=counts == 0))
        if self.every is not None:
            fields[self.every] = self.lists(counts, named, failed)
        return fields

    @staticmethod
    def lists(counts: NDArray[np.int64], items: pa.Array, failed: NDArray[np.bool_]) -> pa.Array:
        """For each answer, the next `counts[i]` items, or null if it failed."""
        return pa.LargeListArray.from_arrays(np.append(0, np.cumsum(counts)), items, mask=pa.array(failed))

    def difference(self, added: list[Element], removed: list[Element]) -> Difference:
        """From sorted elements. A family's subclass may add what they mean."""
        return Difference.unchecked({"added": added, "removed": removed, "complete": True})


EDGES, VERTICES = AnswerShape("edge"), AnswerShape("vertex")
