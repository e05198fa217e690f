"""The graph source over a user's own function from a vertex to its neighbours."""

import itertools
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.errors import BudgetExceededError, InvalidRequestError, UnsupportedError
from lca.graphs.adjacency import Adjacency
from lca.graphs.oracle import GraphOracle
from lca.graphs.ranking import Ranking
from lca.graphs.source import Capability, GraphSource
from lca.graphs.sources.fetched import FetchedGraph, pack_row
from lca.kernel import ranks
from lca.labels import Label, label, label_order, same_key, show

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
        return CallbackGraph(self._neighbors, LONGEST_ROW)

    def adjacency(self) -> Adjacency:
        raise _refusal(Capability.WHOLE_READ.value)

    def require(self, capability: Capability, purpose: str | None = None) -> None:
        raise _refusal(purpose or capability.value)


def _refusal(purpose: str) -> UnsupportedError:
    return UnsupportedError(
        f"an attached graph is read one vertex at a time, so it has no {purpose}. Load it with create_graph for that."
    )


class CallbackRows:
    """Calls the function, and checks each row against the others that it has given."""

    def __init__(self, neighbors: Neighbors, longest_row: int) -> None:
        self._neighbors = neighbors
        self._longest_row = longest_row
        self.labels: dict[int, Label] = {}
        self._rows: dict[Label, set[Label]] = {}
        self._listed_by: dict[Label, list[Label]] = {}

    def key(self, v: Label) -> int:
        key = ranks.key(v)
        if self.labels.setdefault(key, v) != v:
            raise InvalidRequestError(same_key(self.labels[key], v))
        return key

    def rows(self, keys: NDArray[np.uint64]) -> list[bytes]:
        return [self._packed(self.labels[key]) for key in keys.tolist()]

    def some_rows(self, random: np.random.Generator) -> bytes:
        return b""

    def _packed(self, v: Label) -> bytes:
        row = self._call(v)
        self._check(v, row or set())
        if row is None:
            return b""
        return pack_row(v, np.array([self.key(w) for w in sorted(row, key=label_order)], np.uint64))

    def _call(self, v: Label) -> set[Label] | None:
        """None if v is no vertex, which the function says by returning None or raising KeyError(v)."""
        try:
            given = self._neighbors(v)
            if given is None:
                return None
            row = None if isinstance(given, str | bytes) else list(itertools.islice(given, self._longest_row + 1))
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
            return set(map(label, row)) - {v}
        except InvalidRequestError as error:
            raise InvalidRequestError(f"among the neighbours of {show(v)}, {error.detail}") from None

    def _check(self, v: Label, row: set[Label]) -> None:
        one_way = [(u, v) for u in self._listed_by.pop(v, ()) if u not in row]
        one_way += [(v, w) for w in row if w in self._rows and v not in self._rows[w]]
        if one_way:
            one, other = map(show, one_way[0])
            raise InvalidRequestError(
                f"the graph's function contradicts itself: it lists {other} as a neighbour of {one}, but not {one} as "
                f"a neighbour of {other}. It must give each edge from both ends, and not change during a request."
            )
        self._rows[v] = row
        for w in row:
            if w not in self._rows:
                self._listed_by.setdefault(w, []).append(v)


def _means_no_vertex(error: BaseException, v: Label) -> bool:
    """A KeyError for v itself, perhaps wrapped as networkx does. A KeyError for anything else is a fault."""
    return any(isinstance(raised, KeyError) and raised.args[:1] == (v,) for raised in (error, error.__cause__))


class CallbackGraph(FetchedGraph):
    """Lasts for one request, because the user's data may change between requests."""

    def __init__(self, neighbors: Neighbors, longest_row: int, ranking: Ranking | None = None) -> None:
        self._rows = CallbackRows(neighbors, longest_row)
        super().__init__(self._rows, True, ranking)

    def introduce(self, labels: Iterable[Label]) -> None:
        for v in labels:
            self._rows.key(v)

    def label(self, vertex: int) -> Label:
        return self._rows.labels[vertex]

    def labels(self, vertices: NDArray[np.uint64]) -> columns.Column:
        return columns.column([self._rows.labels[vertex] for vertex in vertices.tolist()])
