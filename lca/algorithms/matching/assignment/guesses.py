"""Prices from an auction in floating point, from which the exact searches have little left to do."""

import numpy as np
from numpy.typing import NDArray

from lca.algorithms.matching.assignment.auction import guess_prices
from lca.algorithms.matching.assignment.gains import common_divisor, entry_hashes, exact_prices
from lca.algorithms.matching.assignment.problem import Problem, keep_entries
from lca.algorithms.matching.solvers.candidates import held_entries
from lca.kernel.deadline import Deadline

ROUGH_PAIR_SPREADS = 4
# The auction's margin falls to this bit of a hash, unless floating point runs out of bits first.
SETTLED_HASH_BIT, FLOAT_BITS = 16, 44


def rough_prices(problem: Problem, deadline: Deadline) -> NDArray[np.void]:
    """A pair is worth only a few times the spread of the weights here."""
    candidates, given, has_room = problem.candidates, problem.given, problem.places > 0
    if candidates.degrees()[~has_room].any():
        candidates = keep_entries(candidates, has_room[candidates.owners()] & has_room[candidates.neighbors])
    units = np.rint(candidates.entry_weights() * (1e9 if given.prefer == "high" else -1e9)).astype(np.int64)
    if (held := held_entries(candidates, given)) is not None:
        units[held] += round(1e9 * given.switching_cost)
    divisor = common_divisor(units)
    gains = units / divisor
    if given.wants_most_pairs():
        gains += ROUGH_PAIR_SPREADS * (np.ptp(gains) + 1) - gains.min()
    hash_bits = 32 + candidates.vertices.bit_length()
    gains += np.ldexp(entry_hashes(candidates, given.seed, deadline) + 1.0, -hash_bits)
    least_margin = max(2.0 ** (SETTLED_HASH_BIT - hash_bits), gains.max() * 2.0**-FLOAT_BITS)
    places = np.clip(problem.places, 0, candidates.degrees())
    guesses = guess_prices(candidates, gains, problem.is_bidder, places, least_margin, deadline)
    return exact_prices(guesses, divisor, hash_bits)
