"""The graph source over a user's own function from a vertex to its neighbours, or to their weights."""

import itertools
import math
import numbers
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from decimal import Decimal
from typing import Any

from lca import columns
from lca.errors import BudgetExceededError, InvalidRequestError, UnsupportedError
from lca.graphs.adjacency import Adjacency
from lca.graphs.oracle import GraphOracle
from lca.graphs.ranking import Ranking
from lca.graphs.source import Capability, GraphSource
from lca.graphs.sources.by_label import LabelledGraph, LabelledRows
from lca.graphs.sources.packed import pack_row
from lca.labels import Label, label, show
from lca.models.weights import as_weight

Neighbors = Callable[[Any], Iterable[Any] | None]

# Ends a function that never stops giving neighbours.
LONGEST_ROW = 10_000_000


class CallbackSource(GraphSource):
    """Has its rows, one at a time, and nothing else."""

    rows_in_process = False

    def __init__(self, neighbors: Neighbors) -> None:
        if not callable(neighbors):
            raise InvalidRequestError(f"{show(neighbors)} is not a function from a vertex to its neighbours.")
        self._neighbors = neighbors

    def oracle(self, ranking: Ranking | None = None) -> GraphOracle:
        return LabelledGraph(CallbackRows(self._neighbors, LONGEST_ROW))

    def adjacency(self) -> Adjacency:
        raise _refusal(Capability.WHOLE_READ.value)

    def require(self, capability: Capability, purpose: str | None = None) -> None:
        raise _refusal(purpose or capability.value)


def _refusal(purpose: str) -> UnsupportedError:
    return UnsupportedError(
        f"an attached graph is read one vertex at a time, so it has no {purpose}. Load it with create_graph for that."
    )


class CallbackRows(LabelledRows):
    """Calls the function, and checks each row against the others that it has given.

    A wrong weight becomes NaN, and fails only a query that reads it: other algorithms take any mapping for its keys.
    """

    def __init__(self, neighbors: Neighbors, longest_row: int) -> None:
        super().__init__()
        self._neighbors = neighbors
        self._longest_row = longest_row
        self._rows: dict[Label, dict[Label, float]] = {}
        self._listed_by: dict[Label, list[Label]] = {}

    def read(self, labels: list[Label]) -> list[bytes]:
        return list(map(self._packed, labels))

    def _packed(self, v: Label) -> bytes:
        row = self._call(v)
        self._check(v, row or {})
        return b"" if row is None else pack_row(v, row, self.labels)

    def _call(self, v: Label) -> dict[Label, float] | None:
        """None if v is no vertex, which the function says by returning None or raising KeyError(v)."""
        try:
            given = self._neighbors(v)
            if given is None:
                return None
            row = None if isinstance(given, str | bytes) else list(itertools.islice(given, self._longest_row + 1))
            weights = (
                [given[w] for w in row or ()] if isinstance(given, Mapping) and columns.has_fields(given) else None
            )
        except Exception as error:
            if _means_no_vertex(error, v):
                return None
            raise InvalidRequestError(f"the graph's function failed at the vertex {show(v)}: {error!r}.") from error
        if row is None:
            raise InvalidRequestError(f"the graph's function gave {show(given)} for {show(v)}, not a list of labels.")
        if len(row) > self._longest_row:
            raise BudgetExceededError(
                f"{show(v)} has more than the {self._longest_row:,} neighbours that a row may have."
            )
        try:
            neighbors = list(map(label, row))
        except InvalidRequestError as error:
            raise InvalidRequestError(f"among the neighbours of {show(v)}, {error.detail}") from None
        if weights is None:
            return {w: 1.0 for w in neighbors if w != v}
        return {w: self._weight(v, w, weight) for w, weight in zip(neighbors, weights, strict=True) if w != v}

    def _weight(self, v: Label, w: Label, given: object) -> float:
        """A number, or an edge's attributes as networkx gives them."""
        if isinstance(given, Mapping):
            given = given.get("weight", 1)
        if isinstance(given, numbers.Real | Decimal) and not isinstance(given, bool):
            with suppress(OverflowError, ValueError):
                if math.isfinite(weight := as_weight(given)):
                    return weight
        self.fault = InvalidRequestError(
            f"the graph's function gave {show(given)} as the weight between {show(v)} and {show(w)}, "
            "which is not a finite number."
        )
        return math.nan

    def _check(self, v: Label, row: dict[Label, float]) -> None:
        one_way = [(u, v) for u in self._listed_by.pop(v, ()) if u not in row]
        one_way += [(v, w) for w in row if w in self._rows and v not in self._rows[w]]
        if one_way:
            one, other = map(show, one_way[0])
            raise InvalidRequestError(
                f"the graph's function contradicts itself: it lists {other} as a neighbour of {one}, but not {one} as "
                f"a neighbour of {other}. It must give each edge from both ends, and not change during a request."
            )
        self._rows[v] = row
        for w, weight in row.items():
            if w not in self._rows:
                self._listed_by.setdefault(w, []).append(v)
            elif abs(weight - (earlier := self._rows[w][v])) > 0:
                row[w], self.fault = (
                    math.nan,
                    InvalidRequestError(
                        f"the graph's function contradicts itself: the edge between {show(w)} and {show(v)} weighs "
                        f"{earlier} from the first, and {weight} from the second."
                    ),
                )


def _means_no_vertex(error: BaseException, v: Label) -> bool:
    """A KeyError for v itself, perhaps wrapped as networkx does. A KeyError for anything else is a fault."""
    return any(isinstance(raised, KeyError) and raised.args[:1] == (v,) for raised in (error, error.__cause__))
