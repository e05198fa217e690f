"""Whole solutions with their graphs: solving once per version, listing the elements, and comparing two."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca.algorithms.shape import AnswerShape
from lca.algorithms.solved import NOBODY, Numbers, Solved
from lca.algorithms.table import Definition
from lca.errors import UnsupportedError
from lca.graphs.adjacency import Adjacency
from lca.graphs.sources.arrays import ArrayGraph
from lca.kernel.deadline import Deadline
from lca.models import Difference
from lca.results import ELEMENT_COLUMNS, table_elements

# The latest version, and the one before it for the feed.
MOST_KEPT = 2


@dataclass(frozen=True, eq=False)
class SolvedGraph:
    shape: AnswerShape
    adjacency: Adjacency
    solved: Solved

    @classmethod
    def solve(cls, definition: Definition, adjacency: Adjacency, deadline: Deadline) -> "SolvedGraph":
        return cls(definition.algorithm.shape, adjacency, definition.solve(adjacency, deadline))

    @cached_property
    def graph(self) -> ArrayGraph:
        return ArrayGraph(self.adjacency)

    def table(self, elements: Sequence[Numbers] | None = None) -> pa.Table:
        """These elements, or all, as labels."""
        numbers = self.solved.elements() if elements is None else elements
        return pa.table([self.adjacency.labels(part) for part in numbers], names=ELEMENT_COLUMNS[self.shape.element])


def compare(before: SolvedGraph, after: SolvedGraph) -> Difference:
    old, new = before.solved.elements(), after.solved.elements()
    renumbered, found = after.graph.vertices_of(before.adjacency.labels())
    renumbered[~found] = NOBODY
    old_codes, new_codes = _codes([renumbered[part] for part in old]), _codes(new)
    left, entered = np.isin(old_codes, new_codes, invert=True), np.isin(new_codes, old_codes, invert=True)
    return after.shape.difference(
        added=table_elements(after.table([part[entered] for part in new])),
        removed=table_elements(before.table([part[left] for part in old])),
    )


def _codes(elements: Sequence[Numbers]) -> NDArray[np.uint64]:
    return np.asarray(elements[0].astype(np.uint64) << 32 | elements[-1].astype(np.uint64))


class Solutions:
    """The last solutions of one view, by the token of their version. Threads that want the same one share its solve."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._kept: dict[str, Future[SolvedGraph]] = {}

    def get(self, token: str, solve: Callable[[], SolvedGraph], deadline: Deadline) -> SolvedGraph:
        """A thread minds its own deadline, and solves for itself if the one that it waited for has failed."""
        while True:
            mine: Future[SolvedGraph] = Future()
            with self._lock:
                shared = self._kept[token] = self._kept.pop(token, mine)
                for old in list(self._kept)[:-MOST_KEPT]:
                    del self._kept[old]
            if shared is mine:
                return self._solve(token, solve, mine)
            while not wait([shared], min(deadline.remaining, threading.TIMEOUT_MAX)).done:
                deadline.check()
            if (failure := shared.exception()) is None:
                return shared.result()
            if isinstance(failure, UnsupportedError):
                raise failure.with_traceback(None)
            deadline.check()

    def _solve(self, token: str, solve: Callable[[], SolvedGraph], mine: Future[SolvedGraph]) -> SolvedGraph:
        try:
            whole = solve()
        except BaseException as error:
            # A graph that the algorithm refuses stays refused. Any other failure may not happen again.
            with self._lock:
                if not isinstance(error, UnsupportedError) and self._kept.get(token) is mine:
                    del self._kept[token]
            mine.set_exception(error)
            raise
        mine.set_result(whole)
        return whole
