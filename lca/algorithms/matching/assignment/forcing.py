"""What forcing one pair the other way would do: a repair that is undone at once."""

import math
from collections import Counter
from typing import NamedTuple

from lca.algorithms.matching.assignment.network import Network
from lca.algorithms.matching.assignment.parameters import Assignment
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


class Loss(NamedTuple):
    """What some flips would do to each aim of the assignment."""

    shorter: list[int]
    """The vertices that would be further below their minimums. Empty unless the shortage would be worse."""
    pairs: int
    """How many fewer there would be. 0 unless the most pairs are wanted."""
    merit: int
    """In billionths, as is `weight`."""
    weight: int
    """By how much the true total would rise."""
    held: int
    """How many fewer held pairs there would be. 0 without a switching cost."""

    @property
    def is_of_merit(self) -> bool:
        """Whether some weight could make up for it."""
        return not (self.shorter or self.pairs)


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


def loss_of(flips: list[Flip], network: Network, given: Assignment) -> Loss:
    gained: Counter[int] = Counter()
    weight = held = 0
    for u, v, its_weight, member in flips:
        sign = -1 if member else 1
        gained[u] += sign
        gained[v] += sign
        weight += sign * round(1e9 * its_weight)
        if given.reads_holds() and (pair := network.pair(u, v)) is not None and pair.held:
            held -= sign
    lacking = {v: network.need(v) - network.taken(v) for v, change in gained.items() if change}
    shortage = sum(max(0, lack - gained[v]) ** 2 - max(0, lack) ** 2 for v, lack in lacking.items())
    return Loss(
        shorter=[v for v, lack in lacking.items() if gained[v] < min(0, lack)] if shortage else [],
        pairs=-sum(gained.values()) // 2 if given.wants_most_pairs() else 0,
        merit=(-weight if given.prefer == "high" else weight) + held * round(1e9 * given.switching_cost),
        weight=weight,
        held=held,
    )
