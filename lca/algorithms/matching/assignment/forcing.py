"""What forcing one pair the other way would do: a repair that is undone at once."""

import math
from typing import NamedTuple

from lca.algorithms.matching.assignment.network import Network
from lca.algorithms.matching.assignment.repairs import mend, set_mark
from lca.graphs.oracle import Mark
from lca.kernel.deadline import Deadline


class Flip(NamedTuple):
    """A pair that would move, by the network's numbers."""

    u: int
    v: int
    weight: float
    member: bool
    """Whether it is chosen now."""


def flips_if_forced(network: Network, u: int, v: int, member: bool, deadline: Deadline) -> list[Flip]:
    """The pairs that would move if this candidate were forbidden, or else pinned. It is the first of them."""
    network.open_journal()
    try:
        set_mark(network, u, v, Mark.FORBIDDEN if member else Mark.PINNED)
        mend(network, deadline, math.inf)
        moves = network.moves()
    finally:
        network.swap(network.close_journal())
    return [Flip(a, b, before or after or 0.0, before is not None) for a, b, before, after in moves]
