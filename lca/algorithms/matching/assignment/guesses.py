"""Prices from an auction in floating point, from which the exact searches have little left to do."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lca.algorithms.matching.assignment.auction import guess_prices
from lca.algorithms.matching.assignment.gains import common_divisor, entry_hashes, exact_prices
from lca.algorithms.matching.assignment.problem import MANY_TO_ONE, Problem
from lca.algorithms.matching.solvers.candidates import held_entries
from lca.algorithms.solved import Flags
from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline

ROUGH_PAIR_SPREADS = 4
# A hash counts as 2^-38 of a unit, so that those along a likely path add up to less than one.
HASH_BITS = 38
# The auction's margin falls to this bit of a hash, unless floating point runs out of bits first.
SETTLED_HASH_BIT, FLOAT_BITS = 16, 44
# An auction leaves a few places empty by chance. If more than one in so many vertices lack as much, it is a shortage.
FEW_SHORT = 1000


class Guess(NamedTuple):
    """Any guess leads to the same assignment. A good one gets there sooner."""

    prices: NDArray[np.void]
    """For each vertex. Only the items' count."""
    left_over: Flags | None = None
    """The vertices that will probably have an empty place. They go last, so that they disturb the prices least."""


@dataclass(frozen=True, eq=False)
class RoughProblem:
    """In floating point, where a pair or a need is worth only a few times the spread of the merits."""

    candidates: Adjacency
    """Both ends of each have a place."""
    is_bidder: Flags
    places: NDArray[np.int64]
    """For each vertex. None has more places than edges."""
    needs: NDArray[np.int64]
    gains: NDArray[np.float64]
    """For each entry."""
    need_gain: float
    """Of a partner for a vertex that lacks one. It is j times that for one that lacks j."""
    divisor: int
    """The units for which a gain of 1 stands."""

    @classmethod
    def of(cls, problem: Problem, deadline: Deadline) -> "RoughProblem":
        candidates, given, has_room = problem.candidates, problem.given, problem.places > 0
        if candidates.degrees()[~has_room].any():
            candidates = candidates.with_entries(has_room[candidates.owners()] & has_room[candidates.neighbors])
        units = np.rint(candidates.entry_weights() * (1e9 if given.prefer == "high" else -1e9)).astype(np.int64)
        if (held := held_entries(candidates, given)) is not None:
            units[held] += round(1e9 * given.switching_cost)
        gains = units / (divisor := common_divisor(units))
        spreads = ROUGH_PAIR_SPREADS * (np.ptp(gains) + 1)
        if given.wants_most_pairs():
            gains += spreads - gains.min()
        places, needs = np.clip(problem.places, 0, candidates.degrees()), np.maximum(problem.needs, 0)
        need_gain = float(np.ceil(spreads + np.abs(gains).max())) if needs.any() else 0.0
        gains += np.ldexp(entry_hashes(candidates, given.seed, deadline) + 1.0, -HASH_BITS)
        return cls(candidates, problem.is_bidder, places, needs, gains, need_gain, divisor)

    @property
    def least_margin(self) -> float:
        return max(2.0 ** (SETTLED_HASH_BIT - HASH_BITS), float(self.gains.max()) * 2.0**-FLOAT_BITS)


def auction_guess(problem: Problem, deadline: Deadline) -> Guess:
    """Some candidate must have a place at both ends."""
    rough = RoughProblem.of(problem, deadline)
    items, bidders = np.bincount(rough.is_bidder[rough.places > 0], minlength=2)
    prices, filled = guess_prices(rough, bool(bidders >= MANY_TO_ONE * items), deadline)
    lacks = _lacks_in_prices(rough, prices, filled)
    return Guess(exact_prices(prices + lacks * rough.need_gain, rough.divisor, HASH_BITS, lacks), filled < rough.places)


def _lacks_in_prices(rough: RoughProblem, prices: NDArray[np.float64], filled: NDArray[np.uint32]) -> NDArray[np.int64]:
    """For each vertex, how many times its price includes minus the gain of a need.

    In a shortage, the items that lack j have such a price exactly, and their rivals have one near it.
    """
    if not rough.need_gain:
        return np.zeros(len(prices), np.int64)
    lacks, counts = np.unique((rough.needs - filled)[~rough.is_bidder & (filled < rough.places)], return_counts=True)
    shortages = np.append(0, lacks[(lacks > 0) & (counts > len(prices) // FEW_SHORT)])
    nearest = np.maximum(np.rint(-prices / rough.need_gain), 0)
    return np.asarray(shortages[shortages.searchsorted(nearest, "right") - 1], np.int64)
