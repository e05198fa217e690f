"""The streams of randomness that only solvers use. They follow those of `lca.kernel.ranks`, and never change."""

from lca.kernel.ranks import ROUNDING_TAG

CHOICE_TAG = ROUNDING_TAG + 1
CUT_TAG = ROUNDING_TAG + 2
FIRST_COIN_TAG = 2**33
