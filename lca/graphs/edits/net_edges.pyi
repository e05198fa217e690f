from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lca.graphs.oracle import GraphOracle
from lca.labels import Edge, Label

def keys_named(pairs: Iterable[Sequence[Any]], singles: Sequence[Label]) -> NDArray[np.uint64]:
    """The keys of the first two labels of each item in these lists, and of the single labels. With repeats."""

SaltedPair = tuple[Label, Label, int]

def salted_pair(u: Label, v: Label) -> SaltedPair:
    """A pair as the key of a dict or a set: its ends in label order, and a hash of them that no user can foresee.

    Python's hash of two integers has no salt, so thousands of pairs can be chosen to collide.
    """

class NetEdges(NamedTuple):
    add: list[tuple[Label, Label, float]]
    reweigh: list[tuple[Label, Label, float]]
    remove: list[Edge]
    """Leaves out the edges of the vertices that are emptied."""
    kept: list[Edge]
    """The edges of those vertices that are added again."""

def net_edges(
    graph: GraphOracle,
    add: list[tuple[Label, Label, float | None]],
    remove: list[Edge],
    emptied: dict[Label, int],
    ids: dict[Label, int | None],
) -> NetEdges:
    """What removing and then adding these edges does to a graph whose vertices `emptied` lose their edges first.

    The ends of `add` are entered in `ids`, in order, with None for one that is no vertex. Their rows are not missing.
    """
