"""The seam for a solver that keeps its work: its solved state, which a delta turns into that of the next version.

A repaired state answers exactly as a solved one does, so it is never stored, and the engine may solve at any time.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from lca.algorithms.solved import Solved
from lca.graphs.adjacency import Adjacency
from lca.graphs.edits.delta import Delta
from lca.graphs.edits.net_edges import SaltedPair, salted_pair
from lca.kernel.deadline import Deadline
from lca.labels import Edge, Label, element_order
from lca.models import Difference, Explanation


class Move(NamedTuple):
    """A pair that entered the solution, left it, or stayed with another weight. A weight is None outside it."""

    pair: Edge
    before: float | None
    after: float | None


class Repair(NamedTuple):
    moves: list[Move]
    journal: Any
    """What `swap` needs."""
    nbytes: int
    """About how much memory both take."""


class Repairable(ABC):
    """The solution of one view at one version. One thread uses it at a time, even to ask."""

    @property
    @abstractmethod
    def nbytes(self) -> int: ...

    @abstractmethod
    def repair(self, delta: Delta, deadline: Deadline) -> Repair | None:
        """Become the state of the graph after the delta.

        None where solving is the better way, or the new graph has no solution. Then nothing has changed, nor has it
        after an exception other than `MemoryError`.
        """

    @abstractmethod
    def swap(self, repair: Repair) -> None:
        """Undo the last repair that is in force, or make again the last one that was undone."""

    @abstractmethod
    def solved(self, adjacency: Adjacency, deadline: Deadline) -> Solved:
        """What the algorithm's solver would give for `adjacency`, which is this state's version of the graph."""

    @abstractmethod
    def edge(self, u: Label, v: Label) -> bool | None:
        """None for a pair that is neither an edge nor marked."""

    @abstractmethod
    def partners(self, v: Label) -> list[tuple[Label, float]] | None:
        """Each with its pair's weight, in the order of an answer. None for a label that is no vertex."""

    @abstractmethod
    def explain(self, u: Label | None, v: Label, version: int, deadline: Deadline) -> Explanation:
        """About a pair or a vertex that has an answer."""

    @abstractmethod
    def hint(self, adjacency: Adjacency) -> object:
        """What may help the keeper to solve another version, which this is."""


Keeper = Callable[[Adjacency, Any, Deadline, Any], Repairable]
"""Solves, and keeps its work. Takes what a solver takes, and a `hint` or None."""


def net_difference(repairs: Iterable[Repair]) -> Difference:
    """Of these repairs in turn."""
    weights: dict[SaltedPair, tuple[float | None, float | None]] = {}
    for repair in repairs:
        for ends, before, after in repair.moves:
            pair = salted_pair(*ends)
            weights[pair] = weights.get(pair, (before,))[0], after
    added = [(u, v) for (u, v, _), (before, after) in weights.items() if before is None and after is not None]
    removed = [(u, v) for (u, v, _), (before, after) in weights.items() if before is not None and after is None]
    return Difference.model_construct(
        added=sorted(added, key=element_order),
        removed=sorted(removed, key=element_order),
        complete=True,
        weight_change=math.fsum(part for old, new in weights.values() for part in (new or 0, -(old or 0))),
    )
