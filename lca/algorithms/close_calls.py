"""The answers that are nearest to flipping. Each family finds its own, and a review lists them in one order.

A margin is the least change to a pair's own weight that would flip the answer about it.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline

WeightedPair = tuple[int, int, float]
"""Two vertex numbers, the smaller first, and the true weight of their edge."""


class CloseCall(NamedTuple):
    """In the vertex numbers of the `Adjacency` that was solved, with `u` below `v`."""

    u: int
    v: int
    weight: float
    member: bool
    margin: float
    """Finite, and in the units of the weights."""
    instead: Sequence[WeightedPair] = ()
    """The pairs at `u` or `v` that are not chosen now, and would be if this one were forbidden. Sorted."""


ClosestCalls = Callable[[Adjacency, Any, Any, int, Deadline], list[CloseCall]]
"""Takes the graph, the algorithm's model of parameters, what its solver gave, and a limit of at least 1.

It gives the first `limit` calls in the order of `closest`. Other threads may be reading the solution meanwhile.
"""


def billionths(margin: float) -> float:
    """Margins are compared in whole billionths, so that 0.3 - 0.2 ties with 0.2 - 0.1."""
    scaled = margin * 1e9
    return round(scaled) if math.isfinite(scaled) else scaled


def closest(calls: Iterable[CloseCall], limit: int) -> list[CloseCall]:
    """The smallest margin first, and then in label order."""
    return sorted(calls, key=lambda call: (billionths(call.margin), call.u, call.v))[:limit]
