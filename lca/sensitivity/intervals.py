"""The mean of samples that may have a long tail, with an interval.

The samples get flat Dirichlet weights, as in the Bayesian bootstrap, and so does one value that no sample showed:
0 for the low end, unless some are negative, and a large one for the high end. Each end is a quantile of the weighted
mean, taken from the gamma distribution with the same first three moments.
"""

import math
from collections.abc import Mapping
from fractions import Fraction
from statistics import NormalDist

import numpy as np

from lca.models import Estimate

# The value that no sample showed is this many times the largest that one did.
TAIL = 3

Counts = Mapping[float, int]
"""How many samples had each value."""


def exactly(counts: Counts, scale: Fraction | int = 1) -> Estimate:
    """Rounded once, so that means which are in order stay in order."""
    # Most values are whole, and those add up exactly in a twentieth of the time that fractions take.
    total = sum((int(value) if value % 1 == 0 else Fraction(value)) * count for value, count in counts.items())
    mean = float(scale * Fraction(total, sum(counts.values())))
    return Estimate(value=mean, low=mean, high=mean)


def estimate(
    counts: Counts, confidence: float, scale: Fraction | int = 1, ceiling: float = math.inf, if_all_zero: float = TAIL
) -> Estimate:
    """`scale` times the mean of samples that are never negative.

    No value can pass `ceiling`, and `if_all_zero` is the unseen one when all were 0.
    """
    value, tail = exactly(counts, scale).value, (1 - confidence) / 2
    unseen = min(ceiling, TAIL * max(counts) or if_all_zero)
    low, high = -_upper_quantile(counts, 0, tail, sign=-1), _upper_quantile(counts, unseen, tail, sign=1)
    return Estimate(value=value, low=min(value, max(0, low) * scale), high=max(value, min(unseen, high) * scale))


def signed_estimate(counts: Counts, confidence: float, scale: Fraction | int, ceiling: float) -> Estimate:
    """As `estimate`, for samples of either sign."""
    if min(counts) >= 0:
        return estimate(counts, confidence, scale, ceiling)
    value, tail = exactly(counts, scale).value, (1 - confidence) / 2
    low = -_upper_quantile(counts, TAIL * min(counts), tail, sign=-1)
    high = _upper_quantile(counts, TAIL * max(0, *counts), tail, sign=1)
    return Estimate(value=value, low=min(value, low * scale), high=max(value, high * scale))


def _upper_quantile(counts: Counts, unseen: float, tail: float, sign: int) -> float:
    """What the weighted mean, times `sign`, passes with probability `tail`."""
    from scipy.special import gammainccinv, gammaincinv

    ordered = sorted(counts)
    values, weights = sign * np.array([unseen, *ordered], float), np.array([1, *map(counts.get, ordered)], float)
    # In this unit no cube overflows or vanishes. It is a power of two, so dividing by it rounds nothing.
    unit = math.ldexp(1, math.frexp(np.abs(values).max())[1] - 1)
    values /= unit
    total, mean = weights.sum(), np.average(values, weights=weights)
    variance = np.average((values - mean) ** 2, weights=weights) / (total + 1)
    if not variance:
        return float(mean) * unit
    skew = 2 * np.average((values - mean) ** 3, weights=weights) / ((total + 1) * (total + 2)) / variance**1.5
    if abs(skew) < 1e-3:
        deviations = -NormalDist().inv_cdf(tail)
    else:
        shape = 4 / skew**2
        deviations = ((gammainccinv if skew > 0 else gammaincinv)(shape, tail) - shape) * skew / 2
    return float(mean + deviations * math.sqrt(variance)) * unit
