"""Whole solutions with their graphs: solving once per version, listing the elements, and comparing two."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol, TypeVar, cast

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca.algorithms.shape import AnswerShape
from lca.algorithms.solved import NOBODY, Numbers, Solved, total_weight
from lca.algorithms.table import Definition
from lca.engine.shared_results import Key, Parts, SharedResults
from lca.errors import UnsupportedError
from lca.graphs.adjacency import Adjacency, pair_codes
from lca.graphs.sources.arrays import ArrayGraph
from lca.kernel.deadline import Deadline
from lca.models import Difference
from lca.results import ELEMENT_COLUMNS, table_elements

# For each view: the latest version, and the one before it for the feed.
VERSIONS_KEPT = 2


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

    def parts(self) -> Parts:
        held = [*self.adjacency.arrays().values(), *vars(self.solved).values()]
        return tuple(((each.ctypes.data, each.nbytes), each.nbytes) for each in held if isinstance(each, np.ndarray))


def compare(before: SolvedGraph, after: SolvedGraph) -> Difference:
    old, new = before.solved.elements(), after.solved.elements()
    old_codes, new_codes = _codes(_renumbered(old, before, after)), _codes(new)
    places = new_codes.searchsorted(old_codes)
    left = places == len(new_codes)
    left[~left] = new_codes[places[~left]] != old_codes[~left]
    entered = np.ones(len(new_codes), bool)
    entered[places[~left]] = False
    difference = after.shape.difference(
        added=table_elements(after.table([part[entered] for part in new])),
        removed=table_elements(before.table([part[left] for part in old])),
    )
    if (old_weights := before.solved.weights()) is None or (new_weights := after.solved.weights()) is None:
        return difference
    return difference.model_copy(update={"weight_change": total_weight(np.append(new_weights, -old_weights))})


def _renumbered(elements: Sequence[Numbers], before: SolvedGraph, after: SolvedGraph) -> Sequence[Numbers]:
    """In the later graph's numbers, with `NOBODY` for a vertex that has gone."""
    if before.adjacency.keys is after.adjacency.keys:
        return elements
    numbers, found = after.graph.vertices_of(before.adjacency.labels())
    numbers[~found] = NOBODY
    return [numbers[part] for part in elements]


def _codes(elements: Sequence[Numbers]) -> NDArray[np.uint64]:
    """One number for each element, which keeps their order."""
    return pair_codes(elements[0], elements[-1])


class Kept(Protocol):
    def parts(self) -> Parts: ...


K = TypeVar("K", bound=Kept)


class Solutions:
    """The solutions that one process keeps, by view and version, within `LCA_SOLUTION_BYTES`.

    Those of one view are all of one kind: whole solutions, or timelines if its solver keeps its work.
    """

    def __init__(self, most_bytes: int) -> None:
        self.kept: SharedResults[Kept | UnsupportedError] = SharedResults(most_bytes, _parts_of)

    def get(self, key: Key, solve: Callable[[], K], deadline: Deadline) -> K:
        """A graph that the algorithm refuses stays refused. Any other failure may not happen again."""

        def find() -> K | UnsupportedError:
            self.kept.forget([key[0]], but_last=VERSIONS_KEPT - 1)
            try:
                return solve()
            except UnsupportedError as refusal:
                # Its traceback would keep the graph in memory.
                return UnsupportedError(refusal.detail)

        if isinstance(found := self.kept.get(key, find, deadline), UnsupportedError):
            raise UnsupportedError(found.detail)
        return cast(K, found)


def _parts_of(kept: Kept | UnsupportedError) -> Parts:
    return () if isinstance(kept, UnsupportedError) else kept.parts()
